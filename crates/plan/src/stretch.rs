//! Gathers spans into stretches, gives each its budgets, and releases them as pieces.
//!
//! A stretch runs at the limits of its worst span, and acceleration is zero between stretches. So
//! spans stay together for as long as that costs less than a boundary would.

use std::collections::VecDeque;

use model::command::Tag;
use model::geometry::Vector;

use super::budget::{self, HIGHEST_OVERRIDE, Load};
use super::cubic::Cubic;
use super::kinematics::Kinematics;
use super::piece::{Entry, Pace, Piece, Stretch};
use super::span::Span;
use super::{Segment, Work};

const MOST_PIECES: usize = 1024;
/// No more stretches than this pass in a cycle, which bounds the follower's work.
const MOST_PER_CYCLE: f64 = 4.0;
/// About what a boundary costs, in seconds.
const BOUNDARY: f64 = 0.003;
/// Spans are compared at these overrides, and may lose this share of their time by staying together.
const TRIALS: [(f64, f64); 2] = [(1.0, 0.02), (HIGHEST_OVERRIDE, 0.15)];

/// What matters about some consecutive spans.
#[derive(Clone, Copy, Debug)]
struct Tally {
    pace: Pace,
    length: f64,
    likely_speed: f64,
    top_speed: f64,
    /// The time at each trial override, if every span ran at its own best speed.
    seconds: [f64; 2],
    /// The time to stop: the longest, and the sum weighted by length.
    longest_stop: f64,
    stop_sum: f64,
    straight: bool,
    /// Holds a line that is long enough to deserve exactly its own limits.
    long_line: bool,
}

impl Tally {
    fn of(span: &Span, loads: &[Load]) -> Tally {
        let (length, slower) = (span.curve.length, span.stretching().recip());
        let (likely_speed, top_speed) = (span.likely_speed * slower, budget::top_speed(loads));
        let speed = likely_speed.min(top_speed);
        let stop = budget::budget(loads, speed).ramp_seconds(speed);
        let straight = span.curve.is_straight();
        Tally {
            pace: span.pace.scaled(slower),
            length,
            likely_speed,
            top_speed,
            seconds: TRIALS.map(|(scale, _)| length / top_speed.min(likely_speed * scale)),
            longest_stop: stop,
            stop_sum: stop * length,
            straight,
            long_line: straight && length > speed * stop,
        }
    }

    /// Both together, if they are better off as one stretch.
    fn merged(&self, next: &Tally) -> Option<Tally> {
        let both = Tally {
            pace: self.pace.slower(next.pace)?,
            length: self.length + next.length,
            likely_speed: self.likely_speed.min(next.likely_speed),
            top_speed: self.top_speed.min(next.top_speed),
            seconds: [0, 1].map(|trial| self.seconds[trial] + next.seconds[trial]),
            longest_stop: self.longest_stop.max(next.longest_stop),
            stop_sum: self.stop_sum + next.stop_sum,
            straight: self.straight && next.straight,
            long_line: self.long_line || next.long_line,
        };
        let same_feed = (self.likely_speed - next.likely_speed).abs() < 1e-6 * both.likely_speed;
        let spoils_line = both.long_line && !(both.straight && same_feed);
        (!spoils_line && both.is_even()).then_some(both)
    }

    fn is_even(&self) -> bool {
        let quick = TRIALS.iter().zip(self.seconds).all(|(&(scale, loss), seconds)| {
            self.length / self.top_speed.min(self.likely_speed * scale) <= seconds * (1.0 + loss) + BOUNDARY
        });
        quick && self.longest_stop.min(self.seconds[0]) <= 1.6 * self.stop_sum / self.length + BOUNDARY
    }
}

#[derive(Debug)]
pub struct Stretcher {
    kinematics: Kinematics,
    /// A point where the path as programmed and the followers' real positions agree.
    anchor: Vector,
    cycle_seconds: f64,
    entry: Entry,
    tally: Option<Tally>,
    /// The serials and programmed ends of the moves whose spans are on their way.
    ends: VecDeque<(u64, Vector)>,
    curves: Vec<(Tag, Cubic, Vector)>,
    loads: Vec<Load>,
    pub ready: VecDeque<Segment>,
}

impl Stretcher {
    pub fn new(kinematics: Kinematics, anchor: Vector, cycle_seconds: f64) -> Stretcher {
        let (ends, curves, loads, ready) = Default::default();
        Stretcher { kinematics, anchor, cycle_seconds, entry: Entry::Rest, tally: None, ends, curves, loads, ready }
    }

    pub fn kinematics(&self) -> &Kinematics {
        &self.kinematics
    }

    /// Call only after [`Stretcher::stop`].
    pub fn couple(&mut self, kinematics: Kinematics, anchor: Vector) {
        (self.kinematics, self.anchor) = (kinematics, anchor);
    }

    /// A programmed point, with the follower axes where they will really be.
    pub fn placed(&self, point: Vector) -> Vector {
        let travel = point - self.anchor;
        point + (self.kinematics.with_followers(travel) - travel)
    }

    /// Call for each move, before its spans are added.
    pub fn announce(&mut self, tag: Tag, end: Vector) {
        self.ends.push_back((tag.serial, self.placed(end)));
    }

    pub fn add(&mut self, span: &Span) {
        let earlier = self.loads.len();
        self.loads.extend(Load::of(&span.curve, &self.kinematics));
        let own = Tally::of(span, &self.loads[earlier..]);
        let merged = self.tally.filter(|_| self.curves.len() < MOST_PIECES).and_then(|tally| tally.merged(&own));
        if merged.is_none() {
            self.close(earlier);
        }
        self.tally = merged.or(Some(own));
        let mut terms = span.curve.terms.map(|term| self.kinematics.with_followers(term));
        terms[0] = self.placed(span.curve.terms[0]);
        let curve = Cubic { terms, ..span.curve };
        while self.ends.get(1).is_some_and(|(serial, _)| *serial <= span.tag.serial) {
            self.ends.pop_front();
        }
        self.curves.push((span.tag, curve, self.ends.front().map_or(curve.end(), |(_, end)| *end)));
    }

    /// Releases everything; the next span begins from rest, as `entry` says.
    pub fn stop(&mut self, entry: Entry) {
        self.close(self.loads.len());
        self.entry = entry;
    }

    /// Releases the open stretch, whose loads are the first `loads`.
    fn close(&mut self, loads: usize) {
        let Some(tally) = self.tally.take() else { return };
        let top = tally.top_speed.min(MOST_PER_CYCLE * tally.length / self.cycle_seconds);
        // A real spindle wanders about its programmed speed.
        let margin = if matches!(tally.pace, Pace::PerTurn(_)) { 1.02 } else { 1.0 + 1e-6 };
        let budgets = budget::ladder(&self.loads[..loads], top, tally.likely_speed * margin);
        let entry = std::mem::replace(&mut self.entry, Entry::Smooth);
        let mut opens = Some(Stretch { entry, pace: tally.pace, budgets });
        let segment = |(tag, curve, block_end)| Segment {
            tag,
            work: Work::Path(Piece { curve, opens: opens.take() }),
            block_end,
        };
        self.ready.extend(self.curves.drain(..).map(segment));
        self.loads.drain(..loads);
    }
}
