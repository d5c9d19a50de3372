//! A thread pass as a smooth function of the spindle's turns.
//!
//! Each block adds its travel over `ramp(θ - θ₀) - ramp(θ - θ₁)` turns, where `ramp` is `max(x, 0)` with
//! its corner rounded evenly to both sides. Outside the roundings the tool is exactly on the programmed
//! helix, so the time that the slides take to accelerate moves no groove: at a higher speed they only
//! set off earlier.

use model::config::axis::Limits;
use model::geometry::{Axis, Vector};
use plan::sync::Stroke;

use crate::plant::Plant;

/// The share of the limits that the roundings use. The rest follows the spindle's changes of speed.
const SHARE: f64 = 0.85;

/// The widths, in turns, of two moving averages that round a corner into a jerk-limited change of speed.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rounding {
    long: f64,
    short: f64,
}

impl Rounding {
    /// For a change of slope of `change` mm a turn, at `speed` turns a second.
    fn new(plant: &Plant, change: Vector, speed: f64, jerk_share: f64) -> Rounding {
        let Limits { acceleration, jerk, .. } = plant.limits_along(change).times(SHARE);
        let jerk = jerk * jerk_share;
        if !jerk.is_finite() {
            return Rounding::default();
        }
        let short = (acceleration / jerk).min((speed / jerk).sqrt());
        Rounding { long: speed * speed / (jerk * short), short: speed * short }
    }

    /// How far it reaches to each side.
    pub fn reach(self) -> f64 {
        (self.long + self.short) / 2.0
    }

    fn ramp(self, x: f64) -> f64 {
        let inside = self.reach() - x.abs();
        if inside <= 0.0 {
            return x.max(0.0);
        }
        x.max(0.0) + (inside.powi(3) - (inside - self.short).max(0.0).powi(3)) / (6.0 * self.long * self.short)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Block {
    pub stroke: Stroke,
    /// Turns since the start of the pass.
    pub begins: f64,
    pub entry: Rounding,
    pub exit: Rounding,
}

impl Block {
    pub fn new(stroke: Stroke, before: Option<&Block>) -> Block {
        Block { stroke, begins: before.map_or(0.0, Block::ends), entry: Rounding::default(), exit: Rounding::default() }
    }

    pub fn ends(&self) -> f64 {
        self.begins + self.stroke.turns
    }

    pub fn is_over(&self, turns: f64) -> bool {
        turns >= self.ends() + self.exit.reach()
    }

    fn is_crowded(&self) -> bool {
        self.entry.reach() + self.exit.reach() > self.stroke.turns
    }

    /// The share of an axis's limits that its roundings leave over.
    pub fn spare(&self, plant: &Plant, axis: Axis) -> f64 {
        let slope = self.stroke.direction;
        let (all, alone) = (plant.limits_along(slope), plant.limits_along(Vector::ZERO.with(axis, slope[axis])));
        (0.95 - SHARE * (all.jerk / alone.jerk).max(all.acceleration / alone.acceleration)).max(0.1)
    }
}

/// Sizes every rounding for a spindle speed.
pub fn round(blocks: &mut [Block], plant: &Plant, speed: f64) {
    let (mut before, mut least, mut most) = (Vector::ZERO, Vector::ZERO, Vector::ZERO);
    for block in blocks.iter_mut() {
        let (first, last) = (block.stroke.slope(0.0), block.stroke.slope(block.stroke.turns));
        block.entry = Rounding::new(plant, first - before, speed, 1.0);
        least = Vector::from_fn(|axis| least[axis].min(first[axis]).min(last[axis]));
        most = Vector::from_fn(|axis| most[axis].max(first[axis]).max(last[axis]));
        before = last;
    }
    let mut after = Rounding::new(plant, before, speed, 1.0);
    for block in blocks.iter_mut().rev() {
        block.exit = std::mem::replace(&mut after, block.entry);
    }
    // Roundings that overlap add up. With one width for all, the acceleration is bounded by the range of
    // the slopes, and the jerk by twice that.
    if blocks.iter().any(Block::is_crowded) {
        let common = Rounding::new(plant, most - least, speed, 0.5);
        blocks.iter_mut().for_each(|block| (block.entry, block.exit) = (common, common));
    }
}

/// How far `blocks` have moved an axis after `turns`.
pub fn travel(blocks: &[Block], axis: Axis, turns: f64) -> f64 {
    let begun = blocks.iter().take_while(|block| turns > block.begins - block.entry.reach());
    begun
        .map(|block| {
            let own = block.entry.ramp(turns - block.begins) - block.exit.ramp(turns - block.ends());
            block.stroke.direction[axis]
                * block.stroke.travel(if block.is_over(turns) { block.stroke.turns } else { own })
        })
        .sum()
}
