//! Rapids, lines, arcs and probing, and what sets their pace.

use std::f64::consts::TAU;

use language::kit::contour::{Corner, OffCircle, Sense, arc_by_centre, arc_by_radius};
use language::kit::ops::{contour, feeds, skip};
use language::kit::{Code, Feeds, Group, Interpreter, Outcome, Required, Slot, Words, system, task};
use model::alarm::catalogue::cycles::NO_RADIUS;
use model::alarm::catalogue::language as alarms;
use model::alarm::catalogue::linuxcnc::UNUSED_WORD;
use model::command::{Command, Feed, Move, Shape, Skip};
use model::config::program::Units;
use model::geometry::{Axis, NOISE, PerAxis, Plane, Point, Vector};

use super::tools;

/// Where the last probing move ended, in work coordinates, and whether it met its signal.
pub const PROBED_AT: PerAxis<Slot> =
    PerAxis([Slot("probe X"), Slot("probe Z"), Slot("probe Y"), Slot("probe C"), Slot("probe A"), Slot("probe B")]);
pub const PROBE_MET: Slot = Slot("probe met");
/// In mm: how far R may fall short of half the chord.
const SHORT_RADIUS: f64 = 0.002;

pub fn is_in_force(cnc: &Interpreter, group: Group, number: f64) -> bool {
    cnc.modes().code(group) == Some(Code::of(number))
}

/// G53
pub fn check_machine_move(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let motion = [0.0, 1.0, 2.0, 3.0].into_iter().find(|code| words.has_g(*code)).map(Code::of);
    let straight =
        motion.or(cnc.modes().code(Group::Motion).filter(|_| cnc.hole_cycle().is_none())) <= Some(Code::of(1.0));
    if !straight || words.has_g(91.0) || cnc.modes().incremental && !words.has_g(90.0) {
        return Err(alarms::NOT_ALONE.raise("G53 goes with G00 or G01, under G90"));
    }
    if words.has_g(40.0) { Ok(()) } else { tools::require_no_compensation(cnc) }
}

/// In a profile, A and C break the corner, and U and W are distances.
fn target(cnc: &mut Interpreter, words: &Words) -> Option<Vector> {
    if cnc.is_tracing() {
        let step =
            words.has_any("UW").then(|| Vector::xz(words.across('U').unwrap_or(0.0), words.length('W').unwrap_or(0.0)));
        let end = cnc.target(words, &[Axis::A, Axis::C]).or(step.map(|_| cnc.position()));
        return end.map(|end| end + step.unwrap_or_default());
    }
    let end = cnc.target(words, &[])?;
    let offset = if words.has_g(53.0) { cnc.modes().offset() } else { Vector::ZERO };
    Some(Vector::from_fn(|axis| end[axis] - if words.has(axis.letter()) { offset[axis] } else { 0.0 }))
}

fn corner(cnc: &Interpreter, words: &Words) -> Option<Corner> {
    cnc.is_tracing()
        .then(|| words.length('A').map(Corner::Round).or_else(|| words.length('C').map(Corner::Chord)))
        .flatten()
}

pub fn rapid(cnc: &mut Interpreter, words: &Words) -> Outcome {
    target(cnc, words).map_or(Ok(()), |end| cnc.cut(end, Shape::Line, Feed::Rapid, corner(cnc, words)))
}

pub fn line(cnc: &mut Interpreter, words: &Words) -> Outcome {
    target(cnc, words).map_or(Ok(()), |end| cut(cnc, words, end, Shape::Line))
}

fn cut(cnc: &mut Interpreter, words: &Words, end: Vector, shape: Shape) -> Outcome {
    tools::check_changed(cnc, words);
    let feed = if is_in_force(cnc, Group::Feed, 93.0) && !cnc.is_tracing() {
        let times_a_minute = words.number('F').filter(|times| *times > 0.0);
        let times_a_minute = times_a_minute.ok_or_else(|| alarms::NO_FEED.raise("under G93 each cut has its own F"))?;
        let points = Move { shape: shape.clone(), ..Move::line(cnc.position(), end, Feed::Rapid) }.polyline(0.0001);
        let length: f64 = points.windows(2).map(|pair| (pair[1] - pair[0]).feed_length()).sum();
        Feed::PerSecond(length.max(NOISE) * times_a_minute / 60.0)
    } else {
        cnc.feed()?
    };
    cnc.cut(end, shape, feed, corner(cnc, words))
}

/// The feed of a cycle, for which inverse time has no meaning.
pub fn cycle_feed(cnc: &mut Interpreter, words: &Words) -> Outcome<Feed> {
    tools::check_changed(cnc, words);
    if is_in_force(cnc, Group::Feed, 93.0) {
        Err(alarms::NO_FEED.raise("a cycle cannot run under G93"))
    } else {
        cnc.feed()
    }
}

