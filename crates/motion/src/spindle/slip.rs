//! An induction motor on an inverter: it lags behind its set-point, and turns slower than it is told to.

use model::config::spindle::SpindleSettings;

use crate::servo::LOOP_CYCLES;

/// The least time constant of the trim, in seconds and in lags of the inverter.
const TRIM_SECONDS: f64 = 0.5;
const TRIM_LAGS: f64 = 6.0;
/// Below this many turns a second there are too few counts to go by.
const SLOWEST: f64 = 0.2;
/// A motor that is farther than this share from its speed is magnetising or stalled, and is not slipping.
const PLAUSIBLE: f64 = 0.3;

/// Speeds are in turns a second. For a servo drive it does nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Slip {
    /// The share that is added to the speed set-point.
    pub trim: f64,
    most: f64,
    gain: f64,
    lag: f64,
    period: f64,
    /// The speeds that the last set-points should have brought about; the newest is first.
    speeds: [f64; LOOP_CYCLES],
}

impl Slip {
    pub fn new(settings: &SpindleSettings, period: f64) -> Slip {
        if settings.drive.encoder.is_none() {
            return Slip { period, ..Slip::default() };
        }
        let lag = settings.drive.velocity_lag;
        let gain = period / TRIM_SECONDS.max(TRIM_LAGS * lag);
        Slip { most: settings.slip_trim / 100.0, gain, lag, period, ..Slip::default() }
    }

    /// The speed that a set-point of `sent` will bring about, and the turns by which the motor then trails it.
    pub fn after(&self, sent: f64) -> (f64, f64) {
        let behind = (sent - self.speeds[0]) * self.lag / (self.lag + self.period);
        let speed = if behind.abs() < 1e-12 { sent } else { sent - behind };
        (speed, speed * self.lag)
    }

    /// The turns by which it should trail the set-point that its last report answers.
    pub fn trail(&self) -> f64 {
        self.speeds[LOOP_CYCLES - 1] * self.lag
    }

    pub fn finish_cycle(&mut self, sent: f64) {
        let speed = self.after(sent).0;
        self.speeds.rotate_right(1);
        self.speeds[0] = speed;
    }

    /// One cycle at a steady set-point.
    pub fn learn(&mut self, real: f64) {
        let short = 1.0 - real / self.speeds[0];
        if self.speeds[0].abs() > SLOWEST && short.abs() < PLAUSIBLE {
            self.trim = (self.trim + self.gain * short).clamp(-self.most, self.most);
        }
    }
}
