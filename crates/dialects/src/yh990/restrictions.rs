//! What the control refuses in a block.

use language::kit::program::Form;
use language::kit::{Code, GCode, Group, Interpreter, Outcome, Role, Words};
use model::alarm::catalogue::economy::{SPINDLE_IS_AXIS, SPINDLE_IS_NOT_AXIS, TOOL_IN_CUT};
use model::alarm::catalogue::language as alarms;

use crate::economy;

pub fn vet(cnc: &mut Interpreter, words: &Words, codes: &[&GCode]) -> Outcome {
    let m_code = words.peek('M').map(|word| word.value);
    economy::refuse_repeats(words, if m_code == Some(98.0) { "IJK" } else { "" })?;
    lone_letters(words, codes)?;
    company(cnc, words, codes, m_code)?;
    spindle_mode(cnc, words, m_code)?;
    distance_mode(cnc, words, codes)
}

fn writes(codes: &[&GCode], number: f64) -> bool {
    codes.iter().any(|entry| entry.code == Code::of(number))
}

fn written_motion(codes: &[&GCode]) -> Option<Code> {
    codes.iter().find(|entry| entry.group == Some(Group::Motion)).map(|entry| entry.code)
}

fn has_one_block_code(codes: &[&GCode]) -> bool {
    codes.iter().any(|entry| entry.role == Role::Once)
}

fn lone_letters(words: &Words, codes: &[&GCode]) -> Outcome {
    match words.all().iter().find(|word| word.form == Form::Bare(0)) {
        Some(word) if !writes(codes, 26.0) && !writes(codes, 28.0) => {
            Err(words.refuse(word.letter, &alarms::NO_VALUE, "only G26 and G28 take a letter alone"))
        }
        _ => Ok(()),
    }
}

/// The codes that cannot stand with others, or in a profile.
fn company(cnc: &Interpreter, words: &Words, codes: &[&GCode], m_code: Option<f64>) -> Outcome {
    let moves = cnc.names_an_axis(words) && !has_one_block_code(codes);
    let motion = written_motion(codes).or(cnc.modes().code(Group::Motion).filter(|_| moves));
    if words.has('T') && motion.is_some_and(|code| code != Code::of(0.0)) {
        Err(words.refuse('T', &TOOL_IN_CUT, ""))
    } else if m_code == Some(30.0) && words.all().len() > 1 {
        Err(words.refuse('M', &alarms::NOT_ALONE, "M30 stands alone"))
    } else if m_code == Some(98.0) && cnc.names_an_axis(words) {
        Err(words.refuse('M', &alarms::NOT_ALONE, "M98 and a move"))
    } else if writes(codes, 55.0) && (codes.len() > 1 || words.has_any("MST")) {
        Err(words.refuse('G', &alarms::NOT_ALONE, "G55 stands alone"))
    } else if cnc.in_profile() && has_one_block_code(codes) {
        Err(words.refuse('G', &alarms::NOT_IN_PROFILE, "it holds only G00 to G03"))
    } else {
        Ok(())
    }
}

fn spindle_mode(cnc: &Interpreter, words: &Words, m_code: Option<f64>) -> Outcome {
    let as_axis = match m_code {
        Some(14.0) => true,
        Some(15.0) => false,
        _ => cnc.modes().spindles.as_axis,
    };
    match m_code {
        Some(3.0..=5.0) if as_axis => Err(words.refuse('M', &SPINDLE_IS_AXIS, "")),
        _ if words.has('C') && !as_axis => Err(words.refuse('C', &SPINDLE_IS_NOT_AXIS, "")),
        _ => Ok(()),
    }
}

/// G90 and G91 are easily taken for what they are on other controls.
fn distance_mode(cnc: &mut Interpreter, words: &Words, codes: &[&GCode]) -> Outcome {
    if writes(codes, 90.0) && words.has_any("XZUW") && written_motion(codes).is_none() && !has_one_block_code(codes) {
        return Err(words.refuse('G', &alarms::MISSING_WORD, "a motion code; here G90 is no cycle, and G93 turns"));
    }
    let incremental = writes(codes, 91.0) || (cnc.modes().incremental && !writes(codes, 90.0));
    if let Some(word) = words.peek('X').or(words.peek('Z')).filter(|_| incremental) {
        cnc.warn_once(
            word.span,
            alarms::DOUBTFUL_CODE.raise("X and Z stay positions under G91; U and W are distances"),
        );
    }
    Ok(())
}
