//! An axis's linear scale, on an encoder terminal.

use model::config::Machine;
use model::geometry::Servo;

use super::{Counter, Fitted, Image};

pub struct Scale {
    counter: Counter,
    counts_per_unit: f64,
    /// Its terminal's bit in a mask of bus positions.
    pub device: u64,
}

impl Scale {
    pub fn of(machine: &Machine, servo: Servo, devices: &[Fitted]) -> Result<Option<Scale>, String> {
        let Servo::Axis(axis) = servo else { return Ok(None) };
        let Some(settings) = &machine.axes[&axis].scale else { return Ok(None) };
        let name = &settings.encoder;
        let position = machine.device_index(name).ok_or(format!("there is no device `{name}`"))?;
        let counter = devices[position].encoder_counter().map_err(|why| format!("its scale `{name}`: {why}"))?;
        Ok(Some(Scale { counter, counts_per_unit: settings.counts_per_unit, device: 1 << position }))
    }

    pub fn read(&mut self, inputs: &Image) -> f64 {
        self.counter.read(inputs);
        self.counter.counts() as f64 / self.counts_per_unit
    }
}
