//! Machine devices and the builder's ladder.

mod request;
mod status;

pub use request::{Key, Order, Point, Program, Request, RunState};
pub use status::{Devices, External, HoldSwitch, Progress, Status, Stroke};

use crate::alarm::catalogue::logic::*;
use crate::alarm::{Alarm, Fault, Faults, Kind, Subject};
use crate::config::{Machine, MachineFile};
use crate::signals::{Activity, Permits, Points, Sensed};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Warning,
    BlockStart,
    Stop,
    Emergency,
}

/// What a fault that the logic raised should do to the machine.
pub fn severity(kind: &Kind) -> Severity {
    if *kind == EMERGENCY_STOP { Severity::Emergency } else { Severity::Stop }
}

/// The alarm for a fault or a refusal of the logic's, with its code decoded.
pub fn explain(_: &Machine, _: Option<&Ladder>, fault: Fault) -> Alarm {
    fault.to_alarm()
}

#[derive(Clone, Debug)]
pub struct Ladder;

impl Ladder {
    /// The ladder that the machine file names, if any.
    pub fn load(_: &MachineFile, _: &Machine) -> Result<Option<Ladder>, Alarm> {
        Ok(None)
    }
}

pub struct Logic {
    emergency_stop: Option<usize>,
    permits: Permits,
    status: Status,
}

impl Logic {
    pub fn new(machine: &Machine, _: Option<&Ladder>) -> Logic {
        let emergency_stop = machine.io.input_index("emergency_stop");
        Logic { emergency_stop, permits: Permits::default(), status: Status::default() }
    }

    /// `Err` is a refusal: show it, but raise no alarm. An order is never refused here.
    pub fn request(&mut self, request: Request) -> Result<(), Fault> {
        if request == Request::Reset {
            self.status.emergency = false;
        }
        Ok(())
    }

    pub fn update(
        &mut self,
        sensed: &Sensed,
        _: &Activity,
        _: RunState,
        _: &mut Points,
        faults: &mut Faults,
    ) -> &Permits {
        let pressed = sensed.fresh && self.emergency_stop.is_some_and(|input| sensed.inputs.get(input));
        if pressed && !std::mem::replace(&mut self.status.emergency, true) {
            faults.raise(EMERGENCY_STOP.fault(Subject::Machine));
        }
        &self.permits
    }

    pub fn permits(&self) -> &Permits {
        &self.permits
    }

    pub fn status(&self) -> &Status {
        &self.status
    }
}
