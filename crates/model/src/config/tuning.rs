//! `[axes.X.tuning]` and `[spindles.main.tuning]`: what `tune` has measured, and the compensation goes by.

use super::Machine;
use crate::geometry::{DEGREES_PER_TURN, Servo};

section! {
    #[derive(Copy)]
    pub struct TuningSettings {
        /// What the rated torque would do without friction. Left out, nothing is known of the mechanics.
        rated_acceleration: Option<f64> = None, unit "mm/s², °/s² or rpm/s", range 1.0..=1e8;
        /// The integral time of the drive's velocity loop. Left out, it has no integral part.
        integral_time: Option<f64> = None, unit "s", range 0.001..=100.0;
        /// The friction, against the rated torque.
        friction: f64 = 0.0, unit "%", range 0.0..=50.0;
        /// The travel in which the friction makes 63 % of its change after a reversal.
        presliding: f64 = 0.01, unit "mm or °", range 0.0001..=10.0;
        /// The torque that holds the axis up, against the rated torque.
        gravity: f64 = 0.0, unit "%", range -100.0..=100.0;
        /// Whether inertia, friction and gravity are sent as a torque offset (0x60B2), and not through the velocity offset.
        torque_offset: bool = false;
        /// Whether set-points are sent ahead by the drive's lag and `command_delay`, so that unlike drives keep together.
        lead: bool = false;
    }
}

/// All that is known of how one drive follows, in mm or turns, seconds and shares of the rated torque.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tuning {
    pub position_gain: f64,
    pub velocity_lag: f64,
    pub delay: f64,
    pub feed_forward: bool,
    pub rated_acceleration: Option<f64>,
    pub integral_time: Option<f64>,
    pub friction: f64,
    pub presliding: f64,
    pub gravity: f64,
    pub torque_offset: bool,
    pub lead: bool,
}

impl TuningSettings {
    /// The machine file's units of length, and of acceleration, for one mm or turn.
    pub fn scales(servo: Servo) -> (f64, f64) {
        match servo {
            Servo::Axis(axis) => (axis.scale(), axis.scale()),
            Servo::Spindle(_) => (DEGREES_PER_TURN, 60.0),
        }
    }
}

impl Machine {
    /// `None` for an axis without a drive of its own.
    pub fn tuning(&self, servo: Servo) -> Option<Tuning> {
        let (drive, settings, delay) = match servo {
            Servo::Axis(axis) => {
                self.axes.get(&axis).and_then(|it| Some((it.drive.as_ref()?, it.tuning, it.command_delay)))?
            }
            Servo::Spindle(spindle) => self.spindles.get(&spindle).map(|it| (&it.drive, it.tuning, 0.0))?,
        };
        let (length, acceleration) = TuningSettings::scales(servo);
        Some(Tuning {
            position_gain: drive.position_gain,
            velocity_lag: drive.velocity_lag,
            delay,
            feed_forward: drive.feed_forward,
            rated_acceleration: settings.rated_acceleration.map(|rated| rated / acceleration),
            integral_time: settings.integral_time,
            friction: if self.motion.friction_compensation { settings.friction / 100.0 } else { 0.0 },
            presliding: settings.presliding / length,
            gravity: settings.gravity / 100.0,
            torque_offset: settings.torque_offset,
            lead: settings.lead,
        })
    }
}
