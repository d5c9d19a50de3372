//! CiA402 homing mode: on a limit or home switch, on the index pulse, or where the motor stands.

use super::encoder::Counter;
use crate::device::Dictionary;
use crate::shaft::{Order, Shaft, within};

const REACHED: u16 = 0x0400;
const ATTAINED: u16 = 0x1000;
const ERROR: u16 = 0x2000;

/// Directions are those of the counts.
#[derive(Clone, Copy, Default, PartialEq)]
enum Phase {
    #[default]
    Idle,
    /// Towards the switch on this bit of the digital inputs, and then back off it.
    Seek {
        switch: u8,
        direction: f64,
        index: bool,
    },
    Leave {
        switch: u8,
        direction: f64,
        index: bool,
    },
    Index {
        direction: f64,
    },
    Here,
    Attained,
    Failed,
}

impl Phase {
    fn of_method(method: i8) -> Phase {
        // Methods 17 to 30 are 1 to 14 without the index pulse.
        let seek = |switch, direction| Phase::Seek { switch, direction, index: method < 17 };
        match method {
            1 | 17 => seek(0, -1.0),
            2 | 18 => seek(1, 1.0),
            3 | 19 => seek(2, 1.0),
            5 | 21 => seek(2, -1.0),
            33 => Phase::Index { direction: -1.0 },
            34 => Phase::Index { direction: 1.0 },
            35 | 37 => Phase::Here,
            _ => Phase::Failed,
        }
    }
}

/// What happened in the cycle that has just ended.
pub struct Progress<'a> {
    /// Bit 4 of the control word.
    pub start: bool,
    pub switches: u128,
    pub before: f64,
    pub shaft: &'a Shaft,
    pub seconds: f64,
}

#[derive(Default)]
pub struct Homing {
    phase: Phase,
    started: bool,
    /// In counts a second.
    speed: f64,
}

impl Homing {
    pub fn update(&mut self, now: &Progress, objects: &Dictionary, counter: &mut Counter) -> Order {
        match (std::mem::replace(&mut self.started, now.start), now.start) {
            (false, true) => self.phase = Phase::of_method(objects.value((0x6098, 0)) as i8),
            (true, false) if self.phase != Phase::Attained => self.phase = Phase::Idle,
            _ => {}
        }
        if let Some(home) = self.search(now) {
            counter.preset(home, objects.value((0x607C, 0)) as i32);
            self.phase = Phase::Attained;
        }
        let wanted = match self.phase {
            Phase::Seek { direction, .. } => direction * objects.value((0x6099, 1)) as f64,
            Phase::Leave { direction, .. } | Phase::Index { direction } => {
                direction * objects.value((0x6099, 2)) as f64
            }
            _ => 0.0,
        };
        self.speed += within(wanted - self.speed, objects.value((0x609A, 0)) as f64 * now.seconds);
        Order::Speed(self.speed / counter.scale)
    }

    /// Returns the home position once it is found.
    fn search(&mut self, now: &Progress) -> Option<f64> {
        let on = |switch: u8| now.switches >> switch & 1 == 1;
        match self.phase {
            Phase::Seek { switch, direction, index } if on(switch) => {
                self.phase = Phase::Leave { switch, direction: -direction, index };
            }
            Phase::Leave { switch, direction, index } if !on(switch) && self.speed * direction > 0.0 => match index {
                true => self.phase = Phase::Index { direction },
                false => return Some(now.before),
            },
            Phase::Index { direction } if self.speed * direction > 0.0 => {
                return now.shaft.index_between(now.before, now.shaft.position);
            }
            Phase::Here => return Some(now.shaft.position),
            _ => {}
        }
        None
    }

    /// Its bits of the status word.
    pub fn status(&self, standing: bool) -> u16 {
        let reached = if standing { REACHED } else { 0 };
        match self.phase {
            Phase::Idle => reached,
            Phase::Attained => ATTAINED | reached,
            Phase::Failed => ERROR | reached,
            _ => 0,
        }
    }
}
