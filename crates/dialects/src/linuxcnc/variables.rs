//! The numbered and the named parameters that the control provides.

use language::kit::ops::{coordinates as origins, tools as table};
use language::kit::{Group, Interpreter, Interrupt, Read, Reading, SystemVariable as V};
use model::alarm::catalogue::language as alarms;
use model::command::Rotation;
use model::geometry::{Axis, Spindle, Vector, tip_of_orientation};
use model::tables::{Change, ToolOffset};

use super::coordinates::{AXES, FIRST_HOME, SECOND_HOME, SHIFT, home, machine_unit};
use super::machine::INPUT;
use super::motion::{PROBE_MET, PROBED_AT, is_in_force};
use super::tools::SELECTED;

/// The parameters that have only names are numbered from here, beyond any number that a program can give.
const FIRST_NAMED: u32 = 100_000_000;
/// From one work system's parameters to the next's.
const ORIGIN_STEP: u32 = 20;

/// U, V, W and the rotation follow the six axes, and read 0.
fn axis(index: u32) -> Option<Axis> {
    AXES.get(index as usize).copied()
}

/// In the units of the program, with X as a radius.
fn programmed(cnc: &Interpreter, point: Vector, index: u32) -> Reading {
    Ok(axis(index)
        .map_or(0.0, |axis| point[axis] * if axis.is_rotary() { axis.scale() } else { 1.0 / cnc.modes().unit() }))
}

fn stored(cnc: &Interpreter, point: Vector, index: u32) -> Reading {
    Ok(axis(index).map_or(0.0, |axis| point[axis] / machine_unit(cnc, axis)))
}

fn written_axis(index: u32) -> Result<Axis, Interrupt> {
    axis(index).ok_or_else(|| alarms::READ_ONLY.raise("there is no such axis").into())
}

fn keep_variable(cnc: &mut Interpreter, number: u32, value: f64) -> Result<(), Interrupt> {
    Ok(cnc.store(Change::Variable(number, Some(value)))?)
}

fn set_origin(cnc: &mut Interpreter, index: u32, value: f64) -> Result<(), Interrupt> {
    let (row, axis) = ((1 + index / ORIGIN_STEP) as u16, written_axis(index % ORIGIN_STEP)?);
    Ok(origins::store_origin(cnc, row, cnc.stored_origin(row).with(axis, value * machine_unit(cnc, axis)))?)
}

fn set_shift(cnc: &mut Interpreter, index: u32, value: f64) -> Result<(), Interrupt> {
    let axis = written_axis(index)?;
    Ok(cnc.keep(SHIFT[axis], value * machine_unit(cnc, axis))?)
}

fn tool(cnc: &Interpreter) -> ToolOffset {
    table::row(cnc, cnc.modes().tool.tool)
}

fn input(cnc: &Interpreter, _: u32) -> Reading {
    Some(cnc.recall(INPUT))
        .filter(|level| level.is_finite())
        .ok_or_else(|| alarms::NOT_SUPPORTED.raise("an analogue input").into())
}

/// Ten times the number of the code in force.
fn code(cnc: &Interpreter, group: Group) -> Reading {
    Ok(cnc.modes().code(group).map_or(0.0, |code| (code.number() * 10.0).round()))
}

fn holds(cnc: &Interpreter, group: Group, number: f64) -> Reading {
    Ok(is_in_force(cnc, group, number).into())
}

fn rotation(cnc: &Interpreter) -> Rotation {
    cnc.modes().spindles.rotation[Spindle::Main as usize]
}

fn in_machine(cnc: &Interpreter, index: u32) -> Reading {
    programmed(cnc, cnc.position() + cnc.modes().offset(), index)
}

