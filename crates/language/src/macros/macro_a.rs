//! Macro A: `G65 Hm P Q R`, one operation a block.

use model::alarm::catalogue::language as alarms;

use super::arithmetic::{bounded, function, operate};
use super::evaluate::label_number;
use super::system;
use crate::outcome::Interrupt;
use crate::program::{Function, Operator};
use crate::{Interpreter, Outcome, Words};

/// H81 to H86.
const COMPARISONS: [Operator; 6] = {
    use Operator::*;
    [Equal, Unequal, Greater, Less, GreaterOrEqual, LessOrEqual]
};

pub fn run(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let (p, q, r) = (words.number('P'), words.number('Q').unwrap_or(0.0), words.number('R').unwrap_or(0.0));
    let with = |operator, left, right| operate(operator, Some(left), Some(right));
    let result = match words.whole('H', 0..=9999)?.unwrap_or(0) {
        1 => q,
        2 => q + r,
        3 => q - r,
        4 => q * r,
        5 => with(Operator::Divide, q, r)?,
        11 => with(Operator::Or, q, r)?,
        12 => with(Operator::And, q, r)?,
        13 => with(Operator::Xor, q, r)?,
        21 => function(Function::Sqrt, q)?,
        22 => q.abs(),
        23 => with(Operator::Remainder, q, r)?,
        24 => function(Function::Bin, q)?,
        25 => function(Function::Bcd, q)?,
        26 => with(Operator::Divide, p.unwrap_or(0.0) * q, r)?,
        27 => q.hypot(r),
        31 => q * function(Function::Sin, r)?,
        32 => q * function(Function::Cos, r)?,
        33 => q * function(Function::Tan, r)?,
        34 => with(Operator::Bearing, q, r)?,
        code @ 81..=86 if with(COMPARISONS[code as usize - 81], q, r)? == 0.0 => return Ok(()),
        80..=86 => return cnc.flow.go_to_label(label_number(p)?),
        99 => return Err(system::alarm(cnc, p.unwrap_or(0.0))),
        code => return Err(words.refuse('H', &alarms::UNKNOWN_OPERATION, format!("H{code:02}"))),
    };
    store(cnc, words, result)
}

/// Writes an operation's result to the variable that P names.
pub fn store(cnc: &mut Interpreter, words: &Words, result: f64) -> Outcome {
    let target = words.variables.iter().find(|(letter, _)| *letter == 'P');
    let (_, number) =
        target.ok_or_else(|| words.refuse('P', &alarms::BAD_VARIABLE, "P names the result, as in P#101"))?;
    match cnc.write_variable(*number, Some(bounded(result)?)) {
        Ok(()) => Ok(()),
        Err(Interrupt::Alarm(alarm)) => Err(alarm),
        // P has been read like any word, which has already brought whatever live state it needs.
        Err(Interrupt::NeedsLive) => Err(alarms::READ_ONLY.raise(format!("#{number}"))),
    }
}
