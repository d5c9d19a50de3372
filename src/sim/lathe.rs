//! The chain of devices and the machine that they move.

use super::{Counters, Injection, Truth};
use crate::alarm::Alarm;
use crate::config::Machine;

pub struct Lathe {
    truth: Truth,
}

impl Lathe {
    pub fn new(_machine: &Machine) -> Result<Lathe, Alarm> {
        Ok(Lathe { truth: Truth::default() })
    }

    /// Passes one Ethernet frame along the chain at the PC's time `now_ns`, and answers in place. `false` if it is lost.
    pub fn process(&mut self, _frame: &mut [u8], _now_ns: u64) -> bool {
        false
    }

    /// Lets time pass with no frame.
    pub fn advance(&mut self, _now_ns: u64) {}

    /// Takes effect at the time of the last `process` or `advance`.
    pub fn inject(&mut self, _injection: Injection) {}

    pub fn truth(&self) -> &Truth {
        &self.truth
    }

    pub fn counters(&self, _device: usize) -> Counters {
        Counters::default()
    }
}
