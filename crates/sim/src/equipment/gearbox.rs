//! Sliding gears: a fork draws one range out of mesh and pushes another in.

use model::config::equipment::GearboxSettings;
use model::geometry::{Servo, Spindle};
use model::signals::Points;

use super::approach;
use super::wires::{Wire, Wires};
use crate::Truth;

const FORK_SECONDS: f64 = 0.15;
/// The spindle speed above which teeth clash, in turns a second.
const CLASH_SPEED: f64 = 2.0;

struct Range {
    solenoid: Wire,
    switch: Wire,
    ratio: f64,
}

pub struct Gearbox {
    ranges: Vec<Range>,
    /// The range that the fork is at, and how far it is in mesh, from 0 to 1.
    fork: usize,
    mesh: f64,
    jammed: bool,
}

impl Gearbox {
    pub fn new(settings: &GearboxSettings, wires: Wires) -> Gearbox {
        let ranges = settings.ranges.iter().map(|range| Range {
            solenoid: wires.output(range.select.as_ref()),
            switch: wires.input(range.engaged.as_ref()),
            ratio: range.ratio,
        });
        Gearbox { ranges: ranges.collect(), fork: 0, mesh: 1.0, jammed: false }
    }

    pub fn meshed(&self) -> Option<usize> {
        (self.mesh == 1.0).then_some(self.fork)
    }

    pub fn hinder(&mut self, jammed: bool, slipped: bool) {
        self.jammed = jammed;
        if slipped {
            self.mesh = 0.0;
        }
    }

    pub fn move_lever(&mut self, range: u8) {
        let index = usize::from(range).wrapping_sub(1);
        (self.fork, self.mesh) = if index < self.ranges.len() { (index, 1.0) } else { (self.fork, 0.0) };
    }

    pub fn update(&mut self, truth: &Truth, inputs: &mut Points, seconds: f64) -> Option<&'static str> {
        let mut called = (0..self.ranges.len()).filter(|&index| self.ranges[index].solenoid.is_on(truth.outputs));
        let (goal, second) = (called.next(), called.next());
        let speed = truth.servos[Servo::Spindle(Spindle::Main)].velocity * self.ranges[self.fork].ratio;
        let clash = goal.is_some_and(|goal| goal != self.fork) && speed.abs() > CLASH_SPEED;
        if let Some(goal) = goal.filter(|_| !self.jammed) {
            approach(&mut self.mesh, f64::from(u8::from(goal == self.fork)), seconds / FORK_SECONDS);
            if self.mesh == 0.0 {
                self.fork = goal;
            }
        }
        for (index, range) in self.ranges.iter().enumerate() {
            range.switch.put(inputs, self.meshed() == Some(index));
        }
        second.map(|_| "two gear ranges were selected at once").or(clash.then_some("gears were shifted at speed"))
    }
}
