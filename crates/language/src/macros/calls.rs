//! Macro calls: G65, G66 and the G codes that call a program.

use model::alarm::catalogue::language as alarms;

use crate::call::{Call, Entry, Locals};
use crate::ops::program;
use crate::program::Vocabulary;
use crate::{Interpreter, Outcome, Words};

/// The letter of each local variable, from #1 on.
const ARGUMENT_LETTERS: &str = "ABCIJKDEF.H.M...QRSTUVWXYZ";
/// Arguments that are lengths or angles, and so count increments when they have no point.
const SCALED_LETTERS: &str = "ABCIJKQRUVWXYZ";

/// With `in_sets`, I, J and K may come up to ten times over, and fill #4 to #33 in threes.
pub fn arguments(words: &Words, in_sets: bool) -> Outcome<Locals> {
    let (mut locals, mut last_of_triples) = (Locals::default(), 3);
    for word in words.all().iter().filter(|word| !"GPLN".contains(word.letter) && word.letter != Vocabulary::TEXT) {
        words.word(word.letter);
        let mut number = ARGUMENT_LETTERS.find(word.letter).map_or(usize::MAX, |at| at + 1);
        if in_sets && (4..=6).contains(&number) {
            number += (last_of_triples + 3 - number) / 3 * 3;
            last_of_triples = number;
        }
        if number > 33 {
            words.point_at(word.span);
            return Err(alarms::BAD_ARGUMENT.raise(""));
        }
        let small = words.counts_increments(word) && SCALED_LETTERS.contains(word.letter);
        locals.unscaled.extend(small.then_some((number as u32, word.value)));
        locals.values[number] = Some(word.value * if small { words.scale.increment / words.scale.unit } else { 1.0 });
    }
    Ok(locals)
}

pub fn prepare(cnc: &mut Interpreter, words: &Words, number: Option<u32>, modal: bool) -> Outcome<Call> {
    let number = number.map_or_else(|| program::called(words), Ok)?;
    let start = program::find(cnc, words, number)?;
    let runs = words.whole('L', 0..=9999)?.unwrap_or(1);
    Ok(Call {
        entry: Entry::Macro { arguments: Box::new(arguments(words, cnc.dialect.rules.argument_sets)?), modal },
        start,
        runs,
    })
}

/// G65 P L
pub fn call(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let call = prepare(cnc, words, None, false)?;
    program::enter(cnc, call)
}

/// G130 to G139, which the machine file ties to programs.
pub fn user_code(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let index = cnc.block.g_code.map_or(0, |code| code.number() as usize % 10);
    let number = cnc.setup.settings.user_g_codes.get(index).copied().filter(|number| *number > 0);
    let number = number.ok_or_else(|| alarms::UNKNOWN_G_CODE.raise("program.user_g_codes names no program for it"))?;
    let call = prepare(cnc, words, Some(number), false)?;
    program::enter(cnc, call)
}

/// G66 P L
pub fn call_after_moves(cnc: &mut Interpreter, words: &Words) -> Outcome {
    cnc.variables.modal_calls = vec![prepare(cnc, words, None, true)?];
    Ok(())
}

/// G67
pub fn cancel_modal_call(cnc: &mut Interpreter, _: &Words) -> Outcome {
    cnc.variables.modal_calls.pop();
    Ok(())
}

impl Interpreter {
    /// The macro's own moves do not call it again, but the one that was in force before it.
    pub(crate) fn run_modal_call(&mut self) -> Outcome {
        let inside = self.flow.calls().filter(|open| matches!(open.entry, Entry::Macro { modal: true, .. })).count();
        let call = self.variables.modal_calls.iter().rev().nth(inside).filter(|_| !self.output.in_profile());
        call.cloned().map_or(Ok(()), |call| program::enter(self, call))
    }
}
