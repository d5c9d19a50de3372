//! Subprograms, by number or by name, in the program or in the public library.

use language::kit::ops::program;
use language::kit::program::{Form, Mark, Vocabulary};
use language::kit::{Call, Entry, Interpreter, Outcome, Spot, Words};
use model::alarm::catalogue::language as alarms;
use model::alarm::catalogue::milling::STRAY_RETURN;

use super::coordinates;

/// Which of the run's files is the library, if there is one beside the program.
pub fn library(cnc: &mut Interpreter) -> Outcome<Option<u16>> {
    cnc.open_library(&["public.dat", "Public.dat", "PUBLIC.DAT"])
}

/// The headings with this number in `files`, in order.
pub fn headings(cnc: &Interpreter, files: impl IntoIterator<Item = u16>, number: u32) -> impl Iterator<Item = Spot> {
    files.into_iter().flat_map(move |file| {
        let found = cnc.source(file).find(&cnc.dialect().syntax, Mark::Program(number), 0..u32::MAX);
        found.map(move |cursor| Spot { file, cursor })
    })
}

/// The block's quoted text.
pub fn quoted(cnc: &Interpreter) -> Option<&str> {
    cnc.block().comment.map(|span| &cnc.this_source().text()[span.range()])
}

fn find(cnc: &mut Interpreter, words: &Words) -> Outcome<Spot> {
    let files = [cnc.this_block().file, 0].into_iter().chain(library(cnc)?);
    if words.word('P').is_some_and(|word| word.form == Form::Bare(0)) {
        let name = quoted(cnc).unwrap_or_default();
        let is_it = |spot: &Spot| {
            let heading = &cnc.source(spot.file).text()[spot.cursor.offset as usize..];
            heading.split('"').nth(1).is_some_and(|own| own.eq_ignore_ascii_case(name))
        };
        let found = headings(cnc, files, Vocabulary::program_number(name)).find(is_it);
        return found.ok_or_else(|| words.refuse('P', &alarms::NO_PROGRAM, format!("O\"{name}\"")));
    }
    let number = words.whole('P', program::NUMBERS)?.ok_or_else(|| alarms::NO_P.raise(""))?;
    let found = headings(cnc, files, number).next();
    found.map_or_else(|| program::find(cnc, words, number), Ok)
}

pub fn enter(cnc: &mut Interpreter, start: Spot, runs: u32) -> Outcome {
    program::enter(cnc, Call { entry: Entry::Subprogram, start, runs })
}

/// G65 and M98.
pub fn call(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let start = find(cnc, words)?;
    enter(cnc, start, words.whole('L', program::NUMBERS)?.unwrap_or(1))
}

/// M17
pub fn come_back(cnc: &mut Interpreter, _: &Words) -> Outcome {
    if cnc.open_calls().count() == 0 { Err(STRAY_RETURN.raise("")) } else { program::come_back(cnc, &Words::default()) }
}

/// M99
pub fn start_again(cnc: &mut Interpreter, words: &Words) -> Outcome {
    if cnc.open_calls().count() > 0 {
        cnc.doubt(words, "M99 runs the main program again; M17 returns");
        cnc.abandon_calls();
    }
    program::come_back(cnc, words)
}

/// M02 and M30, by way of the fixed point if the machine has one.
pub fn end(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let point = cnc.settings().ncstudio.fixed_point.clone();
    if !point.is_empty() {
        program::settle(cnc)?;
        coordinates::rapid_to_machine(cnc, |axis| point.get(&axis).map(|at| at / axis.scale()))?;
    }
    program::end(cnc, words)
}
