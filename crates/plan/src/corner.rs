//! How to get round one join: by rounding it, by overlapping two stops, or by stopping.
//!
//! Rounding adds a small piecewise cubic to both sides, which cancels the jumps in q′ and q″ and
//! fades to nothing at the distance h. With x = |u| / h and s the sign of u, it is
//!
//! ```text
//! Δq′ h (1 − x)³ / 6  +  s Δq″ h² ((1 − x)³ − 8 (½ − x)₊³) / 36
//! ```
//!
//! Between two lines this is the turn at constant jerk, the quickest there is at a steady speed.

use model::config::axis::Limits;
use model::geometry::{Axis, Vector};

use super::budget::{BEND_SHARE, Budget, USABLE};
use super::kinematics::Kinematics;
use super::piece::Overlap;
use super::span::{Span, size};

/// The peak of the Δq″ term, over Δq″ h²; and of its third derivative, over Δq″ / h.
const BEND_ERROR: f64 = 0.008_32;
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

    /// The unit tangents differ by this much: 2 sin(θ / 2) for a turn of θ.
    fn spread(&self) -> f64 {
        let [first, second] = self.tangents().map(|tangent| tangent * size(tangent, self.radius).recip());
        size(second - first, self.radius)
    }

    fn tangents(&self) -> [Vector; 2] {
        [self.before.curve.tangent(self.before.curve.length), self.after.curve.terms[1]]
    }

    /// The share of its own jerk limit that each side may use while the other does the same.
    fn jerk_share(&self) -> f64 {
        let jerk = |tangent| self.kinematics.driven(tangent * self.kinematics.along(tangent).jerk);
        let [first, second] = self.tangents().map(jerk);
        let share = |(axis, limits): (Axis, Limits)| limits.jerk / (first[axis].abs() + second[axis].abs());
        self.kinematics.fitted().map(share).fold(1.0, f64::min)
    }

    /// How long the ramps of two lines can overlap and miss the corner by at most `allowed`. `room` is
    /// what is free of the first line, and `lengths` are those of both.
    pub fn overlap(&self, allowed: f64, room: f64, lengths: [f64; 2]) -> Overlap {
        let (curves, spread) = ([&self.before.curve, &self.after.curve], self.spread());
        if spread > SHARPEST || !curves.iter().all(|curve| curve.is_straight()) {
            return Overlap::default();
        }
        let (tangents, share) = (self.tangents(), self.jerk_share());
        let limits = tangents.map(|tangent| self.kinematics.along(tangent));
        let jerks = limits.map(|limits| limits.jerk * share * USABLE);
        let covering = |side: usize, length: f64| (6.0 * length / jerks[side]).cbrt();
        // The miss is greatest when both sides are equally far from the corner, and is that distance times the spread.
        let near = |side: usize| covering(side, allowed / (spread * size(tangents[side], self.radius)));
        let possible = |side: usize| {
            // Half the line must also hold the taking away of the acceleration, at full jerk.
            let free = 0.45 * lengths[side] / ((1.0 + share) * (1.0 + 2.0 * share));
            let Limits { velocity, acceleration, .. } = limits[side];
            let fitting = covering(side, free.min(curves[side].length).min([room, free][side]));
            // A sum of two parabolas, or of their slopes, is greatest at an end, where only one side moves.
            fitting.min(USABLE * acceleration / jerks[side]).min((2.0 * velocity / jerks[side]).sqrt())
        };
        Overlap { seconds: (near(0) + near(1)).min(possible(0)).min(possible(1)), jerks }
    }

    /// Compares the times from the middle of one side to that of the other. `lengths` are those of the two sides.
    pub fn rounding_is_quicker(&self, reach: f64, overlap: Overlap, lengths: [f64; 2]) -> bool {
        if self.spread() > SHARPEST {
            return false;
        }
        let likely = [self.before.likely_speed, self.after.likely_speed];
        let feed = likely[0].min(likely[1]);
        let through = self.speed_through(reach).min(feed);
        let (mut rounding, mut stopping) = (2.0 * reach / through, 0.0);
        for (side, tangent) in self.tangents().into_iter().enumerate() {
            let Limits { velocity, acceleration, jerk } = self.kinematics.along(tangent);
            let line = Budget { speed: velocity.min(likely[side]), acceleration, jerk };
            let half = reach.max(lengths[side] / 2.0);
            rounding += line.leaving_seconds(through.min(line.speed), half - reach);
            stopping += line.leaving_seconds(0.0, half);
        }
        // An overlap at a share of the jerk gains about that share of its time.
        let share = self.jerk_share();
        rounding < stopping - share * overlap.at_feed(feed / (1.0 + share)).seconds
    }

    fn speed_through(&self, reach: f64) -> f64 {
        let twist = Vector::from_fn(|axis| self.kink[axis].abs() / reach + self.bend[axis].abs() * BEND_TWIST);
        let by_jerk = (BEND_SHARE * self.kinematics.along(twist).jerk * reach).cbrt();
        by_jerk.min((BEND_SHARE * self.kinematics.along(self.kink).acceleration * reach).sqrt())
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
