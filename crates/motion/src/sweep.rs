//! A small sine of rising frequency on one of a drive's offsets, for measuring how it answers.

use std::f64::consts::TAU;

/// The share of the sweep over which it fades in, and out.
const FADE: f64 = 0.03;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sweep {
    /// In mm or turns a second.
    Velocity(f64),
    /// In shares of the rated torque.
    Torque(f64),
}

impl Sweep {
    /// It waits this long for a move to reach its speed, then runs for so long.
    pub const WAIT_SECONDS: f64 = 0.15;
    pub const SECONDS: f64 = 2.0;

    /// The first and the last frequency, in Hz.
    pub fn band(period: f64) -> (f64, f64) {
        (4.0, (0.4 / period).min(500.0))
    }

    /// Its value `seconds` after it was asked for; `None` once it is over.
    pub(crate) fn at(self, seconds: f64, period: f64) -> Option<f64> {
        let (Sweep::Velocity(amplitude) | Sweep::Torque(amplitude)) = self;
        let (done, (low, high)) = (((seconds - Sweep::WAIT_SECONDS) / Sweep::SECONDS).max(0.0), Sweep::band(period));
        let growth = (high / low).ln();
        let turns = low * Sweep::SECONDS * (growth * done).exp_m1() / growth;
        (done < 1.0).then(|| amplitude * (done.min(1.0 - done) / FADE).min(1.0) * (TAU * turns).sin())
    }

    /// Whether it is too small to do harm.
    pub(crate) fn is_gentle(self) -> bool {
        match self {
            Sweep::Velocity(amplitude) => amplitude.abs() <= 3.0,
            Sweep::Torque(amplitude) => amplitude.abs() <= 0.1,
        }
    }
}
