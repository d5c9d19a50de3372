//! How to get round one join: by rounding it, or by stopping.
//!
//! Rounding adds a small piecewise cubic to both sides, which cancels the jumps in q′ and q″ and
//! fades to nothing at the distance h. With x = |u| / h and s the sign of u, it is
//!
//! ```text
//! Δq′ h (1 − x)³ / 6  +  s Δq″ h² ((1 − x)³ − 8 (½ − x)₊³) / 36
//! ```
//!
//! Between two lines this is the turn at constant jerk, the quickest there is at a steady speed.

use super::budget::Budget;
use super::kinematics::Kinematics;
use super::span::{Span, size};
use crate::geometry::Vector;

/// The peak of the Δq″ term, over Δq″ h²; and of its third derivative, over Δq″ / h.
const BEND_ERROR: f64 = 0.007_8;
const BEND_TWIST: f64 = 7.0 / 6.0;
/// A corner is rounded no more than it needs to use this share of the limits at twice its likely speed.
const EASY: f64 = 0.25;
/// It still reaches this many mm, and as far as these seconds at that speed, lest it be too short to follow.
const LEAST_REACH: f64 = 0.05;
const LEAST_SECONDS: f64 = 0.002;
/// A sharper turn (120°) is the bottom of a hole or a groove, and is always reached.
const SHARPEST: f64 = 1.733;

pub struct Corner<'a> {
    before: &'a Span,
    after: &'a Span,
    kinematics: &'a Kinematics,
    /// The jumps in q′ and q″.
    kink: Vector,
    bend: Vector,
    radius: f64,
}

/// What rounding adds to the path.
pub struct Rounding {
    kink: Vector,
    bend: Vector,
    pub reach: f64,
}

/// A stop in which the second line starts before the first has ended.
#[derive(Clone, Copy, Default)]
pub struct Overlap {
    pub seconds: f64,
    /// How much of the second line it can take up.
    pub reach: f64,
}

