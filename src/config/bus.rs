//! `[bus]`, `[[devices]]` and the `drive` table of each axis and spindle.

use super::{Machine, Mistake};
use crate::geometry::Servo;

section! {
    pub struct BusSettings {
        /// The period of the cycle and of SYNC0.
        cycle_us: u32 = 1000, unit "µs", range 250..=4000;
        /// How many exchanges in a row may be lost or late before the machine stops.
        max_missed_cycles: u32 = 3, unit "cycles", range 0..=1000;
    }
}

choice! {
    pub enum DeviceKind {
        /// A CiA402 servo drive.
        Drive = "drive",
        /// Digital inputs and outputs.
        Io = "io",
        /// An encoder counter.
        Encoder = "encoder",
    }
}

section! {
    pub struct DeviceSettings {
        /// The name that the rest of this file, and every alarm, uses for the device.
        name: String = String::new();
        /// What the device is.
        kind: DeviceKind = DeviceKind::Drive;
        /// The vendor ID that the device must report.
        vendor_id: Option<u32> = None;
        /// The product code that the device must report.
        product_code: Option<u32> = None;
        /// The revision that the device must report. Left out, any will do.
        revision: Option<u32> = None;
    }
}

section! {
    pub struct DriveSettings {
        /// The name of the drive among `[[devices]]`.
        device: String = String::new();
        /// Encoder counts for one mm of slide travel, or one turn. Negative reverses the direction.
        counts_per_unit: f64 = 0.0, unit "counts/mm or counts/turn", range -1e9..=1e9;
        /// The gain of the drive's position loop.
        position_gain: f64 = 100.0, unit "1/s", range 1.0..=2000.0;
        /// The time constant of the drive's velocity loop.
        velocity_lag: f64 = 0.002, unit "s", range 0.0..=1.0;
        /// Whether velocity feed-forward (0x60B1) is sent.
        feed_forward: bool = true;
    }
}

impl Machine {
    /// Every drive, with what it moves.
    pub fn drives(&self) -> impl Iterator<Item = (Servo, &DriveSettings)> {
        let axes = self.axes.iter().filter_map(|(axis, settings)| Some((Servo::Axis(*axis), settings.drive.as_ref()?)));
        axes.chain(self.spindles.iter().map(|(spindle, settings)| (Servo::Spindle(*spindle), &settings.drive)))
    }

    /// The position of a device on the bus, from 0.
    pub fn device_index(&self, name: &str) -> Option<usize> {
        self.devices.iter().position(|device| device.name == name)
    }
}

pub(super) fn check(machine: &Machine) -> Result<(), Mistake> {
    for (servo, drive) in machine.drives() {
        let key = |name: &str| match servo {
            Servo::Axis(axis) => format!("axes.{axis}.drive.{name}"),
            Servo::Spindle(spindle) => format!("spindles.{spindle}.drive.{name}"),
        };
        Mistake::unless(machine.device_index(&drive.device).is_some(), key("device"), "names none of the [[devices]]")?;
        Mistake::unless(drive.counts_per_unit != 0.0, key("counts_per_unit"), "must be given, and not be 0")?;
    }
    Ok(())
}
