//! Canned cycles: plain parameters in, commands out.
//!
//! Each cycle takes the tool's position and returns its moves in work coordinates, with no offset.
//! Its rapids are straight lines, and only as such are they clear of the part.

mod envelope;
mod hole;
mod infeed;
mod outline;
mod pattern;
mod peck;
mod rough;
mod route;
mod single;
mod thread;
mod way_back;

pub use hole::{Drilling, Hole, Tapping, drill, tap};
pub use infeed::{Depths, Flank, Infeed, Pass, Trapezoid};
use model::alarm::Alarm;
use model::alarm::catalogue::cycles::TOO_MANY_PASSES;
use model::geometry::{Axis, Plane};
pub use pattern::{Pattern, repeat_pattern};
pub use peck::{Groove, Pecks, Retreat, groove};
pub use rough::{Roughing, rough};
pub use single::{BoxCycle, box_cycle};
pub use thread::{ThreadCycle, thread};
pub use way_back::way_back;

/// A cycle cuts along its plane's first axis and steps along the second.
pub const TURNING: Plane = Plane::ZX;
pub const FACING: Plane = Plane { first: Axis::X, second: Axis::Z };

/// The most passes, plunges or pecks in a row, and the most moves in all, that one cycle may make.
pub const MAX_PASSES: usize = 10_000;
pub const MAX_MOVES: usize = 200_000;

/// A remainder of less than this many mm is not worth a pass of its own.
const SLIVER: f64 = 1e-6;

fn limit_passes(passes: f64) -> Result<(), Alarm> {
    if passes <= MAX_PASSES as f64 {
        return Ok(());
    }
    Err(TOO_MANY_PASSES.raise(format!("it needs more than {MAX_PASSES} passes")))
}

fn limit_moves(moves: usize) -> Result<(), Alarm> {
    if moves <= MAX_MOVES {
        return Ok(());
    }
    Err(TOO_MANY_PASSES.raise(format!("it needs more than {MAX_MOVES} moves")))
}
