//! The two ways round that a lathe cycle can work.

use model::geometry::{Axis, Plane};

/// A cycle cuts along its plane's first axis and steps along the second.
pub const TURNING: Plane = Plane::ZX;
pub const FACING: Plane = Plane { first: Axis::X, second: Axis::Z };
