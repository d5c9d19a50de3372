//! The return from the end of a profile to the cycle's start, without touching the profile.

use model::alarm::Alarm;
use model::alarm::catalogue::cycles::NO_WAY_BACK;
use model::command::{Command, Move};
use model::geometry::{Axis, NOISE, Plane, Point, Span, Vector};

use super::TURNING;
use super::reach::NoseCircle;
use super::route::Route;
use crate::contour::spans_of;

/// The way back may meet the profile this near to its own ends.
const AT_THE_END: f64 = 0.002;

/// After a finishing pass. `profile` begins with its approach move.
pub fn way_back(start: Vector, profile: &[Move], clearance: f64) -> Result<Vec<Command>, Alarm> {
    let mut route = Route::new(profile.last().map_or(start, |last| last.end));
    return_past(&mut route, profile, start, clearance)?;
    route.finish()
}

/// The tip's stops on that way for a compensated nose, whose centre stands at `centre`: all of it must clear the
/// `contour`. `None` if no simple way does, as when the cycle starts within a radius of the part.
pub fn nose_way_back(
    start: Vector,
    approach: &Move,
    contour: &[Move],
    nose: &NoseCircle,
    centre: Vector,
    clearance: f64,
) -> Option<Vec<Vector>> {
    let spans: Vec<Span> = contour.iter().flat_map(|step| spans_of(TURNING, step)).collect();
    let (from, to) = (TURNING.project(centre), TURNING.project(start - nose.tip));
    let outward = TURNING.project(approach.start - approach.end);
    let clears = |leg: &Span| {
        let mut gaps = spans.iter().map(|span| leg.closest(span)).map(|(own, theirs)| own.distance(theirs));
        gaps.all(|gap| gap > nose.radius - AT_THE_END)
    };
    let way = corners_where(&spans, [from, to], outward, nose.radius + clearance, clears).ok()?;
    Some(way.into_iter().map(|corner| TURNING.place(corner, centre) + nose.tip).chain([start]).collect())
}

pub(super) fn return_past(route: &mut Route, profile: &[Move], to: Vector, clearance: f64) -> Result<(), Alarm> {
    if let [approach, contour @ ..] = profile {
        let plane =
            if contour.iter().any(|step| step.start[Axis::Y] != step.end[Axis::Y]) { Y_TURNING } else { TURNING };
        let spans: Vec<Span> = contour.iter().flat_map(|step| spans_of(plane, step)).collect();
        let outward = plane.project(approach.start - approach.end);
        let (from, began) = (plane.project(route.at), plane.project(approach.start));
        // An approach with little or no infeed, as to a neck in the bar's own diameter, points along the part.
        let sunk: f64 = spans.iter().map(|span| began.y - span.to.y).sum();
        let sideways = Point::Y * if outward.y.abs() > NOISE { outward.y } else { sunk }.signum();
        let way = |to| {
            corners(&spans, from, to, outward, clearance).or_else(|_| corners(&spans, from, to, sideways, clearance))
        };
        // A start on the part's face lies within a shifted pass, so the tool leaves by that pass's own start.
        let as_it_came = |_| way(began).map(|way| [way, vec![began]].concat());
        for corner in way(plane.project(to)).or_else(as_it_came)? {
            route.rapid(plane.place(corner, route.at));
        }
    }
    route.rapid(to);
    Ok(())
}

const Y_TURNING: Plane = Plane { first: Axis::Z, second: Axis::Y };

/// The corners of the simplest way that is clear: straight, or out to a level beyond the whole
/// contour, along it and in again. `outward` points from the contour's first point into the air.
pub(super) fn corners(
    contour: &[Span],
    from: Point,
    to: Point,
    outward: Point,
    clearance: f64,
) -> Result<Vec<Point>, Alarm> {
    corners_where(contour, [from, to], outward, clearance, |_| true)
}

/// The same, among the ways of which every leg is `allowed`.
fn corners_where(
    contour: &[Span],
    [from, to]: [Point; 2],
    outward: Point,
    clearance: f64,
    allowed: impl Fn(&Span) -> bool,
) -> Result<Vec<Point>, Alarm> {
    // Prolonging the approach into the part closes it at the front, so that no way passes beneath.
    let front = contour.first().map(|first| Span::line(first.from, first.from - outward.normalize_or_zero() * 1e4));
    let clear = |corners: &[Point]| {
        let stops: Vec<Point> = [from].into_iter().chain(corners.iter().copied()).chain([to]).collect();
        stops.windows(2).map(|leg| Span::line(leg[0], leg[1])).filter(|leg| leg.length() > NOISE).all(|leg| {
            // The tool may back straight out along a last wall that it came down.
            let backs_out = |last: &&Span| last.bend.is_none() && leg.from == from && leg.holds(last.from);
            let wall_top = contour.last().filter(backs_out).map(|last| last.from);
            let harmless =
                |point: Point| [from, to].into_iter().chain(wall_top).any(|end| end.distance(point) < AT_THE_END);
            contour.iter().chain(&front).flat_map(|span| leg.crossings(span)).all(harmless) && allowed(&leg)
        })
    };
    if clear(&[]) {
        return Ok(Vec::new());
    }
    let points: Vec<Point> = contour.iter().flat_map(Span::quadrants).flat_map(|span| [span.from, span.to]).collect();
    let over = |index: usize| {
        let sunk: f64 = points.iter().map(|point| to[index] - point[index]).sum();
        let sign = if outward[index].abs() > NOISE { outward[index] } else { sunk }.signum();
        let highest = points.iter().map(|point| point[index] * sign).fold(f64::MIN, f64::max);
        let level = (highest + clearance.max(0.1)).max(to[index] * sign) * sign;
        [from, to].map(|mut corner| {
            corner[index] = level;
            corner
        })
    };
    let way = [over(1), over(0)].into_iter().find(|way| clear(way));
    way.map(Vec::from).ok_or_else(|| NO_WAY_BACK.raise(""))
}
