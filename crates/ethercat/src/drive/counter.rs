//! A wrapping encoder count, extended to 64 bits.

use super::{Field, Image};

#[derive(Clone, Copy, Debug)]
pub struct Counter {
    field: Field,
    /// The raw count at position zero.
    zero: i64,
    /// The first reading is taken to be the one nearest this.
    near: i64,
    counts: Option<i64>,
}

impl Counter {
    pub fn new(field: Field, zero: i64) -> Counter {
        Counter { field, zero, near: 0, counts: None }
    }

    pub fn starting_near(self, near: i64) -> Counter {
        Counter { near, ..self }
    }

    /// Takes a new reading, and returns how far it moved. The first reading is no move.
    pub fn read(&mut self, inputs: &Image) -> i64 {
        let counts = self.extend(inputs.get(self.field));
        counts - self.counts.replace(counts).unwrap_or(counts)
    }

    /// Forgets the wraps, for when the device sets its count anew.
    pub fn restart(&mut self) {
        (self.counts, self.near) = (None, 0);
    }

    pub fn counts(&self) -> i64 {
        self.counts.unwrap_or(self.near)
    }

    /// The position nearest the present one at which the device reads `raw`.
    pub fn extend(&self, raw: u32) -> i64 {
        self.counts() + self.field.wrap(i64::from(raw) - self.raw(self.counts()))
    }

    /// What the device calls `counts`, in the low bits.
    pub fn raw(&self, counts: i64) -> i64 {
        counts.wrapping_add(self.zero)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::drive::{Entry, Layout};

    #[test]
    fn counts_run_on_through_every_wrap_in_both_directions() {
        for (bits, step) in [(16, 30_000), (16, -30_000), (32, 2_000_000_000), (32, -7_654_321)] {
            let (entry, mut layout, mut image) = (Entry::new(0x6064, 0, bits), Layout::default(), Image::default());
            layout.append(1, &[entry]);
            let field = layout.field(entry.object);
            let mut counter = Counter::new(field, -1234);
            for cycle in 0..2000 {
                image.set(field, cycle * step - 1234);
                assert_eq!(counter.read(&image), cycle.min(1) * step);
                assert_eq!(counter.counts(), cycle * step);
            }
        }
    }
}
