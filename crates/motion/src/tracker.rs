//! The one jerk-limited set-point generator behind spindles, jogs, taps, stops and corrections.
//!
//! It works on the differences between successive set-points, which are what a drive sees, so the
//! limits hold exactly in whole cycles. Each cycle takes exactly one step: a second is ignored, and a
//! tracker that nobody stepped brakes in [`Tracker::finish_cycle`].

use model::config::axis::Limits;

/// A position with its last first and second differences, so in units a cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct State {
    pub position: f64,
    pub velocity: f64,
    pub acceleration: f64,
}

impl State {
    pub fn at(position: f64) -> State {
        State { position, ..State::default() }
    }

    /// The state after one more set-point.
    pub fn then(self, position: f64) -> State {
        let velocity = position - self.position;
        State { position, velocity, acceleration: velocity - self.velocity }
    }

    pub fn at_rest(self) -> bool {
        self.velocity == 0.0 && self.acceleration == 0.0
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Tracker {
    state: State,
    limits: Limits,
    period: f64,
    stepped: bool,
}

impl Tracker {
    pub fn new(limits: Limits, period: f64) -> Tracker {
        Tracker { state: State::default(), limits, period, stepped: false }
    }

    pub fn state(&self) -> State {
        self.state
    }

    pub fn position(&self) -> f64 {
        self.state.position
    }

    /// In units a second.
    pub fn speed(&self) -> f64 {
        self.state.velocity / self.period
    }

    pub fn at_rest(&self) -> bool {
        self.state.at_rest()
    }

    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// Gives the present position another name; nothing moves.
    pub fn rename(&mut self, position: f64) {
        self.state.position = position;
    }

    /// Takes a set-point from a source that keeps the limits itself.
    pub fn place(&mut self, position: f64) {
        if !std::mem::replace(&mut self.stepped, true) {
            self.state = self.state.then(position);
        }
    }

    /// The share of the jerk limit that [`Tracker::place`] would use.
    pub fn jerk_share(&self, position: f64) -> f64 {
        (self.state.then(position).acceleration - self.state.acceleration).abs() / self.per_cycle(Limits::NONE).jerk
    }

    /// One step toward a speed, in units a second. Here and below, `within` can only tighten the limits.
    pub fn run(&mut self, speed: f64, within: Limits) {
        let limits = self.per_cycle(within);
        let (low, high) = self.choices(limits);
        let velocity = (speed * self.period).max(-limits.velocity).min(limits.velocity);
        let steady = State { position: self.state.position + velocity, velocity, acceleration: 0.0 };
        self.advance(closing(velocity - self.state.velocity, limits.jerk).max(low).min(high), steady);
    }

    /// One step of the quickest way to rest at `position`; `true` once there.
    pub fn go_to(&mut self, position: f64, within: Limits) -> bool {
        let (target, limits) = (State::at(position), self.per_cycle(within));
        if limits.velocity == 0.0 {
            self.run(0.0, within);
        } else {
            self.advance(self.aim(target, limits), target);
        }
        self.state == target
    }

    /// One step after a moving target, which is met exactly for as long as it keeps the limits itself.
    /// With `walls` the tracker can always stop between them.
    pub fn follow(&mut self, target: State, within: Limits, walls: Option<(f64, f64)>) {
        let limits = self.per_cycle(within);
        let mut acceleration = self.aim(target, limits);
        if let Some((low, high)) = walls {
            acceleration = acceleration.min(self.aim(State::at(high), limits)).max(self.aim(State::at(low), limits));
        }
        self.advance(acceleration, target);
    }

    pub fn finish_cycle(&mut self) {
        if !self.stepped && !self.at_rest() {
            self.run(0.0, Limits::NONE);
        }
        self.stepped = false;
    }

    fn per_cycle(&self, within: Limits) -> Limits {
        let (Limits { velocity, acceleration, jerk }, t) = (self.limits.min(within), self.period);
        Limits { velocity: velocity * t, acceleration: acceleration * t * t, jerk: jerk * t * t * t }
    }

    /// The accelerations open to the next step. Where the limits conflict, jerk comes first.
    fn choices(&self, limits: Limits) -> (f64, f64) {
        let State { velocity, acceleration, .. } = self.state;
        let bound = |top: f64| {
            let to_top = closing(top - velocity, limits.jerk).max(-limits.acceleration).min(limits.acceleration);
            to_top.max(acceleration - limits.jerk).min(acceleration + limits.jerk)
        };
        (bound(-limits.velocity), bound(limits.velocity))
    }

    /// The acceleration after which the hardest braking, relative to `target`, ends on it.
    fn aim(&self, target: State, limits: Limits) -> f64 {
        let spare = (limits.acceleration - target.acceleration.abs()).max(limits.acceleration / 10.0);
        let slip = self.state.velocity - target.velocity;
        let gap = self.state.position - target.position + self.state.velocity;
        let overshoot =
            |next: f64| gap + next + stop_distance(slip + next, next - target.acceleration, spare, limits.jerk);
        let (low, high) = self.choices(limits);
        let tolerance = limits.jerk * 1e-7;
        // Once on the braking curve, or on the target, the answer is to go on as before.
        let braking = closing(-slip - target.acceleration, limits.jerk).max(-spare).min(spare) + target.acceleration;
        let braking = braking.max(low).min(high);
        if overshoot(braking).abs() <= tolerance {
            return braking;
        }
        rising_root(overshoot, low, high, tolerance)
    }

    fn advance(&mut self, acceleration: f64, target: State) {
        if std::mem::replace(&mut self.stepped, true) {
            return;
        }
        let (low, high) = self.choices(self.per_cycle(Limits::NONE));
        let acceleration = acceleration.max(low).min(high);
        let velocity = self.state.velocity + acceleration;
        self.state = State { position: self.state.position + velocity, velocity, acceleration };
        self.settle(target);
    }

    /// Drops what rounding leaves of the distance to `target`.
    fn settle(&mut self, target: State) {
        let crumb = (self.per_cycle(Limits::NONE).jerk * 1e-6).max(target.position.abs() * 4.0 * f64::EPSILON);
        let near = |a: f64, b: f64| (a - b).abs() <= crumb;
        let State { position, velocity, acceleration } = self.state;
        if near(position, target.position) && near(velocity, target.velocity) && near(acceleration, target.acceleration)
        {
            self.state = target;
        }
    }
}

/// The acceleration which, ramped to zero by `jerk` each cycle, changes the velocity by just `change`.
fn closing(change: f64, jerk: f64) -> f64 {
    let steps = ramp_steps(change.abs(), jerk);
    (change.abs() / (steps + 1.0) + jerk * steps / 2.0).copysign(change)
}

fn ramp_steps(change: f64, jerk: f64) -> f64 {
    (((1.0 + 8.0 * change / jerk).sqrt() - 1.0) / 2.0).floor()
}

/// The inverse of [`closing`].
fn ramp_change(acceleration: f64, jerk: f64) -> f64 {
    let steps = (acceleration.abs() / jerk).floor();
    ((steps + 1.0) * (acceleration.abs() - jerk * steps / 2.0)).copysign(acceleration)
}

/// How far the hardest stop goes from velocity `v` and acceleration `a`: the sum of its velocities while
/// the braking builds up, is held at `limit`, and is ramped out.
fn stop_distance(v: f64, a: f64, limit: f64, jerk: f64) -> f64 {
    if v - a + ramp_change(a, jerk) < 0.0 {
        return -forward_stop(-v, -a, limit, jerk);
    }
    forward_stop(v, a, limit, jerk)
}

fn forward_stop(v: f64, a: f64, limit: f64, jerk: f64) -> f64 {
    let after = |m: f64| v + m * a - jerk * m * (m + 1.0) / 2.0;
    let peak = (jerk * v + a * (a - jerk) / 2.0).max(0.0).sqrt().min(limit);
    let mut m = ((peak + a) / jerk).floor().max(0.0);
    if m > 0.0 && ramp_change(m * jerk - a, jerk) > after(m - 1.0) {
        m -= 1.0;
    }
    let building = m * v + m * (m + 1.0) * (a / 2.0 - jerk * (m + 2.0) / 6.0);
    let q = (((after(m) - ramp_change(limit, jerk)) / limit).floor() + 1.0).max(0.0);
    let holding = q * (after(m) - limit * (q + 1.0) / 2.0);
    let left = (after(m) - q * limit).max(0.0);
    let n = ramp_steps(left, jerk);
    building + holding + n * (n + 1.0) * (closing(left, jerk) / 2.0 - jerk * (2.0 * n + 1.0) / 6.0)
}

/// The zero of a rising, piecewise linear function, or the nearer end. False position, Illinois variant.
fn rising_root(f: impl Fn(f64) -> f64, mut low: f64, mut high: f64, tolerance: f64) -> f64 {
    let mut above = f(high);
    if above <= tolerance {
        return high;
    }
    let mut below = f(low);
    if below >= -tolerance {
        return low;
    }
    let (mut guess, mut last) = (low, 0.0);
    for _ in 0..24 {
        guess = low + (high - low) * below / (below - above);
        let value = f(guess);
        let weight = if value * last > 0.0 { 0.5 } else { 1.0 };
        if value.abs() <= tolerance {
            break;
        } else if value > 0.0 {
            (high, above, below) = (guess, value, below * weight);
        } else {
            (low, below, above) = (guess, value, above * weight);
        }
        last = value;
    }
    guess
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const SLIDE: Limits = Limits { velocity: 200.0, acceleration: 2000.0, jerk: 50_000.0 };

    /// Judges the set-points alone, not the tracker's own idea of its state.
    fn check(seen: &mut State, tracker: &mut Tracker) {
        tracker.finish_cycle();
        let (next, limits) = (seen.then(tracker.position()), tracker.per_cycle(Limits::NONE).times(1.0001));
        assert!(next.velocity.abs() <= limits.velocity && next.acceleration.abs() <= limits.acceleration, "{next:?}");
        assert!((next.acceleration - seen.acceleration).abs() <= limits.jerk, "{seen:?} {next:?}");
        *seen = next;
    }

    #[test]
    fn moves_take_the_optimal_time_and_never_overshoot() {
        for (distance, optimal) in [(0.1, 40.0), (1.0, 86.2), (10.0, 187.0), (100.0, 640.0)] {
            let (mut tracker, mut seen, mut cycles) = (Tracker::new(SLIDE, 0.001), State::default(), 0.0);
            while !tracker.go_to(distance, Limits::NONE) {
                check(&mut seen, &mut tracker);
                cycles += 1.0;
                assert!(tracker.position() <= distance + 1e-10 && cycles <= optimal + 2.0, "{distance}: {cycles}");
            }
        }
    }

    #[test]
    fn a_target_within_the_limits_is_followed_exactly() {
        let (mut tracker, mut target) = (Tracker::new(SLIDE, 0.001), State::default());
        for cycle in 0..2000 {
            target = target.then(5.0 * (f64::from(cycle) * 0.005).sin().powi(4));
            tracker.follow(target, Limits::NONE, None);
            tracker.finish_cycle();
            assert!((tracker.position() - target.position).abs() < 1e-9);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn any_change_of_mind_keeps_the_limits_and_ends_exactly(
            acceleration in 100.0..5000.0,
            jerk in 2000.0..1e7,
            orders in prop::collection::vec((0..3, -30.0..30.0, 0.05..1.5, 1..200), 1..12),
        ) {
            let mut tracker = Tracker::new(Limits { acceleration, jerk, ..SLIDE }, 0.001);
            let mut seen = State::default();
            for (kind, value, share, cycles) in orders {
                for _ in 0..cycles {
                    let within = tracker.limits().times(share);
                    match kind {
                        0 => tracker.run(value * 10.0, within),
                        1 => drop(tracker.go_to(value, within)),
                        _ => tracker.follow(State { position: value, velocity: value / 100.0, acceleration: 0.0 }, within, None),
                    }
                    check(&mut seen, &mut tracker);
                }
            }
            let mut arrives = || (tracker.go_to(1.5, Limits::NONE), check(&mut seen, &mut tracker)).0;
            prop_assert!((0..20_000).any(|_| arrives()));
        }
    }
}
