//! Rapids, lines, arcs and dwells.

use std::f64::consts::TAU;

use language::kit::contour::{OffCircle, Sense, arc_by_centre, arc_by_radius};
use language::kit::ops::{contour, feeds};
use language::kit::{Feeds, Interpreter, Outcome, Words};
use model::alarm::catalogue::cycles::NO_RADIUS;
use model::alarm::catalogue::language as alarms;
use model::command::{Arc, Feed, Shape};
use model::geometry::{Axis, Plane, Point, Vector};

use super::{coordinates, tools};

const MOST_TURNS: f64 = 10_000.0;

fn target(cnc: &mut Interpreter, words: &Words) -> Outcome<Option<Vector>> {
    if words.has_g(53.0) {
        return coordinates::machine_target(cnc, words);
    }
    tools::take_up_offset(cnc, |axis| words.has(axis.letter()))?;
    Ok(cnc.target(words, &[]))
}

fn feed(cnc: &Interpreter, words: &Words) -> Outcome<Feed> {
    match cnc.settings().ncstudio.default_feed {
        Some(feed) if !words.has_g(905.0) => Ok(Feed::PerSecond(feed / 60.0)),
        _ => cnc.feed(),
    }
}

/// G903
pub fn fix_feed(cnc: &mut Interpreter, _: &Words) -> Outcome {
    cnc.fix_feed();
    Ok(())
}

/// G00. An F that stands alone is the cutting feed, even in this mode.
pub fn rapid(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let end = target(cnc, words)?;
    if end.is_none() && !cnc.block().names_motion {
        return feeds::set(cnc, words);
    }
    if words.has_g(903.0) {
        cnc.not_obeyed(words.blamed(), "under G903 the rapid override still acts");
    }
    if let Some(speed) = words.within('F', 0.0..=1e8)? {
        feeds::store(cnc, Feeds { rapid: speed * words.scale().unit, ..cnc.modes().feeds });
    }
    end.map_or(Ok(()), |end| cnc.cut(end, Shape::Line, Feed::Rapid, None))
}

/// G01
pub fn line(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let Some(end) = target(cnc, words)? else { return Ok(()) };
    cnc.cut(end, Shape::Line, feed(cnc, words)?, None)
}

/// G02 and G03. R beats I, J and K, and one that is too short makes a half circle.
pub fn arc(cnc: &mut Interpreter, words: &Words, sense: Sense) -> Outcome {
    let end = target(cnc, words)?;
    let (plane, start) = (cnc.plane(), cnc.position());
    let (radius, centre) = (words.length('R'), centre(cnc, words, plane));
    let Some(end) = end.or((radius.is_some() || centre.is_some()).then_some(start)) else { return Ok(()) };
    let tolerance = contour::arc_tolerance(cnc);
    let shape = match (radius, centre) {
        (Some(radius), _) => arc_by_radius(plane, start, end, radius, sense, f64::INFINITY)?,
        (None, Some(centre)) => arc_by_centre(plane, start, end, centre, sense, OffCircle::Refuse(tolerance))?,
        (None, None) => return Err(NO_RADIUS.raise("R is not carried over from the block before")),
    };
    let Shape::Arc(mut arc) = shape else {
        return Err(words.refuse('R', &NO_RADIUS, "R cannot give a whole circle"));
    };
    if plane == Plane::XY {
        wind(&mut arc, (end - start)[Axis::Z].abs(), words)?;
    }
    cnc.cut(end, Shape::Arc(arc), feed(cnc, words)?, None)
}

fn centre(cnc: &Interpreter, words: &Words, plane: Plane) -> Option<Point> {
    let (given, start) = (contour::offset_words(words, plane)?, plane.project(cnc.position()));
    if !cnc.settings().ncstudio.absolute_centres {
        return Some(start + given);
    }
    let is_given = |axis| words.has(coordinates::offset_letter(axis));
    Some(Point::select([plane.first, plane.second].map(is_given).into(), given, start))
}

/// Adds the whole turns that bring a helix nearest to the pitch K.
fn wind(arc: &mut Arc, rise: f64, words: &Words) -> Outcome {
    let Some(pitch) = words.length('K').map(f64::abs).filter(|pitch| *pitch > 0.0) else { return Ok(()) };
    let part = arc.sweep.abs() / TAU;
    let fewer = part + (rise / pitch - part).floor().max(0.0);
    let miss = |turns: f64| (rise / turns - pitch).abs();
    let turns = if miss(fewer + 1.0) < miss(fewer) { fewer + 1.0 } else { fewer };
    if turns > MOST_TURNS {
        return Err(words.refuse('K', &alarms::OUT_OF_RANGE, format!("a helix makes {MOST_TURNS} turns at most")));
    }
    arc.sweep = (turns * TAU).copysign(arc.sweep);
    Ok(())
}

/// G04
pub fn dwell(cnc: &mut Interpreter, words: &Words) -> Outcome {
    if words.has('X') {
        return Err(words.refuse('X', &alarms::STRAY_AXIS, "a dwell is given by P, in ms"));
    }
    feeds::dwell(cnc, words)
}