#[rustfmt::skip]
const NAMED: &[(&str, Read, &str)] = &[
    ("<_x>", |cnc, _| programmed(cnc, cnc.position(), 0), "The programmed X, as a radius"),
    ("<_y>", |cnc, _| programmed(cnc, cnc.position(), 1), "The programmed Y"),
    ("<_z>", |cnc, _| programmed(cnc, cnc.position(), 2), "The programmed Z"),
    ("<_a>", |cnc, _| programmed(cnc, cnc.position(), 3), "The programmed A"),
    ("<_b>", |cnc, _| programmed(cnc, cnc.position(), 4), "The programmed B"),
    ("<_c>", |cnc, _| programmed(cnc, cnc.position(), 5), "The programmed C"),
    ("<_abs_x>", |cnc, _| in_machine(cnc, 0), "X in machine coordinates, as a radius"),
    ("<_abs_y>", |cnc, _| in_machine(cnc, 1), "Y in machine coordinates"),
    ("<_abs_z>", |cnc, _| in_machine(cnc, 2), "Z in machine coordinates"),
    ("<_abs_c>", |cnc, _| in_machine(cnc, 5), "C in machine coordinates"),
    ("<_line>", |cnc, _| Ok(cnc.origin().line.into()), "The line's number in its file"),
    ("<_call_level>", |cnc, _| Ok(cnc.call_level() as f64), "How many subroutines are open"),
    ("<_motion_mode>", |cnc, _| code(cnc, if cnc.hole_cycle().is_some() { Group::Holes } else { Group::Motion }), "Ten times the motion's G code"),
    ("<_plane>", |cnc, _| code(cnc, Group::Plane), "Ten times the plane's G code"),
    ("<_ccomp>", |cnc, _| code(cnc, Group::Nose), "Ten times the compensation's G code"),
    ("<_coord_system>", |cnc, _| code(cnc, Group::Work), "Ten times the work system's G code"),
    ("<_metric>", |cnc, _| holds(cnc, Group::Units, 21.0), "1 under G21"),
    ("<_imperial>", |cnc, _| holds(cnc, Group::Units, 20.0), "1 under G20"),
    ("<_absolute>", |cnc, _| holds(cnc, Group::Distance, 90.0), "1 under G90"),
    ("<_incremental>", |cnc, _| holds(cnc, Group::Distance, 91.0), "1 under G91"),
    ("<_ijk_absolute_mode>", |cnc, _| holds(cnc, Group::Centres, 90.1), "1 under G90.1"),
    ("<_inverse_time>", |cnc, _| holds(cnc, Group::Feed, 93.0), "1 under G93"),
    ("<_units_per_minute>", |cnc, _| holds(cnc, Group::Feed, 94.0), "1 under G94"),
    ("<_units_per_rev>", |cnc, _| holds(cnc, Group::Feed, 95.0), "1 under G95"),
    ("<_spindle_css_mode>", |cnc, _| holds(cnc, Group::Speed, 96.0), "1 under G96"),
    ("<_spindle_rpm_mode>", |cnc, _| holds(cnc, Group::Speed, 97.0), "1 under G97"),
    ("<_retract_old_z>", |cnc, _| holds(cnc, Group::HoleReturn, 98.0), "1 under G98"),
    ("<_retract_r_plane>", |cnc, _| holds(cnc, Group::HoleReturn, 99.0), "1 under G99"),
    ("<_lathe_diameter_mode>", |cnc, _| holds(cnc, Group::Diameter, 7.0), "1 under G07"),
    ("<_lathe_radius_mode>", |cnc, _| holds(cnc, Group::Diameter, 8.0), "1 under G08"),
    ("<_tool_offset>", |cnc, _| Ok((!is_in_force(cnc, Group::Length, 49.0)).into()), "0 under G49"),
    ("<_spindle_on>", |cnc, _| Ok((rotation(cnc) != Rotation::Stop).into()), "1 after M03 or M04"),
    ("<_spindle_cw>", |cnc, _| Ok((rotation(cnc) == Rotation::Forward).into()), "1 after M03"),
    ("<_flood>", |cnc, _| Ok(cnc.modes().coolant.into()), "1 while the coolant is on"),
    ("<_feed_override>", |cnc, _| Ok((!cnc.modes().supervision.locks.feed_override).into()), "1 while the feed override acts"),
    ("<_feed>", |cnc, _| Ok(cnc.modes().feed()), "F"),
    ("<_rpm>", |cnc, _| Ok(cnc.modes().speed()), "S"),
    ("<_current_tool>", |cnc, _| Ok(cnc.modes().tool.tool.into()), "The tool in the cut"),
    ("<_selected_tool>", |cnc, _| Ok(cnc.remembered(SELECTED).unwrap_or(-1.0)), "The tool that T has selected, or -1"),
    ("<_task>", |_, _| Ok(1.0), "1, so that a listing or a prove-out goes the way that the machine will"),
    ("<_vmajor>", |_, _| Ok(2.9), "2.9, the version whose language this is"),
];

