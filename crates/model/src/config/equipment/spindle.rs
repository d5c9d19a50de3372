//! `[equipment.gearbox]`, `[equipment.spindle_brakes.main]` and `[equipment.spindle_clamp]`.

use crate::geometry::Spindle;

section! {
    pub struct GearRange {
        /// Turns of the spindle for one turn of what its drive counts.
        ratio: f64 = 1.0, range 0.001..=1000.0;
        /// The spindle's highest speed in this range.
        top_speed: f64 = 1000.0, unit "rpm", range 1.0..=100_000.0, manual "N0112";
        /// Engages the range while on. Left out, the operator moves a lever.
        select: Option<String> = None, unit "output";
        /// On while the range is engaged.
        engaged: Option<String> = None, unit "input";
    }
}

section! {
    pub struct GearboxSettings {
        /// The ranges, from M41 up.
        ranges: Vec<GearRange> = Vec::new();
        /// The spindle's speed while gears are shifted.
        creep_speed: f64 = 20.0, unit "rpm", range 0.0..=500.0, manual "N0117";
        /// The pause between dropping the old range and selecting the new one.
        release_time: f64 = 0.5, unit "s", range 0.0..=60.0, manual "T000";
        /// The least time that engaging takes; without a switch, the whole of it.
        engage_time: f64 = 0.5, unit "s", range 0.0..=60.0;
        /// How long a whole shift may take.
        timeout: f64 = 20.0, unit "s", range 0.1..=600.0, manual "T045";
    }
}

section! {
    pub struct BrakeSettings {
        /// Brakes while on.
        apply: String = String::new(), unit "output";
        /// From the spindle's stop to the brake.
        delay: f64 = 0.1, unit "s", range 0.0..=60.0, manual "T010";
        /// How long it brakes.
        time: f64 = 2.0, unit "s", range 0.0..=600.0, manual "T011";
    }
}

section! {
    pub struct ClampSettings {
        /// The spindle that it holds.
        spindle: Spindle = Spindle::Main;
        /// Clamps while on.
        clamp: String = String::new(), unit "output";
        /// On while it is clamped.
        clamped: Option<String> = None, unit "input";
        /// The least time that clamping or releasing takes; without a switch, the whole of it.
        travel_time: f64 = 0.3, unit "s", range 0.0..=60.0, manual "T023";
        /// How much longer the switch may take.
        timeout: f64 = 3.0, unit "s", range 0.0..=600.0;
    }
}
