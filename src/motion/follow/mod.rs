//! Follows the planned path, a cycle at a time.

use std::collections::VecDeque;

use rtrb::Consumer;

use crate::command::Tag;
use crate::config::Machine;
use crate::geometry::Vector;
use crate::plan::{Piece, Segment, Work};

/// What the operator and the spindle ask of the path in this cycle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Orders {
    /// 1 is the programmed feed. At 0 cuts stop and wait, while rapids go on.
    pub feed_scale: f64,
    pub rapid_scale: f64,
    /// The main spindle's real speed in turns a second; its sign is ignored.
    pub spindle_speed: f64,
    /// In a dry run, the mm a second that replace every programmed feed.
    pub dry_run: Option<f64>,
    pub stop: Option<Stop>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// As soon as the limits allow.
    OnPath,
    /// At the first end of a block that can be stopped at.
    AtBlockEnd,
}

/// One cycle's set-point, in machine coordinates.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Progress {
    pub position: Vector,
    pub velocity: Vector,
    /// Along the path, in mm a second.
    pub speed: f64,
    pub tag: Tag,
    pub rapid: bool,
    pub per_turn: bool,
    /// Where the block ends, or as much of it as has been loaded.
    pub block_end: Vector,
    pub at_rest: bool,
    /// At rest at the end of a block.
    pub at_block_end: bool,
}

pub struct Follower {
    pieces: VecDeque<(Tag, Piece)>,
    retired: u64,
}

impl Follower {
    pub fn new(_: &Machine) -> Follower {
        Follower { pieces: VecDeque::with_capacity(64), retired: 0 }
    }

    /// Takes some of the path pieces at the head of the queue, and stops at an action.
    pub fn load(&mut self, queue: &mut Consumer<Segment>) {
        while self.pieces.len() < 64
            && let Ok(&Segment { tag, work: Work::Path(piece) }) = queue.peek()
        {
            self.pieces.push_back((tag, piece));
            queue.pop().ok();
        }
    }

    /// Moves on by one cycle. `None` when it is idle.
    pub fn update(&mut self, _: &Orders) -> Option<Progress> {
        let &(tag, piece) = self.pieces.front()?;
        Some(Progress { position: piece.curve.at(0.0), tag, at_rest: true, ..Progress::default() })
    }

    /// At rest, with nothing left to follow.
    pub fn is_idle(&self) -> bool {
        self.pieces.is_empty()
    }

    /// After a stop at the end of a block: goes on into the next, to stop at its end.
    pub fn next_block(&mut self) {}

    /// Drops all that is loaded, at once. Stop first, unless the drives are braking by themselves.
    pub fn abandon(&mut self) {
        self.retired += self.pieces.len() as u64;
        self.pieces.clear();
    }

    /// How many segments have been finished or abandoned.
    pub fn retired(&self) -> u64 {
        self.retired
    }
}
