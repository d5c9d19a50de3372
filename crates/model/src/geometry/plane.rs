//! The plane of an arc or of nose compensation.

use super::{Axis, Vector};

/// A point in a [`Plane`]: `x` along its first axis, `y` along its second.
pub type Point = glam::DVec2;

/// Positive angles (G03) turn from `first` toward `second`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Plane {
    pub first: Axis,
    pub second: Axis,
}

impl Plane {
    /// G17
    pub const XY: Plane = Plane { first: Axis::X, second: Axis::Y };
    /// G18
    pub const ZX: Plane = Plane { first: Axis::Z, second: Axis::X };
    /// G19
    pub const YZ: Plane = Plane { first: Axis::Y, second: Axis::Z };

    pub fn project(self, vector: Vector) -> Point {
        Point::new(vector[self.first], vector[self.second])
    }

    /// `base` with the plane's two axes moved to `point`.
    pub fn place(self, point: Point, base: Vector) -> Vector {
        base.with(self.first, point.x).with(self.second, point.y)
    }

    pub fn holds(self, axis: Axis) -> bool {
        axis == self.first || axis == self.second
    }
}
