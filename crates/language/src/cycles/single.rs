//! The single turning and facing cycles: in, along, out and back.

use model::alarm::Alarm;
use model::alarm::catalogue::cycles::{FACING_TAPER, TURNING_TAPER};
use model::command::{Command, Feed};
use model::geometry::{Axis, NOISE, Plane, Vector};

use super::route::Route;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BoxCycle {
    pub plane: Plane,
    /// Where the cut ends.
    pub end: Vector,
    /// The cut starts this far from `end` on the infeed axis.
    pub taper: f64,
    pub feed: Feed,
    /// For the way out, along the shoulder.
    pub exit_feed: Feed,
}

pub fn box_cycle(start: Vector, cycle: &BoxCycle) -> Result<Vec<Command>, Alarm> {
    let (infeed, level) = (cycle.plane.second, cycle.end[cycle.plane.second]);
    check_taper(infeed, start[infeed], level, cycle.taper)?;
    let mut route = Route::new(start);
    route.slide(infeed, level + cycle.taper, Feed::Rapid);
    route.line(cycle.end, cycle.feed);
    route.slide(infeed, start[infeed], cycle.exit_feed);
    route.rapid(start);
    route.finish()
}

/// A cut that crosses the level of the way back would have the tool return through the part.
pub(super) fn check_taper(infeed: Axis, clear: f64, end: f64, taper: f64) -> Result<(), Alarm> {
    let room = clear - end;
    if room.abs() < NOISE || room * taper <= 0.0 || taper.abs() <= room.abs() + NOISE {
        return Ok(());
    }
    let kind = if infeed == Axis::Z { &FACING_TAPER } else { &TURNING_TAPER };
    Err(kind.raise(format!("a taper of {:.3} mm with {:.3} mm of room", taper.abs(), room.abs())))
}
