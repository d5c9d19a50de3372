//! T selects a tool, M06 brings it, G43 takes up its offset, and G41 and G42 its nose.

use language::kit::nose::Side;
use language::kit::ops::{spindle, tools};
use language::kit::{Interpreter, Outcome, Required, Slot, Words};
use model::alarm::catalogue::language as alarms;
use model::alarm::catalogue::linuxcnc::{NO_TOOL_SELECTED, TOOL_NOT_CHANGED, UNDER_COMPENSATION};
use model::command::Command;
use model::geometry::{Axis, Plane, Spindle, Vector, tip_of_orientation};

use super::coordinates::amended;

pub const SELECTED: Slot = Slot("selected tool");
/// Noted at a run's first T, and as 0 from its first M06 on: after that, a T may well select ahead.
const AWAITS_CHANGE: Slot = Slot("T without M06");
const NUMBERS: std::ops::RangeInclusive<u32> = 0..=u16::MAX as u32;

pub fn select(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let tool = words.whole('T', NUMBERS)?.unwrap_or(0);
    if tool >= 100 && !words.has('M') {
        return Err(words.refuse('T', &TOOL_NOT_CHANGED, "a T word with tool and offset, as in T0101, is Fanuc's"));
    }
    cnc.note(AWAITS_CHANGE, cnc.noted(AWAITS_CHANGE).or(Some(1.0)));
    cnc.keep(SELECTED, tool.into())
}

/// Warns of a cut with another tool than the only one that the program has named.
pub fn check_changed(cnc: &mut Interpreter, words: &Words) {
    if cnc.noted(AWAITS_CHANGE) == Some(1.0) && cnc.recall(SELECTED) != f64::from(cnc.modes().tool.tool) {
        cnc.warn_once(words.blamed(), TOOL_NOT_CHANGED.raise(""));
    }
}

/// M06
pub fn change(cnc: &mut Interpreter, _: &Words) -> Outcome {
    let tool = cnc.remembered(SELECTED).ok_or_else(|| NO_TOOL_SELECTED.raise(""))? as u16;
    put_in_the_cut(cnc, tool)?;
    Spindle::ALL.into_iter().try_for_each(|turning| spindle::stop(cnc, turning))?;
    cnc.emit(Command::Tool { tool, offset: tool })
}

/// M61
pub fn declare(cnc: &mut Interpreter, words: &Words) -> Outcome {
    put_in_the_cut(cnc, words.whole('Q', NUMBERS)?.required("Q, the tool")? as u16)
}

fn put_in_the_cut(cnc: &mut Interpreter, tool: u16) -> Outcome {
    if cnc.modes().side.is_some() {
        return Err(alarms::COMPENSATION_AT_TOOL.raise(""));
    }
    cnc.note(AWAITS_CHANGE, Some(0.0));
    cnc.set(|modes| (modes.tool.tool, modes.tool.offset) = (tool, tool))?;
    take_nose(cnc, tool)
}

fn take_nose(cnc: &mut Interpreter, tool: u16) -> Outcome {
    let row = tools::row(cnc, tool);
    cnc.set(|modes| (modes.tool.radius, modes.tool.tip) = (row.radius + row.radius_wear, row.tip))
}

/// The tool that `letter` names. Without it, or with 0, it is the one in the cut.
fn named_tool(cnc: &Interpreter, words: &Words, letter: char) -> Outcome<u16> {
    Ok(words.whole(letter, NUMBERS)?.filter(|tool| *tool > 0).map_or(cnc.modes().tool.tool, |tool| tool as u16))
}

pub fn require_no_compensation(cnc: &Interpreter) -> Outcome {
    if cnc.modes().side.is_some() { Err(UNDER_COMPENSATION.raise("")) } else { Ok(()) }
}

fn start_compensation(cnc: &mut Interpreter, side: Side) -> Outcome {
    require_no_compensation(cnc)?;
    if cnc.plane() == Plane::YZ {
        return Err(alarms::COMPENSATION_AT_PLANE.raise("there is none in G19"));
    }
    cnc.set(|modes| modes.side = Some(side))
}

/// G41 and G42
pub fn compensate(cnc: &mut Interpreter, words: &Words, side: Side) -> Outcome {
    start_compensation(cnc, side)?;
    take_nose(cnc, named_tool(cnc, words, 'D')?)
}

/// G41.1 and G42.1
pub fn compensate_given(cnc: &mut Interpreter, words: &Words, side: Side) -> Outcome {
    let radius = words.length('D').required("D, the nose's diameter")? / 2.0;
    let tip = tip_of_orientation(words.whole('L', 0..=9)?.unwrap_or(0) as u8);
    start_compensation(cnc, side)?;
    cnc.set(|modes| (modes.tool.radius, modes.tool.tip) = (radius, tip))
}

/// G40
pub fn end_compensation(cnc: &mut Interpreter, _: &Words) -> Outcome {
    if cnc.modes().side.is_none() {
        return Ok(());
    }
    cnc.set(|modes| modes.side = None)?;
    take_nose(cnc, cnc.modes().tool.tool)
}

fn set_offset(cnc: &mut Interpreter, words: &Words, geometry: Vector, wear: Vector) -> Outcome {
    // Compensation comes after the offset in a block that has both.
    if ![40.0, 41.0, 41.1, 42.0, 42.1].into_iter().any(|code| words.has_g(code)) {
        require_no_compensation(cnc)?;
    }
    cnc.reframe(|frame| (frame.geometry, frame.wear) = (geometry, wear))
}

/// G43
pub fn take_offset(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let offset = named_tool(cnc, words, 'H')?;
    let row = tools::row(cnc, offset);
    cnc.set(|modes| modes.tool.offset = offset)?;
    set_offset(cnc, words, row.geometry, row.wear)
}

/// G43.1
pub fn replace_offset(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let frame = &cnc.modes().frame;
    let (geometry, wear) = (amended(words, frame.geometry, |_, given| given), amended(words, frame.wear, |_, _| 0.0));
    set_offset(cnc, words, geometry, wear)
}

/// G43.2
pub fn add_offset(cnc: &mut Interpreter, words: &Words) -> Outcome {
    (words.has('H') != cnc.names_an_axis(words)).then_some(()).required("either H or axis words")?;
    let row = words.whole('H', NUMBERS)?.map(|tool| tools::row(cnc, tool as u16)).unwrap_or_default();
    let frame = &cnc.modes().frame;
    let (geometry, wear) = (frame.geometry + amended(words, row.geometry, |_, given| given), frame.wear + row.wear);
    set_offset(cnc, words, geometry, wear)
}

/// G49
pub fn drop_offset(cnc: &mut Interpreter, words: &Words) -> Outcome {
    set_offset(cnc, words, Vector::ZERO, Vector::ZERO)
}

/// G10 L1, L10 and L11. What is set is the whole offset, so its wear goes. I and J only draw the tool.
pub fn set_row(cnc: &mut Interpreter, words: &Words, change: impl Fn(Axis, f64) -> f64) -> Outcome {
    require_no_compensation(cnc)?;
    let tool = words.whole('P', 1..=*NUMBERS.end())?.required("P, the tool")? as u16;
    let mut row = tools::row(cnc, tool);
    (row.geometry, row.wear) = (amended(words, row.geometry, change), amended(words, row.wear, |_, _| 0.0));
    if let Some(radius) = words.length('R') {
        (row.radius, row.radius_wear) = (radius, 0.0);
    }
    row.tip = words.whole('Q', 0..=9)?.map_or(row.tip, |orientation| tip_of_orientation(orientation as u8));
    words.allow("IJ");
    tools::store_row(cnc, tool, row)
}