impl<'a> Corner<'a> {
    pub fn new(before: &'a Span, after: &'a Span, kinematics: &'a Kinematics) -> Corner<'a> {
        let (first, second) = (&before.curve, &after.curve);
        let (kink, bend) = (second.terms[1] - first.tangent(first.length), second.bend(0.0) - first.bend(first.length));
        Corner { before, after, kinematics, kink, bend, radius: before.radius.max(after.radius) }
    }

    /// Nothing but rounding errors tell the two sides apart.
    pub fn is_smooth(&self) -> bool {
        self.kink.feed_length() < 1e-11 && self.bend.feed_length() < 1e-9
    }

    /// The widest useful rounding that moves the path by at most `allowed`, and reaches at most `room`.
    pub fn rounding(&self, allowed: f64, room: f64) -> Rounding {
        let (linear, square) = (size(self.kink, self.radius) / 6.0, size(self.bend, self.radius) * BEND_ERROR);
        let widest = 2.0 * allowed / (linear + (linear * linear + 4.0 * square * allowed).sqrt());
        let speed = 2.0 * self.before.likely_speed.min(self.after.likely_speed);
        let (kink, bend) = (self.kinematics.along(self.kink), self.kinematics.along(self.bend));
        let needed = (speed.powi(3) / (EASY * kink.jerk))
            .sqrt()
            .max(speed * speed / (EASY * kink.acceleration))
            .max(BEND_TWIST * speed.powi(3) / (EASY * bend.jerk))
            .max(LEAST_REACH.max(speed * LEAST_SECONDS));
        Rounding { kink: self.kink, bend: self.bend, reach: widest.min(needed).min(room) }
    }

    /// Two lines that share no slide do not compete for any limit, so their ramps can overlap for as
    /// long as the corner is missed by at most `allowed`. `rooms` are the lengths free on each side.
    pub fn overlap(&self, allowed: f64, rooms: [f64; 2]) -> Overlap {
        let curves = [&self.before.curve, &self.after.curve];
        let tangents = curves.map(|curve| curve.terms[1]);
        let [first, second] = tangents.map(|tangent| self.kinematics.driven(tangent));
        let apart = first.0.iter().zip(second.0).all(|(a, b)| a.abs().min(b.abs()) < 1e-9);
        if !apart || !curves.iter().all(|curve| curve.is_straight()) {
            return Overlap::default();
        }
        // Each side is within `near` of the corner for the time t = ∛(6 near / jerk).
        let sizes = tangents.map(|tangent| size(tangent, self.radius));
        let spread = size(tangents[1] * sizes[1].recip() - tangents[0] * sizes[0].recip(), self.radius);
        let near = allowed / spread.max(1.0);
        let jerks = tangents.map(|tangent| self.kinematics.along(tangent).jerk);
        let within = |side: usize| (6.0 * near / (jerks[side] * sizes[side])).cbrt();
        let fitting = |side: usize| (6.0 * rooms[side].min(curves[side].length) / jerks[side]).cbrt();
        let seconds = (within(0) + within(1)).min(fitting(0)).min(fitting(1));
        Overlap { seconds, reach: jerks[1] * seconds.powi(3) / 6.0 }
    }

    /// Estimates the time that each way loses against running on. `lengths` are those of the two sides.
    pub fn rounding_is_quicker(&self, reach: f64, overlap: Overlap, lengths: [f64; 2]) -> bool {
        let tangents = [self.before.curve.tangent(self.before.curve.length), self.after.curve.terms[1]];
        let directions = tangents.map(|tangent| tangent * size(tangent, self.radius).recip());
        if size(directions[1] - directions[0], self.radius) > SHARPEST {
            return false;
        }
        let likely = [self.before.likely_speed, self.after.likely_speed];
        let through = self.speed_through(reach).min(likely[0]).min(likely[1]);
        let gain = |side: usize| {
            let limits = self.kinematics.along(tangents[side]);
            let line = Budget { speed: limits.velocity, acceleration: limits.acceleration, jerk: limits.jerk };
            let speed = likely[side].min(line.speed).min(line.entry_speed(through, lengths[side] / 2.0));
            let slowing = |to: f64| line.ramp_seconds(speed - to) * (speed - to) / (2.0 * speed);
            let through = through.min(speed);
            slowing(0.0) - slowing(through) - reach * (through.recip() - speed.recip())
        };
        gain(0) + gain(1) > overlap.seconds.min(reach / through)
    }

    fn speed_through(&self, reach: f64) -> f64 {
        let twist = Vector::from_fn(|axis| self.kink[axis].abs() / reach + self.bend[axis].abs() * BEND_TWIST);
        let by_jerk = (self.kinematics.along(twist).jerk * reach).cbrt();
        by_jerk.min((self.kinematics.along(self.kink).acceleration * reach).sqrt())
    }
}

impl Rounding {
    /// The distances from the corner at which the added curve changes its formula.
    pub fn knots(&self) -> [f64; 2] {
        [self.reach / 2.0, self.reach]
    }

    /// Adds to `span`, which starts at `from` (negative before the corner) and holds no knot.
    pub fn apply(&self, span: &mut Span, from: f64) {
        let (middle, reach) = (from + span.curve.length / 2.0, self.reach);
        let side = middle.signum();
        let bend = self.bend * (side / (36.0 * reach));
        let factors = [bend * -8.0, self.kink * (6.0 * reach * reach).recip() + bend];
        for (knot, factor) in self.knots().into_iter().zip(factors).filter(|&(knot, _)| middle.abs() < knot) {
            // (knot − |u|)³, by powers of the distance from the span's start
            let left = knot - side * from;
            let powers = [left.powi(3), -3.0 * side * left * left, 3.0 * left, -side];
            for (term, power) in span.curve.terms.iter_mut().zip(powers) {
                *term += factor * power;
            }
        }
    }
}
