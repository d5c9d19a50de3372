//! Smooths and extrapolates how far a spindle is from its set-point.
//!
//! The set-point's own ramps are known exactly, so only load and the drive's lag are left to estimate.

use crate::servo::LOOP_CYCLES;
use crate::tracker::State;

/// The bandwidth for a fine encoder, in radians a cycle, and the counts a turn that are fine enough.
const BANDWIDTH: f64 = 0.16;
const FINE_COUNTS: f64 = 1e6;
/// Each count kicks a coarse encoder's estimate, and no slide can follow a kick. Two lags, this many times as quick as
/// the filter, round it to a jerk of about so many counts times the bandwidth cubed.
const ROUNDING: f64 = 4.0;
const JERK_OF_A_COUNT: f64 = 75.0;
/// Its poles lie apart, at these multiples of the bandwidth, so that it overshoots a count less.
const SPREAD: [f64; 3] = [2.0, 0.7, 0.3];
/// The share of a slide's jerk that this may take.
const JERK_SHARE: f64 = 0.25;
/// After this many lost frames in a row it stops extrapolating.
const COAST_CYCLES: u32 = 20;
/// A longer gap may be time that the cycle skipped, in which the spindle turned on and its set-point did not.
const LONGEST_GAP: u32 = 3;

/// An α-β-γ filter, in units a cycle.
#[derive(Clone, Copy, Debug, Default)]
pub struct Observer {
    state: State,
    resolution: f64,
    gains: [f64; 3],
    /// The cycles by which each of the two lags delays, and the position and velocity after each.
    delay: f64,
    rounded: [(f64, f64); 2],
    missed: u32,
}

impl Observer {
    pub fn new(resolution: f64) -> Observer {
        let mut observer = Observer { resolution, ..Observer::default() };
        observer.suit(f64::INFINITY);
        observer
    }

    /// A coarser encoder is filtered harder: at least so hard that what can follow a `jerk` of the spindle's is not shaken.
    pub fn suit(&mut self, jerk: f64) {
        let coarseness = self.resolution * FINE_COUNTS;
        let bearable = (JERK_SHARE * jerk / (JERK_OF_A_COUNT * self.resolution)).cbrt();
        let bandwidth = if coarseness > 1.0 { bearable.min(BANDWIDTH * coarseness.powf(-0.25)) } else { BANDWIDTH };
        let poles = if coarseness > 1.0 { SPREAD } else { [1.0; 3] };
        let [a, b, c] = poles.map(|pole| 1.0 - (-pole * bandwidth).exp());
        let (pairs, all) = (a * b + b * c + c * a, a * b * c);
        self.gains = [a + b + c - pairs + all, pairs - 1.5 * all, all];
        self.delay = if coarseness > 1.0 { 1.0 / (ROUNDING * bandwidth) } else { 0.0 };
    }

    pub fn clear(&mut self) {
        (self.state, self.rounded) = Default::default();
    }

    /// `gap` is how many cycles went unread before `measured`.
    pub fn update(&mut self, measured: Option<f64>, gap: u32) {
        self.missed = if measured.is_some() { 0 } else { self.missed.saturating_add(1) };
        if self.missed > COAST_CYCLES {
            self.state = State::at(self.state.position);
        }
        let guess = self.ahead(1.0);
        let surprise = measured.map_or(0.0, |measured| measured - guess.position);
        if gap > LONGEST_GAP && surprise.abs() > 2.0 * self.resolution {
            self.state = State { position: guess.position + surprise, ..guess };
            self.rounded.iter_mut().for_each(|(position, _)| *position += surprise);
        } else {
            self.state = State {
                position: guess.position + self.gains[0] * surprise,
                velocity: guess.velocity + self.gains[1] * surprise,
                acceleration: guess.acceleration + self.gains[2] * surprise,
            };
        }
        self.round();
    }

    /// The position and velocity when this cycle's set-points are reached.
    pub fn forecast(&self) -> (f64, f64) {
        self.rounded[1]
    }

    /// The lags are fed from so far ahead that a steady acceleration comes out of them unchanged.
    fn round(&mut self) {
        let (delay, ahead) = (self.delay, self.ahead(LOOP_CYCLES as f64 + 2.0 * self.delay));
        let mut fed = (ahead.position - ahead.acceleration * delay * (delay + 1.0), ahead.velocity);
        let kept = delay / (delay + 1.0);
        for stage in &mut self.rounded {
            fed = (fed.0 + (stage.0 - fed.0) * kept, fed.1 + (stage.1 - fed.1) * kept);
            *stage = fed;
        }
    }

    fn ahead(&self, cycles: f64) -> State {
        let State { position, velocity, acceleration } = self.state;
        let position = position + cycles * (velocity + acceleration * cycles / 2.0);
        State { position, velocity: velocity + acceleration * cycles, acceleration }
    }
}
