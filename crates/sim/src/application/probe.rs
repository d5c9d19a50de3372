//! Touch probe 1: objects 0x60B8 to 0x60BB.

use super::encoder::Counter;
use crate::device::{Dictionary, Slot};
use crate::shaft::Shaft;

const ENABLE: u64 = 0x01;
const CONTINUOUS: u64 = 0x02;
const ON_INDEX: u64 = 0x04;

pub struct Probe {
    function: Slot,
    status: Slot,
    /// The positions at the rising and the falling edge.
    latches: [Slot; 2],
    level: bool,
}

impl Probe {
    pub fn new(objects: &Dictionary) -> Probe {
        let [function, status, rising, falling] = [0x60B8, 0x60B9, 0x60BA, 0x60BB].map(|it| objects.slot((it, 0)));
        Probe { function, status, latches: [rising, falling], level: false }
    }

    /// Looks back over the cycle in which the motor came from `before`, with the function that was in force then.
    pub fn update(&mut self, objects: &mut Dictionary, level: bool, before: f64, shaft: &Shaft, counter: &Counter) {
        let (function, mut status) = (objects.get(self.function), objects.get(self.status));
        let changed = std::mem::replace(&mut self.level, level) != level;
        if function & ENABLE == 0 || status & ENABLE == 0 {
            return objects.set(self.status, function & ENABLE);
        }
        for (edge, latch) in self.latches.into_iter().enumerate() {
            let (wanted, stored) = (0x10 << edge, 0x02 << edge);
            let caught = match function & ON_INDEX {
                0 => (changed && level == (edge == 0)).then_some(before),
                _ => shaft.index_between(before, shaft.position),
            };
            if function & wanted == 0 {
                status &= !stored;
            } else if let Some(position) = caught.filter(|_| status & stored == 0 || function & CONTINUOUS != 0) {
                objects.set(latch, counter.counts(position) as u64);
                status |= stored;
            }
        }
        objects.set(self.status, status);
    }
}
