//! Runs a block of RS274/NGC. All of its values are worked out first; then its parameters are set, its comment
//! speaks, and its words act.

mod comments;
mod flow;
mod parameters;
mod saved;

use super::evaluate::variable_number;
use crate::later::part;
use crate::outcome::Interrupt;
use crate::program::Block;
use crate::program::ngc::Target;
use crate::{Interpreter, Words};

impl Interpreter {
    pub(crate) fn run_ngc(&mut self, block: &Block, words: &mut Words) -> Result<(), Interrupt> {
        if let Some(oword) = &block.ngc.oword {
            return self.run_oword(oword, block, words);
        }
        self.evaluate_words(block, words)?;
        self.assign(block, words)?;
        words.point_at(self.flow.whole_line());
        let spoke = self.obey_comment()?;
        words.scale = self.scale();
        if block.words.is_empty() || self.dialect.rules.prepare.map_or(Ok(false), |prepare| prepare(self, words))? {
            return Ok(());
        }
        // A block that waits for the machine is read again, and must not count or speak twice.
        if spoke || !block.ngc.is_empty() {
            self.later([part(words.all().to_vec())]);
            return Ok(());
        }
        self.run_evaluated(words)
    }

    fn assign(&mut self, block: &Block, words: &Words) -> Result<(), Interrupt> {
        let mut settings = Vec::new();
        for (target, value) in &block.ngc.assignments {
            let number = match target {
                Target::Numbered(number) => variable_number(self.value_of(block, *number, words)?)?,
                Target::Named(_) => 0,
            };
            settings.push((target, number, self.value_of(block, *value, words)?.unwrap_or(0.0)));
        }
        settings.into_iter().try_for_each(|(target, number, value)| match target {
            Target::Numbered(formula) => {
                words.point_at(formula.span);
                self.write_variable(number, Some(value))
            }
            Target::Named(name) => {
                words.point_at(*name);
                Ok(self.set_parameter(self.name_at(*name), value)?)
            }
        })
    }
}
