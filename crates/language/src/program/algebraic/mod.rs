//! Blocks in which any number may be `=formula`, brackets are round, and things have names.

mod formula;

use model::alarm::Alarm;
use model::alarm::catalogue::language as alarms;
use model::alarm::catalogue::milling::BAD_EXPRESSION;

use super::reader::Reader;
use super::{Form, Formula, Operator, SkipSwitches, Span, Statement, Term, Value, Vocabulary, tokens};

impl Reader<'_> {
    pub fn algebraic_block(&mut self, vocabulary: &Vocabulary, skip: SkipSwitches) -> Result<(), Alarm> {
        loop {
            self.rest = tokens::blanks(self.rest);
            let Some(byte) = self.peek() else { return Ok(()) };
            let fresh = self.block.is_empty() && self.block.label.is_none() && self.block.condition.is_none();
            let open = self.block.statement.is_none();
            match byte.to_ascii_uppercase() {
                b'\n' | b';' => return Ok(()),
                b'O' if fresh && self.block.heading.is_none() => self.program_heading()?,
                b'N' if fresh => self.label()?,
                letter @ (b'A'..=b'N' | b'P'..=b'Z') if open => self.address(vocabulary, char::from(letter))?,
                _ if self.at_line_comment() => return Ok(()),
                b'(' => self.rest = tokens::comment(&self.rest[1..]).0,
                b'%' => {
                    self.block.tape_mark = true;
                    return Ok(());
                }
                b'/' if fresh && self.skipped(skip) => return Ok(()),
                b'/' if fresh => {}
                b'"' if open => self.addressed(vocabulary, Vocabulary::TEXT, self.offset())?,
                b'#' => self.assignment(vocabulary)?,
                _ => return Err(self.stray_text()),
            }
        }
    }

    fn program_heading(&mut self) -> Result<(), Alarm> {
        let start = self.offset();
        self.rest = tokens::blanks(&self.rest[1..]);
        self.block.heading = Some(if self.peek() == Some(b'"') {
            Vocabulary::program_number(&self.source.text()[self.quoted()?.range()])
        } else {
            let Some((rest, number, _)) = tokens::number(self.rest) else { return Err(self.missing_value(start)) };
            self.rest = rest;
            number as u32
        });
        Ok(())
    }

    /// The span of the text between the quotes that stand next.
    fn quoted(&mut self) -> Result<Span, Alarm> {
        let (start, inside) = (self.offset(), &self.rest[1..]);
        match inside.find(['"', '\n']).filter(|end| inside[*end..].starts_with('"')) {
            Some(end) => {
                self.rest = &inside[end + 1..];
                Ok(Span { start: start + 1, end: self.offset() - 1 })
            }
            None => Err(self.refuse(&alarms::BAD_ADDRESS, start, "the closing `\"` is missing")),
        }
    }

    fn address(&mut self, vocabulary: &Vocabulary, letter: char) -> Result<(), Alarm> {
        let start = self.offset();
        if self.rest.as_bytes().get(1).is_some_and(u8::is_ascii_alphabetic) {
            if self.eat("IF") {
                return self.guard(vocabulary, start);
            } else if let Some((_, letter)) = vocabulary.keywords.iter().find(|(name, _)| self.eat(name)) {
                return self.addressed(vocabulary, *letter, start);
            }
        }
        self.rest = &self.rest[1..];
        self.addressed(vocabulary, letter, start)
    }

    /// What follows an address: a number, `=formula`, a port as in `[04]`, or a text.
    fn addressed(&mut self, vocabulary: &Vocabulary, letter: char, start: u32) -> Result<(), Alarm> {
        let (after_address, next) = (self.rest, tokens::blanks(self.rest));
        self.rest = next;
        let value = match next.as_bytes() {
            [b'=', ..] => {
                self.rest = &next[1..];
                Value::Formula(self.expression(vocabulary)?)
            }
            [b'"', ..] if matches!(letter, 'P' | Vocabulary::TEXT) && self.block.comment.is_none() => {
                self.block.comment = Some(self.quoted()?);
                Value::Number(0.0, Form::Bare(0))
            }
            [b'[', ..] if letter.is_ascii_lowercase() => self.port(start)?,
            [b'#' | b'(' | b'[', ..] | [b'-', b'#' | b'(', ..] => {
                return Err(self.refuse(&BAD_EXPRESSION, start, "an expression begins with `=`, as in X=#1"));
            }
            _ => {
                self.rest = after_address;
                return self.word_value(letter, start);
            }
        };
        self.push_word(letter, value, start)
    }

    fn port(&mut self, start: u32) -> Result<Value, Alarm> {
        let number = tokens::number(tokens::blanks(&self.rest[1..]));
        let closed = number.and_then(|(rest, port, form)| Some((tokens::blanks(rest).strip_prefix(']')?, port, form)));
        let (rest, port, form) = closed.ok_or_else(|| self.refuse(&alarms::NO_VALUE, start, "write a port as [04]"))?;
        self.rest = rest;
        Ok(Value::Number(port, form))
    }

    /// `IF(condition)` governs the rest of the block. Of several, all must hold.
    fn guard(&mut self, vocabulary: &Vocabulary, start: u32) -> Result<(), Alarm> {
        if !self.block.is_empty() {
            return Err(self.refuse(&BAD_EXPRESSION, start, "IF stands first in its block"));
        }
        let first = self.block.condition.map_or(self.block.terms.len() as u32, |outer| outer.first);
        self.enclosed(vocabulary, 0)?;
        self.make_truth();
        self.block.terms.extend(self.block.condition.map(|_| Term::Operator(Operator::And)));
        self.block.condition = Some(Formula { first, end: self.block.terms.len() as u32, span: self.since(start) });
        Ok(())
    }

    fn assignment(&mut self, vocabulary: &Vocabulary) -> Result<(), Alarm> {
        let start = self.offset();
        if !self.block.is_empty() {
            return Err(self.refuse(&alarms::MIXED_STATEMENT, start, ""));
        }
        let variable = self.record(|reader| reader.variable_number(vocabulary))?;
        self.rest = tokens::blanks(self.rest);
        if !self.eat("=") {
            return Err(self.refuse(&BAD_EXPRESSION, start, "`=` must follow the variable"));
        }
        self.block.statement = Some(Statement::Assign { variable, value: self.expression(vocabulary)? });
        Ok(())
    }
}
