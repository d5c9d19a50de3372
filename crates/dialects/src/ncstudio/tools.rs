//! Tools, and the compensation of their radius and length.

use language::kit::nose::Side;
use language::kit::ops::{program, spindle, tools};
use language::kit::{Interpreter, Outcome, Required, Slot, Words};
use model::command::Command;
use model::geometry::{Axis, Spindle, Vector};

use super::coordinates::replaced;
use super::transforms;

/// The rows of the tool table that D and H name, or else the last T.
pub const RADIUS_ROW: Slot = Slot("D");
pub const LENGTH_ROW: Slot = Slot("H");
/// 1 under G43, -1 under G44 and 0 under G49.
pub const LENGTH_SIGN: Slot = Slot("length sign");
const SELECTED: Slot = Slot("T");

const LAST_ROW: u32 = 999;

fn row_word(words: &Words, letter: char) -> Outcome<Option<f64>> {
    Ok(words.whole(letter, 0..=LAST_ROW)?.map(f64::from))
}

/// D and H count in any block, but for the codes that have an H of their own.
pub fn take_rows(cnc: &mut Interpreter, words: &Words) -> Outcome {
    if words.has('H') && !words.has_g(919.0) && !words.has_m(&[901.0, 902.0]) {
        cnc.remember(LENGTH_ROW, row_word(words, 'H')?);
    }
    if words.has('D') {
        cnc.remember(RADIUS_ROW, row_word(words, 'D')?);
        load_radius(cnc);
    }
    Ok(())
}

fn load_radius(cnc: &mut Interpreter) {
    let row = tools::row(cnc, cnc.recall(RADIUS_ROW) as u16);
    cnc.modes_mut().tool.radius = row.radius + row.radius_wear;
}

/// G40, G41 and G42.
pub fn compensate(cnc: &mut Interpreter, side: Option<Side>) -> Outcome {
    load_radius(cnc);
    cnc.set(|modes| modes.side = side)
}

/// T
pub fn select(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let tool = row_word(words, 'T')?;
    cnc.remember(SELECTED, tool);
    cnc.remember(RADIUS_ROW, tool.filter(|_| !words.has('D')));
    cnc.remember(LENGTH_ROW, tool.filter(|_| !words.has('H')));
    load_radius(cnc);
    Ok(())
}

/// M903
pub fn declare(cnc: &mut Interpreter, _: &Words) -> Outcome {
    let tool = cnc.remembered(SELECTED).required("T, the tool")? as u16;
    cnc.set(|modes| (modes.tool.tool, modes.tool.offset) = (tool, tool))
}

/// M06
pub fn change(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let before = cnc.modes().tool.tool;
    if cnc.settings().ncstudio.manual_tool_change && cnc.recall(SELECTED) != f64::from(before) {
        spindle::stop(cnc, Spindle::Main)?;
        cnc.emit(Command::Message(format!("Put in tool {}, then press cycle start", cnc.recall(SELECTED))))?;
        program::stop(cnc, false)?;
    }
    declare(cnc, words)?;
    cnc.emit(Command::Tool { tool: cnc.modes().tool.tool, offset: cnc.modes().tool.offset })
}

/// A change of offset waits for the next move that names the axis, so that G49 alone never lowers the tool.
pub fn take_up_offset(cnc: &mut Interpreter, moves: impl Fn(Axis) -> bool) -> Outcome {
    let (sign, applied) = (cnc.recall(LENGTH_SIGN), cnc.modes().frame.geometry);
    let mut wanted = Vector::ZERO;
    if sign != 0.0 {
        let row = tools::row(cnc, cnc.recall(LENGTH_ROW) as u16);
        wanted = row.geometry + row.wear;
        wanted[Axis::Z] = sign * (wanted[Axis::Z] + row.length);
    }
    if wanted == applied {
        return Ok(());
    }
    let offset = Vector::from_fn(|axis| if moves(axis) { wanted[axis] } else { applied[axis] });
    transforms::keeping_point(cnc, |cnc| cnc.reframe(|frame| frame.geometry = offset))
}

/// G923. Before any T, the tool is number 1.
pub fn set_offset(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let current = cnc.recall(SELECTED).max(1.0) as u16;
    let number = words.whole('P', 1..=LAST_ROW)?.map_or(current, |number| number as u16);
    let mut row = tools::row(cnc, number);
    let given = replaced(cnc, words, row.geometry.with(Axis::Z, row.length));
    (row.length, row.geometry) = (given[Axis::Z], given.with(Axis::Z, row.geometry[Axis::Z]));
    tools::store_row(cnc, number, row)
}
