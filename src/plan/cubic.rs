//! The one shape that the follower knows.

use crate::geometry::Vector;

/// `terms[0] + terms[1] u + terms[2] u² + terms[3] u³`, for u from 0 to `length`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cubic {
    pub terms: [Vector; 4],
    pub length: f64,
}

impl Cubic {
    pub fn line(start: Vector, end: Vector, length: f64) -> Cubic {
        Cubic { terms: [start, (end - start) * length.recip(), Vector::ZERO, Vector::ZERO], length }
    }

    pub fn at(&self, u: f64) -> Vector {
        let [a, b, c, d] = self.terms;
        a + (b + (c + d * u) * u) * u
    }

    /// The first derivative.
    pub fn tangent(&self, u: f64) -> Vector {
        let [_, b, c, d] = self.terms;
        b + (c * 2.0 + d * (3.0 * u)) * u
    }
}
