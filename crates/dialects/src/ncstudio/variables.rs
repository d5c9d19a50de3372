//! The named parameters. A name that ends in `.X/Y/Z` is three of them.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use language::kit::ops::holes::CLEARANCE;
use language::kit::program::Vocabulary;
use language::kit::system::{coordinate, machine_position, work_position};
use language::kit::{Interpreter, Read, Reading, Slot, SystemVariable, machine_point};
use model::alarm::catalogue::milling::UNSET_VARIABLE;
use model::config::axis::HomingSettings;
use model::config::ncstudio::NcStudioSettings;
use model::geometry::{Axis, Vector};

use super::XYZ;

const AXES: &str = ".X/Y/Z";
const CYCLE_VARIABLES: u32 = 50;
const FIRST: u32 = Vocabulary::LAST_NUMBERED + 1;

#[rustfmt::skip]
const NAMED: &[(&str, Read, &str)] = &[
    ("CURMACHPOS.X/Y/Z", |cnc, at| along(cnc, machine_position(cnc)? - cnc.modes().frame.shift, at), "The machine position"),
    ("CURWORKPOS.X/Y/Z", |cnc, at| along(cnc, work_position(cnc)?, at), "The work position"),
    ("INPORTMAP", |cnc, _| Ok(f64::from(cnc.live()?.input_ports as u32)), "Input ports 0 to 31, a bit each"),
    ("OUTPORTMAP", |cnc, _| Ok(f64::from(cnc.live()?.output_ports as u32)), "Output ports 0 to 31, a bit each"),
    ("SAFEHEIGHT", |cnc, _| length(cnc, settings(cnc).safe_height), "The setting `safe_height`"),
    ("ISYREVAXIS", |_, _| Ok(0.0), "0: Y is not a rotary axis"),
    ("WPREVDIAM", |_, _| Ok(0.0), "0: Y is not a rotary axis"),
    ("UNIT.YR", |_, _| Ok(0.0), "0: Y is not a rotary axis"),
    ("AUTOSTOPSPINDLE", |_, _| Ok(1.0), "1: the program's end stops the spindle"),
    ("SPINDLE_DELAY", |_, _| Ok(0.0), "0: a cut waits for the spindle's real speed"),
    ("MOBICALI_THICKNESS", |cnc, _| length(cnc, settings(cnc).setter_thickness), "The setting `setter_thickness`"),
    ("FIXEDCALI_POS.X/Y/Z", |cnc, at| point(cnc, &settings(cnc).setter_position, at), "The setting `setter_position`"),
    ("FIXEDCALI_REC", |cnc, _| length(cnc, settings(cnc).setter_level), "The setting `setter_level`"),
    ("ENABLE_CTP", |cnc, _| Ok((!settings(cnc).fixed_point.is_empty()).into()), "1 if there is a `fixed_point`"),
    ("CTP_POS.X/Y/Z", |cnc, at| point(cnc, &settings(cnc).fixed_point, at), "The setting `fixed_point`"),
    ("BKREF_SW1.X/Y/Z", home_port, "The setting `home_ports`"),
    ("BKREF_SW2.X/Y/Z", home_port, "The setting `home_ports`"),
    ("BKREF_F1.X/Y/Z", |cnc, at| length(cnc, homing(cnc, at).speed * 60.0), "The homing speed, a minute"),
    ("BKREF_F1_DIR.X/Y/Z", |cnc, at| Ok(homing_direction(cnc, at)), "The direction toward the home switch, 1 or -1"),
    ("BKREF_F2.X/Y/Z", |cnc, at| length(cnc, homing(cnc, at).creep_speed * 60.0), "The speed off the home switch, a minute"),
    ("BKREF_F2_DIR.X/Y/Z", |cnc, at| Ok(-homing_direction(cnc, at)), "The direction off the home switch"),
    ("BKREF_BACK.X/Y/Z", |cnc, at| length(cnc, homing(cnc, at).offset), "From the point that homing finds to the reference point"),
    ("CALIBRATION_SW", |cnc, _| Ok(settings(cnc).setter_port.into()), "The setting `setter_port`"),
    ("SPINDLE_START_PORT", |cnc, _| Ok(settings(cnc).spindle_port.into()), "The setting `spindle_port`"),
    ("COOLANT_START_PORT", |cnc, _| Ok(settings(cnc).coolant_port.into()), "The setting `coolant_port`"),
    ("DD_BKREF_DELTA", |_, _| Ok(0.0), "0: no axis has two drives"),
    ("FIXEDCYCLE_BACK", |cnc, _| length(cnc, cnc.recall(CLEARANCE)), "The clearance of G73 and G83"),
    ("CANNEDCYCLE_BACK", |cnc, _| length(cnc, cnc.recall(CLEARANCE)), "The clearance of G73 and G83"),
    ("FIXEDCYCLE_OSS", |_, _| Ok(0.0), "0: an oriented boring bar shifts along +X"),
];

