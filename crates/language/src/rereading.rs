//! A program that fails is often one written for another control. This tries it in others.

use std::sync::Arc;

use model::alarm::catalogue::cycles::{ARC_INTERFERENCE, INTERFERENCE};
use model::alarm::catalogue::language::{ENDLESS, NO_FEED, NO_PROGRAM, PROGRAM_ALARM};
use model::alarm::catalogue::linuxcnc::NO_SUBROUTINE;
use model::alarm::{Alarm, Kind};
use model::config::{Machine, program};
use model::tables::Tables;

use super::{Dialect, Dialects, Interpreter};
use crate::program::{SkipSwitches, Source};
use crate::trial::{Marks, Trial};

/// These bound the time. A longer program, or one with more blocks or steps, gets no advice.
const MOST_BYTES: usize = 1 << 20;
const MOST_WORK: usize = 100_000;

/// Mistakes in any dialect. One that passes them over, with a default feed or no nose radius, is no remedy.
const NOT_OF_DIALECT: [&Kind; 6] = [&ENDLESS, &NO_FEED, &INTERFERENCE, &ARC_INTERFERENCE, &NO_PROGRAM, &NO_SUBROUTINE];

/// Whether another dialect could be the remedy.
fn may_be_of_dialect(alarm: &Alarm) -> bool {
    alarm.kind.number < PROGRAM_ALARM.number && !NOT_OF_DIALECT.iter().any(|kind| alarm.is(kind))
}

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
        if !may_be_of_dialect(&alarm) || self.program.text().len() > MOST_BYTES {
            return alarm;
        }
        let marks = Marks::of(&self.program);
        let clean: Vec<_> = program::Dialect::ALL.iter().filter_map(|it| self.reads_cleanly(*it, &marks)).collect();
        // If its own dialect is among them, the alarm came from the machine's state and not from the text.
        if clean.is_empty() || clean.contains(&self.failed.name) {
            return alarm;
        }
        let (own, others) = (self.failed.name, clean.join("` or `"));
        alarm.noting(&format!("the program is read as `{own}`, but reads cleanly in the dialect `{others}`"))
    }

    /// The dialect's name, if the program runs to its end there and nothing in it seems misread.
    fn reads_cleanly(&self, dialect: program::Dialect, marks: &Marks) -> Option<&'static str> {
        let mut machine = self.machine.clone();
        machine.program.dialect = dialect;
        let dialect = (self.dialects)(&machine.program);
        if !marks.admit(dialect) {
            return None;
        }
        let mut interpreter = Interpreter::new(dialect, &machine, self.tables.clone(), machine.reference_point());
        interpreter.set_skip(self.skip);
        let trial = Trial::run(interpreter, self.program.followed_by(""), marks, MOST_WORK);
        (trial.alarm.is_none() && trial.doubts.is_empty() && trial.steps < MOST_WORK).then_some(dialect.name)
    }
}
