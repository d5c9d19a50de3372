//! Origins, their shifts, and machine coordinates.
//!
//! `Frame::local` holds the shift of G992. `Frame::shift` is the machine zero that M902 has given programs.

use language::kit::ops::coordinates::store_origin;
use language::kit::ops::target::Given;
use language::kit::{Interpreter, Outcome, Required, Words};
use model::alarm::catalogue::language as alarms;
use model::geometry::{Axis, Vector};

use super::{XYZ, ports, tools, transforms};

/// The row of the origins table that shifts all the others.
pub const EXTERNAL: u16 = 0;

pub fn offset_letter(axis: Axis) -> char {
    match axis {
        Axis::X => 'I',
        Axis::Y => 'J',
        _ => 'K',
    }
}

/// After a change of scaling, rotation or mirror the tool is off the programmed point until the next
/// move. This takes the tool's place as that point instead.
pub fn start_from_tool(cnc: &mut Interpreter) {
    if !cnc.is_looking_ahead() {
        cnc.assume_position(cnc.modes().frame.to_programmed(cnc.machine_position()));
    }
}

/// The programmed point at which the axes that `goal` names have those machine coordinates.
fn at_machine(cnc: &mut Interpreter, goal: impl Fn(Axis, f64) -> Option<f64>) -> Outcome<Vector> {
    start_from_tool(cnc);
    let from = cnc.modes().frame.to_machine(cnc.position());
    // Such a move ends at the same place with any tool offset, so the axis takes it up for free.
    tools::take_up_offset(cnc, |axis| goal(axis, from[axis]).is_some())?;
    cnc.assume_position(cnc.modes().frame.to_programmed(from));
    Ok(cnc.modes().frame.to_programmed(Vector::from_fn(|axis| goal(axis, from[axis]).unwrap_or(from[axis]))))
}

/// Where the axis words of a G53 block lead.
pub fn machine_target(cnc: &mut Interpreter, words: &Words) -> Outcome<Option<Vector>> {
    let (given, zero) = (cnc.all_given(words), cnc.modes().frame.shift);
    let goal = |axis: Axis, from: f64| given[axis].map(|given| given.from(from - zero[axis]) + zero[axis]);
    cnc.names_an_axis(words).then(|| at_machine(cnc, goal)).transpose()
}

pub fn rapid_to_machine(cnc: &mut Interpreter, goal: impl Fn(Axis) -> Option<f64>) -> Outcome {
    let end = at_machine(cnc, |axis, _| goal(axis))?;
    cnc.rapid_to(end)
}

/// G28
pub fn go_home(cnc: &mut Interpreter, words: &Words) -> Outcome {
    transforms::refuse_scaled(cnc)?;
    // In `G49 G91 G28 Z0` the tool must not first drop by its length.
    if !cnc.modes().incremental {
        tools::take_up_offset(cnc, |axis| words.has(axis.letter()))?;
    }
    start_from_tool(cnc);
    let (via, home) = (cnc.target(words, &[]), cnc.setup().references[0]);
    cnc.rapid_to(via.unwrap_or(cnc.position()))?;
    let goes = |axis: Axis| if via.is_some() { words.has(axis.letter()) } else { XYZ.contains(&axis) };
    rapid_to_machine(cnc, |axis| goes(axis).then_some(home[axis]))
}

/// `base`, with the axis words as positions even under G91.
pub fn replaced(cnc: &Interpreter, words: &Words, base: Vector) -> Vector {
    Vector::from_fn(|axis| cnc.given(words, axis).map_or(base[axis], Given::value))
}

/// How far the origin must move for the tool to stand at the axis words.
fn renaming(cnc: &mut Interpreter, words: &Words) -> Vector {
    start_from_tool(cnc);
    let frame = &cnc.modes().frame;
    frame.place(cnc.position()) - frame.place(replaced(cnc, words, cnc.position()))
}

fn move_origins(cnc: &mut Interpreter, words: &Words, rows: impl IntoIterator<Item = u16>) -> Outcome {
    let by = renaming(cnc, words);
    rows.into_iter().try_for_each(|row| store_origin(cnc, row, cnc.stored_origin(row) + by))
}

/// G92
pub fn rename_in_all(cnc: &mut Interpreter, words: &Words) -> Outcome {
    transforms::refuse_scaled(cnc)?;
    move_origins(cnc, words, 1..=6)
}

/// G921
pub fn rename_in_current(cnc: &mut Interpreter, words: &Words) -> Outcome {
    move_origins(cnc, words, [cnc.modes().frame.system])
}

/// G922
pub fn set_origin(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let row = match words.number('P').unwrap_or(-1.0) {
        -4.0 => EXTERNAL,
        -1.0 => cnc.modes().frame.system,
        system @ 0.0..=5.0 if system.fract() == 0.0 => system as u16 + 1,
        _ => return Err(words.refuse('P', &alarms::OUT_OF_RANGE, "P is -4, -1, or 0 to 5 here")),
    };
    store_origin(cnc, row, replaced(cnc, words, cnc.stored_origin(row)))
}

/// G992
pub fn shift(cnc: &mut Interpreter, words: &Words) -> Outcome {
    if let Some(axis) = XYZ.into_iter().find(|axis| words.has(axis.letter()) && words.has(offset_letter(*axis))) {
        let both = format!("{axis} and {}", offset_letter(axis));
        return Err(words.refuse(offset_letter(axis), &alarms::NOT_ALONE, both));
    }
    let mut by = if cnc.names_an_axis(words) { renaming(cnc, words) } else { Vector::ZERO };
    for axis in XYZ {
        by[axis] += words.length(offset_letter(axis)).unwrap_or(0.0);
    }
    cnc.reframe(|frame| frame.local += by)
}

/// M902. The slides keep their own zero, and so the travel limits stay where they are.
pub fn zero_machine(cnc: &mut Interpreter, words: &Words) -> Outcome {
    ports::allow_homing_code(cnc)?;
    let axis = [Axis::X, Axis::Y, Axis::Z, Axis::A][words.whole('H', 0..=3)?.required("H, the axis")? as usize];
    let here = cnc.machine_position()[axis];
    cnc.reframe(|frame| frame.shift[axis] = here)
}
