//! The lathe's equipment, as its inputs and outputs show it.

use super::Truth;
use crate::config::Machine;
use crate::signals::Points;

pub struct Equipment;

impl Equipment {
    pub fn new(_machine: &Machine) -> Equipment {
        Equipment
    }

    /// Lets `seconds` pass. `inputs` are the named inputs with `invert` applied, and keep their values between calls.
    pub fn update(&mut self, _truth: &Truth, _inputs: &mut Points, _seconds: f64) {}
}
