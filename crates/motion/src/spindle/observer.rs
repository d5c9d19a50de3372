//! Smooths and extrapolates how far a spindle is from its set-point.
//!
//! The set-point's own ramps are known exactly, so only load and the drive's lag are left to estimate.

use crate::tracker::State;

/// The bandwidth for a fine encoder, in radians a cycle, and the counts a turn that are fine enough.
const BANDWIDTH: f64 = 0.16;
const FINE_COUNTS: f64 = 1e6;
/// After this many lost frames in a row it stops extrapolating.
const COAST_CYCLES: u32 = 20;
/// A longer gap may be time that the cycle skipped, in which the spindle turned on and its set-point did not.
const LONGEST_GAP: u32 = 3;

/// A critically damped α-β-γ filter, in units a cycle.
#[derive(Clone, Copy, Debug)]
pub struct Observer {
    state: State,
    gains: [f64; 3],
    missed: u32,
}

impl Observer {
    /// A coarser encoder is filtered harder, so that its steps do not shake the slides.
    pub fn new(resolution: f64) -> Observer {
        let pole = (-BANDWIDTH * (resolution * FINE_COUNTS).powf(-0.25).min(1.0)).exp();
        let gains = [1.0 - pole.powi(3), 1.5 * (1.0 - pole).powi(2) * (1.0 + pole), (1.0 - pole).powi(3)];
        Observer { state: State::default(), gains, missed: 0 }
    }

    pub fn clear(&mut self) {
        self.state = State::default();
    }

    /// `gap` is how many cycles went unread before `measured`.
    pub fn update(&mut self, measured: Option<f64>, gap: u32) {
        self.missed = if measured.is_some() { 0 } else { self.missed.saturating_add(1) };
        if self.missed > COAST_CYCLES {
            self.state = State::at(self.state.position);
        }
        let guess = self.ahead(1.0);
        if let Some(position) = measured.filter(|_| gap > LONGEST_GAP) {
            self.state = State { position, ..guess };
            return;
        }
        let surprise = measured.map_or(0.0, |measured| measured - guess.position);
        self.state = State {
            position: guess.position + self.gains[0] * surprise,
            velocity: guess.velocity + self.gains[1] * surprise,
            acceleration: guess.acceleration + self.gains[2] * surprise,
        };
    }

    pub fn ahead(&self, cycles: f64) -> State {
        let State { position, velocity, acceleration } = self.state;
        let position = position + cycles * (velocity + acceleration * cycles / 2.0);
        State { position, velocity: velocity + acceleration * cycles, acceleration }
    }
}