#[rustfmt::skip]
pub fn all() -> Vec<V> {
    let numbered = [
        V::new(5061..=5069, |cnc, index| programmed(cnc, Vector::from_fn(|axis| cnc.recall(PROBED_AT[axis])), index), "Where G38 ended: X (a radius), Y, Z, A, B, C"),
        V::new(5070..=5070, |cnc, _| Ok(cnc.recall(PROBE_MET)), "1 if G38 met its signal"),
        V::new(5161..=5169, |cnc, index| stored(cnc, home(cnc, FIRST_HOME), index), "The point of G28, in the units of `program.units`")
            .writable(|cnc, index, value| keep_variable(cnc, FIRST_HOME + index, value)),
        V::new(5181..=5189, |cnc, index| stored(cnc, home(cnc, SECOND_HOME), index), "The point of G30, likewise")
            .writable(|cnc, index, value| keep_variable(cnc, SECOND_HOME + index, value)),
        V::new(5210..=5210, |cnc, _| Ok((cnc.modes().frame.shift != Vector::ZERO).into()), "1 while G52 or G92 shifts anything"),
        V::new(5211..=5219, |cnc, index| stored(cnc, Vector::from_fn(|axis| cnc.recall(SHIFT[axis])), index), "That shift, as G92.3 brings it back").writable(set_shift),
        V::new(5220..=5220, |cnc, _| Ok(cnc.modes().frame.system.into()), "The work system, 1 to 9"),
        V::new(5221..=5390, |cnc, index| stored(cnc, cnc.stored_origin((1 + index / ORIGIN_STEP) as u16), index % ORIGIN_STEP), "The origins, 20 numbers apart, in the units of `program.units`").writable(set_origin),
        V::new(5399..=5399, input, "What M66 has read, or -1 if its time ran out"),
        V::new(5400..=5400, |cnc, _| Ok(cnc.modes().tool.tool.into()), "The tool in the cut"),
        V::new(5401..=5409, |cnc, index| stored(cnc, tool(cnc).geometry + tool(cnc).wear, index), "Its offset in the table, likewise"),
        V::new(5410..=5410, |cnc, _| Ok(2.0 * (tool(cnc).radius + tool(cnc).radius_wear) / machine_unit(cnc, Axis::Z)), "Its nose's diameter, likewise"),
        V::new(5413..=5413, |cnc, _| Ok(tip_of_orientation(tool(cnc).tip).into()), "Its orientation"),
        V::new(5420..=5428, |cnc, index| programmed(cnc, cnc.position(), index), "The programmed point: X (a radius), Y, Z, A, B, C"),
        V::new(5599..=5599, |cnc, _| Ok(cnc.tables().variables.get(&5599).copied().unwrap_or(1.0)), "0 silences DEBUG")
            .writable(|cnc, _, value| keep_variable(cnc, 5599, value)),
    ];
    let named = (FIRST_NAMED..).zip(NAMED).map(|(number, (name, read, help))| V::new(number..=number, *read, help).named(name));
    numbered.into_iter().chain(named).collect()
}
