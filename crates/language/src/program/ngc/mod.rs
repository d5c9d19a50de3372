//! Blocks of RS274/NGC: blanks mean nothing, parameters have names, and o-words steer the flow.

mod formula;
mod oword;

pub use formula::Ngc;
use model::alarm::Alarm;
use model::alarm::catalogue::language as alarms;
pub use oword::{Keyword, Oword, label_mark};

use super::reader::Reader;
use super::{Form, Formula, SkipSwitches, Span, Term, Value, tokens};

/// The letter that stands for `$`, which names a spindle.
pub const SPINDLE_WORD: char = 's';

/// What such a block holds beside its words.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Extras {
    pub oword: Option<Oword>,
    /// The bracketed values after an o-word.
    pub arguments: Vec<Formula>,
    pub assignments: Vec<(Target, Formula)>,
}

/// The parameter that an assignment sets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    Numbered(Formula),
    Named(Span),
}

impl Extras {
    pub fn is_empty(&self) -> bool {
        self.oword.is_none() && self.assignments.is_empty()
    }

    pub(super) fn clear(&mut self) {
        self.oword = None;
        self.arguments.clear();
        self.assignments.clear();
    }
}

/// A name as it is compared: in lower case, and without blanks.
pub fn spelling(written: &str) -> String {
    written.chars().filter(|c| !matches!(c, ' ' | '\t')).flat_map(char::to_lowercase).collect()
}

impl Reader<'_> {
    pub fn ngc_block(&mut self, skip: SkipSwitches) -> Result<(), Alarm> {
        if self.take("%") {
            self.block.tape_mark = true;
            return Ok(());
        }
        if self.take("/") && skip.0 & SkipSwitches::FIRST.0 != 0 {
            return Ok(());
        }
        while let Some(byte) = self.next_byte() {
            let (start, fresh) = (self.offset(), self.block.is_empty() && self.block.heading.is_none());
            match byte {
                b'(' => self.bracketed_comment()?,
                b';' => {
                    self.rest = tokens::line_end(self.rest);
                    self.block.comment = Some(self.since(start + 1));
                }
                _ if self.block.ngc.oword.is_some() => {
                    return Err(self.refuse(&alarms::MIXED_STATEMENT, start, "only a comment may follow an o-word"));
                }
                b'N' if fresh && self.block.label.is_none() => self.line_number()?,
                b'O' if fresh => self.oword()?,
                b'#' => self.setting()?,
                b'A'..=b'M' | b'P'..=b'Z' => self.ngc_word(char::from(byte))?,
                b'$' => self.ngc_word(SPINDLE_WORD)?,
                b'@' | b'^' => return Err(self.refuse(&alarms::NOT_SUPPORTED, start, "polar coordinates")),
                _ => return Err(self.stray_text()),
            }
        }
        Ok(())
    }

    /// Passes over blanks, and gives what stands next on the line, in upper case.
    fn next_byte(&mut self) -> Option<u8> {
        self.rest = tokens::blanks(self.rest);
        self.peek().filter(|byte| *byte != b'\n').map(|byte| byte.to_ascii_uppercase())
    }

    /// Reads `text` if it stands next, with whatever blanks between its letters.
    fn take(&mut self, text: &str) -> bool {
        let after =
            (0..text.len()).try_fold(self.rest, |rest, at| tokens::keyword(tokens::blanks(rest), &text[at..=at]));
        after.map(|rest| self.rest = rest).is_some()
    }

    /// An unsigned number, which may have blanks among its digits.
    fn spaced_number(&mut self) -> Option<f64> {
        let length = self.rest.bytes().take_while(|byte| matches!(byte, b'0'..=b'9' | b'.' | b' ' | b'\t')).count();
        let written = self.rest[..length].trim_end();
        let number = written.parse().or_else(|_| spelling(written).parse()).ok()?;
        self.rest = &self.rest[written.len()..];
        Some(number)
    }

    /// What stands between the `<` that is next and its `>`.
    fn angled(&mut self) -> Result<Span, Alarm> {
        let start = self.offset();
        let end = self.rest.find(['>', '\n']).filter(|end| self.rest[*end..].starts_with('>'));
        let end = end.filter(|end| !self.rest[1..*end].trim().is_empty());
        let end = end.ok_or_else(|| self.refuse(&alarms::BAD_BRACKETS, start, "a name stands between < and >"))?;
        self.rest = &self.rest[end + 1..];
        Ok(Span { start: start + 1, end: self.offset() - 1 })
    }

    fn bracketed_comment(&mut self) -> Result<(), Alarm> {
        let (start, inside) = (self.offset(), &self.rest[1..]);
        let end = inside.find(['(', ')', '\n']).filter(|end| inside[*end..].starts_with(')'));
        let why = "a comment ends with `)` on its own line, and holds no `(`";
        self.rest = &inside[end.ok_or_else(|| self.refuse(&alarms::BAD_ADDRESS, start, why))? + 1..];
        self.block.comment = Some(Span { start: start + 1, end: self.offset() - 1 });
        Ok(())
    }

    fn line_number(&mut self) -> Result<(), Alarm> {
        let start = self.offset();
        self.rest = &self.rest[1..];
        self.block.label = Some(self.spaced_number().ok_or_else(|| self.missing_value(start))? as u32);
        Ok(())
    }

    /// A number is whole units with or without its point.
    fn ngc_word(&mut self, letter: char) -> Result<(), Alarm> {
        let start = self.offset();
        self.rest = &self.rest[1..];
        if !self.at_value() {
            return Err(self.missing_value(start));
        }
        let formula = self.ngc_value()?;
        let value = match *self.block.formula(formula) {
            [Term::Number(number)] => Value::Number(number, Form::Pointed),
            [Term::Number(number), Term::Negate] => Value::Number(-number, Form::Pointed),
            _ => Value::Formula(formula),
        };
        if matches!(value, Value::Number(number, _) if number.abs() >= 1e8) {
            return Err(self.refuse(&alarms::OUT_OF_RANGE, start, "a word holds eight digits before the point"));
        }
        self.push_word(letter, value, start)
    }

    fn setting(&mut self) -> Result<(), Alarm> {
        let start = self.offset();
        self.rest = &self.rest[1..];
        let target = match self.next_byte() {
            Some(b'<') => Target::Named(self.angled()?),
            _ => Target::Numbered(self.ngc_value()?),
        };
        if !self.take("=") {
            return Err(self.refuse(&alarms::BAD_STATEMENT, start, "`=` must follow the parameter"));
        }
        let value = self.ngc_value()?;
        self.block.ngc.assignments.push((target, value));
        Ok(())
    }
}
