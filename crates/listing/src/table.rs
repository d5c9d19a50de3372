//! Rows for people.

use std::io::Write;

use model::geometry::{Axis, Vector};

use crate::rows::{Rows, tidy};

#[derive(Default)]
pub struct Table(Vec<u8>);

// Writing to a `Vec` cannot fail.
impl Rows for Table {
    fn begin(&mut self, line: u32, kind: &str) {
        self.0.clear();
        write!(self.0, "{line:>6}  {kind:<7}").ok();
    }

    fn number(&mut self, name: &str, value: f64) {
        write!(self.0, "  {name} {}", (value * 1e4).round() / 1e4 + 0.0).ok();
    }

    /// A program's comment must not be able to steer the terminal.
    fn text(&mut self, name: &str, value: &str) {
        write!(self.0, "  {name} {}", value.replace(char::is_control, " ")).ok();
    }

    fn point(&mut self, point: Vector, used: [bool; Axis::COUNT]) {
        for (axis, value) in point.iter().filter(|(axis, _)| used[*axis as usize]) {
            write!(self.0, "  {axis}{:>9.3}", tidy(*value)).ok();
        }
    }

    fn end(&mut self) -> &[u8] {
        self.0.truncate(self.0.trim_ascii_end().len());
        self.0.push(b'\n');
        &self.0
    }
}