pub fn arc(cnc: &mut Interpreter, words: &Words, sense: Sense) -> Outcome {
    let (plane, start) = (cnc.plane(), cnc.position());
    let (radius, centre) = (words.length('R'), centre(cnc, words, plane)?);
    let Some(end) = target(cnc, words).or(centre.map(|_| start)) else { return Ok(()) };
    let mut shape = match (radius, centre) {
        (Some(_), Some(_)) => return Err(words.refuse('R', &alarms::NOT_ALONE, "an arc has a radius or a centre")),
        (Some(_), None) if plane.project(end - start).length() < NOISE => {
            return Err(words.refuse('R', &NO_RADIUS, "a full circle needs its centre"));
        }
        (Some(radius), None) => arc_by_radius(plane, start, end, radius, sense, SHORT_RADIUS)?,
        (None, Some(centre)) => {
            let tolerance = tolerance(cnc, centre.distance(plane.project(start)));
            arc_by_centre(plane, start, end, centre, sense, OffCircle::Refuse(tolerance))?
        }
        (None, None) => return Err(NO_RADIUS.raise("")),
    };
    if let Shape::Arc(arc) = &mut shape {
        arc.sweep += sense.sign() * TAU * f64::from(words.whole('P', 1..=1000)?.unwrap_or(1) - 1);
    }
    cut(cnc, words, end, shape)
}

/// I is a radius under G07 too.
fn centre(cnc: &Interpreter, words: &Words, plane: Plane) -> Outcome<Option<Point>> {
    let letters = [('I', Axis::X), ('J', Axis::Y), ('K', Axis::Z)];
    if let Some((letter, _)) = letters.iter().find(|(letter, axis)| words.has(*letter) && !plane.holds(*axis)) {
        return Err(words.refuse(*letter, &UNUSED_WORD, format!("this arc lies in {}{}", plane.first, plane.second)));
    }
    let Some(given) = contour::offset_words(words, plane) else { return Ok(None) };
    if !is_in_force(cnc, Group::Centres, 90.1) {
        return Ok(Some(plane.project(cnc.position()) + given));
    }
    let whole = letters.iter().filter(|(letter, _)| words.has(*letter)).count() == 2;
    whole.then_some(Some(given)).required("under G90.1, both coordinates of the centre")
}

/// How far an arc may end off its circle, in mm.
fn tolerance(cnc: &Interpreter, radius: f64) -> f64 {
    let rounding: f64 = if cnc.modes().units == Units::Inch { 0.0718 } else { 0.0283 };
    cnc.settings().arc_tolerance.unwrap_or(rounding.max((0.001 * radius).min(0.5)))
}

/// G80
pub fn none(cnc: &mut Interpreter, words: &Words) -> Outcome {
    if cnc.names_an_axis(words) { Err(alarms::STRAY_AXIS.raise("G80 is in force")) } else { Ok(()) }
}

pub fn dwell(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let seconds = words.within('P', 0.0..=99_999.0)?.required("P, the seconds")?;
    cnc.emit(Command::Dwell { seconds })
}

/// Each of G93, G94 and G95 ends the feed in force.
pub fn select_feed(cnc: &mut Interpreter, by_turn: bool) -> Outcome {
    feeds::store(cnc, Feeds { by_turn, ..Feeds::default() });
    Ok(())
}

/// G64. P and Q only allow a deviation, so keeping nearer than they ask needs no word.
pub fn blend(cnc: &mut Interpreter, words: &Words) -> Outcome {
    words.allow("Q");
    let kept = cnc.setup().tolerance;
    if words.length('P').is_some_and(|asked| asked > 0.0 && asked < 0.999 * kept) {
        cnc.not_obeyed(
            words.blamed(),
            format!("corners are rounded by up to {kept} mm, which is more than P; see motion.tolerance"),
        );
    }
    cnc.set(|modes| modes.exact_stop = false)
}

pub fn probe(cnc: &mut Interpreter, words: &Words, insists: bool) -> Outcome {
    let Some(end) = cnc.target(words, &[]) else { return Ok(()) };
    cycle_feed(cnc, words)?;
    skip::run(cnc, end, Skip::Signal, insists)?;
    cnc.later([task(|cnc, _| {
        let at = system::skip_position(cnc);
        Axis::ALL.into_iter().try_for_each(|axis| cnc.keep(PROBED_AT[axis], at[axis]))?;
        Ok(cnc.keep(PROBE_MET, cnc.last_live().skipped_at.is_some().into())?)
    })]);
    Ok(())
}
