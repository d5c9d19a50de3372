//! The small pieces of an interpreter's state, below the operations that work on them.

use model::alarm::Alarm;
use model::alarm::catalogue::language as alarms;
use model::command::{Feed, Live, Origin};
use model::geometry::Vector;

use crate::contour::Corner;
use crate::nose::{Side, Siding};
use crate::output::Label;
use crate::program::{Block, Span};
use crate::{Code, Words};

#[derive(Clone, Debug, PartialEq)]
pub enum Run {
    Idle,
    Program,
    /// Typed blocks, which need no M30.
    Mdi,
    /// The alarm is handed out after the steps that came before it.
    Failed(Alarm),
}

/// Buffers that are used again for every block.
#[derive(Clone, Debug, Default)]
pub struct Scratch {
    pub block: Block,
    pub words: Words,
}

/// What handlers can know of the block being run.
#[derive(Clone, Copy, Debug, Default)]
pub struct BlockState {
    /// The G or M code being carried out, and whether the motion code is written in this block.
    pub g_code: Option<Code>,
    pub m_code: u16,
    pub names_motion: bool,
    /// The M code that clamps the spindle over each of this block's holes.
    pub hole_clamp: Option<u16>,
    /// The last N number seen.
    pub label: u32,
    pub comment: Option<Span>,
    /// G09
    pub exact_stop: bool,
    /// G903
    pub fixed_feed: bool,
    /// The side that automatic compensation must take, and a cutter's offset that is only carried along.
    pub forced_side: Option<Side>,
    pub carried: Option<Siding>,
    /// Whether an axis word has been taken as a move.
    pub moved: bool,
}

/// A line of which only the angle is known; the next block says where it ends.
#[derive(Clone, Debug)]
pub struct OpenAngle {
    pub label: Label,
    pub angle: f64,
    pub feed: Feed,
    pub corner: Option<Corner>,
}

/// What G10 L3 is in the middle of.
#[derive(Clone, Copy, Debug)]
pub struct LifeEntry {
    pub group: Option<u16>,
    pub deleting: bool,
}

#[derive(Clone, Debug, Default)]
pub struct SkipState {
    /// The move that the machine is still to report on, and whether it must meet its signal.
    pub running: Option<(Origin, bool)>,
    /// In machine coordinates: where the last skip move met its signal or ended, and where it came to rest.
    pub last: Option<(Vector, Vector)>,
}

impl SkipState {
    pub fn conclude(&mut self, live: &Live) -> Result<(), (Origin, Alarm)> {
        let Some((origin, insists)) = self.running.take() else { return Ok(()) };
        self.last = Some((live.skipped_at.unwrap_or(live.position), live.position));
        if insists && live.skipped_at.is_none() { Err((origin, alarms::NO_SKIP_SIGNAL.raise(""))) } else { Ok(()) }
    }
}
