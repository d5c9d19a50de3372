//! Axes, points and planes. X is a radius; linear axes are in mm and rotary axes in turns.

mod axis;
mod plane;
mod span;
pub mod svg;
mod tip;
mod vector;

pub use axis::{Axis, PerAxis, Servo, Spindle};
pub use plane::{Plane, Point};
pub use span::{Bend, NOISE, Span, angle_between, sweep_between};
pub use tip::{tip_direction, tip_of_orientation, tip_toward};
pub use vector::Vector;

pub const MM_PER_INCH: f64 = 25.4;
pub const DEGREES_PER_TURN: f64 = 360.0;
