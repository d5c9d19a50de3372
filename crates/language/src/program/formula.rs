//! Formulas, read into postfix order so that evaluating them needs no recursion.

use model::alarm::Alarm;
use model::alarm::catalogue::language as alarms;

use super::reader::Reader;
use super::{Formula, Function, Operator, Term, tokens};

const DEEPEST_NESTING: u8 = 32;
const MOST_TERMS: usize = 2000;

/// From the loosest binding to the tightest; within a level, longer spellings first.
const LEVELS: [&[(&str, Operator)]; 3] = {
    use Operator::*;
    [
        &[
            ("EQ", Equal),
            ("NE", Unequal),
            ("GT", Greater),
            ("GE", GreaterOrEqual),
            ("LT", Less),
            ("LE", LessOrEqual),
            ("==", Equal),
            ("<>", Unequal),
            (">=", GreaterOrEqual),
            ("<=", LessOrEqual),
            (">", Greater),
            ("<", Less),
        ],
        &[("+", Add), ("-", Subtract), ("OR", Or), ("XOR", Xor)],
        &[("*", Multiply), ("/", Divide), ("AND", And), ("MOD", Remainder)],
    ]
};

/// A name may be cut down to its first two letters.
const FUNCTIONS: [(&str, Function); 16] = {
    use Function::*;
    [
        ("SIN", Sin),
        ("COS", Cos),
        ("TAN", Tan),
        ("ASIN", Asin),
        ("ACOS", Acos),
        ("ATAN", Atan),
        ("ATN", Atan),
        ("SQRT", Sqrt),
        ("ABS", Abs),
        ("ROUND", Round),
        ("FIX", Fix),
        ("FUP", Fup),
        ("LN", Ln),
        ("EXP", Exp),
        ("BIN", Bin),
        ("BCD", Bcd),
    ]
};

impl Reader<'_> {
    pub fn formula(&mut self) -> Result<Formula, Alarm> {
        self.record(|reader| reader.level(0, 0))
    }

    pub fn operand_formula(&mut self) -> Result<Formula, Alarm> {
        self.record(|reader| reader.operand(0))
    }

    /// The value of a word: `#1`, `-#1` or `[#1+2]`.
    pub fn word_formula(&mut self, start: u32) -> Result<Formula, Alarm> {
        let (rest, terms) = (self.rest, self.block.terms.len());
        let operand = self.operand_formula()?;
        if !self.rest.starts_with(['+', '-', '*', '/']) || self.at_line_comment() {
            return Ok(operand);
        }
        if !self.syntax.open_formulas {
            return Err(self.refuse(&alarms::BAD_BRACKETS, start, "a formula after an address stands in [ ]"));
        }
        self.rest = rest;
        self.block.terms.truncate(terms);
        self.record(|reader| reader.level(1, 0))
    }

    pub fn record(&mut self, read: impl FnOnce(&mut Self) -> Result<(), Alarm>) -> Result<Formula, Alarm> {
        self.rest = tokens::blanks(self.rest);
        let (first, start) = (self.block.terms.len() as u32, self.offset());
        read(self)?;
        Ok(Formula { first, end: self.block.terms.len() as u32, span: self.since(start) })
    }

    fn level(&mut self, level: usize, depth: u8) -> Result<(), Alarm> {
        let Some(operators) = LEVELS.get(level) else { return self.operand(depth) };
        self.level(level + 1, depth)?;
        while let Some(operator) = self.operator(operators) {
            self.level(level + 1, depth)?;
            self.block.terms.push(Term::Operator(operator));
        }
        Ok(())
    }

    fn operator(&mut self, operators: &[(&str, Operator)]) -> Option<Operator> {
        let before = self.rest;
        self.space();
        let more = !matches!(self.peek(), None | Some(b'\n' | b']')) && !self.at_line_comment();
        let found = more.then(|| operators.iter().find(|(name, _)| self.eat(name))).flatten();
        if found.is_none() {
            self.rest = before;
        }
        found.map(|(_, operator)| *operator)
    }

    pub fn check_size(&self, depth: u8) -> Result<(), Alarm> {
        if depth > DEEPEST_NESTING || self.block.terms.len() > MOST_TERMS {
            let limits = format!("the limits are {DEEPEST_NESTING} levels and {MOST_TERMS} terms in a block");
            return Err(self.refuse(&alarms::FORMULA_TOO_DEEP, self.offset(), limits));
        }
        Ok(())
    }

    fn operand(&mut self, depth: u8) -> Result<(), Alarm> {
        self.space();
        let start = self.offset();
        self.check_size(depth)?;
        if let Some((rest, number, _)) = tokens::number(self.rest) {
            self.rest = rest;
            self.block.terms.push(Term::Number(number));
            return Ok(());
        }
        if self.syntax.structured && self.structured_operand(depth)? {
            return Ok(());
        }
        let term = match self.peek() {
            Some(b'[') => return self.bracketed(depth, 1).map(drop),
            Some(b'#') => Some(Term::Variable),
            Some(b'-') => Some(Term::Negate),
            Some(b'+') => None,
            Some(letter) if letter.is_ascii_alphabetic() => return self.call(depth),
            _ => return Err(self.refuse(&alarms::BAD_STATEMENT, start, "a number, a variable or [ must stand here")),
        };
        self.rest = &self.rest[1..];
        self.operand(depth + 1)?;
        self.block.terms.extend(term);
        Ok(())
    }

    /// Reads `[a]`, or up to `most` formulas as in `[a,b]`, and returns how many there were.
    pub fn bracketed(&mut self, depth: u8, most: usize) -> Result<usize, Alarm> {
        let start = self.offset();
        if !self.eat("[") {
            return Err(self.refuse(&alarms::BAD_BRACKETS, start, "a function's argument stands in [ ]"));
        }
        for count in 1..=most {
            self.level(0, depth + 1)?;
            self.space();
            if self.eat("]") {
                return Ok(count);
            } else if !self.eat(",") {
                break;
            }
        }
        Err(self.refuse(&alarms::BAD_BRACKETS, start, "`]` is missing, or an operator"))
    }

    fn call(&mut self, depth: u8) -> Result<(), Alarm> {
        let start = self.offset();
        let (name, rest) = self.rest.split_at(self.rest.bytes().take_while(u8::is_ascii_alphabetic).count());
        self.rest = rest;
        let named = |full: &str| name.len() >= 2 && tokens::keyword(full, name).is_some();
        let function = FUNCTIONS.iter().find(|(full, _)| named(full)).map(|(_, function)| *function);
        if function.is_none() && !named("POW") {
            return Err(self.refuse(&alarms::BAD_STATEMENT, start, "there is no such function"));
        }
        self.rest = tokens::blanks(self.rest);
        let count = self.bracketed(depth, if matches!(function, None | Some(Function::Atan)) { 2 } else { 1 })?;
        let divisor = tokens::blanks(self.rest).strip_prefix('/').map(tokens::blanks).filter(|r| r.starts_with('['));
        let term = match (function, count, divisor) {
            (None, 2, _) => Term::Operator(Operator::Power),
            (None, ..) => return Err(self.refuse(&alarms::BAD_STATEMENT, start, "write POW[base,exponent]")),
            (Some(_), 2, _) => Term::Operator(Operator::Bearing),
            (Some(Function::Atan), _, Some(divisor)) => {
                self.rest = divisor;
                self.bracketed(depth, 1)?;
                Term::Operator(Operator::Bearing)
            }
            (Some(function), ..) => Term::Function(function),
        };
        self.block.terms.push(term);
        Ok(())
    }
}
