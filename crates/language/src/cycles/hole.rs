//! Drilling, boring and tapping one hole. The tool starts over it.

use model::alarm::Alarm;
use model::alarm::catalogue::cycles::{BAD_HOLE, BAD_THREAD_FORM};
use model::command::{Command, Feed, Tap};
use model::geometry::{Axis, NOISE, Servo, Vector};

use super::peck::{Pecks, pecks_between, plunge};
use super::route::Route;

/// The levels are positions of `axis`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hole {
    pub axis: Axis,
    /// The R level, where the feed begins and pecks count from.
    pub approach: f64,
    pub bottom: f64,
    /// Where the cycle ends.
    pub leave: f64,
    pub pecks: Option<Pecks>,
    /// Seconds at the bottom.
    pub dwell: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Drilling {
    pub feed: Feed,
    /// A level below the approach, reached at a feed of its own. Pecks then count from there.
    pub entry: Option<(f64, Feed)>,
    /// From the bottom to the approach level: rapid for a drill, a feed for a reamer.
    pub exit_feed: Feed,
    /// What happens after the dwell, such as stopping the spindle. It must not move the tool.
    pub at_bottom: Vec<Command>,
}

impl Drilling {
    pub fn at(feed: Feed) -> Drilling {
        Drilling { feed, entry: None, exit_feed: Feed::Rapid, at_bottom: Vec::new() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tapping {
    pub lead: f64,
    pub turned_by: Servo,
    /// Turns a second on the way in; negative for a left-hand tap.
    pub speed: f64,
    pub rigid: bool,
    /// How many times faster the tap comes out.
    pub retract_factor: f64,
    pub dwell_at_top: f64,
}

impl Hole {
    /// Rapids to the approach level, unless that would take the tool past the bottom and into the work.
    fn approach_from(&self, start: Vector) -> Result<Route, Alarm> {
        let beyond = |level: f64| (level - self.bottom) * (self.approach - self.bottom) < -NOISE;
        if beyond(start[self.axis]) || beyond(self.leave) {
            return Err(BAD_HOLE.raise("the approach level lies beyond the bottom"));
        }
        let mut route = Route::new(start);
        route.slide(self.axis, self.approach, Feed::Rapid);
        Ok(route)
    }
}

pub fn drill(start: Vector, hole: &Hole, drilling: &Drilling) -> Result<Vec<Command>, Alarm> {
    let mut route = hole.approach_from(start)?;
    if let Some((level, feed)) = drilling.entry {
        if (level - hole.approach) * (level - hole.bottom) > NOISE {
            return Err(BAD_HOLE.raise("the feed changes outside the hole"));
        }
        route.slide(hole.axis, level, feed);
    }
    let top = route.at[hole.axis];
    let mut pecks = pecks_between(hole.pecks, top, hole.bottom)?;
    pecks.iter_mut().filter(|peck| peck.back == top).for_each(|peck| peck.back = hole.approach);
    plunge(&mut route, hole.axis, &pecks, hole.bottom, drilling.feed);
    route.dwell(hole.dwell);
    drilling.at_bottom.iter().for_each(|command| route.push(command.clone()));
    if drilling.exit_feed != Feed::Rapid {
        route.slide(hole.axis, hole.approach, drilling.exit_feed);
    }
    route.slide(hole.axis, hole.leave, Feed::Rapid);
    route.finish()
}

/// Between the approach level and the bottom the tap never moves without turning.
pub fn tap(start: Vector, hole: &Hole, tapping: &Tapping) -> Result<Vec<Command>, Alarm> {
    if tapping.lead <= 0.0 || tapping.retract_factor <= 0.0 {
        return Err(BAD_THREAD_FORM.raise("a tap needs a lead, and a speed to come out at"));
    }
    let mut route = hole.approach_from(start)?;
    let Tapping { lead, turned_by, speed, rigid, .. } = *tapping;
    let going_in = Tap { lead, turned_by, speed, inward: true, rigid, clear: route.at };
    let coming_out = Tap { speed: -speed * tapping.retract_factor, inward: false, ..going_in };
    for peck in pecks_between(hole.pecks, hole.approach, hole.bottom)? {
        route.slide(hole.axis, peck.depth, Feed::Tap(going_in));
        route.slide(hole.axis, peck.back, Feed::Tap(coming_out));
    }
    route.slide(hole.axis, hole.bottom, Feed::Tap(going_in));
    route.dwell(hole.dwell);
    route.slide(hole.axis, hole.approach, Feed::Tap(coming_out));
    route.dwell(tapping.dwell_at_top);
    route.slide(hole.axis, hole.leave, Feed::Rapid);
    route.finish()
}
