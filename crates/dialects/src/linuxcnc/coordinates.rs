//! Origins, the shift that G52 and G92 share, and the two stored points.

use language::kit::ops::{coordinates, reference};
use language::kit::{Interpreter, Outcome, Required, Slot, Words};
use model::alarm::catalogue::language as alarms;
use model::config::program::Units;
use model::geometry::{Axis, MM_PER_INCH, PerAxis, Vector};
use model::tables::Change;

use super::tools;

/// The order in which parameters list the axes.
pub const AXES: [Axis; 6] = [Axis::X, Axis::Y, Axis::Z, Axis::A, Axis::B, Axis::C];
/// The first parameters of the points of G28 and G30.
pub const FIRST_HOME: u32 = 5161;
pub const SECOND_HOME: u32 = 5181;
/// The shift, also while G92.2 has put it aside.
pub const SHIFT: PerAxis<Slot> =
    PerAxis([Slot("G92 X"), Slot("G92 Z"), Slot("G92 Y"), Slot("G92 C"), Slot("G92 A"), Slot("G92 B")]);
const LAST_SYSTEM: u16 = 9;

/// Inner units in one of the machine's own, which stored positions are counted in. X is a radius.
pub fn machine_unit(cnc: &Interpreter, axis: Axis) -> f64 {
    if cnc.settings().units == Units::Inch && !axis.is_rotary() { MM_PER_INCH } else { 1.0 / axis.scale() }
}

/// `base`, with `change` of what it has and what the block gives for each axis named. G91 plays no part.
pub fn amended(words: &Words, base: Vector, change: impl Fn(Axis, f64) -> f64) -> Vector {
    Vector::from_fn(|axis| words.along(axis.letter(), axis).map_or(base[axis], |given| change(axis, given)))
}

/// In machine coordinates. An axis that was never stored goes to its reference point.
pub fn home(cnc: &Interpreter, first: u32) -> Vector {
    let mut point = cnc.setup().references[usize::from(first == SECOND_HOME)];
    for (number, axis) in (first..).zip(AXES) {
        point[axis] = cnc.tables().variables.get(&number).map_or(point[axis], |at| at * machine_unit(cnc, axis));
    }
    point
}

pub fn store_home(cnc: &mut Interpreter, first: u32) -> Outcome {
    let here = cnc.position() + cnc.modes().offset();
    (first..)
        .zip(AXES)
        .try_for_each(|(number, axis)| cnc.store(Change::Variable(number, Some(here[axis] / machine_unit(cnc, axis)))))
}

pub fn go_home(cnc: &mut Interpreter, words: &Words, first: u32) -> Outcome {
    tools::require_no_compensation(cnc)?;
    let point = home(cnc, first);
    if cnc.names_an_axis(words) {
        return reference::go_home(cnc, words, point);
    }
    let (goal, here) = (point - cnc.modes().offset(), cnc.position());
    cnc.rapid_to(Vector::from_fn(|axis| if cnc.setup().driven[axis] { goal[axis] } else { here[axis] }))
}

/// G10
pub fn set_data(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let (frame, here) = (cnc.modes().frame.clone(), cnc.position());
    let form = words.whole('L', 0..=20)?.required("L, the kind of data")?;
    match form {
        // The tables are never behind their file.
        0 => Ok(()),
        1 => tools::set_row(cnc, words, |_, given| given),
        10 => tools::set_row(cnc, words, |axis, given| here[axis] + frame.geometry[axis] + frame.wear[axis] - given),
        11 => {
            let from_fixture = here + frame.offset() - cnc.stored_origin(0) - cnc.stored_origin(LAST_SYSTEM);
            tools::set_row(cnc, words, |axis, given| from_fixture[axis] - given)
        }
        2 | 20 => {
            let row = words.whole('P', 0..=LAST_SYSTEM.into())?.required("P, the work system")? as u16;
            let row = if row == 0 { frame.system } else { row };
            if words.number('R').is_some_and(|angle| angle != 0.0) {
                return Err(words.refuse('R', &alarms::NOT_SUPPORTED, "a work system that is turned"));
            }
            let unshifted = here + frame.origin - cnc.stored_origin(0);
            let change = |axis, given| if form == 2 { given } else { unshifted[axis] - given };
            coordinates::store_origin(cnc, row, amended(words, cnc.stored_origin(row), change))
        }
        _ => Err(words.refuse('L', &alarms::BAD_G10, "")),
    }
}

fn shift_to(cnc: &mut Interpreter, shift: Vector) -> Outcome {
    tools::require_no_compensation(cnc)?;
    Axis::ALL.into_iter().try_for_each(|axis| cnc.keep(SHIFT[axis], shift[axis]))?;
    cnc.reframe(|frame| frame.shift = shift)
}

/// G52
pub fn set_shift(cnc: &mut Interpreter, words: &Words) -> Outcome {
    cnc.names_an_axis(words).then_some(()).required("an axis word")?;
    shift_to(cnc, amended(words, cnc.modes().frame.shift, |_, given| given))
}

/// G92
pub fn rename_position(cnc: &mut Interpreter, words: &Words) -> Outcome {
    cnc.names_an_axis(words).then_some(()).required("an axis word")?;
    let (shift, here) = (cnc.modes().frame.shift, cnc.position());
    shift_to(cnc, amended(words, shift, |axis, given| shift[axis] + here[axis] - given))
}

/// G92.1 and G92.2
pub fn end_shift(cnc: &mut Interpreter, forget: bool) -> Outcome {
    tools::require_no_compensation(cnc)?;
    if forget { shift_to(cnc, Vector::ZERO) } else { cnc.reframe(|frame| frame.shift = Vector::ZERO) }
}

/// G92.3
pub fn restore_shift(cnc: &mut Interpreter, _: &Words) -> Outcome {
    shift_to(cnc, Vector::from_fn(|axis| cnc.recall(SHIFT[axis])))
}
