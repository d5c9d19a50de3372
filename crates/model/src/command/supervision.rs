//! How a program narrows what the operator's keys do, and how closely the spindle is watched.

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Supervision {
    pub locks: Locks,
    pub speed_check: SpeedCheck,
}

/// The keys that do not act. Reset, the emergency stop and the interlocks always do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Locks {
    /// These overrides count as 100 %.
    pub feed_override: bool,
    pub spindle_override: bool,
    /// A hold waits for the end of the lock, or for the next command that is carried out at rest.
    pub hold: bool,
    pub single_block: bool,
}

/// How far the speed of a spindle may stray.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum SpeedCheck {
    /// As the machine file says.
    #[default]
    Usual,
    /// Only in a thread, and as the machine file says.
    Off,
    /// By this `share`, once the speed has come within the share `arrival` or has had `seconds` to.
    Within { share: f64, arrival: f64, seconds: f64 },
}
