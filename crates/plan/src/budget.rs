//! Turns the axes' limits into limits on the motion along the path.
//!
//! With speed v, acceleration a and jerk j along q(u), a slide has
//! velocity q′v, acceleration q″v² + q′a and jerk q‴v³ + 3q″va + q′j.
//! Bounding each term by its size gives limits that hold whatever the signs.

use super::cubic::Cubic;
use super::kinematics::Kinematics;
use super::piece::Stretch;

/// Any motion along a stretch that stays within these keeps every slide within its limits.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Budget {
    pub speed: f64,
    pub acceleration: f64,
    pub jerk: f64,
}

impl Budget {
    /// How long it takes to change a steady speed by `change`.
    pub fn ramp_seconds(&self, change: f64) -> f64 {
        let build_up = self.acceleration / self.jerk;
        if change > self.acceleration * build_up {
            change / self.acceleration + build_up
        } else {
            2.0 * (change / self.jerk).sqrt()
        }
    }

    /// How long `length` takes from a steady speed, ending at any steady speed.
    pub(super) fn leaving_seconds(&self, from: f64, length: f64) -> f64 {
        let peak = self.entry_speed(from, length).min(self.speed).max(from);
        length / peak + self.ramp_seconds(peak - from) * (peak - from) / (2.0 * peak)
    }

    /// The highest steady speed that can be brought down to `exit` within `length`.
    pub fn entry_speed(&self, exit: f64, length: f64) -> f64 {
        let Budget { acceleration, jerk, .. } = *self;
        let build_up = acceleration / jerk;
        if length > (2.0 * exit + acceleration * build_up) * build_up {
            // length = (exit + change / 2) (change / acceleration + build_up)
            let (half, rest) = (exit + acceleration * build_up / 2.0, 2.0 * acceleration * (length - exit * build_up));
            return exit + rest / (half + (half * half + rest).sqrt());
        }
        // Half the ramp's time solves t³ + 3 p t = q; this form of Cardano's root does not cancel.
        let (p, q) = (2.0 * exit / (3.0 * jerk), length / jerk);
        let square = (q / 2.0 + (q * q / 4.0 + p * p * p).sqrt()).cbrt().powi(2);
        exit + jerk * (q / (square + p + p * p / square)).powi(2)
    }
}

/// Keeps rounding in the set-points from showing as an excess in their third differences.
pub const USABLE: f64 = 0.9999;
/// The most that a bend may use at steady speed, so that braking can always begin at once.
pub const BEND_SHARE: f64 = 0.96;
/// The budgets' speeds, as shares of the highest.
const LEVELS: [f64; Stretch::BUDGETS] = [0.35, 0.55, 0.7, 0.82, 0.92, 1.0];
pub const HIGHEST_OVERRIDE: f64 = 1.5;

/// The largest |q′|, |q″| and |q‴| of one slide over one cubic, each over the slide's limit.
#[derive(Clone, Copy, Debug)]
pub struct Load {
    velocity: f64,
    acceleration: [f64; 2],
    jerk: [f64; 3],
}

impl Load {
    pub fn of(curve: &Cubic, kinematics: &Kinematics) -> impl Iterator<Item = Load> {
        let driven = Cubic { terms: curve.terms.map(|term| kinematics.driven(term)), length: curve.length };
        let ([tangent, bend], twist) = (driven.peaks(), driven.twist());
        kinematics.fitted().filter(move |&(axis, _)| tangent[axis] > 0.0).map(move |(axis, limits)| Load {
            velocity: tangent[axis] / limits.velocity,
            acceleration: [tangent[axis], bend[axis]].map(|peak| peak / (limits.acceleration * USABLE)),
            jerk: [tangent[axis], bend[axis], twist[axis].abs()].map(|peak| peak / (limits.jerk * USABLE)),
        })
    }
}

fn highest(loads: &[Load], share: impl Fn(&Load) -> f64) -> f64 {
    loads.iter().map(share).fold(1e-30, f64::max)
}

/// The highest steady speed.
pub fn top_speed(loads: &[Load]) -> f64 {
    let by_acceleration = (BEND_SHARE / highest(loads, |load| load.acceleration[1])).sqrt();
    let by_jerk = (BEND_SHARE / highest(loads, |load| load.jerk[2])).cbrt();
    highest(loads, |load| load.velocity).recip().min(by_acceleration).min(by_jerk)
}

/// What is left for changing speed at up to `speed`, shared so as to stop from it soonest.
pub fn budget(loads: &[Load], speed: f64) -> Budget {
    let spare_jerk = |load: &Load| 1.0 - load.jerk[2] * speed.powi(3);
    let most = highest(loads, |load| load.acceleration[0] / (1.0 - load.acceleration[1] * speed * speed)).recip();
    // Accelerating in a bend is itself a jerk; this much would use all of it.
    let exhausting = highest(loads, |load| 3.0 * load.jerk[1] * speed / spare_jerk(load)).recip();
    let with_share = |share: f64| {
        let acceleration = most.min(exhausting * share);
        let need = |load: &Load| load.jerk[0] / (spare_jerk(load) - 3.0 * load.jerk[1] * speed * acceleration);
        Budget { speed, acceleration, jerk: highest(loads, need).recip() }
    };
    let quicker = |a: Budget, b: Budget| if b.ramp_seconds(speed) < a.ramp_seconds(speed) { b } else { a };
    quicker(quicker(with_share(0.25), with_share(0.5)), with_share(0.7))
}

/// Budgets for speeds up to `top`. Two of them just cover `likely` and its highest override, if they can.
pub fn ladder(loads: &[Load], top: f64, likely: f64) -> [Budget; Stretch::BUDGETS] {
    let (mut speeds, mut free) = (LEVELS.map(|level| level * top), 0);
    for speed in [likely, likely * HIGHEST_OVERRIDE].into_iter().filter(|&speed| speed < top) {
        let level = speeds.partition_point(|&level| level < speed).max(free).min(Stretch::BUDGETS - 2);
        (speeds[level], free) = (speed, level + 1);
    }
    speeds.map(|speed| budget(loads, speed))
}
