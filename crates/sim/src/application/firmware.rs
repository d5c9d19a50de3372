//! What each make of drive does with its own objects. The controller's profiles are not read here.

use model::config::bus::VelocityUnit;

use crate::device::description::{Address, Description, Identity, Object};

#[derive(Clone, Copy, Debug)]
pub struct Firmware {
    /// Of the usual motor.
    pub counts_per_turn: u32,
    pub velocity_unit: VelocityUnit,
    /// 0x6085 is the time from 3,000 rpm to rest.
    pub ramp_in_ms: bool,
    /// The object that makes the encoder absolute from the next power-on, its value for that, and the factory's.
    pub absolute_mode: Option<(Address, u64, u64)>,
    /// The object that selects 0x60B1, its value for that, and the object with the share taken, in 0.1 %.
    pub feed_forward: Option<(Address, u64, Address)>,
    /// In 0.1/s.
    pub position_gain: Option<Address>,
    /// Seconds after enabling in which it ignores set-points, to let a brake lift.
    pub deaf_for: f64,
    /// The factory's values, where the ESI file has none or nonsense.
    defaults: &'static [(Address, u32, u64)],
}

const PLAIN: Firmware = Firmware {
    counts_per_turn: 1 << 17,
    velocity_unit: VelocityUnit::CountsPerSecond,
    ramp_in_ms: false,
    absolute_mode: None,
    feed_forward: None,
    position_gain: None,
    deaf_for: 0.0,
    defaults: &[],
};

const INOVANCE: Firmware = Firmware {
    counts_per_turn: 1 << 23,
    absolute_mode: Some(((0x2002, 0x02), 1, 0)),
    feed_forward: Some(((0x2005, 0x14), 2, (0x2008, 0x14))),
    position_gain: Some((0x2008, 0x03)),
    deaf_for: 0.25,
    ..PLAIN
};

impl Firmware {
    pub fn of(identity: Identity) -> Firmware {
        match (identity.vendor_id, identity.product_code) {
            (0x0010_0000, _) => INOVANCE,
            (0x0040_0000, _) => Firmware {
                absolute_mode: Some(((0x2000, 0x08), 1, 0)),
                feed_forward: Some(((0x2001, 0x14), 5, (0x2001, 0x15))),
                position_gain: Some((0x2001, 0x01)),
                deaf_for: 0.1,
                ..PLAIN
            },
            // Lichuan's objects are laid out as Inovance's.
            (0x0766, _) => Firmware {
                counts_per_turn: 1 << 17,
                defaults: &[((0x2005, 0x14), 16, 1), ((0x2008, 0x03), 16, 400), ((0x2008, 0x14), 16, 0)],
                ..INOVANCE
            },
            // Panasonic.
            (0x066F, _) => Firmware {
                counts_per_turn: 1 << 23,
                absolute_mode: Some(((0x3015, 0), 0, 1)),
                position_gain: Some((0x3100, 0)),
                defaults: &[((0x3100, 0), 16, 480)],
                ..PLAIN
            },
            // Delta.
            (0x01DD, product) => Firmware {
                counts_per_turn: if product == 0x1030_5070 { 1_280_000 } else { 1 << 24 },
                velocity_unit: VelocityUnit::TenthRpm,
                ramp_in_ms: true,
                absolute_mode: Some(((0x2245, 0), 1, 0)),
                defaults: &[((0x6085, 0), 32, 200)],
                ..PLAIN
            },
            _ => PLAIN,
        }
    }

    /// For one of our own drives that plays this make: it has the units, and none of the objects.
    pub fn stand_in(self) -> Firmware {
        let Firmware { counts_per_turn, velocity_unit, ramp_in_ms, .. } = self;
        Firmware { counts_per_turn, velocity_unit, ramp_in_ms, ..PLAIN }
    }

    pub fn counting_in(self, velocity_unit: VelocityUnit) -> Firmware {
        Firmware { velocity_unit, ..self }
    }

    /// Puts the drive into the state that it leaves the factory in.
    pub fn unpack(&self, device: &mut Description) {
        let mode = self.absolute_mode.map(|(address, _, factory)| (address, 16, factory));
        self.defaults
            .iter()
            .copied()
            .chain(mode)
            .for_each(|(address, bits, value)| store(device, address, bits, value));
    }
}

/// Sets an object's value at power-on, and makes the object if there is none.
pub fn store(device: &mut Description, address: Address, bits: u32, value: u64) {
    match device.objects.iter_mut().rev().find(|object| object.address == address) {
        Some(object) => (object.default, object.range) = (value.to_le_bytes().into(), None),
        None => device.objects.push(Object::setting(address, bits, value)),
    }
}
