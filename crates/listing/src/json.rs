//! Rows as JSON, one object a line. They are written by hand, as there may be millions.

use std::io::Write;

use model::geometry::{Axis, Vector};

use crate::rows::{Rows, tidy};

/// These fields are counts and numbers of things, and print without a point.
const WHOLE: [&str; 5] = ["tool", "offset", "number", "code", "port"];
const AXIS_KEYS: [&[u8]; Axis::COUNT] = [b",\"X\":", b",\"Z\":", b",\"Y\":", b",\"C\":", b",\"A\":", b",\"B\":"];

#[derive(Default)]
pub struct Json(Vec<u8>);

impl Json {
    fn key(&mut self, name: &str) {
        for piece in [",\"", name, "\":"] {
            self.0.extend_from_slice(piece.as_bytes());
        }
    }

    fn real(&mut self, value: f64) {
        let mut digits = zmij::Buffer::new();
        self.0.extend_from_slice(if value == 0.0 { "0.0" } else { digits.format(tidy(value)) }.as_bytes());
    }
}

// Writing to a `Vec` cannot fail.
impl Rows for Json {
    fn begin(&mut self, line: u32, kind: &str) {
        self.0.clear();
        self.0.extend_from_slice(b"{\"line\":");
        serde_json::to_writer(&mut self.0, &line).ok();
        self.text("kind", kind);
    }

    fn number(&mut self, name: &str, value: f64) {
        self.key(name);
        if WHOLE.contains(&name) {
            write!(self.0, "{value}").ok();
        } else {
            self.real(value);
        }
    }

    fn text(&mut self, name: &str, value: &str) {
        self.key(name);
        serde_json::to_writer(&mut self.0, value).ok();
    }

    fn point(&mut self, point: Vector, _: [bool; Axis::COUNT]) {
        for (key, value) in AXIS_KEYS.into_iter().zip(point.0) {
            self.0.extend_from_slice(key);
            self.real(value);
        }
    }

    fn end(&mut self) -> &[u8] {
        self.0.extend_from_slice(b"}\n");
        &self.0
    }
}