fn settings(cnc: &Interpreter) -> &NcStudioSettings {
    &cnc.settings().ncstudio
}

fn length(cnc: &Interpreter, mm: f64) -> Reading {
    Ok(mm / cnc.modes().unit())
}

fn along(cnc: &Interpreter, position: Vector, at: u32) -> Reading {
    coordinate(cnc, position, XYZ[at as usize])
}

fn point(cnc: &Interpreter, given: &BTreeMap<Axis, f64>, at: u32) -> Reading {
    along(cnc, machine_point(given, cnc.setup().references[0]), at)
}

fn home_port(cnc: &Interpreter, at: u32) -> Reading {
    Ok(settings(cnc).home_ports.get(&XYZ[at as usize]).map_or(0.0, |port| f64::from(*port)))
}

fn homing(cnc: &Interpreter, at: u32) -> HomingSettings {
    cnc.setup().axes.get(&XYZ[at as usize]).map(|axis| axis.homing.clone()).unwrap_or_default()
}

fn homing_direction(cnc: &Interpreter, at: u32) -> f64 {
    if homing(cnc, at).negative { -1.0 } else { 1.0 }
}

/// Where #FC1 and its like are noted.
pub fn cycle_slot(number: u32) -> Slot {
    static NAMES: LazyLock<Vec<String>> = LazyLock::new(|| (0..=CYCLE_VARIABLES).map(|n| format!("FC{n}")).collect());
    Slot(&NAMES[number as usize])
}

/// The entries of `NAMED`, each with the first of the three numbers kept for it.
fn numbered() -> impl Iterator<Item = (u32, &'static (&'static str, Read, &'static str))> {
    (FIRST + CYCLE_VARIABLES..).step_by(XYZ.len()).zip(NAMED)
}

pub fn names() -> Vec<(String, u32)> {
    let mut names: Vec<_> = (0..CYCLE_VARIABLES).map(|at| (cycle_slot(at + 1).0.to_owned(), FIRST + at)).collect();
    for (first, (name, ..)) in numbered() {
        match name.strip_suffix(AXES) {
            Some(stem) => names.extend(XYZ.iter().map(|axis| format!("{stem}.{axis}")).zip(first..)),
            None => names.push(((*name).to_owned(), first)),
        }
    }
    names
}

pub fn all() -> Vec<SystemVariable> {
    let read: Read = |cnc, at| {
        let slot = cycle_slot(at + 1);
        Ok(cnc.noted(slot).ok_or_else(|| UNSET_VARIABLE.raise(format!("#{}", slot.0)))?)
    };
    let help =
        "For a custom code: 1-5 X Y Z R Q, 6 P, 7 F, 11 K, 12 G99, 13 G91, 14 the start level; the rest are free";
    let cycle = SystemVariable::new(FIRST..=FIRST + CYCLE_VARIABLES - 1, read, help).writable(|cnc, at, value| {
        cnc.note(cycle_slot(at + 1), Some(value));
        Ok(())
    });
    let named =
        numbered().map(|(first, (name, read, help))| SystemVariable::new(first..=first + 2, *read, help).named(name));
    named.chain([cycle.named("FC1-50")]).collect()
}
