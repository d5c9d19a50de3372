//! NGC's expressions, read into the terms that all formulas share.

use model::alarm::Alarm;
use model::alarm::catalogue::language as alarms;

use crate::program::reader::Reader;
use crate::program::{Formula, Function, Operator, Span, Term};

/// The terms that only NGC has, or that it works out in a way of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ngc {
    /// The value of a `#<name>`, and whether it has one.
    Named(Span),
    Exists(Span),
    Floor,
    Ceiling,
    /// `ATAN[a]/[b]`, from -180° to 180°.
    Angle,
    Modulo,
    Equal,
    Unequal,
    Greater,
    GreaterOrEqual,
    Less,
    LessOrEqual,
    /// Of truths, not of bits.
    And,
    Or,
    Xor,
}

/// From the loosest binding to the tightest.
const LEVELS: [&[(&str, Term)]; 5] = [
    &[("AND", Term::Ngc(Ngc::And)), ("OR", Term::Ngc(Ngc::Or)), ("XOR", Term::Ngc(Ngc::Xor))],
    &[
        ("EQ", Term::Ngc(Ngc::Equal)),
        ("NE", Term::Ngc(Ngc::Unequal)),
        ("GT", Term::Ngc(Ngc::Greater)),
        ("GE", Term::Ngc(Ngc::GreaterOrEqual)),
        ("LT", Term::Ngc(Ngc::Less)),
        ("LE", Term::Ngc(Ngc::LessOrEqual)),
    ],
    &[("+", Term::Operator(Operator::Add)), ("-", Term::Operator(Operator::Subtract))],
    &[
        ("*", Term::Operator(Operator::Multiply)),
        ("/", Term::Operator(Operator::Divide)),
        ("MOD", Term::Ngc(Ngc::Modulo)),
    ],
    &[("**", Term::Operator(Operator::Power))],
];

const FUNCTIONS: [(&str, Term); 13] = [
    ("ABS", Term::Function(Function::Abs)),
    ("ACOS", Term::Function(Function::Acos)),
    ("ASIN", Term::Function(Function::Asin)),
    ("ATAN", Term::Ngc(Ngc::Angle)),
    ("COS", Term::Function(Function::Cos)),
    ("EXP", Term::Function(Function::Exp)),
    ("FIX", Term::Ngc(Ngc::Floor)),
    ("FUP", Term::Ngc(Ngc::Ceiling)),
    ("LN", Term::Function(Function::Ln)),
    ("ROUND", Term::Function(Function::Round)),
    ("SIN", Term::Function(Function::Sin)),
    ("SQRT", Term::Function(Function::Sqrt)),
    ("TAN", Term::Function(Function::Tan)),
];

impl Reader<'_> {
    /// A number, a parameter, a function or a bracket, with its sign.
    pub(super) fn ngc_value(&mut self) -> Result<Formula, Alarm> {
        self.record(|reader| reader.ngc_operand(0))
    }

    pub(super) fn at_value(&mut self) -> bool {
        let (next, before) = (self.next_byte(), self.rest);
        let found = matches!(next, Some(b'0'..=b'9' | b'.' | b'+' | b'-' | b'#' | b'['))
            || self.take("EXISTS")
            || self.take_one_of(&FUNCTIONS).is_some();
        self.rest = before;
        found
    }

    fn take_one_of(&mut self, spellings: &[(&str, Term)]) -> Option<Term> {
        spellings.iter().find(|(name, _)| self.take(name)).map(|(_, term)| *term)
    }

    fn ngc_level(&mut self, level: usize, depth: u8) -> Result<(), Alarm> {
        let Some(operators) = LEVELS.get(level) else { return self.ngc_operand(depth) };
        self.ngc_level(level + 1, depth)?;
        while let Some(operator) = self.take_one_of(operators) {
            self.ngc_level(level + 1, depth)?;
            self.block.terms.push(operator);
        }
        Ok(())
    }

    fn ngc_operand(&mut self, depth: u8) -> Result<(), Alarm> {
        self.check_size(depth)?;
        let (next, start) = (self.next_byte(), self.offset());
        let term = if let Some(b'0'..=b'9' | b'.') = next {
            Term::Number(self.spaced_number().ok_or_else(|| self.refuse(&alarms::MISPLACED_POINT, start, ""))?)
        } else if next == Some(b'[') {
            return self.ngc_bracket(depth);
        } else if self.take("+") {
            return self.ngc_operand(depth + 1);
        } else if self.take("-") {
            self.ngc_operand(depth + 1).map(|()| Term::Negate)?
        } else if self.take("#") {
            self.parameter(depth)?
        } else {
            self.ngc_function(depth)?
        };
        self.block.terms.push(term);
        Ok(())
    }

    fn parameter(&mut self, depth: u8) -> Result<Term, Alarm> {
        if self.next_byte() == Some(b'<') {
            return Ok(Term::Ngc(Ngc::Named(self.angled()?)));
        }
        self.ngc_operand(depth + 1).map(|()| Term::Variable)
    }

    fn ngc_bracket(&mut self, depth: u8) -> Result<(), Alarm> {
        let start = self.offset();
        if !self.take("[") {
            return Err(self.refuse(&alarms::BAD_BRACKETS, start, "a function's argument stands in [ ]"));
        }
        self.ngc_level(0, depth + 1)?;
        if self.take("]") {
            Ok(())
        } else {
            Err(self.refuse(&alarms::BAD_BRACKETS, start, "`]` is missing, or an operator"))
        }
    }

    fn ngc_function(&mut self, depth: u8) -> Result<Term, Alarm> {
        let start = self.offset();
        if self.take("EXISTS") {
            self.ngc_bracket(depth)?;
            return match self.block.terms.pop() {
                Some(Term::Ngc(Ngc::Named(name))) => Ok(Term::Ngc(Ngc::Exists(name))),
                _ => Err(self.refuse(&alarms::BAD_STATEMENT, start, "EXISTS takes one named parameter")),
            };
        }
        let Some(function) = self.take_one_of(&FUNCTIONS) else {
            return Err(self.refuse(
                &alarms::BAD_STATEMENT,
                start,
                "a number, a parameter, a function or [ must stand here",
            ));
        };
        self.ngc_bracket(depth)?;
        if function == Term::Ngc(Ngc::Angle) {
            if !self.take("/") {
                return Err(self.refuse(&alarms::BAD_STATEMENT, start, "write ATAN[a]/[b]"));
            }
            self.ngc_bracket(depth)?;
        }
        Ok(function)
    }
}
