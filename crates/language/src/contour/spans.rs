//! Between moves of all the axes and spans in one plane.

use std::f64::consts::PI;

use model::command::{Arc, CurvePoint, Move, Shape};
use model::geometry::{Bend, NOISE, Plane, Point, Span, Vector, angle_between};
use smallvec::{SmallVec, smallvec};

/// A move as it is seen in `plane`: nothing if it does not move there, chords if it is a curve.
pub fn spans_of(plane: Plane, step: &Move) -> SmallVec<[Span; 1]> {
    let (from, to) = (plane.project(step.start), plane.project(step.end));
    let mut spans = match &step.shape {
        Shape::Line | Shape::DogLeg => smallvec![Span::line(from, to)],
        Shape::Arc(arc) if arc.plane == plane => smallvec![true_arc(from, to, arc.centre, arc.sweep)],
        Shape::Arc(arc) if plane.holds(arc.plane.first) && plane.holds(arc.plane.second) => {
            smallvec![true_arc(from, to, Point::new(arc.centre.y, arc.centre.x), -arc.sweep)]
        }
        Shape::Arc(_) | Shape::Curve(_) => {
            let ends = step.chord_ends(Move::CURVE_TOLERANCE).into_iter().map(|end| plane.project(end));
            ends.scan(from, |last, end| Some(Span::line(std::mem::replace(last, end), end))).collect()
        }
    };
    spans.retain(|span: &mut Span| span.length() > NOISE);
    spans
}

/// Rounded programs put the ends at slightly different radii; the centre moves to even them out.
/// Near a full turn the ends are too close together to say where to.
fn true_arc(from: Point, to: Point, centre: Point, sweep: f64) -> Span {
    if (from.distance(centre) - to.distance(centre)).abs() < 1e-9 || sweep.abs() > 1.5 * PI {
        return Span::arc(from, to, centre, sweep);
    }
    let moved = on_bisector(from, to, centre);
    let gained = angle_between(to - centre, to - moved) - angle_between(from - centre, from - moved);
    Span::arc(from, to, moved, sweep + gained)
}

/// The point nearest to `near` that is as far from `from` as from `to`.
pub(super) fn on_bisector(from: Point, to: Point, near: Point) -> Point {
    let chord = (to - from).normalize_or_zero();
    near - chord * (near - from.midpoint(to)).dot(chord)
}

/// `like`, but following `span` in the plane. Its other axes keep their ends.
pub fn along_span(plane: Plane, span: &Span, like: &Move) -> Move {
    let shape = match span.bend {
        Some(Bend { centre, sweep }) => Shape::Arc(Arc { plane, centre, sweep }),
        None if like.shape == Shape::DogLeg => Shape::DogLeg,
        None => Shape::Line,
    };
    Move { start: plane.place(span.from, like.start), end: plane.place(span.to, like.end), shape, ..*like }
}

/// The curve from `start` through `points`. Axes outside the plane go evenly to `end`.
pub fn curve_through(plane: Plane, start: Vector, end: Vector, points: &[Point]) -> Shape {
    let before = || std::iter::once(plane.project(start)).chain(points.iter().copied());
    let lengths = || before().zip(points).map(|(a, b)| a.distance(*b));
    let total = lengths().sum::<f64>().max(NOISE);
    let rise = plane.place(Point::ZERO, end - start).feed_length();
    let (mut gone, mut curve) = (0.0, Vec::with_capacity(points.len()));
    for (length, point) in lengths().zip(points) {
        gone += length;
        let base = if curve.len() + 1 == points.len() { end } else { start.lerp(end, gone / total) };
        curve.push(CurvePoint { at: plane.place(*point, base), chord: length.hypot(rise * length / total) });
    }
    Shape::Curve(curve)
}
