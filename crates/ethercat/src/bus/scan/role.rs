//! What the builder says each drive moves.

use std::str::FromStr;

use model::config::axis::HomingMethod;
use model::config::bus::DeviceKind;
use model::geometry::{Axis, Servo, Spindle};

use super::Listed;

const MAIN: Servo = Servo::Spindle(Spindle::Main);
/// What the drives are taken to move, in the order of the cable, where the builder has not said.
const USUAL: [Servo; 5] =
    [Servo::Axis(Axis::X), Servo::Axis(Axis::Z), MAIN, Servo::Axis(Axis::Y), Servo::Spindle(Spindle::Live)];

/// What a drive moves, and whatever else is known: `Z`, `X=100000`, `X=5mm:switch` or `main=1turn`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Role {
    pub(super) servo: Servo,
    /// 0 where it is not given.
    pub(super) counts_per_unit: f64,
    /// The mm or turns for one turn of the motor.
    pub(super) pitch: Option<f64>,
    pub(super) homing: Option<HomingMethod>,
}

impl FromStr for Role {
    type Err = String;

    fn from_str(text: &str) -> Result<Role, String> {
        let (text, homing) = text.split_once(':').map_or((text, None), |(text, method)| (text, Some(method)));
        let (name, scale) = text.split_once('=').unwrap_or((text, "0"));
        let servo = Servo::all().find(|servo| short_name(*servo).eq_ignore_ascii_case(name));
        let servo = servo.ok_or(format!("`{name}` is none of X, Z, Y, C, A, B, main and live"))?;
        let unit = if matches!(servo, Servo::Axis(axis) if !axis.is_rotary()) { "mm" } else { "turn" };
        let unfit =
            || format!("`{scale}` is neither a number of counts nor the travel for a motor turn, as in 2{unit}");
        let number = |text: &str, least| {
            text.parse().ok().filter(|it: &f64| (least..=1e9).contains(&it.abs())).ok_or_else(unfit)
        };
        let method = |name: &str| {
            let found = HomingMethod::ALL.iter().find(|method| method.to_string() == name);
            found
                .filter(|_| matches!(servo, Servo::Axis(_)))
                .copied()
                .ok_or(format!("`{name}` is no way to home the {servo}"))
        };
        let pitch = scale.trim_end_matches('s').strip_suffix(unit).map(|pitch| number(pitch, 1e-4)).transpose()?;
        let counts_per_unit = if pitch.is_some() { 0.0 } else { number(scale, 0.0)? };
        Ok(Role { servo, counts_per_unit, pitch, homing: homing.map(method).transpose()? })
    }
}

pub fn short_name(servo: Servo) -> String {
    match servo {
        Servo::Axis(axis) => axis.to_string(),
        Servo::Spindle(spindle) => spindle.to_string(),
    }
}

/// One role or none for each device. `given` are for the drives and inverters, in the order of the cable.
pub fn cast(chain: &[Listed], given: &[Role]) -> Result<Vec<Option<Role>>, String> {
    let movers: Vec<_> =
        (0..chain.len()).filter(|at| chain[*at].kind.is_cia402() && chain[*at].unsupported.is_none()).collect();
    if given.len() > movers.len() {
        return Err(format!("{} drives are named, and the bus has {}", given.len(), movers.len()));
    }
    let mut roles = vec![None::<Role>; chain.len()];
    let is_free = |roles: &[Option<Role>], servo| roles.iter().flatten().all(|role| role.servo != servo);
    let suits = |at: usize, servo| chain[at].kind == DeviceKind::Drive || matches!(servo, Servo::Spindle(_));
    for (&at, &role) in movers.iter().zip(given) {
        if !is_free(&roles, role.servo) || !suits(at, role.servo) {
            return Err(format!(
                "device {} cannot be the {}: it is named twice, or is an inverter",
                at + 1,
                role.servo
            ));
        }
        roles[at] = Some(role);
    }
    // An inverter can only be a spindle, so it chooses first.
    let mut rest = movers[given.len()..].to_vec();
    rest.sort_by_key(|at| chain[*at].kind != DeviceKind::Inverter);
    for at in rest {
        let servo = USUAL.into_iter().find(|servo| is_free(&roles, *servo) && suits(at, *servo));
        roles[at] = servo.map(|servo| Role { servo, counts_per_unit: 0.0, pitch: None, homing: None });
    }
    Ok(roles)
}
