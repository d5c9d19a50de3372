//! `[spindles.main]` and `[spindles.live]`.

use super::bus::DriveSettings;

section! {
    pub struct SpindleSettings {
        /// The highest speed.
        max_speed: f64 = 1000.0, unit "rpm", range 1.0..=100_000.0;
        /// The highest acceleration.
        max_acceleration: f64 = 1000.0, unit "rpm/s", range 1.0..=1e6;
        /// The highest speed for rigid tapping.
        max_tapping_speed: f64 = 1000.0, unit "rpm", range 1.0..=100_000.0;
        /// The spindle's drive.
        drive: DriveSettings = Default::default();
    }
}
