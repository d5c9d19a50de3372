//! G65 and the system variables. Positions come in the order X, Y, Z, A.

use language::kit::system::{self, Column};
use language::kit::{Interpreter, Interrupt, Outcome, SystemVariable, Words, macro_a, tool_column, variable_number};
use model::alarm::catalogue::language as alarms;
use model::geometry::Axis;

const AXES: [Axis; 4] = [Axis::X, Axis::Y, Axis::Z, Axis::A];
const FIRST_INDIRECT: u32 = 9000;

/// G65. H34 is the plain arc tangent of Q / R, from -90° to 90°.
pub fn operate(cnc: &mut Interpreter, words: &Words) -> Outcome {
    if let Some(word) = words.all().iter().find(|word| !"GHPQR".contains(word.letter)) {
        return Err(words.refuse(word.letter, &alarms::BAD_ADDRESS, "G65 takes H, P, Q and R; M98 calls a macro"));
    }
    let operand = |letter| words.number(letter).unwrap_or(0.0);
    match words.number('H') {
        None => Err(alarms::MISSING_WORD.raise("H, the operation; M98 calls a macro")),
        Some(34.0) => macro_a::store(cnc, words, (operand('Q') / operand('R')).atan().to_degrees()),
        Some(_) => macro_a::run(cnc, words),
    }
}

/// The number that variable `pointer` holds.
fn pointed_at(cnc: &Interpreter, pointer: u32) -> Result<u32, Interrupt> {
    match variable_number(cnc.read_variable(pointer)?)? {
        FIRST_INDIRECT.. => {
            Err(alarms::BAD_VARIABLE.raise(format!("#{pointer} holds no plain variable's number")).into())
        }
        number => Ok(number),
    }
}

#[rustfmt::skip]
pub fn all() -> Vec<SystemVariable> {
    use SystemVariable as V;
    vec![
        V::new(1000..=1072, |cnc, port| system::inputs(cnc, port, 1), "Inputs 0 to 72"),
        V::new(1100..=1164, |cnc, port| system::outputs(cnc, port, 1), "Outputs 0 to 64")
            .writable(|cnc, port, value| system::set_outputs(cnc, port, 1, value)),
        V { numbers: 1200..=1200, ..system::ALARM },
        tool_column!(2001..=2024, Column::Geometry(Axis::X), "X of offsets 1 to 24"),
        tool_column!(2101..=2124, Column::Geometry(Axis::Z), "Z of the offsets"),
        tool_column!(2201..=2224, Column::Geometry(Axis::Y), "Y of the offsets"),
        tool_column!(2301..=2324, Column::Geometry(Axis::A), "A of the offsets"),
        V::new(3901..=3901, |cnc, _| Ok(cnc.live()?.parts.into()), "Parts made"),
        V::new(5021..=5024, |cnc, index| system::coordinate(cnc, system::machine_position(cnc)?, AXES[index as usize]), "Machine position: X, Y, Z, A"),
        V::new(5041..=5044, |cnc, index| system::coordinate(cnc, system::work_position(cnc)?, AXES[index as usize]), "Work position: X, Y, Z, A"),
        V::new(FIRST_INDIRECT..=9999, |cnc, pointer| Ok(cnc.read_variable(pointed_at(cnc, pointer)?)?.unwrap_or(0.0)), "#9nnn is the variable whose number #nnn holds")
            .writable(|cnc, pointer, value| cnc.write_variable(pointed_at(cnc, pointer)?, Some(value))),
    ]
}
