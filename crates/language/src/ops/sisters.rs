//! Tool-life groups as the controls see them that call a group by the T word of its first tool.
//!
//! In these T words an offset of 00 stands for the station's own.

use model::tables::{LifeGroup, LifeTool};

use crate::Interpreter;

pub fn from_word(word: u32) -> LifeTool {
    let (station, offset) = ((word / 100) as u16, (word % 100) as u16);
    LifeTool::fresh(station, if offset == 0 { station } else { offset })
}

fn to_word(sister: &LifeTool) -> u32 {
    u32::from(sister.tool) * 100 + u32::from(if sister.offset == sister.tool { 0 } else { sister.offset })
}

/// The group that this T word calls, and its number.
pub fn group(cnc: &Interpreter, word: u32) -> Option<(u16, &LifeGroup)> {
    let word = to_word(&from_word(word));
    let found = cnc.tables.life.iter().find(|(_, group)| group.tools.first().map(to_word) == Some(word));
    found.map(|(number, group)| (*number, group))
}

/// The tool that this T word would bring.
pub(crate) fn next(cnc: &Interpreter, word: u32) -> u32 {
    group(cnc, word).and_then(|(_, group)| group.current()).map_or(word, to_word)
}

/// The tool that this T word has brought, while that is in the cut.
pub(crate) fn called(cnc: &Interpreter, word: u32) -> u32 {
    match (group(cnc, word), cnc.modes.tool.life) {
        (Some((number, group)), Some((in_use, member))) if number == in_use => {
            group.tools.get(member).map_or(word, to_word)
        }
        _ => next(cnc, word),
    }
}

/// Whether the tool that this T word would bring is new; for 0, whether that of any group is.
pub(crate) fn is_unused(cnc: &Interpreter, word: u32) -> bool {
    let is_new = |group: &LifeGroup| group.current().is_some_and(|sister| sister.used == 0.0);
    if word == 0 { cnc.tables.life.values().any(is_new) } else { group(cnc, word).is_some_and(|(_, it)| is_new(it)) }
}
