//! A coordinate system that is turned about any axis in space, and shifted.

use glam::{DQuat, DVec3};

use crate::command::{CurvePoint, Move, Shape};
use crate::geometry::{Axis, NOISE, Vector};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tilt {
    /// Where the tilted system's origin lies.
    centre: Vector,
    turn: DQuat,
}

fn in_space(point: Vector) -> DVec3 {
    DVec3::new(point[Axis::X], point[Axis::Y], point[Axis::Z])
}

fn turned(turn: DQuat, point: Vector) -> Vector {
    let DVec3 { x, y, z } = turn * in_space(point);
    point.with(Axis::X, x).with(Axis::Y, y).with(Axis::Z, z)
}

impl Tilt {
    /// `angle` is in radians, right-handed about `axis`; `None` if the axis has no length.
    pub fn new(centre: Vector, axis: Vector, angle: f64) -> Option<Tilt> {
        Some(Tilt { centre, turn: DQuat::from_axis_angle(in_space(axis).try_normalize()?, angle) })
    }

    pub fn apply(&self, point: Vector) -> Vector {
        // Rounding would leave a trace of travel on an axis that the lathe may not have.
        let exact = turned(self.turn, point) + self.centre;
        Vector::from_fn(|axis| if exact[axis].abs() < 1e-12 { 0.0 } else { exact[axis] })
    }

    pub fn undo(&self, point: Vector) -> Vector {
        turned(self.turn.inverse(), point - self.centre)
    }

    /// An arc stays an arc if its plane is turned into itself.
    pub fn apply_to(&self, step: &Move) -> Move {
        let shape = match step.shape {
            Shape::Line | Shape::DogLeg => Shape::Line,
            Shape::Arc(mut arc) if self.keeps_normal(arc.plane.first, arc.plane.second) => {
                arc.centre = arc.plane.project(self.apply(arc.plane.place(arc.centre, step.start)));
                Shape::Arc(arc)
            }
            Shape::Arc(_) | Shape::Curve(_) => {
                let point = |last: &mut Vector, end: Vector| {
                    Some(CurvePoint { at: self.apply(end), chord: (end - std::mem::replace(last, end)).feed_length() })
                };
                Shape::Curve(step.chord_ends(Move::CURVE_TOLERANCE).into_iter().scan(step.start, point).collect())
            }
        };
        Move { start: self.apply(step.start), end: self.apply(step.end), shape, ..*step }
    }

    fn keeps_normal(&self, first: Axis, second: Axis) -> bool {
        let unit = |axis| in_space(Vector::ZERO.with(axis, 1.0));
        let normal = unit(first).cross(unit(second));
        (self.turn * normal).distance(normal) < NOISE
    }
}
