//! An axis's holding brake on a named output. The machine logic lifts it; whatever stops the drive closes it first.

use model::config::Machine;
use model::geometry::Servo;
use model::signals::Points;

#[derive(Clone, Copy, Debug)]
pub struct Brake {
    output: usize,
    pub closing_time: f64,
    /// Seconds of the closing time that are still to pass.
    left: f64,
}

impl Brake {
    pub fn of(machine: &Machine, servo: Servo) -> Option<Brake> {
        let Servo::Axis(axis) = servo else { return None };
        let output = machine.io.output_index(machine.equipment.axes.get(&axis)?.brake_release.as_ref()?)?;
        Some(Brake { output, closing_time: machine.axes.get(&axis)?.drive.as_ref()?.brake_closing_time, left: 0.0 })
    }

    /// Drops the output unless the drive is to go on `carrying` the axis. True until the brake is sure to hold.
    pub fn is_open(&mut self, carrying: bool, outputs: &mut Points) -> bool {
        if !carrying {
            outputs.set(self.output, false);
        } else if outputs.get(self.output) {
            self.left = self.closing_time;
        }
        self.left > 0.0
    }

    /// Only exchanges that came back count, since a lost one may not have told the terminal.
    pub fn exchanged(&mut self, cycle: f64) {
        self.left = (self.left - cycle).max(0.0);
    }
}
