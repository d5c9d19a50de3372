//! Cyclic synchronous position: from set-points to a position demand, and the checks that a drive makes on them.

use super::Tick;
use super::encoder::Counter;
use crate::shaft::{Order, Shaft};

/// A set-point may be off by the peak acceleration times this, in s²: 0.06 mm on the reference slides.
const JUMP: f64 = 1e-5;
/// How many missed set-points are bridged before the demand stands still.
const BRIDGED: u32 = 4;

/// The set-point was not one that the motor could have been sent.
pub struct Jump;

/// Positions are in mm or turns, and `pace` is travel per cycle.
pub struct Interpolator {
    counts: i64,
    /// Where the demand will be at the end of this cycle.
    pub demand: f64,
    pace: f64,
    /// Cycles since `pace` was measured, and since the last set-point.
    stale: u32,
    missed: u32,
}

impl Interpolator {
    /// Takes the first set-point, which must be where the motor is. At speed, it may be as far off as the age of
    /// the feedback and the lag of the loop explain.
    pub fn start(target: i32, tick: Tick, shaft: &Shaft, counter: &Counter) -> Result<Interpolator, Jump> {
        let counts = nearest(counter.counts(shaft.position), target);
        let (mechanics, speed) = (&shaft.mechanics, shaft.truth.velocity);
        let at_speed = speed.abs() * (4.0 * tick.seconds + 1.0 / mechanics.position_gain);
        let position = counter.position(counts);
        if (position - shaft.position).abs() > tolerance(shaft, counter) + at_speed {
            return Err(Jump);
        }
        let pace = speed * tick.seconds;
        Ok(Interpolator { counts, demand: position - pace, pace, stale: BRIDGED, missed: 0 })
    }

    /// Checks a new set-point against the pace of those before it.
    pub fn accept(&mut self, target: i32, tick: Tick, shaft: &Shaft, counter: &Counter) -> Result<(), Jump> {
        if tick.arrivals == 0 {
            self.missed = self.missed.saturating_add(1);
            return Ok(());
        }
        let counts = nearest(self.counts, target);
        let step = (counts - std::mem::replace(&mut self.counts, counts)) as f64 / counter.scale;
        // A gap is either frames that were lost or a master that was late: it stands for one cycle, or for all.
        let cycles = std::mem::take(&mut self.missed).saturating_add(tick.arrivals);
        self.stale = self.stale.saturating_add(cycles);
        let (least, most) = (self.pace, self.pace * f64::from(cycles));
        let reach =
            shaft.mechanics.peak_acceleration * tick.seconds.powi(2) * f64::from(self.stale) * f64::from(cycles);
        let off = (least.min(most) - step).max(step - least.max(most));
        if cycles == 1 {
            (self.pace, self.stale) = (step, 0);
        }
        if off > tolerance(shaft, counter) + reach { Err(Jump) } else { Ok(()) }
    }

    pub fn order(&mut self, feed_forward: f64, counter: &Counter) -> Order {
        let from = self.demand;
        self.demand = match self.missed {
            0 => counter.position(self.counts),
            1..=BRIDGED => from + self.pace,
            _ => return Order::Follow { from, to: from, feed_forward: 0.0 },
        };
        Order::Follow { from, to: self.demand, feed_forward }
    }
}

fn tolerance(shaft: &Shaft, counter: &Counter) -> f64 {
    JUMP * shaft.mechanics.peak_acceleration + 2.0 / counter.scale.abs()
}

/// The unwrapped count nearest to `near` that has these low 32 bits.
fn nearest(near: i64, wrapped: i32) -> i64 {
    near.wrapping_add(wrapped.wrapping_sub(near as i32).into())
}
