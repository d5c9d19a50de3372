//! `[io]`: names for the inputs and outputs on the bus.

use std::collections::BTreeMap;

use super::{Machine, Mistake};

/// How many inputs, and how many outputs, a machine can name.
pub const MAX_POINTS: usize = 128;

section! {
    pub struct PointSettings {
        /// The name of the terminal or drive among `[[devices]]`.
        device: String = String::new();
        /// The channel on that device, from 0.
        bit: u16 = 0, range 0..=1023;
        /// Whether the signal is true when the wire carries no current.
        invert: bool = false;
        /// For an input, how long a change must last to count.
        debounce: f64 = 0.0, unit "s", range 0.0..=10.0;
    }
}

section! {
    pub struct IoSettings {
        /// Inputs by name.
        inputs: BTreeMap<String, PointSettings> = BTreeMap::new();
        /// Outputs by name.
        outputs: BTreeMap<String, PointSettings> = BTreeMap::new();
        /// The encoder device that counts the handwheel.
        handwheel: Option<String> = None;
    }
}

impl IoSettings {
    /// The bit of a named input in `signals::Sensed::inputs`.
    pub fn input_index(&self, name: &str) -> Option<usize> {
        self.inputs.keys().position(|known| known == name)
    }

    /// The bit of a named output in `signals::Commanded::outputs`.
    pub fn output_index(&self, name: &str) -> Option<usize> {
        self.outputs.keys().position(|known| known == name)
    }
}

pub(super) fn check(machine: &Machine) -> Result<(), Mistake> {
    for (table, points) in [("io.inputs", &machine.io.inputs), ("io.outputs", &machine.io.outputs)] {
        Mistake::unless(points.len() <= MAX_POINTS, table, format!("holds more than {MAX_POINTS} points"))?;
        for (name, point) in points {
            let known = machine.device_index(&point.device).is_some();
            Mistake::unless(known, format!("{table}.{name}.device"), "names none of the [[devices]]")?;
        }
    }
    Ok(())
}
