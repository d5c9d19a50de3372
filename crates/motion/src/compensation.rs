//! Backlash and pitch-error corrections, which have their own share of the axis's limits.

use model::config::axis::{AxisSettings, Limits};
use model::config::tuning::Tuning;
use model::geometry::Axis;

use super::tracker::{State, Tracker};

/// A move back by less than this many mm or degrees is ripple, not a reversal.
const REVERSAL: f64 = 0.0003;

#[derive(Clone, Debug)]
pub struct Compensation {
    tracker: Tracker,
    half_backlash: f64,
    /// The part of that which is the screw winding up, and so comes with the friction: over this travel, and so far yet.
    half_wind_up: f64,
    presliding: f64,
    strain: f64,
    /// The direction of the last move; 0 until there has been one.
    side: f64,
    /// The farthest point of that move.
    farthest: f64,
    reversal: f64,
    start: f64,
    interval: f64,
    corrections: Vec<f64>,
    /// The table repeats with every turn.
    endless: bool,
}

impl Compensation {
    /// `None` for an axis that has no corrections.
    pub fn new(axis: Axis, settings: &AxisSettings, period: f64) -> Option<Compensation> {
        let (limits, scale) = (settings.split_limits(axis).1, axis.scale());
        (limits.jerk > 0.0).then(|| Compensation {
            tracker: Tracker::new(limits, period),
            half_backlash: settings.backlash / 2.0 / scale,
            half_wind_up: 0.0,
            presliding: f64::INFINITY,
            strain: 0.0,
            side: 0.0,
            farthest: 0.0,
            reversal: REVERSAL / scale,
            start: settings.pitch.start / scale,
            interval: settings.pitch.interval / scale,
            corrections: settings.pitch.corrections.iter().map(|correction| correction / scale).collect(),
            endless: settings.is_endless(axis),
        })
    }

    /// A dial cannot tell wind-up from play. Where there is friction, lost motion within its pre-sliding is taken for wind-up.
    pub fn retune(&mut self, tuning: &Tuning) {
        let wind_up = if tuning.friction > 0.0 { tuning.presliding } else { 0.0 };
        (self.half_wind_up, self.presliding, self.strain) =
            (self.half_backlash.min(wind_up / 2.0), tuning.presliding, self.side);
    }

    pub fn offset(&self) -> f64 {
        self.tracker.position()
    }

    pub fn at_rest(&self) -> bool {
        self.tracker.at_rest()
    }

    /// Starts afresh with the drive at `reported`, and returns the slide's position there.
    pub fn take_up(&mut self, reported: f64, homed: bool) -> f64 {
        let position = (0..6).fold(reported, |position, _| reported - self.wanted(position, homed));
        self.tracker.rename(reported - position);
        self.farthest = position;
        position
    }

    pub fn shift(&mut self, by: f64) {
        self.farthest += by;
    }

    pub fn update(&mut self, slide: State, homed: bool) {
        let moved = slide.position - self.farthest;
        if moved * self.side > 0.0 || moved.abs() > self.reversal {
            (self.side, self.farthest) = (moved.signum(), slide.position);
        }
        let before = self.wanted(slide.position - slide.velocity, homed);
        if self.half_wind_up > 0.0 {
            self.strain +=
                (slide.velocity.signum() - self.strain) * (1.0 - (-slide.velocity.abs() / self.presliding).exp());
        }
        let position = self.wanted(slide.position, homed);
        let velocity = position - before;
        self.tracker.follow(State { position, velocity, acceleration: 0.0 }, Limits::NONE, None);
        self.tracker.finish_cycle();
    }

    fn wanted(&self, position: f64, homed: bool) -> f64 {
        let lost = self.side * (self.half_backlash - self.half_wind_up) + self.strain * self.half_wind_up;
        lost + if homed { self.pitch(position) } else { 0.0 }
    }

    /// Straight lines between the corrections, and the last value beyond them.
    fn pitch(&self, position: f64) -> f64 {
        let along = if self.endless { (position - self.start).rem_euclid(1.0) } else { position - self.start };
        let index = (along / self.interval).max(0.0);
        match self.corrections.get(index as usize..) {
            Some([here, next, ..]) => here + (next - here) * index.fract(),
            _ => self.corrections.last().copied().unwrap_or(0.0),
        }
    }
}
