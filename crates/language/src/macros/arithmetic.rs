//! Macro arithmetic. Angles are in degrees.

use model::alarm::catalogue::language as alarms;

use crate::Outcome;
use crate::program::{Function, Operator};

/// Programs are written for decimal arithmetic of eight digits or so, in which ten steps of 0.1 make 1.
/// Numbers that agree to this share of their size are therefore equal.
const NOISE: f64 = 1e-11;
const LARGEST: f64 = 1e47;

pub fn bounded(value: f64) -> Outcome<f64> {
    if value.abs() <= LARGEST { Ok(value) } else { Err(alarms::OVERFLOW.raise("")) }
}

fn is_equal(left: f64, right: f64) -> bool {
    (left - right).abs() <= NOISE * left.abs().max(right.abs()).max(1.0)
}

fn without_noise(value: f64) -> f64 {
    if is_equal(value, value.round()) { value.round() } else { value }
}

pub fn function(function: Function, argument: f64) -> Outcome<f64> {
    let refuse = |kind: &'static model::alarm::Kind| Err(kind.raise(format!("the argument is {argument}")));
    let clean = without_noise(argument);
    Ok(match function {
        Function::Sin => without_noise(argument.to_radians().sin()),
        Function::Cos => without_noise(argument.to_radians().cos()),
        Function::Tan if clean.rem_euclid(180.0) == 90.0 => return refuse(&alarms::BAD_TANGENT),
        Function::Tan => without_noise(argument.to_radians().tan()),
        Function::Asin | Function::Acos if clean.abs() > 1.0 => return refuse(&alarms::BAD_ARC_SINE),
        Function::Asin => clean.asin().to_degrees(),
        Function::Acos => clean.acos().to_degrees(),
        Function::Atan => argument.atan().to_degrees(),
        Function::Sqrt if clean < 0.0 => return refuse(&alarms::BAD_ROOT),
        Function::Sqrt => argument.max(0.0).sqrt(),
        Function::Abs => argument.abs(),
        Function::Round => argument.round(),
        Function::Floor => clean.floor(),
        Function::Fix => clean.trunc(),
        Function::Fup => clean.abs().ceil().copysign(argument),
        Function::Ln if argument <= 0.0 => return refuse(&alarms::BAD_LOGARITHM),
        Function::Ln => argument.ln(),
        Function::Exp => argument.exp(),
        Function::Bin => return rebase(argument, 16, 10),
        Function::Bcd => return rebase(argument, 10, 16),
    })
}

/// Keeps a number's digits and changes its base: binary-coded decimal is decimal digits in base 16.
fn rebase(value: f64, from: u64, to: u64) -> Outcome<f64> {
    let (mut rest, mut result, mut weight) = (value.round() as u32 as u64, 0, 1);
    let mut sound = (0.0..=f64::from(u32::MAX)).contains(&value);
    while rest > 0 {
        sound &= rest % from < 10;
        (result, weight, rest) = (result + rest % from * weight, weight * to, rest / from);
    }
    if sound { Ok(result as f64) } else { Err(alarms::OUT_OF_RANGE.raise(format!("{value} has no such form"))) }
}

/// A comparison gives 1 or 0. Only EQ and NE tell null from zero.
pub fn operate(operator: Operator, left: Option<f64>, right: Option<f64>) -> Outcome<f64> {
    let (a, b) = (left.unwrap_or(0.0), right.unwrap_or(0.0));
    let equal = is_equal(a, b);
    let identical = equal && left.is_some() == right.is_some();
    let bits = |join: fn(i64, i64) -> i64| join(a.round() as i64, b.round() as i64) as f64;
    Ok(match operator {
        Operator::Add => a + b,
        Operator::Subtract => a - b,
        Operator::Multiply => a * b,
        Operator::Divide | Operator::Remainder if b == 0.0 => return Err(alarms::DIVISION_BY_ZERO.raise("")),
        Operator::Divide => a / b,
        Operator::Remainder => a - without_noise(a / b).trunc() * b,
        Operator::And => bits(|a, b| a & b),
        Operator::Or => bits(|a, b| a | b),
        Operator::Xor => bits(|a, b| a ^ b),
        Operator::Equal => identical.into(),
        Operator::Unequal => (!identical).into(),
        Operator::Greater => (a > b && !equal).into(),
        Operator::GreaterOrEqual => (a > b || equal).into(),
        Operator::Less => (a < b && !equal).into(),
        Operator::LessOrEqual => (a < b || equal).into(),
        Operator::Bearing => a.atan2(b).to_degrees().rem_euclid(360.0),
        Operator::Power => a.powf(b),
    })
}
