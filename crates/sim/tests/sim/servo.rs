//! One servo drive in OP with its default PDOs.

use model::geometry::{Axis, Servo};
use sim::{Injection, ServoTruth};

use crate::master::*;

pub const SLIDE: Servo = Servo::Axis(Axis::X);
/// Counts for a mm, and where X stands at power-on.
pub const MM: i32 = 100_000;
pub const HOME: i32 = 100 * MM;

#[derive(Clone, Copy, Debug, Default)]
pub struct Outputs {
    pub control: u16,
    pub mode: u8,
    pub target: i32,
    pub speed: i32,
    pub feed_forward: i32,
    pub probe: u16,
}

impl Outputs {
    pub fn bytes(&self) -> Vec<u8> {
        let numbers = [self.target, self.speed, self.feed_forward].map(i32::to_le_bytes).concat();
        [&self.control.to_le_bytes()[..], &[self.mode, 0], &numbers, &self.probe.to_le_bytes()].concat()
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Inputs {
    pub status: u16,
    pub position: i32,
    pub speed: i32,
    pub torque: i16,
    pub error: u16,
    pub probe: u16,
    pub latch: i32,
}

pub struct Rig {
    pub master: Master,
    device: u16,
    pub outputs: Outputs,
    pub inputs: Inputs,
}

impl Master {
    /// PRE-OP, the buffers, and SYNC0 half a cycle away from the frames.
    pub fn set_up_drive(&mut self, device: u16) {
        self.pre_op(device);
        self.map(device, 2, [18, 26]);
        self.start_sync0(device, 500_000);
    }
}

impl Rig {
    pub fn new(device: u16, settings: &[&str]) -> Rig {
        Rig::of(Master::new(settings), device)
    }

    pub fn of(mut master: Master, device: u16) -> Rig {
        master.set_up_drive(device);
        master.operate(device);
        let mut rig = Rig { master, device, outputs: Outputs::default(), inputs: Inputs::default() };
        rig.run(1);
        rig
    }

    pub fn enabled(mut self, mode: u8) -> Rig {
        (self.outputs.mode, self.outputs.target) = (mode, self.inputs.position);
        assert_eq!([self.command(0x06), self.command(0x0F)], [0x21, 0x27]);
        self
    }

    /// Returns the bits of the status word that tell the state.
    pub fn command(&mut self, control: u16) -> u16 {
        self.outputs.control = control;
        self.run(10).status & 0x6F
    }

    pub fn run(&mut self, cycles: usize) -> Inputs {
        for _ in 0..cycles {
            let Some((image, _)) = self.master.cycle(self.device, &self.outputs.bytes()) else { continue };
            let [status, torque, error, probe] = [0, 12, 14, 16].map(|at| number(&image[at..at + 2]) as u16);
            let [position, speed, latch] = [4, 8, 18].map(|at| number(&image[at..at + 4]) as i32);
            self.inputs = Inputs { status, position, speed, torque: torque as i16, error, probe, latch };
        }
        self.inputs
    }

    /// Moves the target by `step` counts in each cycle, with `feed_forward` or without.
    pub fn follow(&mut self, steps: impl IntoIterator<Item = i32>, feed_forward: bool) -> Inputs {
        for step in steps {
            self.outputs.target = self.outputs.target.wrapping_add(step);
            self.outputs.feed_forward = if feed_forward { step * 1000 } else { 0 };
            self.run(1);
        }
        self.inputs
    }

    pub fn inject(&mut self, injection: Injection) {
        self.master.lathe.inject(injection);
    }

    pub fn truth(&self, servo: Servo) -> ServoTruth {
        self.master.lathe.truth().servos[servo]
    }
}

/// Steps that reach 200 mm/s at 2,000 mm/s², and then keep it up.
pub fn to_full_speed(cycles: i32) -> impl Iterator<Item = i32> {
    (1..=cycles).map(|cycle| 200 * cycle.min(100))
}

#[track_caller]
pub fn assert_near(value: impl Into<f64>, wanted: f64, tolerance: f64) {
    let value = value.into();
    assert!((value - wanted).abs() <= tolerance, "{value} is not within {tolerance} of {wanted}");
}
