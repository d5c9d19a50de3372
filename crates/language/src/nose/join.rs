//! How the nose gets from one move to the next.

use std::f64::consts::{FRAC_PI_2, PI};

use model::geometry::{NOISE, Point, Span, angle_between};

use super::Nose;
use super::track::{Mark, SLACK, Spans, Track, mitre};

/// Up to this angle two moves count as tangent, and their parallels are simply made to meet.
const TANGENT: f64 = 0.02;
/// Within this angle of a half turn, a move goes straight back.
const REVERSAL: f64 = 1e-6;

/// Which of two moves is too small for the nose to get into the corner between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Misfit {
    Before,
    After,
}

fn bare_turn(before: &Track, after: &Track) -> f64 {
    angle_between(before.last().heading(1.0), after.first().heading(0.0))
}

pub fn reverses(before: &Track, after: &Track) -> bool {
    bare_turn(before, after).abs() > PI - REVERSAL
}

/// The angle by which the contour turns left at the corner.
pub fn turn(before: &Track, after: &Track) -> f64 {
    let turn = bare_turn(before, after);
    let curl = [before.last(), after.first()].map(|span| span.sweep() / span.length()).iter().sum::<f64>();
    match turn.abs() {
        // At a cusp, rounding decides the angle's sign. The arcs say which side the next move lies on.
        size if size > PI - TANGENT && curl.abs() > NOISE => -size * curl.signum(),
        _ if reverses(before, after) => -PI * after.left.signum(),
        _ => turn,
    }
}

/// Whether the contour turns toward the nose, so that the parallels cross short of the corner.
pub fn is_inside(before: &Track, after: &Track) -> bool {
    turn(before, after) * after.left > 0.0
}

/// Fits the end of one track to the start of the next, and returns what has to go between them.
pub fn join(before: &mut Track, after: &mut Track, round: bool) -> Result<Spans, Misfit> {
    let (corner, left, turn) = (after.first().from, after.left, turn(before, after));
    let (arriving, leaving) = (before.last().heading(1.0), after.first().heading(0.0));
    if (before.left - left).abs() > NOISE {
        return Ok(change_sides(before, after));
    }
    if turn.abs() < TANGENT && before.to.point.distance(after.from.point) < 0.05 {
        let meeting = mitre(corner, arriving, leaving, left);
        before.end_at(meeting);
        after.begin_at(meeting);
        return Ok(Spans::new());
    }
    if is_inside(before, after) {
        return meet_inside(before, after).map(|()| Spans::new());
    }
    let (end, start) = (before.to.point, after.from.point);
    if round {
        return Ok([Span::arc(end, start, corner, -turn.abs() * left.signum())].into());
    }
    // Up to a right angle the parallels run on until they meet. At a sharper corner that would be
    // far out, so each runs on by one radius and a line joins them.
    let (out, back) = if turn.abs() <= FRAC_PI_2 + NOISE {
        (mitre(corner, arriving, leaving, left), mitre(corner, arriving, leaving, left))
    } else {
        (end + arriving * left.abs(), start - leaving * left.abs())
    };
    if before.last().bend.is_none() {
        before.end_at(out);
    }
    if after.first().bend.is_none() {
        after.begin_at(back);
    }
    Ok(lines(&[before.to.point, out, back, after.from.point]))
}

/// Ends both tracks where they cross nearest to the corner.
fn meet_inside(before: &mut Track, after: &mut Track) -> Result<(), Misfit> {
    let corner = after.first().from;
    let (mut best, mut nearest) = (None, f64::MAX);
    for (index, own) in before.beside.iter().enumerate().rev() {
        for (next_index, next) in after.beside.iter().enumerate() {
            let gap = |point: Point| miss(before, own, point).max(miss(after, next, point));
            for point in own.prolonged_crossings(next) {
                if point.distance(corner) < nearest && gap(point) < SLACK / 2.0 {
                    nearest = point.distance(corner);
                    let mark =
                        |index, span: &Span, end: f64| Mark { index, share: share_from(span, point, end), point };
                    best = Some((mark(index, own, 1.0), mark(next_index, next, 0.0)));
                }
            }
        }
        // Chords farther back can only cross farther from the corner.
        if best.is_some() {
            break;
        }
    }
    let length = |track: &Track| track.beside.iter().map(Span::length).sum::<f64>();
    let shorter = if length(before) < length(after) { Misfit::Before } else { Misfit::After };
    (before.to, after.from) = best.ok_or(shorter)?;
    Ok(())
}

