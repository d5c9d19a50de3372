//! Macro statements: assignment, IF, GOTO and WHILE.

use model::alarm::Alarm;
use model::alarm::catalogue::language as alarms;

use super::reader::Reader;
use super::{Formula, Statement, tokens};

const FLOW_WORDS: [&str; 5] = ["IF", "GOTO", "WHILE", "DO", "END"];
const PRINT_WORDS: [&str; 5] = ["POPEN", "PCLOS", "DPRNT", "BPRNT", "SETVN"];

impl Reader<'_> {
    /// Whether a keyword stands next, and not just prose that starts like one.
    pub fn at_statement(&self) -> bool {
        let mut rests = FLOW_WORDS.iter().chain(&PRINT_WORDS).filter_map(|name| tokens::keyword(self.rest, name));
        rests.any(|rest| !rest.starts_with(|c: char| c.is_ascii_alphabetic()))
    }

    pub fn statement(&mut self) -> Result<(), Alarm> {
        let start = self.offset();
        if !self.block.is_empty() {
            return Err(self.refuse(&alarms::MIXED_STATEMENT, start, ""));
        }
        let statement = if self.eat("IF") {
            self.block.condition = Some(self.condition()?);
            self.eat("THEN");
            self.space();
            self.action()?
        } else if self.eat("WHILE") {
            self.block.condition = Some(self.condition()?);
            if !self.eat("DO") {
                return Err(self.refuse(&alarms::BAD_LOOP, start, "WHILE [...] is followed by DO1, DO2 or DO3"));
            }
            Statement::Do(self.loop_number(start)?)
        } else if self.eat("DO") {
            Statement::Do(self.loop_number(start)?)
        } else if self.eat("END") {
            Statement::End(self.loop_number(start)?)
        } else if let Some(printing) = self.printing()? {
            Statement::Output(printing)
        } else {
            self.action()?
        };
        self.block.statement = Some(statement);
        Ok(())
    }

    fn condition(&mut self) -> Result<Formula, Alarm> {
        self.space();
        if self.peek() != Some(b'[') {
            return Err(self.refuse(&alarms::BAD_STATEMENT, self.offset(), "a condition stands in [ ]"));
        }
        let condition = self.formula()?;
        self.space();
        Ok(condition)
    }

    /// What an IF can govern: a jump or an assignment.
    fn action(&mut self) -> Result<Statement, Alarm> {
        let start = self.offset();
        if self.eat("GOTO") {
            return self.formula().map(Statement::Goto);
        }
        if !self.eat("#") {
            return Err(self.refuse(&alarms::BAD_STATEMENT, start, "GOTO or an assignment must follow"));
        }
        let mut variable = self.operand_formula()?;
        variable.span.start = start;
        self.space();
        if !self.eat("=") {
            return Err(self.refuse(&alarms::BAD_STATEMENT, start, "`=` must follow the variable"));
        }
        Ok(Statement::Assign { variable, value: self.formula()? })
    }

    fn loop_number(&mut self, start: u32) -> Result<u8, Alarm> {
        let number = tokens::number(tokens::blanks(self.rest)).map(|(rest, number, _)| {
            self.rest = rest;
            number
        });
        match number {
            Some(number @ (1.0 | 2.0 | 3.0)) => Ok(number as u8),
            _ => Err(self.refuse(&alarms::BAD_LOOP_NUMBER, start, "")),
        }
    }
}
