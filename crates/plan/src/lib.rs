//! Commands to segments: smoothing, blending, speed limits and travel checks, outside the cycle.
//!
//! A move becomes cubics (`shape`), runs of short ones are fitted (`run`), the joins are rounded
//! (`join`, `corner`), and the result is cut into stretches that carry their limits (`stretch`,
//! `budget`). No speed is decided here: the follower does that, knowing the overrides and how much
//! of the path it has. `docs/motion.md` explains the method.
//!
//! Every segment stays within the machine's limits and the path's tolerance. It must never know a program's text, the
//! time, or the state of the machine.

mod budget;
mod corner;
mod cubic;
mod join;
mod kinematics;
mod oscillate;
mod path;
mod piece;
mod planner;
mod run;
mod shape;
mod span;
mod spline;
mod stretch;
pub mod sync;
mod travel;
mod uniform;

pub use budget::Budget;
pub use cubic::Cubic;
pub use kinematics::Kinematics;
use model::command::Tag;
use model::geometry::Vector;
pub use piece::{Entry, Overlap, Pace, Piece, Stretch};
pub use planner::{Lasting, Planner};
pub use travel::Zone;

/// One entry of the queue into the cycle. A command makes any number of them, or none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment {
    pub tag: Tag,
    pub work: Work,
    /// Where the command is programmed to leave the axes, in machine coordinates. Smoothing passes beside it.
    pub block_end: Vector,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Work {
    Path(Piece),
    /// Begins once the path before it has come to rest.
    Action(sync::Action),
}
