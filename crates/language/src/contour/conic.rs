//! Ellipses and parabolas, as chords.

use model::alarm::Alarm;
use model::alarm::catalogue::cycles::BAD_CONIC;
use model::command::{Move, Shape};
use model::geometry::{NOISE, Plane, Point, Vector, angle_between};

use super::arc::{Sense, centre_beside};
use super::curve_through;
use super::limit::limit_chords;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ellipse {
    /// The semi-axis that lies at `tilt`, and the other one.
    pub major: f64,
    pub minor: f64,
    /// From the plane's first axis toward its second.
    pub tilt: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parabola {
    /// p in y² = 2px.
    pub parameter: f64,
    /// Of the axis of symmetry. The sense of the move decides which way the parabola opens.
    pub tilt: f64,
}

/// The most that the direction may turn from one chord to the next, so that a compensated nose
/// follows the chords as closely as they follow the curve.
const MAX_TURN: f64 = 0.02;

/// The arc of at most half an ellipse.
pub fn ellipse(plane: Plane, start: Vector, end: Vector, ellipse: &Ellipse, sense: Sense) -> Result<Shape, Alarm> {
    let axes = Point::new(ellipse.major, ellipse.minor).abs();
    if axes.min_element() < NOISE {
        return Err(BAD_CONIC.raise("an ellipse needs both semi-axes"));
    }
    // Untilted and divided by its semi-axes, the ellipse is the unit circle.
    let (tilt, from) = (Point::from_angle(ellipse.tilt), plane.project(start));
    let to = untilt(tilt, plane.project(end) - from) / axes;
    let centre = centre_beside(Point::ZERO, to, 1.0, sense.sign(), 0.002 / axes.max_element())
        .map_err(|_| BAD_CONIC.raise("the ends are farther apart than the ellipse is wide"))?;
    let sweep = angle_between(-centre, to - centre).abs() * sense.sign();
    chords(plane, start, end, |share| {
        from + tilt.rotate((centre - Point::from_angle(sweep * share).rotate(centre)) * axes)
    })
}

pub fn parabola(plane: Plane, start: Vector, end: Vector, parabola: &Parabola, sense: Sense) -> Result<Shape, Alarm> {
    let (tilt, from) = (Point::from_angle(parabola.tilt), plane.project(start));
    let to = untilt(tilt, plane.project(end) - from);
    if parabola.parameter.abs() < NOISE {
        return Err(BAD_CONIC.raise("a parabola needs its parameter"));
    }
    if to.y.abs() < 1e-6 && to.length() > NOISE {
        return Err(BAD_CONIC.raise("the ends lie along the parabola's axis"));
    }
    // x = y² / 2p departs from its chord by y (y - Y) / 2p; travelling toward +y, a positive p turns clockwise.
    let bulge = -sense.sign() * to.y.signum() * to.y * to.y / (2.0 * parabola.parameter.abs());
    chords(plane, start, end, |share| from + tilt.rotate(to * share + Point::X * bulge * share * (share - 1.0)))
}

fn untilt(tilt: Point, point: Point) -> Point {
    Point::new(tilt.dot(point), tilt.perp_dot(point))
}

/// Halves a convex curve until each chord fits it.
fn chords(plane: Plane, start: Vector, end: Vector, curve: impl Fn(f64) -> Point) -> Result<Shape, Alarm> {
    if plane.project(end - start).length() < NOISE {
        return Ok(Shape::Line);
    }
    let (mut points, mut done, mut pending) = (Vec::new(), 0.0, vec![1.0, 0.5]);
    while let Some(&next) = pending.last() {
        let half = f64::midpoint(done, next);
        let (a, middle, b) = (curve(done), curve(half), curve(next));
        let sag = (b - a).normalize_or_zero().perp_dot(middle - a).abs();
        let sharp = 2.0 * angle_between(middle - a, b - middle).abs() > MAX_TURN && a.distance(b) > 0.002;
        limit_chords(points.len() + pending.len())?;
        if sag > 0.9 * Move::CURVE_TOLERANCE || sharp {
            pending.push(half);
        } else {
            points.push(if pending.len() == 1 { plane.project(end) } else { b });
            done = next;
            pending.pop();
        }
    }
    Ok(curve_through(plane, start, end, &points))
}
