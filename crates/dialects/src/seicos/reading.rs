//! What the control does to a block's words as it reads them.

use language::kit::contour::Surface;
use language::kit::program::Form;
use language::kit::{Code, Group, Interpreter, Outcome, Role, Slot, Words};

use super::{calls, data, settings};

/// The last of each, for the system variables.
pub const LAST_WORDS: [(char, Slot); 4] =
    [('B', Slot("last B")), ('D', Slot("last D")), ('E', Slot("last E")), ('H', Slot("last H"))];

/// What a feed word measures.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rate {
    PerMinute,
    PerTurn,
    Lead,
}

/// Returns whether that was all of the block.
pub fn prepare(cnc: &mut Interpreter, words: &mut Words) -> Outcome<bool> {
    if cnc.recall(data::SETTING_PARAMETERS) != 0.0 && !words.has('G') {
        return data::set_parameter(cnc, words).map(|()| true);
    }
    let calls_macro = words.has_g(65.0) || words.has_g(66.0);
    scale_bare_feeds(cnc, words, calls_macro);
    if calls_macro {
        return Ok(false);
    }
    if calls::by_code(cnc, words)? {
        return Ok(true);
    }
    respell(cnc, words);
    for (letter, slot) in LAST_WORDS {
        cnc.remember(slot, words.peek(letter).map(|word| word.value));
    }
    Ok(false)
}

/// Except as a macro's argument E may be a count of threads, so its reader scales it.
fn scale_bare_feeds(cnc: &Interpreter, words: &mut Words, calls_macro: bool) {
    let has_bare_feed = ['F', 'E'].iter().filter_map(|letter| words.peek(*letter)).any(|word| word.is_bare());
    if !(has_bare_feed && words.scale().bare_increments) {
        return;
    }
    let step = step(cnc, rate(cnc, words));
    words.amend(|word| {
        if word.is_bare() && (word.letter == 'F' || word.letter == 'E' && calls_macro) {
            (word.value, word.form) = (word.value * step, Form::Pointed);
        }
        true
    });
}

/// M, S and T lose their sign. Where polar mode is written in X and Y, X is a radius and Y stands for C.
fn respell(cnc: &Interpreter, words: &mut Words) {
    let on_face = matches!(cnc.modes().surface, Some(Surface::Face { .. }));
    let in_xy = on_face && settings(cnc).polar_xy && !words.has_g(4.0);
    words.amend(|word| {
        match word.letter {
            'M' | 'S' | 'T' => word.value = word.value.abs(),
            'X' | 'U' if in_xy && cnc.modes().diameter => word.value *= 2.0,
            'Y' if in_xy => word.letter = 'C',
            'V' if in_xy => word.letter = 'H',
            _ => {}
        }
        true
    });
}

/// What F will mean once the block's own G codes are in force.
fn rate(cnc: &Interpreter, words: &Words) -> Rate {
    let written = words.all().iter().filter(|word| word.letter == 'G');
    let mut written = written.filter_map(|word| cnc.dialect().g_code(Code::of(word.value)));
    let acting = written.clone().rfind(|entry| entry.role != Role::Mode);
    let acting = acting.or_else(|| cnc.hole_cycle()).or_else(|| cnc.in_force(Group::Motion));
    let mode = written.rfind(|entry| entry.group == Some(Group::Feed));
    if acting.is_some_and(|entry| entry.keeps.contains('F')) {
        Rate::Lead
    } else if mode.map_or(cnc.modes().feeds.by_turn, |entry| matches!(entry.code.number(), 95.0 | 99.0)) {
        Rate::PerTurn
    } else {
        Rate::PerMinute
    }
}

/// What 1 is worth in a feed word without a point, in programmed units.
fn step(cnc: &Interpreter, rate: Rate) -> f64 {
    let in_mm = match rate {
        Rate::PerMinute => 1.0,
        Rate::PerTurn if settings(cnc).fine_feeds => 0.001,
        Rate::PerTurn => 0.01,
        Rate::Lead => 0.00001,
    };
    if cnc.modes().unit() == 1.0 { in_mm } else { in_mm / 10.0 }
}

/// E in programmed units.
pub fn e_word(cnc: &Interpreter, words: &Words, rate: Rate) -> Option<f64> {
    words.word('E').map(|word| word.value * if words.counts_increments(word) { step(cnc, rate) } else { 1.0 })
}

/// E as a second feed, in mm a minute or a turn as the mode is.
pub fn second_feed(cnc: &Interpreter, words: &Words) -> Outcome<Option<f64>> {
    words.within('E', 0.0..=99_999_999.0)?;
    let rate = if cnc.modes().feeds.by_turn { Rate::PerTurn } else { Rate::PerMinute };
    Ok(e_word(cnc, words, rate).map(|feed| feed * words.scale().unit))
}
