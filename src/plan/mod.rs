//! Commands to segments: smoothing, blending, speed ceilings and travel checks, outside the cycle.

mod cubic;
mod kinematics;
mod piece;
pub mod sync;

use std::collections::VecDeque;

pub use cubic::Cubic;
pub use kinematics::{Kinematics, Limits};
pub use piece::{Budget, Entry, Pace, Piece, Stretch};

use crate::alarm::Alarm;
use crate::command::{Command, Feed, Tag};
use crate::config::Machine;
use crate::geometry::Vector;

/// One entry of the queue into the cycle. A command makes any number of them, or none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment {
    pub tag: Tag,
    pub work: Work,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(clippy::large_enum_variant, reason = "the cycle may not free a box")]
pub enum Work {
    Path(Piece),
}

pub struct Planner {
    position: Vector,
    ready: VecDeque<Segment>,
}

impl Planner {
    pub fn new(_: &Machine, position: Vector) -> Planner {
        Planner { position, ready: VecDeque::new() }
    }

    /// Takes the next command. A refused command changes nothing.
    pub fn push(&mut self, tag: Tag, command: &Command) -> Result<(), Alarm> {
        let Command::Move(step) = command else {
            return Ok(());
        };
        let end = step.landing() + step.offset;
        let length = (end - self.position).feed_length();
        let pace = match step.feed {
            Feed::PerSecond(feed) => Pace::PerSecond(feed),
            Feed::PerTurn(feed) => Pace::PerTurn(feed),
            _ => Pace::Rapid(50.0),
        };
        let budgets = [Budget { speed: 50.0, acceleration: 500.0, jerk: 10_000.0 }; Stretch::BUDGETS];
        let opens = Some(Stretch { entry: Entry::Rest, pace, budgets });
        if length > 0.0 {
            let piece = Piece { curve: Cubic::line(self.position, end, length), opens };
            self.ready.push_back(Segment { tag, work: Work::Path(piece) });
        }
        self.position = end;
        Ok(())
    }

    /// Ends the path at rest, and releases all that was held back for look-ahead.
    pub fn flush(&mut self) {}

    pub fn pop(&mut self) -> Option<Segment> {
        self.ready.pop_front()
    }

    /// Forgets all that was not popped, and goes on from `position`, in machine coordinates.
    pub fn reset(&mut self, position: Vector) {
        self.ready.clear();
        self.position = position;
    }
}
