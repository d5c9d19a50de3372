//! What the two economy controls, KND and YH-990, have in common.

pub mod crest;

use language::kit::nose::Side;
use language::kit::ops::{profile, program};
use language::kit::{
    BeforeMove, Call, Entry, GCode as G, Group, Interpreter, Leaving, MCode as M, Outcome, Required, Slot, Spot, Words,
};
use model::alarm::catalogue::language as alarms;
use model::command::{Function, Port};

use super::common;

const STARTS: Slot = Slot("G92 L");

#[rustfmt::skip]
pub const G_CODES: &[G] = &[
    G::mode(41.0, Group::Nose, |cnc, words| compensate(cnc, words, Side::Left), "Nose compensation, tool on the left; not in MDI"),
    G::mode(42.0, Group::Nose, |cnc, words| compensate(cnc, words, Side::Right), "Nose compensation, tool on the right; not in MDI"),
    G::once(70.0, profile::finish, "Finish the profile from N P to N Q").with("P Q"),
];

const M_CODES: &[M] = &[
    M::machine(10, BeforeMove, Function::Chuck(true), "Chuck clamp"),
    M::machine(11, BeforeMove, Function::Chuck(false), "Chuck release"),
    M::machine(32, BeforeMove, Function::Lubrication(true), "Lubrication on"),
    M::machine(33, BeforeMove, Function::Lubrication(false), "Lubrication off"),
    M::machine(78, BeforeMove, Function::Tailstock(true), "Tailstock forward"),
    M::machine(79, BeforeMove, Function::Tailstock(false), "Tailstock back"),
    M::run(99, Leaving, come_back, "Return; a main program repeats"),
];

/// The M codes of both controls, and those of the usual ones that are not `lacking`.
pub fn m_codes(lacking: u16) -> Vec<M> {
    common::BASIC_M.iter().filter(|entry| entry.number != lacking).chain(M_CODES).copied().collect()
}

fn compensate(cnc: &mut Interpreter, words: &Words, side: Side) -> Outcome {
    if cnc.is_mdi() {
        cnc.doubt(words, "this control does not compensate in MDI");
        return Ok(());
    }
    cnc.set(|modes| modes.side = Some(side))
}

/// One M code, one word of each letter but G and those that `may_repeat`, and one word for each axis.
pub fn refuse_repeats(words: &Words, may_repeat: &str) -> Outcome {
    words.refuse_repeats(may_repeat)?;
    match [('X', 'U'), ('Z', 'W')].into_iter().find(|(at, by)| words.has(*at) && words.has(*by)) {
        Some((at, by)) => Err(words.refuse(by, &alarms::REPEATED_ADDRESS, format!("{at} and {by} name one axis"))),
        None => Ok(()),
    }
}

fn check_call(cnc: &Interpreter, words: &Words, foreign: char, why: &str) -> Outcome {
    if cnc.modes().side.is_some() {
        return Err(alarms::COMPENSATION_AT_CALL.raise(""));
    }
    if words.has(foreign) { Err(words.refuse(foreign, &alarms::BAD_ADDRESS, why)) } else { Ok(()) }
}

/// M98: P holds up to three digits of count, then four of program number.
pub fn call(cnc: &mut Interpreter, words: &Words, entry: Entry) -> Outcome {
    check_call(cnc, words, 'L', "the count stands in P, before the program's four digits")?;
    let packed = words.whole('P', 0..=9_999_999)?.ok_or_else(|| alarms::NO_P.raise(""))?;
    let start = program::find(cnc, words, packed % 10_000)?;
    program::enter(cnc, Call { entry, start, runs: (packed / 10_000).max(1) })
}

fn come_back(cnc: &mut Interpreter, words: &Words) -> Outcome {
    check_call(cnc, words, 'P', "M99 always returns to the block after the call")?;
    program::come_back(cnc, words)
}

/// L of G92. It outlasts the cycle, so a later thread that inherits it is pointed out.
pub fn starts(cnc: &mut Interpreter, words: &Words) -> Outcome<u32> {
    let given = words.whole('L', 1..=100)?;
    let starts = cnc.note(STARTS, given.map(f64::from)).unwrap_or(1.0) as u32;
    if given.is_none() && starts > 1 && cnc.block().names_motion {
        cnc.doubt(words, format!("L{starts} of an earlier thread still holds"));
    }
    Ok(starts)
}

/// The block that a jump names with `letter`. It must be there, whether the jump is taken or not.
pub fn jump_target(cnc: &Interpreter, words: &Words, letter: char) -> Outcome<Spot> {
    let label = words.whole(letter, program::NUMBERS)?.required(&format!("{letter}, the block to jump to"))?;
    cnc.find_label(label)
}

pub fn jump_on_input(cnc: &mut Interpreter, words: &Words, letter: char, input: (Port, bool)) -> Outcome {
    let target = jump_target(cnc, words, letter)?;
    if cnc.last_live().reads(input) { cnc.jump(target) } else { Ok(()) }
}
