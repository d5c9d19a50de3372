//! Arcs from the three ways of writing them.

use model::alarm::Alarm;
use model::alarm::catalogue::cycles::{NO_RADIUS, OFF_CIRCLE};
use model::command::{Arc, Shape};
use model::geometry::{NOISE, Plane, Point, Vector, sweep_between};

use super::spans::on_bisector;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    /// G02
    Clockwise,
    /// G03
    Anticlockwise,
}

impl Sense {
    pub fn sign(self) -> f64 {
        if self == Sense::Clockwise { -1.0 } else { 1.0 }
    }
}

/// What to do when the end point is not on the circle that the centre gives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OffCircle {
    /// Alarm if the radii differ by more than this; otherwise the radius changes evenly.
    Refuse(f64),
    /// Keep the radius and move the centre. Alarm only if the ends are more than a diameter apart.
    MoveCentre,
}

/// How far a radius may fall short of half the chord through rounding alone.
const ROUNDING: f64 = 0.002;

/// A negative `radius` takes the long way round. One that is up to `slack` too short makes a half
/// circle. Ends that coincide make no arc.
pub fn arc_by_radius(
    plane: Plane,
    start: Vector,
    end: Vector,
    radius: f64,
    sense: Sense,
    slack: f64,
) -> Result<Shape, Alarm> {
    let (from, to) = (plane.project(start), plane.project(end));
    if from.distance(to) < NOISE {
        return Ok(Shape::Line);
    }
    if radius.abs() < NOISE {
        return Err(NO_RADIUS.raise(""));
    }
    let centre = centre_beside(from, to, radius.abs(), sense.sign() * radius.signum(), slack)?;
    Ok(about(plane, from, to, centre, sense.sign()))
}

/// Ends that coincide make a full circle.
pub fn arc_by_centre(
    plane: Plane,
    start: Vector,
    end: Vector,
    centre: Point,
    sense: Sense,
    off_circle: OffCircle,
) -> Result<Shape, Alarm> {
    let (from, to) = (plane.project(start), plane.project(end));
    let radius = from.distance(centre);
    if radius < NOISE || to.distance(centre) < NOISE {
        return Err(NO_RADIUS.raise("its centre lies on one of its ends"));
    }
    let miss = (to.distance(centre) - radius).abs();
    let centre = match off_circle {
        OffCircle::Refuse(tolerance) if miss > tolerance + NOISE => {
            return Err(OFF_CIRCLE.raise(format!("the end is {miss:.4} mm off the circle")));
        }
        // Rounding is left alone: near a half or a full circle it would throw the centre far.
        OffCircle::MoveCentre if miss > ROUNDING => {
            centre_beside(from, to, radius, (to - from).perp_dot(centre - from).signum(), ROUNDING)?
        }
        _ => centre,
    };
    Ok(about(plane, from, to, centre, sense.sign()))
}

/// The arc that passes through `via`.
pub fn arc_through(plane: Plane, start: Vector, via: Point, end: Vector) -> Result<Shape, Alarm> {
    let (from, to) = (plane.project(start), plane.project(end));
    let turn = (via - from).perp_dot(to - via);
    if turn.abs() <= 1e-5 * from.distance(to).max(NOISE) {
        return Err(NO_RADIUS.raise("its three points lie on one line"));
    }
    // Slide along the bisector of the ends until `via` is as far away as they are.
    let (middle, normal) = (on_bisector(from, to, from), (to - from).perp());
    let slide = (via.distance_squared(middle) - from.distance_squared(middle)) / (2.0 * normal.dot(via - middle));
    Ok(about(plane, from, to, middle + normal * slide, turn.signum()))
}

/// The centre at `radius` from both ends, to the left of the chord if `side` is 1.
pub(super) fn centre_beside(from: Point, to: Point, radius: f64, side: f64, slack: f64) -> Result<Point, Alarm> {
    let half = from.distance(to) / 2.0;
    if half > radius + slack + NOISE {
        return Err(OFF_CIRCLE.raise(format!("a radius of {radius:.4} mm cannot span {:.4} mm", 2.0 * half)));
    }
    let height = ((radius - half).max(0.0) * (radius + half)).sqrt();
    Ok(from.midpoint(to) + (to - from).normalize_or_zero().perp() * side * height)
}

fn about(plane: Plane, from: Point, to: Point, centre: Point, sign: f64) -> Shape {
    Shape::Arc(Arc { plane, centre, sweep: sweep_between(from - centre, to - centre, sign) })
}
