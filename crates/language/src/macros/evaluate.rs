//! Works out formulas, and runs macro statements.

use model::alarm::catalogue::language as alarms;
use smallvec::SmallVec;

use super::arithmetic;
use crate::dialect::Role;
use crate::outcome::Interrupt;
use crate::program::{Block, Form, Formula, Function, RawWord, Statement, Term, Value};
use crate::words::Word;
use crate::{Code, Interpreter, Outcome, Words};

/// The largest value that a word takes from a formula.
const LARGEST_WORD: f64 = 1e8;

impl Interpreter {
    /// `None` is a null variable. In arithmetic, it counts as 0. ROUND gives multiples of `step`.
    fn evaluate(&self, terms: &[Term], step: f64) -> Result<Option<f64>, Interrupt> {
        let mut stack = SmallVec::<[Option<f64>; 16]>::new();
        for term in terms {
            let mut pop = || stack.pop().flatten();
            let value = match *term {
                Term::Number(number) => Some(number),
                Term::Variable => self.read_variable(variable_number(pop())?)?,
                Term::Name(name) => self.read_name(name)?,
                Term::Query(query) => self.answer(query, pop())?,
                Term::Ngc(term) => Some(self.ngc_term(term, pop)?),
                Term::Negate => pop().map(|value| -value),
                Term::Function(Function::Round) => {
                    Some(arithmetic::function(Function::Round, pop().unwrap_or(0.0) / step)? * step)
                }
                Term::Function(function) => Some(arithmetic::function(function, pop().unwrap_or(0.0))?),
                Term::Operator(operator) => {
                    let right = pop();
                    Some(arithmetic::operate(operator, pop(), right)?)
                }
            };
            stack.push(value.map(arithmetic::bounded).transpose()?);
        }
        Ok(stack.pop().flatten())
    }

    pub(super) fn value_of(&self, block: &Block, formula: Formula, words: &Words) -> Result<Option<f64>, Interrupt> {
        words.point_at(formula.span);
        self.evaluate(block.formula(formula), 1.0)
    }

    /// Whether the block's condition is true, or it has none.
    pub(crate) fn holds(&self, block: &Block, words: &Words) -> Result<bool, Interrupt> {
        let Some(condition) = block.condition else { return Ok(true) };
        Ok(self.value_of(block, condition, words)?.is_some_and(|value| value != 0.0))
    }

    /// What ROUND rounds to in the word with this letter. A macro call's arguments are plain numbers.
    fn rounding_step(&self, block: &Block, letter: char) -> f64 {
        let calls = |word: &RawWord| match (word.letter, word.value) {
            ('G', Value::Number(number, _)) => {
                self.dialect.g_code(Code::of(number)).is_some_and(|entry| entry.role == Role::Call)
            }
            _ => false,
        };
        if !self.dialect.rules.rounds_to_increment || block.words.iter().any(calls) {
            return 1.0;
        }
        let scale = self.scale();
        match letter {
            'X' | 'Y' | 'Z' | 'U' | 'V' | 'W' | 'I' | 'J' | 'K' | 'R' | 'c' | 'r' => scale.increment / scale.unit,
            'A' | 'B' | 'C' | 'H' | 'a' => scale.angle_increment,
            _ => 1.0,
        }
    }

    /// A word that names a null variable is left out.
    pub(crate) fn evaluate_words(&self, block: &Block, words: &mut Words) -> Result<(), Interrupt> {
        for raw in &block.words {
            let (value, form) = match raw.value {
                Value::Number(value, form) => (Some(value), form),
                Value::Formula(formula) => {
                    if let [number @ .., Term::Variable] = block.formula(formula) {
                        words.point_at(raw.span);
                        words.variables.push((raw.letter, variable_number(self.evaluate(number, 1.0)?)?));
                    }
                    words.point_at(formula.span);
                    (self.evaluate(block.formula(formula), self.rounding_step(block, raw.letter))?, Form::Computed)
                }
            };
            match value {
                Some(value) if value.abs() >= LARGEST_WORD => {
                    return Err(alarms::OUT_OF_RANGE.raise(format!("{} comes to {value:e}", raw.letter)).into());
                }
                Some(value) => words.push(Word { letter: raw.letter, value, form, span: raw.span }),
                None => {}
            }
        }
        Ok(())
    }

    pub(crate) fn run_statement(
        &mut self,
        block: &Block,
        statement: Statement,
        words: &Words,
    ) -> Result<(), Interrupt> {
        if !self.dialect.rules.statements {
            return Err(alarms::BAD_STATEMENT.raise(format!("`{}` has only G65 H", self.dialect.name)).into());
        }
        let holds = self.holds(block, words)?;
        match statement {
            Statement::Do(number) => self.flow.enter_loop(number, holds)?,
            Statement::Choose { then, otherwise } => self.enter_branch(if holds { then } else { otherwise })?,
            Statement::If if !holds => self.leave_branch(true)?,
            Statement::Else { .. } => self.leave_branch(false)?,
            Statement::If | Statement::EndIf => {}
            _ if !holds => {}
            Statement::End(number) => self.flow.end_loop(number)?,
            Statement::Goto(label) => self.flow.go_to_label(label_number(self.value_of(block, label, words)?)?)?,
            Statement::Assign { variable, value } => {
                let value = self.value_of(block, value, words)?;
                let number = variable_number(self.value_of(block, variable, words)?)?;
                self.write_variable(number, value)?;
            }
            Statement::AssignName { name, value } => self.write_name(name, self.value_of(block, value, words)?)?,
            Statement::Output(printing) => self.print(block, printing, words)?,
        }
        Ok(())
    }
}

pub fn variable_number(value: Option<f64>) -> Outcome<u32> {
    let number = value.unwrap_or(0.0).round();
    if (0.0..1e8).contains(&number) { Ok(number as u32) } else { Err(alarms::BAD_VARIABLE.raise(format!("#{number}"))) }
}

pub fn label_number(value: Option<f64>) -> Outcome<u32> {
    match value.map(f64::round) {
        Some(number @ 0.0..1e8) => Ok(number as u32),
        _ => Err(alarms::NO_LABEL.raise("the target is null or negative")),
    }
}
