//! Polar mode as a Fanuc has it, in X and C, and as a Haas has it, in X and Y. Both call it G112.

use language::kit::contour::Surface;
use language::kit::ops::wrap;
use language::kit::program::{Block, Value};
use language::kit::{Interpreter, Outcome, Slot, Words};
use model::alarm::catalogue::language as alarms;

/// Not zero while the mode is written in X and Y.
const IN_XY: Slot = Slot("polar X and Y");
/// How far ahead the first word is looked for that tells the two apart.
const MOST_BLOCKS: usize = 200;

/// Whether Y is named before C is, and before the mode ends.
fn is_written_in_xy(cnc: &Interpreter) -> bool {
    let (mut cursor, mut block) = (cnc.this_block().cursor, Block::default());
    for _ in 0..MOST_BLOCKS {
        if cnc.this_source().is_end(cursor) || cnc.peek_block(&mut cursor, &mut block).is_err() {
            break;
        }
        for word in &block.words {
            match (word.letter, word.value) {
                ('Y' | 'V', _) => return true,
                ('C' | 'H', _) | ('G', Value::Number(13.1 | 113.0 | 65.0 | 66.0, _)) => return false,
                _ => {}
            }
        }
    }
    false
}

/// G12.1 and G112
pub fn enter(cnc: &mut Interpreter, words: &Words) -> Outcome {
    if cnc.modes().surface.is_some() {
        return wrap::enter_polar(cnc, words);
    }
    let in_xy = words.has_g(112.0) && is_written_in_xy(cnc);
    if in_xy && cnc.names_an_axis(words) {
        return Err(alarms::NOT_ALONE.raise("G112 and a move in X and Y"));
    }
    cnc.keep(IN_XY, in_xy.into())?;
    wrap::enter_polar(cnc, words)?;
    if in_xy {
        wrap::count_from_zero(cnc);
    }
    Ok(())
}

/// Turns X and Y into the X and C that they stand for. The other of Y and C would spoil the shape.
pub fn respell(cnc: &mut Interpreter, words: &mut Words) -> Outcome<bool> {
    let moves_on_face = matches!(cnc.modes().surface, Some(Surface::Face { .. }))
        && ![4.0, 10.0, 13.1, 65.0, 66.0, 113.0].into_iter().any(|code| words.has_g(code));
    if !moves_on_face {
        return Ok(false);
    }
    let (in_xy, diameter) = (cnc.recall(IN_XY) != 0.0, cnc.modes().diameter);
    let (foreign, pair) = if in_xy { ("CH", "X and Y") } else { ("YV", "X and C") };
    if let Some(letter) = foreign.chars().find(|letter| words.has(*letter)) {
        return Err(words.refuse(letter, &alarms::NOT_WHILE_WRAPPED, format!("this polar mode is written in {pair}")));
    }
    words.amend(|word| {
        match word.letter {
            'X' | 'U' if in_xy && diameter => word.value *= 2.0,
            'Y' => word.letter = 'C',
            'V' => word.letter = 'H',
            _ => {}
        }
        true
    });
    Ok(false)
}
