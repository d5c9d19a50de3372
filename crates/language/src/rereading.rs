//! A program that fails is often one written for another control. This finds out which.

use std::sync::Arc;

use model::alarm::catalogue::cycles::{ARC_INTERFERENCE, INTERFERENCE};
use model::alarm::catalogue::language::{DOUBTFUL_UNITS, ENDLESS, IGNORED_WORD, NO_FEED, PROGRAM_ALARM};
use model::alarm::{Alarm, Kind};
use model::command::Command;
use model::config::{Machine, program};
use model::tables::Tables;

use super::{Dialect, Dialects, Dry, Interpreter, Step};
use crate::program::{SkipSwitches, Source};

/// These bound the time. A longer program, or one with more blocks or steps, gets no advice.
const MOST_BYTES: usize = 1 << 20;
const MOST_WORK: usize = 100_000;

/// Mistakes in any dialect. One that passes them over, with a default feed or no nose radius, is no remedy.
const NOT_OF_DIALECT: [&Kind; 4] = [&ENDLESS, &NO_FEED, &INTERFERENCE, &ARC_INTERFERENCE];

/// All that is needed to read a run's program again, on any thread.
pub struct Rereading {
    dialects: Dialects,
    machine: Machine,
    tables: Tables,
    skip: SkipSwitches,
    program: Arc<Source>,
    failed: &'static Dialect,
}

impl Interpreter {
    pub fn rereading(&self, dialects: Dialects, machine: &Machine) -> Rereading {
        Rereading {
            dialects,
            machine: machine.clone(),
            tables: self.tables.clone(),
            skip: self.flow.skip,
            program: Arc::clone(self.source(0)),
            failed: self.dialect,
        }
    }
}

impl Rereading {
    /// `alarm`, with a note of the dialects in which the program reads cleanly, if there are any.
    pub fn explain(&self, alarm: Alarm) -> Alarm {
        let meant = alarm.kind.number >= PROGRAM_ALARM.number;
        if meant || NOT_OF_DIALECT.iter().any(|kind| alarm.is(kind)) || self.program.text().len() > MOST_BYTES {
            return alarm;
        }
        let clean: Vec<_> = program::Dialect::ALL.iter().filter_map(|dialect| self.reads_cleanly(*dialect)).collect();
        // If its own dialect is among them, the alarm came from the machine's state and not from the text.
        if clean.is_empty() || clean.contains(&self.failed.name) {
            return alarm;
        }
        let (own, others) = (self.failed.name, clean.join("` or `"));
        alarm.noting(&format!("the program is read as `{own}`, but reads cleanly in the dialect `{others}`"))
    }

    /// The dialect's name, if the program runs to its end there and every word has a plausible meaning.
    fn reads_cleanly(&self, dialect: program::Dialect) -> Option<&'static str> {
        let mut machine = self.machine.clone();
        machine.program.dialect = dialect;
        let mut interpreter = Interpreter::new(
            (self.dialects)(&machine.program),
            &machine,
            self.tables.clone(),
            machine.reference_point(),
        );
        // A source indexes its labels in the syntax that first asks, so each dialect needs its own.
        let mut source = Source::new(self.program.name(), self.program.text());
        if let Some(folder) = self.program.folder() {
            source = source.beside(folder);
        }
        interpreter.set_skip(self.skip);
        interpreter.start(Arc::new(source));
        let (name, mut steps) = (interpreter.dialect.name, Dry::new(interpreter).within(MOST_WORK as u64));
        let clean = steps.by_ref().take(MOST_WORK).all(|step| step.is_ok_and(|step| !is_misreading(&step)));
        (clean && steps.next().is_none()).then_some(name)
    }
}

fn is_misreading(step: &Step) -> bool {
    matches!(&step.command, Command::Warning(warning) if warning.is(&IGNORED_WORD) || warning.is(&DOUBTFUL_UNITS))
}
