//! Block IF, named variables, and the functions that ask about the control's state.

use model::alarm::catalogue::seicos::{BAD_IF, BAD_NAME};

use super::evaluate::variable_number;
use crate::ops::sisters;
use crate::outcome::Interrupt;
use crate::program::{Block, Cursor, Query, Span, Statement};
use crate::{Interpreter, Outcome};

const MOST_NAMES: usize = 1000;

impl Interpreter {
    /// Goes on with a branch that starts within the line being run.
    pub(super) fn enter_branch(&mut self, offset: Option<u32>) -> Outcome {
        offset.map_or(Ok(()), |offset| self.flow.go(self.flow.here(Cursor { offset, ..self.flow.current.cursor })))
    }

    /// Passes over the rest of a branch: to the ENDIF, or with `to_else` into the next branch if there is one.
    pub(super) fn leave_branch(&mut self, to_else: bool) -> Outcome {
        let (asker, mut block, mut depth) = (self.flow.current, Block::default(), 0);
        let found = loop {
            // A faulty block alarms only if it is run.
            match (self.flow.read(&mut block), block.statement) {
                (Ok(false), _) => break Err(BAD_IF.raise("no ENDIF follows")),
                (_, Some(Statement::If)) => depth += 1,
                (_, Some(Statement::EndIf)) if depth == 0 => break Ok(()),
                (_, Some(Statement::EndIf)) => depth -= 1,
                (_, Some(Statement::Else { branch })) if depth == 0 && to_else => {
                    break self.enter_branch(Some(branch));
                }
                _ => {}
            }
        };
        self.flow.current = asker;
        found
    }

    fn spelling(&self, name: Span) -> String {
        self.flow.source().text()[name.range()].to_ascii_uppercase()
    }

    pub(super) fn read_name(&self, name: Span) -> Outcome<Option<f64>> {
        let name = self.spelling(name);
        self.variables.names.get(&name).copied().ok_or_else(|| BAD_NAME.raise(format!("{name} has no value yet")))
    }

    pub(super) fn write_name(&mut self, name: Span, value: Option<f64>) -> Outcome {
        let name = self.spelling(name);
        if self.variables.names.len() == MOST_NAMES && !self.variables.names.contains_key(&name) {
            return Err(BAD_NAME.raise(format!("the limit is {MOST_NAMES} names")));
        }
        self.variables.names.insert(name, value);
        Ok(())
    }

    pub(super) fn answer(&self, query: Query, argument: Option<f64>) -> Result<Option<f64>, Interrupt> {
        let number = variable_number(argument)?;
        Ok(match query {
            Query::AsWritten => self.variables.locals.as_written(number).or(self.read_variable(number)?),
            Query::NextSister => Some(sisters::next(self, number).into()),
            Query::CalledSister => Some(sisters::called(self, number).into()),
            Query::Unused => Some(sisters::is_unused(self, number).into()),
            Query::ToolAt => Some(number.into()),
        })
    }
}
