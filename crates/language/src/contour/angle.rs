//! Lines given by their angle, as a drawing dimensions them. Angles turn from the plane's first axis
//! toward its second, and name a line, not a direction along it.

use model::alarm::Alarm;
use model::alarm::catalogue::cycles::{BAD_ANGLE, NO_INTERSECTION};
use model::geometry::Point;

/// Lines closer than this sine to parallel have no useful crossing.
const PARALLEL: f64 = 1e-6;

/// The one coordinate of the end point that the block gives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Known {
    First(f64),
    Second(f64),
}

pub fn end_at_angle(from: Point, angle: f64, known: Known) -> Result<Point, Alarm> {
    let heading = Point::from_angle(angle);
    match known {
        Known::First(x) if heading.x.abs() > PARALLEL => Ok(Point::new(x, from.y + (x - from.x) * angle.tan())),
        Known::Second(y) if heading.y.abs() > PARALLEL => Ok(Point::new(from.x + (y - from.y) / angle.tan(), y)),
        _ => Err(BAD_ANGLE.raise("the line is square to the axis that is given")),
    }
}

/// The corner between a line that leaves `from` at `angle` and one that reaches `to` at `angle_to`.
pub fn meet_at_angles(from: Point, angle: f64, to: Point, angle_to: f64) -> Result<Point, Alarm> {
    let (first, second) = (Point::from_angle(angle), Point::from_angle(angle_to));
    let sine = first.perp_dot(second);
    if sine.abs() < PARALLEL {
        return Err(NO_INTERSECTION.raise("their angles make them parallel"));
    }
    Ok(from + first * ((to - from).perp_dot(second) / sine))
}
