//! The statements of `Syntax::structured`: IF with ELSE, on one line or over many, and `$NAME` variables.
//!
//! A branch is not read with its IF. It is a block of its own that starts in the middle of the line.

use model::alarm::Alarm;
use model::alarm::catalogue::language as alarms;
use model::alarm::catalogue::seicos::BAD_NAME;

use super::reader::Reader;
use super::{Query, Span, Statement, Term, tokens};

/// With its `$`.
const LONGEST_NAME: usize = 22;

const QUERIES: [(&str, Query); 5] = [
    ("ADP", Query::AsWritten),
    ("SPA", Query::NextSister),
    ("SPB", Query::CalledSister),
    ("SPC", Query::Unused),
    ("TLT", Query::ToolAt),
];

fn name_length(text: &str) -> usize {
    1 + text.bytes().skip(1).take_while(u8::is_ascii_alphanumeric).count()
}

impl Reader<'_> {
    /// Reads such a statement if one stands next. Returns whether the block ends with it.
    pub fn structured_statement(&mut self) -> Result<bool, Alarm> {
        let start = self.offset();
        if !self.block.is_empty() {
            // The first branch of a one-line IF ends at its ELSE.
            let ends = self.eat("ELSE");
            if ends {
                self.pass_over(false);
            }
            return Ok(ends);
        }
        let statement = if self.eat("ENDIF") {
            Statement::EndIf
        } else if self.eat("ELSE") {
            let branch = self.offset();
            self.pass_over(false);
            Statement::Else { branch }
        } else if self.eat("IF") {
            self.branches(start)?
        } else if self.peek() == Some(b'$') {
            let name = self.name()?;
            self.space();
            if !self.eat("=") {
                return Err(self.refuse(&alarms::BAD_STATEMENT, start, "`=` must follow the variable"));
            }
            Statement::AssignName { name, value: self.formula()? }
        } else if let Some(printing) = self.printing()? {
            Statement::Output(printing)
        } else {
            return Ok(false);
        };
        self.block.statement = Some(statement);
        if self.at_block_end() || self.structured_statement()? {
            return Ok(true);
        }
        Err(self.stray_text())
    }

    fn branches(&mut self, start: u32) -> Result<Statement, Alarm> {
        self.block.condition = Some(self.formula()?);
        self.space();
        self.eat("THEN");
        if self.at_block_end() {
            return Ok(Statement::If);
        }
        if self.eat("IF") {
            return Err(self.refuse(&alarms::BAD_STATEMENT, start, "an IF within THEN needs the block form"));
        }
        let first = self.offset();
        self.pass_over(true);
        let then = (self.offset() > first).then_some(first);
        let otherwise = self.eat("ELSE").then(|| self.offset());
        self.pass_over(false);
        Ok(Statement::Choose { then, otherwise })
    }

    pub fn at_block_end(&mut self) -> bool {
        self.space();
        matches!(self.peek(), None | Some(b'\n' | b';')) || self.at_line_comment()
    }

    /// Goes on to the block's end, or with `to_else` to its ELSE if it has one.
    fn pass_over(&mut self, to_else: bool) {
        while !(self.at_block_end() || to_else && tokens::keyword(self.rest, "ELSE").is_some()) {
            let step = if self.peek() == Some(b'$') { name_length(self.rest) } else { 1 };
            self.rest = &self.rest[self.rest.ceil_char_boundary(step)..];
        }
    }

    fn name(&mut self) -> Result<Span, Alarm> {
        let (start, length) = (self.offset(), name_length(self.rest));
        self.rest = &self.rest[length..];
        if (2..=LONGEST_NAME).contains(&length) {
            Ok(self.since(start))
        } else {
            Err(self.refuse(&BAD_NAME, start, ""))
        }
    }

    /// Reads a named variable or a query if one stands next, and returns whether one did.
    pub fn structured_operand(&mut self, depth: u8) -> Result<bool, Alarm> {
        let start = self.offset();
        let term = if self.peek() == Some(b'$') {
            Term::Name(self.name()?)
        } else if let Some((_, query)) = QUERIES.iter().find(|(name, _)| self.eat(name)) {
            self.rest = tokens::blanks(self.rest);
            self.bracketed(depth, 1)?;
            // ADP asks about a variable, not about its value.
            if *query == Query::AsWritten && self.block.terms.pop() != Some(Term::Variable) {
                return Err(self.refuse(&alarms::BAD_STATEMENT, start, "ADP takes one variable"));
            }
            Term::Query(*query)
        } else {
            return Ok(false);
        };
        self.block.terms.push(term);
        Ok(true)
    }
}
