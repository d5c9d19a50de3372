//! Stored data, calls, and the spindle's M codes.

use language::kit::ops::{coordinates, program, spindle, tools};
use language::kit::{Interpreter, Outcome, Words, calls, macro_a};
use model::alarm::catalogue::language as alarms;
use model::command::Rotation;
use model::geometry::Spindle;
use model::tables::{FURTHER_SYSTEMS, ROW_OF_G59};

/// `G10 P10001` is the geometry of offset 1.
const GEOMETRY: u32 = 10_000;
const LAST_OFFSET: u32 = 999;

/// For the codes that tune what Headstock does by itself.
pub fn ignore_words(_: &mut Interpreter, words: &Words) -> Outcome {
    words.allow("PQRE");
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
    words.allow("P");
    if cnc.names_an_axis(words) {
        if cnc.in_profile() {
            return Err(alarms::NOT_IN_PROFILE.raise("a change of coordinates"));
        }
        coordinates::rename_position(cnc, words)?;
    }
    spindle::set_clamp(cnc, words)
}

/// G65. H is also an argument of calls, so it means macro A only where it comes before P.
pub fn macro_block(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let operation =
        words.all().iter().find(|word| matches!(word.letter, 'H' | 'P')).is_some_and(|word| word.letter == 'H');
    if operation { macro_a::run(cnc, words) } else { calls::call(cnc, words) }
}

/// M98
pub fn call(cnc: &mut Interpreter, words: &Words) -> Outcome {
    match (words.has('P'), words.has('Q')) {
        (false, true) => program::call_label(cnc, words, 'Q'),
        (true, true) => Err(words.refuse('Q', &alarms::NOT_SUPPORTED, "a call into the middle of another program")),
        (_, false) => program::call_subprogram(cnc, words),
    }
}

/// P chooses the spindle, unless it belongs to a cycle, a dwell or a call.
fn chosen_spindle(words: &Words) -> Option<Spindle> {
    let p_is_free = words.each('G').all(|word| matches!(word.value, 0.0 | 1.0 | 54.0 | 55.0..=59.0 | 94.0..=99.0))
        && words.each('M').all(|word| word.value < 97.0);
    let live = p_is_free.then(|| words.number('P')).flatten().map(|p| matches!(p, 2.0 | 12.0))?;
    Some(if live { Spindle::Live } else { Spindle::Main })
}

/// `S600 P11` speaks to that spindle, whichever was started last.
pub fn address_speed(cnc: &mut Interpreter, words: &Words) {
    let names_one = words.has('S') && words.peek('P').is_some_and(|p| matches!(p.value, 1.0 | 2.0 | 11.0 | 12.0));
    if names_one
        && !words.has('M')
        && let Some(spindle) = chosen_spindle(words)
    {
        cnc.modes_mut().spindles.addressed = spindle;
    }
}

/// M03, M04 and M05
pub fn turn(cnc: &mut Interpreter, words: &Words, rotation: Rotation) -> Outcome {
    let spindle = chosen_spindle(words).unwrap_or(Spindle::Main);
    if rotation == Rotation::Stop { spindle::stop(cnc, spindle) } else { spindle::start(cnc, spindle, rotation) }
}

/// M19
pub fn orient(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let degrees = if cnc.names_an_axis(words) { None } else { words.number('P').or(words.number('R')) };
    spindle::orient(cnc, (degrees.unwrap_or(0.0) / 360.0).rem_euclid(1.0))
}
