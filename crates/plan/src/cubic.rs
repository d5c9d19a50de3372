//! The one shape that the follower knows.

use model::geometry::Vector;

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

    /// The second derivative.
    pub fn bend(&self, u: f64) -> Vector {
        self.terms[2] * 2.0 + self.terms[3] * (6.0 * u)
    }

    /// The third derivative.
    pub fn twist(&self) -> Vector {
        self.terms[3] * 6.0
    }

    pub fn end(&self) -> Vector {
        self.at(self.length)
    }

    /// The part that begins at `from`.
    pub fn part(&self, from: f64, length: f64) -> Cubic {
        Cubic { terms: [self.at(from), self.tangent(from), self.bend(from) * 0.5, self.terms[3]], length }
    }

    /// Straight to within rounding.
    pub fn is_straight(&self) -> bool {
        self.terms[2..].iter().all(|term| term.dot(*term) < 1e-18)
    }

    /// The Bézier points, whose convex hull holds the curve.
    pub fn hull(&self) -> [Vector; 4] {
        let (start, end, third) = (self.terms[0], self.end(), self.length / 3.0);
        [start, start + self.terms[1] * third, end - self.tangent(self.length) * third, end]
    }

    /// The largest size of the tangent and of the bend, axis by axis.
    pub fn peaks(&self) -> [Vector; 2] {
        let (tangents, bends) = ([self.terms[1], self.tangent(self.length)], [self.bend(0.0), self.bend(self.length)]);
        let tangent = Vector::from_fn(|axis| {
            let (first, last) = (bends[0][axis], bends[1][axis]);
            let turning = if first * last < 0.0 { first * first / (first - last) * self.length / 2.0 } else { 0.0 };
            tangents[0][axis].abs().max(tangents[1][axis].abs()).max((tangents[0][axis] + turning).abs())
        });
        [tangent, Vector::from_fn(|axis| bends[0][axis].abs().max(bends[1][axis].abs()))]
    }
}
