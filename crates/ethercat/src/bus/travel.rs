//! An absolute position arrives as 32 bits, so only the travel says which of its wraps is meant.

use std::collections::BTreeMap;

use model::alarm::Alarm;
use model::alarm::catalogue::bus::POSITION_AMBIGUOUS;
use model::config::Machine;
use model::config::axis::{AxisSettings, HomingMethod};
use model::geometry::Axis;

use super::explain::device_name;

const WRAP: f64 = (1u64 << 32) as f64;
/// How far, in mm, a slide with no stated end may be from its reference point.
const UNSTATED_REACH: f64 = 5000.0;
/// A slide can stand a little beyond its soft limits.
const MARGIN: f64 = 1.1;

/// The axis on this device, if it counts as homed at power-on.
pub fn absolute_axis(machine: &Machine, position: usize) -> Option<(Axis, &AxisSettings)> {
    let name = &machine.devices[position].name;
    let (axis, settings) =
        machine.axes.iter().find(|(_, it)| it.drive.as_ref().is_some_and(|it| it.device == *name))?;
    (settings.homing.method == HomingMethod::Absolute || settings.homing.remembered).then_some((*axis, settings))
}

/// The count, from `zero_counts`, at the middle of the travel. `zeros` are what homing has found.
pub fn middle(machine: &Machine, position: usize, zeros: &BTreeMap<Axis, f64>) -> Result<i64, Alarm> {
    let Some((axis, settings)) = absolute_axis(machine, position) else { return Ok(0) };
    let scale = settings.drive.as_ref().map_or(0.0, |drive| drive.counts_per_unit);
    let reach = if axis.is_rotary() { 180.0 } else { UNSTATED_REACH };
    let min = settings.min.unwrap_or(settings.reference - reach) / axis.scale();
    let max = settings.max.unwrap_or(settings.reference + reach) / axis.scale();
    if (max - min) * scale.abs() * MARGIN > WRAP {
        let (name, span) = (device_name(machine, position), WRAP / scale.abs() * axis.scale());
        let travel =
            settings.min.and(settings.max).map_or("not given".into(), |_| format!("{}", (max - min) * axis.scale()));
        return Err(POSITION_AMBIGUOUS
            .raise(format!("{name} repeats its counts every {span:.0} mm or °, and its travel is {travel}")));
    }
    let zero = zeros.get(&axis).filter(|_| settings.homing.method != HomingMethod::Absolute);
    Ok((((min + max) / 2.0 - zero.unwrap_or(&0.0)) * scale) as i64)
}
