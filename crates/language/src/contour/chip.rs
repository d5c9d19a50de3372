//! Breaking the chip by pausing the feed at even distances.

use model::alarm::Alarm;
use model::command::{Arc, Command, Feed, Move, Shape};
use model::geometry::Point;

use super::limit::limit_chords;

#[derive(Clone, Debug, PartialEq)]
pub struct ChipBreaker {
    distance: f64,
    pause: Command,
    /// How far the tool has cut since the chip last parted.
    cut: f64,
}

/// A pause this close to the end of a move waits for the end.
const NEAR_END: f64 = 0.001;

impl ChipBreaker {
    pub fn new(distance: f64, pause: Command) -> ChipBreaker {
        ChipBreaker { distance: distance.abs(), pause, cut: 0.0 }
    }

    /// Lines and arcs at a feed come back in pieces with pauses between them; the distance runs on
    /// from one move to the next. Any other move comes back whole.
    pub fn split(&mut self, step: Move) -> Result<Vec<Command>, Alarm> {
        let at_feed = matches!(step.feed, Feed::PerSecond(_) | Feed::PerTurn(_)) && step.skip.is_none();
        let length = match &step.shape {
            Shape::Line if at_feed => (step.end - step.start).feed_length(),
            Shape::Arc(arc) if at_feed => {
                let rise = arc.plane.place(Point::ZERO, step.end - step.start).feed_length();
                rise.hypot(arc.sweep * arc.plane.project(step.start).distance(arc.centre))
            }
            _ => {
                self.cut = 0.0;
                return Ok(vec![Command::Move(step)]);
            }
        };
        limit_chords((length / self.distance).ceil() as usize)?;
        let (mut commands, mut done, mut next) = (Vec::new(), 0.0, self.distance - self.cut);
        while next < length - NEAR_END {
            commands.extend([part(&step, done / length, next / length), self.pause.clone()]);
            (done, next) = (next, next + self.distance);
        }
        commands.push(if done == 0.0 { Command::Move(step) } else { part(&step, done / length, 1.0) });
        self.cut = self.distance - (next - length);
        if next < length + NEAR_END {
            commands.push(self.pause.clone());
            self.cut = 0.0;
        }
        Ok(commands)
    }
}

fn part(step: &Move, from: f64, to: f64) -> Command {
    let at = |share: f64| match &step.shape {
        _ if share == 0.0 => step.start,
        _ if share == 1.0 => step.end,
        Shape::Arc(arc) => step.arc_point(arc, share),
        _ => step.start.lerp(step.end, share),
    };
    let shape = match step.shape {
        Shape::Arc(arc) => Shape::Arc(Arc { sweep: arc.sweep * (to - from), ..arc }),
        _ => Shape::Line,
    };
    Command::Move(Move { start: at(from), end: at(to), shape, ..*step })
}
