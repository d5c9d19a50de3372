//! The part of the path that the follower has in hand.

use std::collections::VecDeque;

use model::command::Tag;
use model::geometry::Vector;
use plan::{Cubic, Entry, Segment, Stretch, Work};
use rtrb::Consumer;

use super::Orders;

/// Room to stop from 200 mm/s on blocks of 0.01 mm.
const MOST_PIECES: usize = 2048;
const MOST_STRETCHES: usize = 256;
const LOADED_PER_CYCLE: usize = 32;
/// How many stretches ahead the speed ceiling is worked back from.
const LOOK_AHEAD: usize = 24;
/// Slowing to a lower speed takes at most this much more room than stopping does.
const SLOWING: f64 = 1.1;
/// Keeps a ceiling clear of rounding, so that the braking it counts on is always found.
const CAUTION: f64 = 1.0 - 1e-7;

#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub tag: Tag,
    pub curve: Cubic,
    /// Where it ends.
    pub end: Place,
    pub block_end: Vector,
}

/// A distance from the start of a stretch. Stretches are numbered as they are loaded.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Place {
    pub stretch: u64,
    pub distance: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Loaded {
    pub stretch: Stretch,
    /// Of as much as has been loaded.
    pub length: f64,
}

/// The queues never grow past their first capacity, so nothing here allocates.
pub struct Track {
    parts: VecDeque<Part>,
    /// The first stays after its last piece has gone, since more of it may come.
    stretches: VecDeque<Loaded>,
    /// The number of the first stretch.
    pub current: u64,
    pub retired: u64,
}

impl Track {
    pub fn new() -> Track {
        let (parts, stretches) = (VecDeque::with_capacity(MOST_PIECES), VecDeque::with_capacity(MOST_STRETCHES));
        Track { parts, stretches, current: 0, retired: 0 }
    }

    /// Returns whether it took anything.
    pub fn load(&mut self, queue: &mut Consumer<Segment>) -> bool {
        let mut taken = 0;
        while taken < LOADED_PER_CYCLE
            && self.parts.len() < MOST_PIECES
            && self.stretches.len() < MOST_STRETCHES
            && let Ok(Segment { tag, work: Work::Path(piece), block_end }) = queue.peek()
        {
            if let Some(stretch) = piece.opens {
                self.stretches.push_back(Loaded { stretch, length: 0.0 });
            }
            let count = self.stretches.len() as u64;
            if let Some(last) = self.stretches.back_mut() {
                last.length += piece.curve.length;
                let end = Place { stretch: self.current + count - 1, distance: last.length };
                self.parts.push_back(Part { tag: *tag, curve: piece.curve, end, block_end: *block_end });
            } else {
                // The rest of a stretch that was abandoned.
                self.retired += 1;
            }
            taken += usize::from(queue.pop().is_ok());
        }
        taken > 0
    }

    pub fn clear(&mut self) {
        self.retired += self.parts.len() as u64;
        self.parts.clear();
        self.stretches.clear();
    }

    pub fn part(&self) -> Option<&Part> {
        self.parts.front()
    }

    /// `ahead` counts from the current stretch.
    pub fn stretch(&self, ahead: usize) -> Option<&Loaded> {
        self.stretches.get(ahead)
    }

    /// The last loaded piece of the command `serial`, or of an earlier one.
    pub fn last_of(&self, serial: u64) -> Option<&Part> {
        self.parts.get(self.parts.partition_point(|part| part.tag.serial <= serial).checked_sub(1)?)
    }

    /// The last piece that ends at or before `place`.
    pub fn last_before(&self, place: Place) -> Option<&Part> {
        self.parts.get(self.parts.partition_point(|part| part.end <= place).checked_sub(1)?)
    }

    pub fn end(&self) -> Option<Place> {
        self.parts.back().map(|part| part.end)
    }

    /// Retires the pieces that end at or before `distance` in the current stretch; returns the last.
    pub fn pass(&mut self, distance: f64) -> Option<Part> {
        let (place, mut last) = (Place { stretch: self.current, distance }, None);
        while let Some(part) = self.parts.pop_front_if(|part| part.end <= place) {
            (last, self.retired) = (Some(part), self.retired + 1);
        }
        last
    }

    pub fn next_stretch(&mut self) {
        self.stretches.pop_front();
        self.current += 1;
    }

    /// The highest speed up to `wanted` at which the stretch `ahead` may be entered: from it every
    /// later feed and limit can be met, and the axes can stop by `horizon`.
    pub fn ceiling(&self, ahead: usize, wanted: f64, horizon: Place, orders: &Orders) -> f64 {
        let number = self.current + ahead as u64;
        let Some(Loaded { stretch, length }) = self.stretch(ahead) else { return 0.0 };
        if ahead > LOOK_AHEAD || number > horizon.stretch || stretch.entry != Entry::Smooth {
            return 0.0;
        }
        let length = if number == horizon.stretch { horizon.distance } else { *length };
        let wanted = wanted.min(orders.speed(stretch.pace)).min(stretch.top_speed());
        let enough = stretch.budgets.iter().position(|budget| budget.speed >= wanted).unwrap_or(0);
        let mut useful = stretch.budgets.iter().take(enough + 1).rev().peekable();
        if useful.peek().is_some_and(|budget| SLOWING * wanted * budget.ramp_seconds(wanted) / 2.0 <= length) {
            return wanted;
        }
        let exit = self.ceiling(ahead + 1, wanted, horizon, orders);
        let mut highest = exit;
        for budget in useful {
            if budget.speed.min(wanted) > highest {
                highest = highest.max((budget.entry_speed(exit, length) * CAUTION).min(budget.speed).min(wanted));
            }
        }
        highest
    }
}
