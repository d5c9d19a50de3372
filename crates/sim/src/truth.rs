//! What really happens in the simulated lathe, as opposed to what its bus reports.

use model::signals::{PerServo, Points};

/// One slide or spindle, in machine mm (X as a radius) or turns.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ServoTruth {
    /// Where the slide is, on the far side of any backlash.
    pub position: f64,
    pub velocity: f64,
    /// A signed share of the rated torque.
    pub torque: f64,
    /// The drive's power stage is on.
    pub powered: bool,
    /// The drive's error code (0x603F), or 0.
    pub error_code: u16,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Truth {
    pub servos: PerServo<ServoTruth>,
    /// The named outputs as the terminals drive them, with `invert` applied.
    pub outputs: Points,
    /// The named inputs, with `invert` applied.
    pub inputs: Points,
}

/// How process data met one device's SYNC0, while the device was in OP.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counters {
    pub sync_pulses: u64,
    /// Pulses with no new set-point.
    pub missed: u64,
    /// Set-points that were overwritten before a pulse took them.
    pub doubled: u64,
    /// How long after the last pulse the newest set-point arrived.
    pub phase_ns: u64,
}
