//! Canned cycles: plain parameters in, commands out.
//!
//! Each cycle takes the tool's position and returns its moves in work coordinates, with no offset.
//! Its rapids are straight lines, and only as such are they clear of the part.

mod envelope;
mod hole;
mod infeed;
mod limits;
mod outline;
mod parallel;
mod pattern;
mod peck;
mod planes;
mod reach;
mod rough;
mod route;
mod single;
mod thread;
mod way_back;

pub use hole::{Drilling, Hole, Tapping, drill, tap};
pub use infeed::{Depths, Flank, Infeed, Pass, Trapezoid};
pub use limits::{MAX_MOVES, MAX_PASSES};
pub use outline::part_of;
pub use parallel::Skyline;
pub use pattern::{Pattern, repeat_pattern};
pub use peck::{Groove, Pecks, Retreat, groove};
pub use planes::{FACING, TURNING};
pub use reach::{NoseCircle, tip_path};
pub use rough::{Roughing, rough};
pub use single::{BoxCycle, box_cycle};
pub use thread::{ThreadCycle, thread};
pub use way_back::{nose_way_back, way_back};