/// How far `point` lies beyond one of a track's spans. A straight move may be prolonged: at a step lower
/// than the nose the crossing lies past its end, and the corner there decides whether it runs backward.
fn miss(track: &Track, span: &Span, point: Point) -> f64 {
    match track.contour[..] {
        [Span { bend: None, .. }] => 0.0,
        _ => span.nearest(point).distance(point),
    }
}

/// The share of a point on the span. A full circle passes its ends twice, and `end` says which is meant.
fn share_from(span: &Span, point: Point, end: f64) -> f64 {
    let share = span.share_near(point, end);
    if (share - share.clamp(0.0, 1.0)).abs() * span.length() < SLACK { share } else { span.share_of(point) }
}

/// With the side or the radius changed there is no inside or outside: the parallels meet if they do
/// so near the corner, and otherwise a line joins them.
fn change_sides(before: &mut Track, after: &mut Track) -> Spans {
    let corner = after.first().from;
    let reach = 2.0 * (before.left.abs() + after.left.abs());
    let crossings = before.beside[before.beside.len() - 1].prolonged_crossings(&after.beside[0]);
    let meeting = crossings.into_iter().min_by(|a, b| a.distance(corner).total_cmp(&b.distance(corner)));
    if let Some(point) = meeting.filter(|point| point.distance(corner) < reach) {
        before.end_at(point);
        after.begin_at(point);
    }
    lines(&[before.to.point, after.from.point])
}

/// If the centre, on its way `from` there to the start of `contour`, would bring the nose over the contour's first point,
/// ends the `approach` where it touches that point, and returns the arc that goes on from there.
pub fn round_first_point(from: Point, approach: &mut Track, contour: &Track) -> Spans {
    let (corner, radius, to) = (contour.first().from, contour.left.abs(), contour.from.point);
    let (away, hand) = (from - corner, -contour.left.signum());
    if away.length() <= radius || Span::line(from, to).nearest(corner).distance(corner) > radius - SLACK {
        return Spans::new();
    }
    let touching = Point::from_angle((radius / away.length()).acos() * hand).rotate(away.normalize()) * radius;
    let sweep = angle_between(touching, to - corner);
    // An approach from the other side comes through where the part would be, so there is none there.
    if sweep * hand <= 0.0 || sweep.abs() > FRAC_PI_2 {
        return Spans::new();
    }
    approach.to.point = corner + touching;
    [Span::arc(corner + touching, to, corner, sweep)].into()
}

pub fn lines(points: &[Point]) -> Spans {
    points.windows(2).map(|pair| Span::line(pair[0], pair[1])).filter(|line| line.length() > NOISE).collect()
}

/// The centre beside `span` at which the tip is level with its `end`, along the axis that it mostly follows there.
pub fn abreast(span: &Span, end: f64, nose: &Nose) -> Point {
    let (heading, point) = (span.heading(end), span.at(end));
    let across = if heading.y.abs() > heading.x.abs() + NOISE { Point::X } else { Point::Y };
    let (square, level) = (point + heading.perp() * nose.left(), point - nose.centre_to_tip());
    let crossings =
        span.offset(nose.left()).map(|beside| beside.prolonged_crossings(&Span::line(level, level + across)));
    // A small arc may curl away before it gets there.
    let near = crossings.into_iter().flatten().filter(|centre| centre.distance(square) < 3.0 * nose.radius.abs());
    near.min_by(|a, b| a.distance(square).total_cmp(&b.distance(square))).unwrap_or(square)
}
