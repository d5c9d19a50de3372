//! What the two forms of a row have in common.

use model::geometry::{Axis, Vector};

/// Takes one row at a time, field by field.
pub trait Rows {
    fn begin(&mut self, line: u32, kind: &str);
    fn number(&mut self, name: &str, value: f64);
    fn text(&mut self, name: &str, value: &str);
    /// `used` tells which axes the program has moved so far.
    fn point(&mut self, point: Vector, used: [bool; Axis::COUNT]);
    /// The finished row, with its line end.
    fn end(&mut self) -> &[u8];
}

/// To a nanometre, which hides the noise of unit conversions, and without a negative zero.
pub fn tidy(value: f64) -> f64 {
    (value * 1e6).round() / 1e6 + 0.0
}
