//! The cycles that follow a finished shape: G70 to G73.

use language::kit::cycles::{self, Pattern, Roughing};
use language::kit::nose::{self, Nose, Side, Siding};
use language::kit::ops::nose::PROFILE_SIDE;
use language::kit::ops::profile::{self, Profile};
use language::kit::ops::roughing;
use language::kit::program::Block;
use language::kit::{Interpreter, Outcome, Words};
use model::alarm::catalogue::cycles::{DEPTH_OF_CUT, PATTERN_PASSES};
use model::alarm::catalogue::language as alarms;
use model::alarm::catalogue::seicos::BAD_SHAPE;
use model::command::{Feed, Move, Origin};
use model::geometry::{Axis, Plane, Vector, tip_toward};

use super::cycles::Radial;
use super::settings;

const MOST_BLOCKS: usize = 45;
/// How far, in mm, the shape may end from the start point's level through rounding.
const LEVEL: f64 = 0.001;

/// What can be told from the shape's text.
fn vet_shape(cnc: &Interpreter, words: &Words, finishing: bool) -> Outcome {
    let blocks = profile::locate(cnc, words, finishing)?;
    if words.number('P') == words.number('Q') {
        return Err(words.refuse('Q', &BAD_SHAPE, "P and Q name the same block"));
    }
    let (mut cursor, mut block, mut count) = (blocks.start, Block::default(), 0);
    while cursor < blocks.end {
        let origin = Origin { line: cursor.line, ..cnc.origin() };
        cnc.peek_block(&mut cursor, &mut block)?;
        count += usize::from(!block.is_empty());
        if block.statement.is_some() {
            return Err(BAD_SHAPE.raise("a macro statement").at(cnc.place(origin)));
        } else if count > MOST_BLOCKS {
            return Err(BAD_SHAPE.raise(format!("it has more than {MOST_BLOCKS} blocks")));
        }
    }
    Ok(())
}

fn trace(cnc: &mut Interpreter, words: &Words) -> Outcome<Profile> {
    vet_shape(cnc, words, false)?;
    profile::trace(cnc, words)
}

/// The nose keeps to the side of the shape on which the cycle starts.
fn side_of(start: Vector, moves: &[Move]) -> Option<Side> {
    let [start, first, last] = [start, moves.first()?.end, moves.last()?.end].map(|point| Plane::ZX.project(point));
    Side::of_sign((last - first).perp_dot(start - first))
}

/// The tip's path along the shape, if the tool is compensated.
fn compensated(cnc: &Interpreter, moves: &[Move], round_corner: bool) -> Outcome<Option<Vec<Move>>> {
    let (Some(nose), Some(side)) = (cnc.automatic_nose(), side_of(cnc.position(), moves)) else { return Ok(None) };
    let circle = cnc.nose_circle(&nose);
    let tip = tip_toward((Plane::ZX.project(circle.tip) / circle.radius).round());
    let nose = Nose { side, tip, round_corner, siding: Siding::Given, ..nose };
    let misfit = match nose::compensate(moves.iter().map(|step| (step.clone(), Some(nose)))) {
        Ok(path) => return Ok(Some(path)),
        Err(alarm) => alarm,
    };
    // A roughing insert is often too large for the shape's fillets, and leaves them to G70.
    cycles::tip_path(cnc.position(), moves, &circle)?.ok_or(misfit).map(Some)
}

/// G70
pub fn finish(cnc: &mut Interpreter, words: &Words) -> Outcome {
    Radial::of(cnc)?;
    vet_shape(cnc, words, true)?;
    let side = match cnc.automatic_nose() {
        Some(_) => side_of(cnc.position(), &profile::preview(cnc, words)?.moves),
        None => None,
    };
    cnc.flush()?;
    cnc.end_automatic_nose();
    cnc.note(PROFILE_SIDE, side.map(Side::sign));
    let outcome = profile::finish(cnc, words);
    cnc.note(PROFILE_SIDE, Some(0.0));
    outcome
}

/// The allowances U and W, and the further stock I and K.
fn stock(words: &Words, radial: Radial) -> (Vector, Vector) {
    let vector = |across: Option<f64>, along: Option<f64>| {
        Vector::ZERO.with(radial.axis, across.unwrap_or(0.0)).with(Axis::Z, along.unwrap_or(0.0))
    };
    let allowance = vector(words.along(radial.distance, radial.axis), words.length('W'));
    (allowance, vector(words.length(radial.amount), words.length('K')))
}

/// G71, and with `facing` G72.
pub fn rough(cnc: &mut Interpreter, words: &Words, facing: bool) -> Outcome {
    if !words.has_any("PQ") {
        return Err(alarms::NO_PROFILE.raise("this control's cycle is one block, with its depth in D"));
    }
    let radial = Radial::of(cnc)?;
    let depth = words.length('D').map(f64::abs).filter(|depth| *depth > 0.0 && *depth <= roughing::LARGEST_STEP);
    let depth = depth.ok_or_else(|| words.refuse('D', &DEPTH_OF_CUT, "it is D"))?;
    let (plane, (allowance, spare)) = (radial.plane(facing), stock(words, radial));
    let (plan, shape) = (roughing::plan(cnc, words, plane)?, trace(cnc, words)?);
    if (shape.moves[0].end - cnc.position())[plane.second].abs() < LEVEL {
        return Err(BAD_SHAPE.raise(format!("its first block does not move {}", plane.second)));
    }
    let short_by = shape.moves.last().map_or(0.0, |last| (last.end - cnc.position())[plane.second].abs());
    if short_by > LEVEL {
        return Err(BAD_SHAPE.raise(format!("it ends {short_by:.3} mm from the start point along {}", plane.second)));
    }
    let pockets = words.whole('R', 0..=1)? == Some(1) || shape.first_axes[radial.axis] && shape.first_axes[Axis::Z];
    let contour_pass = spare != Vector::ZERO || !settings(cnc).omit_shape_pass;
    let cycle = Roughing { depth, allowance, spare, pockets, contour_pass, monotonic: true, ..plan };
    if pockets {
        // Uncompensated, the back of the nose would cut into a pocket's near wall.
        let nose = cnc.automatic_nose().map(|nose| cnc.nose_circle(&nose));
        return roughing::run(cnc, &shape, &Roughing { nose, ..cycle });
    }
    match compensated(cnc, &shape.moves, true)? {
        Some(mut moves) if contour_pass => {
            roughing::run(cnc, &shape, &Roughing { contour_pass: false, ..cycle })?;
            for (index, step) in moves.iter_mut().enumerate() {
                let may_rapid = index == 0 && step.feed == Feed::Rapid && spare == Vector::ZERO;
                step.feed = if may_rapid { Feed::Rapid } else { cycle.feed };
            }
            let last_pass = Pattern { relief: Vector::ZERO, allowance, passes: 1, feed: cycle.feed };
            cnc.emit_cycle(cycles::repeat_pattern(cnc.position(), &moves, &last_pass)?)
        }
        _ => roughing::run(cnc, &shape, &cycle),
    }
}

/// G73
pub fn pattern(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let (allowance, relief) = stock(words, Radial::of(cnc)?);
    let shape = trace(cnc, words)?;
    let passes = words.whole('D', 0..=9999)?.ok_or_else(|| PATTERN_PASSES.raise("D is missing"))?;
    shape.note_roughing(cnc, None);
    let moves = compensated(cnc, &shape.moves, false)?.unwrap_or(shape.moves);
    let pattern = Pattern { relief, allowance, passes, feed: cnc.feed()? };
    cnc.emit_cycle(cycles::repeat_pattern(cnc.position(), &moves, &pattern)?)
}
