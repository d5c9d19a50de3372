//! Work that a block leaves for later: until a program that it calls has returned, until the machine
//! has caught up, or just so that a long pattern is made piece by piece.

use std::sync::Arc;

use crate::interpreter::{Postponed, Task};
use crate::outcome::Interrupt;
use crate::words::Word;
use crate::{Interpreter, Outcome, Words};

pub fn task(work: impl Fn(&mut Interpreter, &mut Words) -> Result<(), Interrupt> + Send + Sync + 'static) -> Task {
    Arc::new(work)
}

/// Runs these words as if they were a block.
pub fn part(list: Vec<Word>) -> Task {
    task(move |cnc, words| cnc.run_part(words, &list))
}

impl Interpreter {
    /// Runs `tasks` in order, in this block's name, before the next block and before what was left earlier.
    pub fn later(&mut self, tasks: impl IntoIterator<Item = Task, IntoIter: DoubleEndedIterator>) {
        let (depth, at, block) = (self.flow.depth(), self.flow.current, self.block);
        self.postponed.extend(tasks.into_iter().rev().map(|task| Postponed { depth, at, block, task }));
    }

    pub(super) fn take_due(&mut self) -> Option<Postponed> {
        let depth = self.flow.depth();
        self.postponed.pop_if(|due| due.depth == depth)
    }

    pub(super) fn run_postponed(&mut self, due: Postponed, words: &mut Words) -> Outcome {
        (self.flow.current, self.block) = (due.at, due.block);
        self.flow.blocks += 1;
        words.clear();
        words.point_at(self.flow.whole_line());
        let outcome = match (due.task)(self, words) {
            Ok(()) => {
                self.variables.expire_live();
                Ok(())
            }
            Err(Interrupt::Alarm(alarm)) => Err(alarm),
            Err(Interrupt::NeedsLive) => {
                self.postponed.push(due);
                self.synchronise()
            }
        };
        outcome.map_err(|alarm| alarm.at(self.place_of(words.blamed())))
    }

    /// Runs `list` now as if it were a block, in a task's `words`.
    pub fn run_part(&mut self, words: &mut Words, list: &[Word]) -> Result<(), Interrupt> {
        self.fill(words, list);
        self.run_evaluated(words)
    }

    /// Puts `list` into a task's `words`, scaled for the modes in force.
    pub fn fill(&self, words: &mut Words, list: &[Word]) {
        list.iter().for_each(|word| words.push(*word));
        words.scale = self.scale();
    }
}
