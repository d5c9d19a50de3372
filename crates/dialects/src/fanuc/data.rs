//! Stored data, calls, and the codes that tune the path.

use language::kit::ops::{coordinates, program, tools};
use language::kit::program::Vocabulary;
use language::kit::{Interpreter, Outcome, Required, Words, calls, macro_a};
use model::alarm::catalogue::language as alarms;
use model::tables::{FURTHER_SYSTEMS, ROW_OF_G59};

use super::spindles;

/// `G10 P10001` is the geometry of offset 1.
const GEOMETRY: u32 = 10_000;
const LAST_OFFSET: u32 = 999;

/// For the codes whose `letters` tune the look-ahead or the graphics, and cannot change the part.
pub fn pass_over(words: &Words, letters: &str) -> Outcome {
    words.allow(letters);
    Ok(())
}

/// G08. Without P it is some other control's code, such as the radius mode of LinuxCNC.
pub fn advanced_preview(_: &mut Interpreter, words: &Words) -> Outcome {
    words.whole('P', 0..=1)?.required("P0 or P1; here G08 is the look-ahead, and no radius mode").map(drop)
}

/// G187
pub fn accuracy(cnc: &mut Interpreter, words: &Words) -> Outcome {
    words.whole('P', 1..=3)?;
    let tolerance = cnc.setup().tolerance;
    if words.number('E').is_some_and(|wanted| wanted * words.scale().unit < tolerance) {
        cnc.not_obeyed(words.blamed(), format!("corners keep to motion.tolerance, which is {tolerance} mm"));
    }
    Ok(())
}

/// G10
pub fn set(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let amend = |cnc: &mut Interpreter, row| {
        coordinates::store_origin(cnc, row, coordinates::amended(cnc, words, cnc.stored_origin(row)))
    };
    match (words.whole('L', 0..=999)?, words.whole('P', program::NUMBERS)?) {
        (Some(3), _) => tools::open_life_data(cnc, words),
        (Some(2), Some(row @ 0..=ROW_OF_G59)) => amend(cnc, row as u16),
        (Some(20), Some(system @ 1..=FURTHER_SYSTEMS)) => amend(cnc, (ROW_OF_G59 + system) as u16),
        (Some(50..=52), _) => {
            let why = "G10 L50 to L52 write the Fanuc control's parameters; here they are in the machine file";
            Err(words.refuse('L', &alarms::NOT_SUPPORTED, why))
        }
        // The work shift is added to the coordinates, so it moves the origins the other way.
        (None, Some(0)) => coordinates::store_origin(cnc, 0, -coordinates::amended(cnc, words, -cnc.stored_origin(0))),
        (None | Some(1 | 11), Some(offset @ 1..=LAST_OFFSET)) => tools::set_offset(cnc, words, offset as u16, false),
        (Some(10), Some(offset @ 1..=LAST_OFFSET)) => tools::set_offset(cnc, words, offset as u16, true),
        (None, Some(code)) if (GEOMETRY + 1..=GEOMETRY + LAST_OFFSET).contains(&code) => {
            tools::set_offset(cnc, words, (code - GEOMETRY) as u16, true)
        }
        (form, _) => Err(words.refuse(if form.is_some() { 'L' } else { 'P' }, &alarms::BAD_G10, "")),
    }
}

/// G54.1
pub fn select_further_system(cnc: &mut Interpreter, words: &Words) -> Outcome {
    coordinates::select_system(cnc, (ROW_OF_G59 + words.whole('P', 1..=FURTHER_SYSTEMS)?.unwrap_or(1)) as u16)
}

/// G50
pub fn set_position_or_clamp(cnc: &mut Interpreter, words: &Words) -> Outcome {
    if cnc.names_an_axis(words) {
        if cnc.in_profile() {
            return Err(alarms::NOT_IN_PROFILE.raise("a change of coordinates"));
        }
        coordinates::rename_position(cnc, words)?;
    }
    spindles::clamp(cnc, words)
}

/// G65. H is also an argument of calls, so it means macro A only where it comes before P.
pub fn macro_block(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let operation = words
        .all()
        .iter()
        .find(|word| matches!(word.letter, 'H' | 'P' | Vocabulary::TEXT))
        .is_some_and(|word| word.letter == 'H');
    if operation { macro_a::run(cnc, words) } else { calls::call(cnc, words) }
}

/// M98
pub fn call(cnc: &mut Interpreter, words: &Words) -> Outcome {
    match (words.has('P') || words.has(Vocabulary::TEXT), words.has('Q')) {
        (false, true) => program::call_label(cnc, words, 'Q'),
        (true, true) => Err(words.refuse('Q', &alarms::NOT_SUPPORTED, "a call into the middle of another program")),
        (_, false) => program::call_subprogram(cnc, words),
    }
}
