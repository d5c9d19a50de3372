//! The guard door.

use model::config::equipment::{DoorInterlock, DoorSettings};
use model::signals::Points;

use super::Program;
use super::points::{Input, Output, Wiring};

#[derive(Default)]
pub struct Door {
    pub closed: Input,
    lock: Output,
    always: bool,
    stops_spindle: bool,
    pub open: bool,
    /// The program in hand is MDI.
    pub mdi: bool,
    /// It was opened during this program, which waits for cycle start.
    pub interrupted: bool,
}

impl Door {
    pub fn new(settings: &DoorSettings, wiring: Wiring) -> Door {
        Door {
            closed: wiring.input([&settings.closed]),
            lock: wiring.output(&settings.lock),
            always: settings.interlock == DoorInterlock::Always,
            stops_spindle: settings.stops_spindle,
            ..Door::default()
        }
    }

    /// Whether it forbids the work of a program from memory, or else manual work and MDI.
    pub fn forbids(&self, automatic: bool) -> bool {
        self.open && (automatic || self.always)
    }

    fn guards(&self, program: Program) -> bool {
        self.forbids(program != Program::Idle && !self.mdi)
    }

    pub fn stops_spindles(&self, program: Program) -> bool {
        self.stops_spindle && self.guards(program)
    }

    /// True in the cycle in which it interrupts a program.
    pub fn update(&mut self, inputs: Points, program: Program) -> bool {
        self.open = !self.closed.confirms(inputs);
        let before = self.interrupted;
        self.interrupted = program != Program::Idle && (before || self.guards(program));
        self.interrupted && !before
    }

    pub fn drive(&self, outputs: &mut Points, dangerous: bool) {
        self.lock.drive(outputs, dangerous && !self.open);
    }
}
