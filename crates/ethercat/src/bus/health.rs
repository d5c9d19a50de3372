//! How the bus stands, for the rest of the cycle and for the Diagnosis page.

use model::config::bus::MAX_DEVICES;
use model::signals::PerServo;

use crate::drive::DriveReport;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Health {
    /// Every device is in OP, the clock is locked and no fault waits for a reset.
    pub ready: bool,
    /// Devices are being brought back after a reset.
    pub recovering: bool,
    /// Too many exchanges in a row were lost, and none has come back yet.
    pub silent: bool,
    /// The devices that are missing or out of OP, a bit for each position.
    pub down: u64,
    pub exchanges: u64,
    /// Exchanges that were lost or late.
    pub missed: u64,
    /// How late the last `wait` woke.
    pub wake_late_ns: u64,
    /// The wall time that the last `exchange` spent inside the link.
    pub link_ns: u64,
    /// How much later in the period than `bus.frame_phase` the cycle runs.
    pub phase_error_ns: i64,
    pub drives: PerServo<DriveReport>,
    pub al_states: AlStates,
}

/// Each device's AL status register, by position; 0 for one that does not answer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AlStates(pub [u8; MAX_DEVICES]);

impl Default for AlStates {
    fn default() -> AlStates {
        AlStates([0; _])
    }
}
