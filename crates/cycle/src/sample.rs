//! What is recorded of every cycle, for the trace, the scope and the timing statistics.

use model::geometry::{Axis, Servo, Spindle};
use model::signals::{PerServo, Points};

/// Positions are in mm and turns.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sample {
    pub cycle: u64,
    pub line: u32,
    pub sent: PerServo<f64>,
    pub reported: PerServo<f64>,
    /// Signed shares of the rated torques.
    pub torque: PerServo<f32>,
    /// What a tuning sweep added to a drive's offset.
    pub sweep: f32,
    /// What [`crate::Cycle::witness`] saw. It is for the trace, and nothing may be decided by it.
    pub real: PerServo<f64>,
    pub inputs: Points,
    pub outputs: Points,
    pub times: Times,
}

/// By the wall clock, in ns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Times {
    pub wake_late: u64,
    /// The controller's own work, without the time in the link.
    pub compute: u64,
    pub round_trip: u64,
}

impl Sample {
    pub(super) fn take_servos(&mut self, motion: &motion::Status) {
        self.sweep = motion.sweep as f32;
        for axis in Axis::ALL {
            self.take(Servo::Axis(axis), motion.sent[axis], motion.reported[axis], motion.torque[axis]);
        }
        for (spindle, status) in Spindle::ALL.into_iter().zip(&motion.spindles) {
            self.take(Servo::Spindle(spindle), status.sent, status.reported, status.torque);
        }
    }

    fn take(&mut self, servo: Servo, sent: f64, reported: f64, torque: f64) {
        (self.sent[servo], self.reported[servo], self.torque[servo]) = (sent, reported, torque as f32);
    }
}
