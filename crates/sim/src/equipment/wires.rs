//! A model's connections to the named points.

use model::config::io::IoSettings;
use model::signals::Points;

#[derive(Clone, Copy, Debug)]
pub struct Wire(Option<usize>);

impl Wire {
    pub fn is_connected(self) -> bool {
        self.0.is_some()
    }

    pub fn is_on(self, points: Points) -> bool {
        self.0.is_some_and(|index| points.get(index))
    }

    pub fn put(self, points: &mut Points, on: bool) {
        if let Some(index) = self.0 {
            points.set(index, on);
        }
    }
}

#[derive(Clone, Copy)]
pub struct Wires<'a>(pub &'a IoSettings);

impl Wires<'_> {
    pub fn input(self, name: Option<&String>) -> Wire {
        Wire(name.and_then(|name| self.0.input_index(name)))
    }

    pub fn output(self, name: Option<&String>) -> Wire {
        Wire(name.and_then(|name| self.0.output_index(name)))
    }
}
