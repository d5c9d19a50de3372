//! What a device does with its process data.

mod drive;
mod encoder;
pub mod firmware;
mod homing;
mod interpolator;
mod power;
mod probe;
mod terminal;

pub use drive::{Drive, Gearing};
pub use encoder::{Counter, Encoder};

use super::device::{Dictionary, Image, Memory};
use super::shaft::Shaft;

/// What lies outside the devices.
pub struct World {
    /// By `Servo::index`, then those of drives that move nothing.
    pub shafts: Vec<Shaft>,
    pub handwheel: i64,
    pub probe: bool,
    pub mains: bool,
}

/// The levels on a device's terminals.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pins {
    pub inputs: u128,
    pub outputs: u128,
    /// 32767 is 10 V.
    pub analogue: [i16; 16],
}

/// One cycle of a device's firmware.
#[derive(Clone, Copy, Debug)]
pub struct Tick {
    pub at: u64,
    /// Since the tick before.
    pub seconds: f64,
    /// The device is in OP.
    pub operational: bool,
    /// How often outputs have arrived since the tick before.
    pub arrivals: u32,
}

pub enum Application {
    Drive(Box<Drive>),
    Encoder(Encoder),
    Digital,
    Analogue,
}

impl Application {
    pub fn is_drive(&self) -> bool {
        matches!(self, Application::Drive(_))
    }

    /// Outside OP, terminals switch their outputs off.
    pub fn take_outputs(&self, valid: bool, image: &Image, memory: &Memory, objects: &mut Dictionary, pins: &mut Pins) {
        match self {
            Application::Digital => pins.outputs = if valid { terminal::levels(image, memory) } else { 0 },
            Application::Analogue => pins.analogue = if valid { terminal::voltages(image, memory) } else { [0; 16] },
            _ if valid => image.take_outputs(memory, objects),
            _ => {}
        }
    }

    /// Returns the code of an emergency message to send.
    pub fn tick(&mut self, tick: Tick, objects: &mut Dictionary, pins: &mut Pins, world: &mut World) -> Option<u16> {
        match self {
            Application::Drive(drive) => return drive.tick(tick, objects, pins, world),
            Application::Encoder(encoder) => encoder.tick(tick, objects, world),
            Application::Digital | Application::Analogue => {}
        }
        None
    }

    pub fn give_inputs(&self, image: &Image, objects: &Dictionary, pins: &Pins, memory: &mut Memory) {
        match self {
            Application::Digital => terminal::show_levels(pins.inputs, image, memory),
            _ => image.give_inputs(objects, memory),
        }
    }

    pub fn power_on(&mut self, world: &World, objects: &Dictionary) {
        match self {
            Application::Drive(drive) => drive.power_on(world, objects),
            Application::Encoder(encoder) => encoder.power_on(world),
            Application::Digital | Application::Analogue => {}
        }
    }
}
