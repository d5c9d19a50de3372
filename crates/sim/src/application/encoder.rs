//! Counting a shaft, and the encoder terminal.

use super::{Tick, World};
use crate::device::{Dictionary, Slot};

/// How an encoder turns a position into counts. They are kept unwrapped; the bus carries their low bits.
#[derive(Clone, Copy, Debug)]
pub struct Counter {
    /// Real counts for a mm or a turn; negative when it counts down.
    pub scale: f64,
    /// The count at position 0.
    pub origin: i64,
    /// What an incremental encoder starts from.
    pub start: Option<i32>,
}

impl Counter {
    pub fn counts(&self, position: f64) -> i64 {
        let counts = position * self.scale;
        self.origin.wrapping_add((counts + 0.5_f64.copysign(counts)) as i64)
    }

    pub fn position(&self, counts: i64) -> f64 {
        counts.wrapping_sub(self.origin) as f64 / self.scale
    }

    /// Makes a position read as `counts`.
    pub fn preset(&mut self, position: f64, counts: i32) {
        self.origin = self.origin.wrapping_add(i64::from(counts).wrapping_sub(self.counts(position)));
    }

    pub fn power_on(&mut self, position: f64) {
        if let Some(start) = self.start {
            self.preset(position, start);
        }
    }
}

pub struct Encoder {
    counter: Counter,
    /// The shaft that it counts; otherwise the handwheel, if it is wired to that.
    shaft: Option<usize>,
    handwheel: bool,
    /// It counts a scale on the slide, and not the motor.
    on_slide: bool,
    position: f64,
    /// The spindle that it counts for, and where that truly was at the last count.
    pub sampled: Option<(usize, f64)>,
    /// Enable latch, latch valid, count and latch.
    slots: [Slot; 4],
}

impl Encoder {
    pub fn new(counter: Counter, shaft: Option<usize>, handwheel: bool, objects: &Dictionary) -> Encoder {
        let slots = [(0x7000, 0x01), (0x6000, 0x01), (0x6000, 0x11), (0x6000, 0x12)].map(|it| objects.slot(it));
        Encoder { counter, shaft, handwheel, on_slide: false, position: 0.0, sampled: None, slots }
    }

    pub fn count_slide(&mut self, shaft: usize, counts_per_mm: f64) {
        (self.shaft, self.on_slide, self.counter.scale) = (Some(shaft), true, counts_per_mm);
    }

    pub fn power_on(&mut self, world: &World) {
        self.position = self.shaft.map_or(self.wheel(world), |shaft| world.shafts[shaft].position);
        self.counter.power_on(self.position);
    }

    fn wheel(&self, world: &World) -> f64 {
        if self.handwheel { world.handwheel as f64 } else { 0.0 }
    }

    pub fn tick(&mut self, tick: Tick, objects: &mut Dictionary, world: &World) {
        let [armed, valid, count, latch] = self.slots;
        let shaft = self.shaft.map(|shaft| &world.shafts[shaft]);
        let truly = shaft.map(|shaft| shaft.truly_at(tick.at));
        let counted = if self.on_slide { truly } else { shaft.map(|shaft| shaft.position_at(tick.at)) };
        let position = counted.unwrap_or(self.wheel(world));
        self.sampled = self.shaft.zip(truly).filter(|_| !self.on_slide);
        let before = std::mem::replace(&mut self.position, position);
        objects.set(count, self.counter.counts(position) as u64);
        if !tick.operational || objects.get(armed) == 0 {
            objects.set(valid, 0);
        } else if let (0, Some(index)) = (objects.get(valid), shaft.and_then(|it| it.index_between(before, position))) {
            objects.set(latch, self.counter.counts(index) as u64);
            objects.set(valid, 1);
        }
    }
}
