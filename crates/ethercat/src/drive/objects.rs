//! The CiA402 objects that Headstock uses, and which of them a drive is asked to carry in its PDOs.

use model::config::bus::DeviceKind;

use super::{Entry, Object};

pub const ERROR_CODE: Entry = Entry::new(0x603F, 0, 16);
pub const CONTROL_WORD: Entry = Entry::new(0x6040, 0, 16);
pub const STATUS_WORD: Entry = Entry::new(0x6041, 0, 16);
pub const INVERTER_SPEED: Entry = Entry::new(0x6042, 0, 16);
pub const MODE: Entry = Entry::new(0x6060, 0, 8);
pub const MODE_DISPLAY: Entry = Entry::new(0x6061, 0, 8);
pub const POSITION: Entry = Entry::new(0x6064, 0, 32);
pub const TORQUE: Entry = Entry::new(0x6077, 0, 16);
pub const TARGET_POSITION: Entry = Entry::new(0x607A, 0, 32);
pub const VELOCITY_OFFSET: Entry = Entry::new(0x60B1, 0, 32);
pub const TORQUE_OFFSET: Entry = Entry::new(0x60B2, 0, 16);
pub const PROBE_CONTROL: Entry = Entry::new(0x60B8, 0, 16);
pub const PROBE_STATUS: Entry = Entry::new(0x60B9, 0, 16);
pub const PROBE_POSITION: Entry = Entry::new(0x60BA, 0, 32);
pub const DIGITAL_INPUTS: Entry = Entry::new(0x60FD, 0, 32);
pub const DIGITAL_OUTPUTS: Entry = Entry::new(0x60FE, 1, 32);
pub const TARGET_VELOCITY: Entry = Entry::new(0x60FF, 0, 32);

/// Whether the cycle itself writes this object.
pub fn is_commanded(object: Object) -> bool {
    [
        CONTROL_WORD,
        INVERTER_SPEED,
        MODE,
        TARGET_POSITION,
        VELOCITY_OFFSET,
        TORQUE_OFFSET,
        PROBE_CONTROL,
        TARGET_VELOCITY,
    ]
    .iter()
    .any(|entry| entry.object.index == object.index)
}

/// The values of 0x6060.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Inverter = 2,
    Homing = 6,
    Position = 8,
    Velocity = 9,
}

impl Mode {
    pub fn at_start(kind: DeviceKind, spindle: bool) -> Mode {
        match kind {
            DeviceKind::Inverter => Mode::Inverter,
            _ if spindle => Mode::Velocity,
            _ => Mode::Position,
        }
    }
}

/// What one direction's PDOs must carry, and what is of use if there is room; the most useful first.
#[derive(Clone, Debug, Default)]
pub struct Wanted {
    pub needed: Vec<Entry>,
    pub useful: Vec<Entry>,
}

impl Wanted {
    pub fn outputs(kind: DeviceKind, spindle: bool) -> Wanted {
        match kind {
            DeviceKind::Drive if spindle => {
                Wanted::of(&[CONTROL_WORD, TARGET_VELOCITY], &[TARGET_POSITION, MODE, VELOCITY_OFFSET, PROBE_CONTROL])
            }
            DeviceKind::Drive => Wanted::of(&[CONTROL_WORD, TARGET_POSITION], &[MODE, VELOCITY_OFFSET, PROBE_CONTROL]),
            DeviceKind::Inverter => Wanted::of(&[CONTROL_WORD, INVERTER_SPEED], &[]),
            _ => Wanted::default(),
        }
    }

    pub fn inputs(kind: DeviceKind) -> Wanted {
        match kind {
            DeviceKind::Drive => Wanted::of(
                &[STATUS_WORD, POSITION],
                &[MODE_DISPLAY, ERROR_CODE, PROBE_STATUS, PROBE_POSITION, TORQUE, DIGITAL_INPUTS],
            ),
            DeviceKind::Inverter => Wanted::of(&[STATUS_WORD], &[ERROR_CODE]),
            _ => Wanted::default(),
        }
    }

    fn of(needed: &[Entry], useful: &[Entry]) -> Wanted {
        Wanted { needed: needed.to_vec(), useful: useful.to_vec() }
    }

    pub fn need(&mut self, entry: Entry) {
        self.useful.retain(|useful| *useful != entry);
        self.needed.push(entry);
    }

    /// The first needed entry that `mapped` does not carry.
    pub fn lacking(&self, mapped: &[Entry]) -> Option<Entry> {
        self.needed.iter().copied().find(|needed| !mapped.iter().any(|entry| entry.carries(needed.object)))
    }
}
