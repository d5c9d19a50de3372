//! Formulas with round brackets, radians and the operators of C, in the terms that all formulas share.

use std::f64::consts::PI;

use model::alarm::Alarm;
use model::alarm::catalogue::language::BAD_VARIABLE;
use model::alarm::catalogue::milling::BAD_EXPRESSION;

use crate::program::Function::*;
use crate::program::Operator::{self, *};
use crate::program::Term::{Function as Apply, Number, Operator as Join};
use crate::program::reader::Reader;
use crate::program::{Formula, Term, Vocabulary, tokens};

/// From the loosest binding to the tightest; within a level, longer spellings first.
const LEVELS: [&[(&str, Operator)]; 4] = [
    &[("&&", And), ("||", Or)],
    &[("==", Equal), ("!=", Unequal), (">=", GreaterOrEqual), ("<=", LessOrEqual), (">", Greater), ("<", Less)],
    &[("+", Add), ("-", Subtract)],
    &[("*", Multiply), ("/", Divide)],
];

/// The shared functions work in degrees.
const RADIAN: Term = Number(180.0 / PI);

/// What can stand before an operand, and the terms that then follow it.
const PREFIXES: [(&str, &[Term]); 15] = [
    ("-", &[Term::Negate]),
    ("+", &[]),
    ("!", &[Number(0.0), Join(Equal)]),
    ("SIN", &[RADIAN, Join(Multiply), Apply(Sin)]),
    ("COS", &[RADIAN, Join(Multiply), Apply(Cos)]),
    ("TG", &[RADIAN, Join(Multiply), Apply(Tan)]),
    ("CTG", &[RADIAN, Join(Multiply), Term::Negate, Number(90.0), Join(Add), Apply(Tan)]),
    ("ASIN", &[Apply(Asin), RADIAN, Join(Divide)]),
    ("ACOS", &[Apply(Acos), RADIAN, Join(Divide)]),
    ("ATG", &[Apply(Atan), RADIAN, Join(Divide)]),
    ("EXP", &[Apply(Exp)]),
    ("LOG", &[Apply(Ln)]),
    ("SQRT", &[Apply(Sqrt)]),
    ("INT", &[Apply(Floor)]),
    ("ABS", &[Apply(Abs)]),
];

impl Reader<'_> {
    pub(super) fn expression(&mut self, vocabulary: &Vocabulary) -> Result<Formula, Alarm> {
        let formula = self.record(|reader| reader.rank(vocabulary, 0, 0))?;
        // Such a bracket would otherwise be dropped as a comment.
        if self.peek() == Some(b'(') {
            return Err(self.refuse(&BAD_EXPRESSION, self.offset(), "an operator is missing before `(`"));
        }
        Ok(formula)
    }

    /// Turns the last value into 1 or 0.
    pub(super) fn make_truth(&mut self) {
        self.block.terms.extend([Number(0.0), Join(Unequal)]);
    }

    fn rank(&mut self, vocabulary: &Vocabulary, level: usize, depth: u8) -> Result<(), Alarm> {
        let Some(operators) = LEVELS.get(level) else { return self.factor(vocabulary, depth) };
        self.rank(vocabulary, level + 1, depth)?;
        loop {
            let before = self.rest;
            self.rest = tokens::blanks(before);
            let more = !self.at_line_comment();
            let Some(&(_, operator)) = operators.iter().find(|(name, _)| more && self.eat(name)) else {
                self.rest = before;
                return Ok(());
            };
            let logical = matches!(operator, And | Or);
            if logical {
                self.make_truth();
            }
            self.rank(vocabulary, level + 1, depth)?;
            if logical {
                self.make_truth();
            }
            self.block.terms.push(Join(operator));
        }
    }

    fn factor(&mut self, vocabulary: &Vocabulary, depth: u8) -> Result<(), Alarm> {
        self.rest = tokens::blanks(self.rest);
        self.check_size(depth)?;
        if let Some((rest, number, _)) = tokens::number(self.rest) {
            self.rest = rest;
            self.block.terms.push(Number(number));
        } else if self.peek() == Some(b'(') {
            self.enclosed(vocabulary, depth)?;
        } else if self.peek() == Some(b'#') {
            self.variable_number(vocabulary)?;
            self.block.terms.push(Term::Variable);
        } else if let Some((_, terms)) = PREFIXES.iter().find(|(name, _)| self.eat(name)) {
            self.factor(vocabulary, depth + 1)?;
            self.block.terms.extend(*terms);
        } else {
            let wanted = "a number, a variable, a function or `(` must stand here";
            return Err(self.refuse(&BAD_EXPRESSION, self.offset(), wanted));
        }
        Ok(())
    }

    pub(super) fn enclosed(&mut self, vocabulary: &Vocabulary, depth: u8) -> Result<(), Alarm> {
        self.rest = tokens::blanks(self.rest);
        let start = self.offset();
        if !self.eat("(") {
            return Err(self.refuse(&BAD_EXPRESSION, start, "a condition stands in ( )"));
        }
        self.rank(vocabulary, 0, depth + 1)?;
        self.rest = tokens::blanks(self.rest);
        if self.eat(")") { Ok(()) } else { Err(self.refuse(&BAD_EXPRESSION, start, "`)` is missing, or an operator")) }
    }

    /// Reads `#12` or `#NAME`, and leaves the variable's number as a term.
    pub(super) fn variable_number(&mut self, vocabulary: &Vocabulary) -> Result<(), Alarm> {
        let (start, after) = (self.offset(), &self.rest[1..]);
        let number = if let Some((rest, number, _)) = tokens::number(after) {
            self.rest = rest;
            Some(number).filter(|number| number.fract() == 0.0 && *number <= f64::from(Vocabulary::LAST_NUMBERED))
        } else {
            self.rest = after.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '.'));
            let name = &after[..after.len() - self.rest.len()];
            vocabulary.names.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, at)| f64::from(*at))
        };
        let unknown = || self.refuse(&BAD_VARIABLE, start, &self.source.text()[self.since(start).range()]);
        let number = number.ok_or_else(unknown)?;
        self.block.terms.push(Number(number));
        Ok(())
    }
}
