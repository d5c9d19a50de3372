//! Codes that are programs: Mn runs O(200 + n) and Gn runs O(600 + n).

use language::kit::cycles::Hole;
use language::kit::ops::holes::{INITIAL, LEAVE_AT_APPROACH};
use language::kit::{Code, Group, Interpreter, Outcome, Role, Spot, Task, When, Word, Words, part, task};
use model::alarm::catalogue::language as alarms;
use model::geometry::Axis;

use super::{calls, holes, variables};

const FIRST_M: u32 = 200;
const FIRST_G: u32 = 600;
/// The G codes whose work goes on after their handler has returned.
const LASTING: [f64; 7] = [34.0, 35.0, 36.0, 37.0, 65.0, 904.0, 906.0];

/// Only the library replaces a `built_in` code, and inside its own program a code is the built-in one.
fn program_of(cnc: &mut Interpreter, first: u32, code: f64, built_in: bool) -> Outcome<Option<Spot>> {
    if !(0.0..100.0).contains(&code) || code.fract() != 0.0 {
        return Ok(None);
    }
    let files = (!built_in).then_some(0).into_iter().chain(calls::library(cnc)?);
    let found = calls::headings(cnc, files, first + code as u32).next();
    Ok(found.filter(|start| cnc.open_calls().all(|call| call.start != *start)))
}

/// The program that replaces a hole cycle.
pub fn cycle(cnc: &mut Interpreter, code: Code) -> Outcome<Option<Spot>> {
    program_of(cnc, FIRST_G, code.number(), true)
}

/// The program that a G or M word calls. A hole cycle is modal, and calls its own.
fn program_for(cnc: &mut Interpreter, word: &Word) -> Outcome<Option<Spot>> {
    match word.letter {
        'M' => program_of(cnc, FIRST_M, word.value, cnc.dialect().has_m_code(word.value as u16)),
        'G' => match role(cnc, word) {
            Some(Role::Cycle) => Ok(None),
            role => program_of(cnc, FIRST_G, word.value, role.is_some()),
        },
        _ => Ok(None),
    }
}

fn role(cnc: &Interpreter, word: &Word) -> Option<Role> {
    cnc.dialect().g_code(Code::of(word.value)).map(|entry| entry.role)
}

fn when(cnc: &Interpreter, word: &Word) -> Option<When> {
    (word.letter == 'M').then(|| cnc.dialect().m_code(word.value as u16).when)
}

/// The pieces of a block, in the order in which they run.
#[derive(Default)]
struct Pieces {
    speed_and_tool: Vec<Word>,
    before: Vec<Task>,
    rest: Vec<Word>,
    /// A custom G code, which takes the block's arguments.
    acting: Option<Spot>,
    after: Vec<Task>,
    leaving: Vec<Task>,
}

/// Takes a block in which something must wait for a call or the like to finish, and runs it in pieces.
pub fn divide(cnc: &mut Interpreter, words: &mut Words) -> Outcome<bool> {
    if !words.has_any("GM") || !needs_dividing(cnc, words)? {
        return Ok(false);
    }
    let mut pieces = Pieces::default();
    for word in words.all() {
        words.point_at(word.span);
        pieces.add(cnc, word, words)?;
    }
    let Pieces { speed_and_tool, before, mut rest, acting, after, leaving } = pieces;
    let acting = acting.map(|start| {
        let arguments: Vec<_> = rest.extract_if(.., |word| !matches!(word.letter, 'G' | 'M' | 'F')).collect();
        task(move |cnc, words| {
            cnc.fill(words, &arguments);
            Ok(call_code(cnc, words, start)?)
        })
    });
    let own = [part(speed_and_tool)].into_iter().chain(before).chain([part(rest)]);
    cnc.later(own.chain(acting).chain(after).chain(leaving));
    Ok(true)
}

fn needs_dividing(cnc: &mut Interpreter, words: &Words) -> Outcome<bool> {
    let mut follows = false;
    for word in words.all() {
        if program_for(cnc, word)?.is_some() {
            return Ok(true);
        }
        follows |= matches!(when(cnc, word), Some(When::AfterMove | When::Leaving));
    }
    Ok(follows && (calls::library(cnc)?.is_some() || LASTING.iter().any(|code| words.has_g(*code))))
}

