//! `[spindles.main]` and `[spindles.live]`.

use super::axis::Limits;
use super::bus::DriveSettings;
use super::tuning::TuningSettings;

choice! {
    pub enum IndexUse {
        /// The drive latches no index pulse.
        None = "none",
        /// The counts between index pulses are checked.
        Check = "check",
        /// As `check`, and angle 0 is at the pulse: for an incremental encoder.
        Zero = "zero",
    }
}

section! {
    pub struct SpindleSettings {
        /// The highest speed.
        max_speed: f64 = 1000.0, unit "rpm", range 1.0..=100_000.0, manual "N0111";
        /// The highest acceleration.
        max_acceleration: f64 = 1000.0, unit "rpm/s", range 1.0..=1e6;
        /// How long it takes to coast to rest from its top speed with no power. While its drive is off the bus, the chuck and the door wait that long. Without it, ten times as long as its ramp.
        coasting_time: Option<f64> = None, unit "s", range 0.1..=3600.0;
        /// The time to build that acceleration up, which sets the jerk.
        jerk_time: f64 = 0.04, unit "s", range 0.001..=5.0;
        /// The highest speed for rigid tapping.
        max_tapping_speed: f64 = 1000.0, unit "rpm", range 1.0..=100_000.0, manual "N0205";
        /// The spindle's drive.
        drive: DriveSettings = Default::default();
        /// Whether a servo drive's position mode may be used. Without it, as with an inverter, the spindle can only be followed.
        servo: bool = true, manual "N0198";
        /// Any delay that the encoder or drive adds to the reported angle.
        feedback_delay: f64 = 0.0, unit "s", range -0.004..=0.05;
        /// By how much an inverter's set-point may be changed, to make up for the slip that the encoder shows. 0 turns that off.
        slip_trim: f64 = 15.0, unit "%", range 0.0..=30.0;
        /// The mechanics, as `tune` has measured them.
        tuning: TuningSettings = Default::default();
        /// What the encoder's once-a-turn pulse is used for.
        index: IndexUse = IndexUse::None;
        /// The highest speed while orienting.
        orient_speed: f64 = 300.0, unit "rpm", range 1.0..=10_000.0;
        /// The lowest speed under constant surface speed.
        min_constant_surface_speed: f64 = 0.0, unit "rpm", range 0.0..=10_000.0, manual "N0124";
        /// Whether cutting waits for the spindle to reach its speed. Threads always do.
        wait_for_speed: bool = true, manual "N0106";
        /// How near its ordered speed the spindle counts as having reached it.
        speed_tolerance: f64 = 5.0, unit "%", range 0.1..=50.0;
        /// How long after the end of its ramp the spindle may take to reach its speed. A servo spindle that does not
        /// turn at all gets a tenth of this, and at least 0.5 s.
        speed_timeout: f64 = 5.0, unit "s", range 0.1..=600.0;
        /// How far the speed may stray, once reached, for longer than 0.1 s. 0 turns the check off.
        max_fluctuation: f64 = 30.0, unit "%", range 0.0..=100.0, manual "N0186";
        /// The largest error in position mode, beyond what the drive's loop explains.
        max_following_error: f64 = 120.0, unit "°", range 0.1..=3600.0;
        /// The torque that is an overload, against the drive's rating.
        overload_torque: f64 = 150.0, unit "%", range 1.0..=1000.0;
        /// How long an overload may last.
        overload_time: f64 = 10.0, unit "s", range 0.0..=600.0;
        /// Whether a feed hold in a thread cycle pulls out at once and returns to the cycle's start point.
        thread_hold_retracts: bool = false;
        /// How far the speed is varied to either side, against chatter. 0 turns it off.
        variation: f64 = 0.0, unit "%", range 0.0..=50.0;
        /// The period of that variation.
        variation_period: f64 = 2.0, unit "s", range 0.1..=60.0;
    }
}

impl SpindleSettings {
    pub fn limits(&self) -> Limits {
        let acceleration = self.max_acceleration / 60.0;
        Limits { velocity: self.max_speed / 60.0, acceleration, jerk: acceleration / self.jerk_time }
    }
}
