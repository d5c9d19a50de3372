//! `[axes.X]`: one axis. Lengths are slide travel in machine coordinates, so X is a radius.

use super::bus::DriveSettings;
use super::{Machine, Mistake};
use crate::geometry::Spindle;

section! {
    pub struct AxisSettings {
        /// The highest speed, for rapids and cuts.
        max_velocity: f64 = 50.0, unit "mm/s or °/s", range 0.01..=100_000.0;
        /// The highest acceleration.
        max_acceleration: f64 = 500.0, unit "mm/s² or °/s²", range 0.1..=1e7;
        /// The highest jerk.
        max_jerk: f64 = 10_000.0, unit "mm/s³ or °/s³", range 1.0..=1e9;
        /// The negative end of travel. Left out, there is no limit.
        min: Option<f64> = None, unit "mm or °", range -1e6..=1e6;
        /// The positive end of travel. Left out, there is no limit.
        max: Option<f64> = None, unit "mm or °", range -1e6..=1e6;
        /// The first reference point, where G28 goes.
        reference: f64 = 0.0, unit "mm or °", range -1e6..=1e6;
        /// The spindle whose drive is this axis in position mode. Left out, it has its own `drive`.
        spindle: Option<Spindle> = None;
        /// The axis's drive.
        drive: Option<DriveSettings> = None;
    }
}

pub(super) fn check(machine: &Machine) -> Result<(), Mistake> {
    for (axis, settings) in &machine.axes {
        let key = |name: &str| format!("axes.{axis}.{name}");
        let (min, max) = (settings.min.unwrap_or(f64::MIN), settings.max.unwrap_or(f64::MAX));
        Mistake::unless(min < max, key("max"), "must be above `min`")?;
        Mistake::unless((min..=max).contains(&settings.reference), key("reference"), "must lie within the travel")?;
        let driven_once = settings.spindle.is_some() != settings.drive.is_some();
        Mistake::unless(driven_once, key("drive"), "or `spindle` must be given, and not both")?;
        if let Some(spindle) = settings.spindle {
            Mistake::unless(axis.is_rotary(), key("spindle"), "is for rotary axes only")?;
            Mistake::unless(
                machine.spindles.contains_key(&spindle),
                key("spindle"),
                "names a spindle that is not fitted",
            )?;
        }
    }
    Ok(())
}
