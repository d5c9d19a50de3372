//! A position or a displacement of all the axes.

use std::ops::{Add, AddAssign, Mul, Neg, Sub};

use super::{Axis, PerAxis};

/// mm for linear axes (X as a radius) and turns for rotary ones.
pub type Vector = PerAxis<f64>;

impl Vector {
    pub const ZERO: Vector = PerAxis([0.0; Axis::COUNT]);

    #[inline]
    pub fn xz(x: f64, z: f64) -> Vector {
        Vector::ZERO.with(Axis::X, x).with(Axis::Z, z)
    }

    #[inline]
    pub fn with(mut self, axis: Axis, value: f64) -> Vector {
        self[axis] = value;
        self
    }

    #[inline]
    pub fn dot(self, other: Vector) -> f64 {
        self.0.iter().zip(other.0).map(|(a, b)| a * b).sum()
    }

    /// The length that a feed applies to: as on other controls, a degree counts as a millimetre.
    #[inline]
    pub fn feed_length(self) -> f64 {
        let scaled = Vector::from_fn(|axis| self[axis] * axis.scale());
        scaled.dot(scaled).sqrt()
    }

    #[inline]
    pub fn lerp(self, other: Vector, share: f64) -> Vector {
        self + (other - self) * share
    }
}

impl Add for Vector {
    type Output = Vector;

    #[inline]
    fn add(self, other: Vector) -> Vector {
        PerAxis(std::array::from_fn(|i| self.0[i] + other.0[i]))
    }
}

impl AddAssign for Vector {
    #[inline]
    fn add_assign(&mut self, other: Vector) {
        *self = *self + other;
    }
}

impl Sub for Vector {
    type Output = Vector;

    #[inline]
    fn sub(self, other: Vector) -> Vector {
        PerAxis(std::array::from_fn(|i| self.0[i] - other.0[i]))
    }
}

impl Mul<f64> for Vector {
    type Output = Vector;

    #[inline]
    fn mul(self, factor: f64) -> Vector {
        PerAxis(self.0.map(|value| value * factor))
    }
}

impl Neg for Vector {
    type Output = Vector;

    #[inline]
    fn neg(self) -> Vector {
        self * -1.0
    }
}