impl Pieces {
    fn add(&mut self, cnc: &mut Interpreter, word: &Word, words: &Words) -> Outcome {
        let start = program_for(cnc, word)?;
        let call = start.map(|start| task(move |cnc, _| Ok(calls::enter(cnc, start, 1)?)));
        let is_fixed = matches!((word.letter, word.value), ('G', 0.0..=3.0 | 65.0) | ('M', 17.0 | 98.0 | 99.0));
        if is_fixed && start.is_some() {
            return Err(alarms::NOT_SUPPORTED.raise("the library replaces a motion code, a call or a return"));
        }
        let is_call_word = |word: &Word| matches!(word.letter, 'P' | 'L') && words.has_m(&[98.0]);
        match (word.letter, when(cnc, word), call) {
            ('S' | 'T', ..) => self.speed_and_tool.push(*word),
            (_, Some(When::AfterMove), call) => self.after.push(call.unwrap_or_else(|| part(vec![*word]))),
            (_, Some(When::Leaving), _) if !self.leaving.is_empty() => return Err(alarms::TWO_M_CODES.raise("")),
            // The program still ends after a custom M02 or M30.
            (_, Some(When::Leaving), call) => {
                let own = words.all().iter().copied().filter(is_call_word).chain([*word]);
                self.leaving.extend(call.into_iter().chain([part(own.collect())]));
            }
            ('G', _, Some(_)) if role(cnc, word) != Some(Role::Mode) => {
                if std::mem::replace(&mut self.acting, start).is_some() {
                    return Err(alarms::NOT_ALONE.raise("two custom G codes"));
                }
            }
            (.., Some(call)) => self.before.push(call),
            _ if is_call_word(word) => {}
            _ => self.rest.push(*word),
        }
        Ok(())
    }
}

/// Hands the program its #FC variables, for the length of the call. The levels are absolute.
fn pass_arguments(cnc: &mut Interpreter, words: &Words, hole: &Hole, initial: f64) -> Outcome {
    let (unit, incremental, outer) = (cnc.modes().unit(), cnc.modes().incremental, cnc.notes());
    let across =
        |axis: Axis| words.length(axis.letter()).unwrap_or(if incremental { 0.0 } else { cnc.position()[axis] });
    let values = [
        (1, across(Axis::X) / unit),
        (2, across(Axis::Y) / unit),
        (3, hole.bottom / unit),
        (4, hole.approach / unit),
        (5, hole.pecks.map(|pecks| pecks.first).or(words.length('Q')).unwrap_or(0.0).abs() / unit),
        (6, hole.dwell * 1000.0),
        (7, cnc.modes().feed()),
        (11, holes::repeats(words)?.unwrap_or(1).into()),
        (12, cnc.recall(LEAVE_AT_APPROACH)),
        (13, incremental.into()),
        (14, initial / unit),
    ];
    for (number, value) in values {
        cnc.note(variables::cycle_slot(number), Some(value));
    }
    cnc.later([task(move |cnc, _| {
        cnc.restore_notes(&outer);
        Ok(())
    })]);
    Ok(())
}

/// A custom G code of one block.
fn call_code(cnc: &mut Interpreter, words: &Words, start: Spot) -> Outcome {
    let level = cnc.position()[Axis::Z];
    let approach = holes::approach(cnc, words).map_or(level, |given| given.from(level));
    let bottom = cnc.given(words, Axis::Z).map_or(level, |given| given.from(approach));
    let dwell = words.thousandths('P').unwrap_or(0.0);
    pass_arguments(cnc, words, &Hole { axis: Axis::Z, approach, bottom, leave: level, pecks: None, dwell }, level)?;
    if let Some(word) = words.first_unused() {
        cnc.warn(word.span, alarms::IGNORED_WORD.raise("a custom code is handed X, Y, Z, R, Q, P, F and K"));
    }
    calls::enter(cnc, start, 1)
}

/// The program's own G00 and G01 cancel the cycle, so that is put back afterwards, with the modes that
/// a built-in cycle leaves alone.
pub fn call_cycle(cnc: &mut Interpreter, words: &Words, start: Spot, hole: &Hole) -> Outcome {
    let (modes, cycle) = (cnc.modes().clone(), cnc.cycle_words());
    pass_arguments(cnc, words, hole, cycle.get(INITIAL).unwrap_or(hole.leave))?;
    cnc.later([task(move |cnc, _| {
        for group in [Group::Motion, Group::Holes, Group::Distance] {
            cnc.record(group, modes.code(group));
        }
        cnc.restore_cycle_words(&cycle);
        Ok(cnc.set(|now| (now.incremental, now.feeds) = (modes.incremental, modes.feeds))?)
    })]);
    cnc.record(Group::Holes, Some(Code::of(80.0)));
    cnc.clear_cycle_words();
    calls::enter(cnc, start, 1)
}
