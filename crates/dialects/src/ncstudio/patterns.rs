//! Hole patterns. Each hole is made as if a block named its X and Y, by whichever cycle is in force.

use std::f64::consts::TAU;

use language::kit::program::Form;
use language::kit::{Interpreter, Outcome, Required, Word, Words, task};
use model::alarm::catalogue::language as alarms;
use model::alarm::catalogue::milling::NO_HOLE_CYCLE;
use model::geometry::{Axis, Plane, Point};

const MOST_IN_A_ROW: f64 = 9999.0;
const MOST_HOLES: u32 = 100_000;

/// A count of holes, which is negative only where `signed`.
fn count(words: &Words, letter: char, signed: bool) -> Outcome<f64> {
    let count = words.within(letter, if signed { -MOST_IN_A_ROW } else { 0.0 }..=MOST_IN_A_ROW)?;
    let count = count.required(&format!("{letter}, the number of holes"))?;
    if count.round() == 0.0 || (count - count.round()).abs() > 1e-6 {
        return Err(words.refuse(letter, &alarms::OUT_OF_RANGE, "the number of holes is whole, and not 0"));
    }
    Ok(count.round())
}

fn angle(words: &Words) -> f64 {
    words.number('J').unwrap_or(0.0).to_radians()
}

/// G34
pub fn circle(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let holes = count(words, 'K', true)?;
    round(cnc, words, holes, TAU / holes.abs())
}

/// G36
pub fn arc(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let step = words.number('P').required("P, the angle between the holes")?.to_radians();
    round(cnc, words, count(words, 'K', true)?, step)
}

fn round(cnc: &mut Interpreter, words: &Words, holes: f64, step: f64) -> Outcome {
    let (radius, first) = (words.length('I').required("I, the radius")?, angle(words));
    make(cnc, words, holes.abs() as u32, |hole| {
        Point::from_angle(first - holes.signum() * step * f64::from(hole)) * radius
    })
}

/// G35
pub fn line(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let step = Point::from_angle(angle(words)) * words.length('I').required("I, the spacing")?;
    make(cnc, words, count(words, 'K', false)? as u32, |hole| step * f64::from(hole))
}

/// G37: to and fro along X, row by row.
pub fn grid(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let (columns, rows) = (count(words, 'P', false)? as u32, count(words, 'K', false)? as u32);
    let spacing =
        |letter, holes| words.length(letter).or((holes == 1).then_some(0.0)).required("I and J, the spacings");
    let step = Point::new(spacing('I', columns)?, spacing('J', rows)?);
    make(cnc, words, columns * rows, |hole| {
        let (row, along) = (hole / columns, hole % columns);
        let column = if row.is_multiple_of(2) { along } else { columns - 1 - along };
        step * Point::new(column.into(), row.into())
    })
}

/// `place` gives each hole from the block's X and Y.
fn make(cnc: &mut Interpreter, words: &Words, holes: u32, place: impl Fn(u32) -> Point) -> Outcome {
    if cnc.hole_cycle().is_none() {
        return Err(NO_HOLE_CYCLE.raise(""));
    } else if holes > MOST_HOLES {
        return Err(alarms::TOO_MANY_MOVES.raise(format!("a pattern has {MOST_HOLES} holes at most")));
    }
    let (origin, span) = (
        Plane::XY.project(cnc.target(words, &[Axis::Z, Axis::A, Axis::B, Axis::C]).unwrap_or(cnc.position())),
        words.blamed(),
    );
    cnc.later((0..holes).map(|hole| origin + place(hole)).map(|at| {
        task(move |cnc, words| {
            let from = if cnc.modes().incremental { Plane::XY.project(cnc.position()) } else { Point::ZERO };
            let written = (at - from) / cnc.modes().unit();
            let word = |letter, value| Word { letter, value, form: Form::Computed, span };
            cnc.run_part(words, &[word('X', written.x), word('Y', written.y)])
        })
    }));
    Ok(())
}
