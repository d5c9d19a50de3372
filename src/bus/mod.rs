//! The EtherCAT bus: start-up, the exchange of each cycle, and recovery.

mod link;
mod socket;
mod wall_clock;

pub use link::{Link, MAX_FRAME};
pub use socket::RawSocket;
pub use wall_clock::WallClock;

use crate::alarm::catalogue::bus::BUS_SILENT;
use crate::alarm::{Alarm, Fault, Faults};
use crate::config::Machine;
use crate::signals::{Commanded, Sensed};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Health {
    /// Every device is in OP, the clock is locked and no fault waits for a reset.
    pub ready: bool,
    /// Devices are being brought back after a reset.
    pub recovering: bool,
    /// Too many exchanges in a row were lost, and none has come back yet.
    pub silent: bool,
    pub exchanges: u64,
    /// Exchanges that were lost or late.
    pub missed: u64,
    /// How late the last `wait` woke.
    pub wake_late_ns: u64,
    /// The wall time that the last `exchange` spent inside the link.
    pub link_ns: u64,
    pub phase_error_ns: i64,
}

pub struct Bus {
    link: Box<dyn Link>,
}

impl Bus {
    pub fn start(_machine: &Machine, _link: Box<dyn Link>) -> Result<Bus, Alarm> {
        Err(BUS_SILENT.raise(""))
    }

    pub fn wait(&mut self) {}

    pub fn exchange(&mut self, _commanded: &Commanded, _sensed: &mut Sensed, _faults: &mut Faults) {}

    pub fn health(&self) -> Health {
        Health::default()
    }

    pub fn notice(&mut self) -> Option<Fault> {
        None
    }

    pub fn reset_faults(&mut self) {}

    pub fn shut_down(&mut self) {}

    /// The link, if it is an `L`.
    pub fn link<L: Link + 'static>(&mut self) -> Option<&mut L> {
        self.link.transport().downcast_mut()
    }
}

pub fn explain(_machine: &Machine, fault: Fault) -> Alarm {
    fault.to_alarm()
}
