//! The words of arcs, and of the roughing and pecking cycles.

use language::kit::contour::{OffCircle, Sense, arc_by_centre};
use language::kit::cycles::{FACING, Roughing};
use language::kit::ops::profile::{self, Profile};
use language::kit::ops::{contour, grooves, program, roughing};
use language::kit::{Interpreter, Outcome, Words};
use model::alarm::catalogue::economy::{END_OFF_CIRCLE, NEGATIVE_RADIUS, PROFILE_APPROACH};
use model::alarm::catalogue::language as alarms;
use model::command::Shape;
use model::geometry::Plane;

/// The control never checks the end of an I/K arc: it follows the circle, and then goes straight there.
pub fn arc(cnc: &mut Interpreter, words: &Words, sense: Sense) -> Outcome {
    let (plane, start) = (cnc.plane(), cnc.position());
    let offset = match (words.length('R'), contour::offset_words(words, plane)) {
        (Some(..0.0), _) => return Err(words.refuse('R', &NEGATIVE_RADIUS, "")),
        (None, Some(offset)) => offset,
        _ => return contour::arc(cnc, words, &[], sense, None),
    };
    let (end, centre) = (cnc.target(words, &[]).unwrap_or(start), plane.project(start) + offset);
    let (reach, feed) = (plane.project(end) - centre, cnc.feed()?);
    let miss = (reach.length() - offset.length()).abs();
    if miss <= contour::arc_tolerance(cnc) {
        return contour::arc(cnc, words, &[], sense, None);
    }
    cnc.warn(words.blamed(), END_OFF_CIRCLE.raise(format!("by {miss:.3} mm")));
    // Neither a tool nose nor a roughing cycle can follow the little step, so there the arc gives way.
    let smooth = cnc.modes().side.is_some() || cnc.in_profile();
    let arc_end = if smooth { end } else { plane.place(centre + reach.normalize_or_zero() * offset.length(), end) };
    cnc.cut(arc_end, arc_by_centre(plane, start, arc_end, centre, sense, OffCircle::MoveCentre)?, feed, None)?;
    if smooth { Ok(()) } else { cnc.cut(end, Shape::Line, feed, None) }
}

fn trace(cnc: &mut Interpreter, words: &Words) -> Outcome<Profile> {
    profile::trace(cnc, words)?.in_strict_form(cnc, words)
}

/// G71 and G72
pub fn rough(cnc: &mut Interpreter, words: &Words, plane: Plane) -> Outcome {
    if roughing::is_first_block(words) {
        return roughing::set_depth(cnc, words, if plane == FACING && words.has('W') { 'W' } else { 'U' });
    }
    let (plan, profile) = (roughing::plan(cnc, words, plane)?, trace(cnc, words)?);
    if profile.first_axes[plane.first] {
        return Err(PROFILE_APPROACH.raise("").at(cnc.place(profile.first_origin)));
    }
    roughing::run(cnc, &profile, &Roughing { monotonic: true, ..plan })
}

/// G73
pub fn pattern(cnc: &mut Interpreter, words: &Words) -> Outcome {
    if !roughing::is_first_block(words) {
        let profile = trace(cnc, words)?;
        return roughing::run_pattern(cnc, words, &profile, 1);
    }
    let passes = words.number('R').map(|thousands| thousands * 1000.0);
    if let Some(passes @ 1000.0..) = passes {
        cnc.doubt(words, format!("this makes {passes:.0} passes; three passes are R0.003"));
    }
    roughing::set_pattern(cnc, words.length('U'), words.length('W'), passes)
}

/// A depth in µm, which has neither a sign nor decimals; in mm.
pub fn microns(words: &Words, letter: char) -> Outcome<Option<f64>> {
    words.whole(letter, program::NUMBERS).map(|_| words.steps(letter))
}

/// G74 and G75
pub fn groove(cnc: &mut Interpreter, words: &Words, plane: Plane) -> Outcome {
    if !cnc.names_an_axis(words) {
        return grooves::set_retract(cnc, words);
    }
    if !cnc.names(words, plane.first) {
        return Err(if plane == FACING { &alarms::NO_GROOVE_DEPTH } else { &alarms::NO_FACE_GROOVE_DEPTH }.raise(""));
    }
    grooves::run(cnc, words, plane, microns(words, 'P')?, microns(words, 'Q')?, words.length('R').unwrap_or(0.0))
}
