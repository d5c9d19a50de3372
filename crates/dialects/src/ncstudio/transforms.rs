//! Scaling, rotation and mirroring. A change leaves the programmed point as it is, so the next move
//! ends at the image of its whole point, with the axes that it does not name.

use std::ops::RangeInclusive;
use std::sync::Arc;

use language::kit::contour::{Stage, Transform};
use language::kit::ops::coordinates;
use language::kit::ops::target::Given;
use language::kit::{Code, Group, Interpreter, Outcome, Required, Words};
use model::alarm::catalogue::language as alarms;
use model::alarm::catalogue::milling::{COMPENSATION_AT_SCALING, WHILE_SCALED};
use model::geometry::{Axis, Point, Vector};

use super::XYZ;
use super::coordinates::{offset_letter, replaced};

const FACTORS: RangeInclusive<f64> = 0.000_001..=99.999_999;
const MOST_STAGES: usize = 1000;

/// Changes the frame under the programmed point.
pub fn keeping_point(cnc: &mut Interpreter, change: impl FnOnce(&mut Interpreter) -> Outcome) -> Outcome {
    let point = cnc.position();
    change(cnc)?;
    cnc.assume_position(point);
    Ok(())
}

fn stages(cnc: &Interpreter) -> &[Stage] {
    cnc.modes().frame.transform.as_deref().map_or(&[], Transform::stages)
}

fn edit(cnc: &mut Interpreter, change: impl FnOnce(&mut Vec<Stage>)) -> Outcome {
    let mut stages = stages(cnc).to_vec();
    change(&mut stages);
    if stages.len() > MOST_STAGES {
        return Err(alarms::OUT_OF_RANGE.raise(format!("rotations nest {MOST_STAGES} deep; G69 ends each")));
    }
    let transform = (!stages.is_empty()).then(|| Arc::new(Transform::new(stages)));
    keeping_point(cnc, |cnc| cnc.reframe(|frame| frame.transform = transform))
}

fn is_turn(stage: &Stage) -> bool {
    matches!(stage, Stage::Turn { .. })
}

/// The centre and the factors in force.
fn scaling(cnc: &Interpreter) -> Option<(Vector, Vector)> {
    stages(cnc).iter().find_map(|stage| match *stage {
        Stage::Scale { centre, factors } => Some((centre, factors)),
        Stage::Turn { .. } => None,
    })
}

pub fn is_scaled(cnc: &Interpreter, axis: Axis) -> bool {
    scaling(cnc).is_some_and(|(_, factors)| factors[axis] != 1.0)
}

pub fn refuse_scaled(cnc: &Interpreter) -> Outcome {
    if XYZ.into_iter().any(|axis| is_scaled(cnc, axis)) { Err(WHILE_SCALED.raise("")) } else { Ok(()) }
}

/// G51
pub fn scale(cnc: &mut Interpreter, words: &Words) -> Outcome {
    if cnc.modes().side.is_some() {
        return Err(COMPENSATION_AT_SCALING.raise(""));
    }
    match (words.has('P'), words.has_any("IJK")) {
        (true, true) => return Err(words.refuse('P', &alarms::NOT_ALONE, "give P, or I, J and K")),
        (false, false) => return Err(alarms::MISSING_WORD.raise("P, or I, J and K: the factors")),
        _ => {}
    }
    let (centre, mut factors) = scaling(cnc).unwrap_or((Vector::ZERO, Vector::from_fn(|_| 1.0)));
    let (centre, common) = (replaced(cnc, words, centre), words.within('P', FACTORS)?);
    let mut unheeded = !words.has_any("XYZ");
    for axis in XYZ {
        let own = words.within(offset_letter(axis), FACTORS)?;
        if words.has(axis.letter()) {
            factors[axis] = own.or(common).unwrap_or(factors[axis]);
        } else {
            unheeded |= own.is_some();
        }
    }
    if unheeded {
        cnc.doubt(words, "G51 scales only the axes whose centre it names");
    }
    let scale = Stage::Scale { centre, factors };
    edit(cnc, |stages| match stages.iter_mut().find(|stage| !is_turn(stage)) {
        Some(earlier) => *earlier = scale,
        None => stages.push(scale),
    })
}

/// G50
pub fn unscale(cnc: &mut Interpreter, _: &Words) -> Outcome {
    edit(cnc, |stages| stages.retain(is_turn))
}

/// G68
pub fn rotate(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let (plane, angle) = (cnc.plane(), words.number('R').required("R, the angle")?.to_radians());
    let about = |axis| cnc.given(words, axis).map_or(cnc.position()[axis], Given::value);
    // The third of X, Y and Z lies along the axis of the rotation, and so cannot matter.
    words.allow("XYZ");
    let centre = Point::new(about(plane.first), about(plane.second));
    edit(cnc, |stages| stages.push(Stage::Turn { plane, centre, angle }))
}

/// G69
pub fn unrotate(cnc: &mut Interpreter, _: &Words) -> Outcome {
    if let Some(latest) = stages(cnc).iter().rposition(is_turn) {
        edit(cnc, |stages| {
            stages.remove(latest);
        })?;
    }
    if !stages(cnc).iter().any(is_turn) {
        cnc.record(Group::Rotation, Some(Code::of(69.0)));
    }
    Ok(())
}

/// G51.1
pub fn mirror(cnc: &mut Interpreter, words: &Words) -> Outcome {
    keeping_point(cnc, |cnc| coordinates::mirror(cnc, words))
}

/// G50.1
pub fn unmirror(cnc: &mut Interpreter, words: &Words) -> Outcome {
    keeping_point(cnc, |cnc| coordinates::unmirror(cnc, words))
}
