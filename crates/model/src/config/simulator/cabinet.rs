//! `[simulator.cabinet]`: how the simulated devices behave, and the motors and screws behind the drives.

use std::collections::BTreeMap;

use crate::config::bus::{StartupWrite, VelocityUnit};
use crate::config::{Machine, Mistake};

section! {
    pub struct SimulatedDevice {
        /// An image of a real EEPROM, which the device then has.
        eeprom: Option<String> = None;
        /// The travel for one turn of the motor. Once it is given, the drive's scale, direction, zero and units
        /// are this table's, and no longer follow its `drive` table.
        pitch: Option<f64> = None, unit "mm or turns", range 1e-4..=1e4;
        /// The encoder's counts for one turn. Left out, those of the make's usual motor, or 131,072.
        counts_per_turn: Option<u32> = None, unit "counts", range 1..=1_000_000_000;
        /// Whether the motor counts down as the slide or spindle goes the positive way.
        reversed: bool = false;
        /// What an absolute encoder reads at machine zero.
        zero_counts: i32 = 0, unit "counts";
        /// The unit of the drive's velocity objects. Left out, the make's.
        velocity_unit: Option<VelocityUnit> = None;
        /// Objects that differ from the factory's at power-on, as after setting them on the keypad.
        stored: Vec<StartupWrite> = Vec::new();
        /// Whether it ignores the combined read and write (LRW), without saying so.
        ignores_lrw: bool = false;
    }
}

section! {
    pub struct CabinetSettings {
        /// Whether the simulator's own devices are as slow and strict as those from vendors' files always are.
        strict: bool = false;
        /// From sending a frame to having its reply. Left out, 30, or 250 with any strict device.
        round_trip_us: Option<u32> = None, unit "µs", range 1..=4000;
        /// From the order to enable until a drive holds its motor. Left out, 0.005, or 0.1 for a strict one.
        enabling_time: Option<f64> = None, unit "s", range 0.001..=10.0;
        /// How long after the PC the cabinet is switched on.
        late_by: f64 = 0.0, unit "s", range 0.0..=600.0;
        /// The folder `devices` of a report. The chain is then the one that was reported.
        reported: Option<String> = None;
        /// By their names in `[[devices]]`.
        devices: BTreeMap<String, SimulatedDevice> = BTreeMap::new();
    }
}

pub(in crate::config) fn check(machine: &Machine) -> Result<(), Mistake> {
    machine.simulator.cabinet.devices.keys().try_for_each(|name| {
        let known = machine.device_index(name).is_some();
        Mistake::unless(known, format!("simulator.cabinet.devices.{name}"), "is none of the [[devices]]")
    })
}
