//! A way into a thread or out of it, which shows on which side of the tool there is no metal.

use model::geometry::{Axis, Vector};

/// Less than this many mm across a thread is rounding.
const LEAST: f64 = 1e-3;

/// From the root of a thread to a point that is clear of it, in machine coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Way {
    pub axis: Axis,
    /// The signed travel of that axis, and where it ends.
    pub across: f64,
    pub level: f64,
    /// How far the lead axis goes meanwhile.
    pub along: f64,
}

impl Way {
    /// `None` if only the lead axis moves.
    pub fn across(lead_axis: Axis, from: Vector, to: Vector) -> Option<Way> {
        let travel = to - from;
        let others = [Axis::X, Axis::Y, Axis::Z].into_iter().filter(|axis| *axis != lead_axis);
        let axis = others.max_by(|a, b| travel[*a].abs().total_cmp(&travel[*b].abs()))?;
        let way = Way { axis, across: travel[axis], level: to[axis], along: travel[lead_axis].abs() };
        (way.across.abs() > LEAST).then_some(way)
    }

    /// How far out from `point` it ends.
    pub fn beyond(self, point: Vector) -> f64 {
        (self.level - point[self.axis]) * self.across.signum()
    }

    /// It is no mere taper.
    pub fn is_steep(self) -> bool {
        self.across.abs() >= self.along / 2.0
    }

    pub fn runs_with(self, other: Way) -> bool {
        self.axis == other.axis && self.across * other.across > 0.0
    }
}
