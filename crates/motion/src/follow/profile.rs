//! Motion along the path in time: a ramp to a peak speed, a cruise, and a ramp to the exit speed.
//!
//! Jerk changes at any instant, not only on a cycle. Differences of samples are averages of the
//! derivatives, so they keep the same limits.

use plan::Budget;

/// Distances below this many mm are rounding.
pub const ROUNDING: f64 = 1e-10;

const CRUISE: usize = 3;
const PHASES: usize = 8;

/// `position` counts from the start of the stretch.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct State {
    pub position: f64,
    pub speed: f64,
    pub acceleration: f64,
}

impl State {
    pub fn steady(position: f64, speed: f64) -> State {
        State { position, speed, acceleration: 0.0 }
    }

    fn after(self, jerk: f64, t: f64) -> State {
        let State { position, speed, acceleration } = self;
        State {
            position: position + t * (speed + t * (acceleration / 2.0 + t * jerk * (1.0 / 6.0))),
            speed: speed + t * (acceleration + t * jerk / 2.0),
            acceleration: acceleration + t * jerk,
        }
    }

    /// The speed that is reached by only taking the acceleration away.
    pub fn coasting_speed(self, budget: &Budget) -> f64 {
        self.speed + self.acceleration * self.acceleration.abs() / (2.0 * budget.jerk)
    }

    /// Whether every ramp from here to a speed within `budget` stays within it, and never runs backward.
    pub fn fits(self, budget: &Budget) -> bool {
        let (coasting, slack) = (self.coasting_speed(budget), 1.0 + 1e-9);
        self.acceleration.abs() <= budget.acceleration * slack
            && self.speed.max(coasting) <= budget.speed * slack
            && coasting >= -1e-9
    }

    /// How far the quickest change to a steady `speed` goes.
    pub fn distance_to(self, speed: f64, budget: &Budget) -> f64 {
        let start = State { position: 0.0, ..self };
        self.ramp(speed, budget).into_iter().fold(start, |state, (jerk, seconds)| state.after(jerk, seconds)).position
    }

    /// The jerks and times of the quickest change to a steady `speed`.
    fn ramp(self, speed: f64, budget: &Budget) -> [(f64, f64); 3] {
        let sign = if speed >= self.coasting_speed(budget) { 1.0 } else { -1.0 };
        let (jerk, first) = (budget.jerk, sign * self.acceleration);
        let unlimited = (jerk * sign * (speed - self.speed) + first * first / 2.0).max(0.0);
        let peak = unlimited.sqrt().min(budget.acceleration).max(first);
        let held = if peak >= budget.acceleration { (unlimited - peak * peak).max(0.0) / (jerk * peak) } else { 0.0 };
        [(sign * jerk, (peak - first) / jerk), (0.0, held), (-sign * jerk, peak / jerk)]
    }
}

/// A last phase at less than the full jerk, which leaves some for the next stretch to start with.
#[derive(Clone, Copy, Debug, Default)]
pub struct Landing {
    pub jerk: f64,
    pub seconds: f64,
}

impl Landing {
    /// The state in which it begins, with time running backward from the end: braking is then a ramp up.
    pub fn mirrored(self, exit: f64) -> State {
        State::steady(0.0, exit).after(self.jerk, self.seconds)
    }

    /// How far the braking from `peak` to `exit` goes.
    pub fn distance(self, peak: f64, exit: f64, budget: &Budget) -> f64 {
        let mirrored = self.mirrored(exit);
        mirrored.position + mirrored.distance_to(peak, budget)
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Phase {
    start: State,
    jerk: f64,
    seconds: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Profile {
    phases: [Phase; PHASES],
    /// The phase in progress, and the time spent in it.
    phase: usize,
    elapsed: f64,
    pub end: State,
}

impl Profile {
    /// Ends at `goal`, unless `peak` is zero and it comes to rest before that.
    pub fn new(start: State, peak: f64, goal: State, landing: Landing, budget: &Budget) -> Profile {
        let mut profile = Profile::default();
        let mut state = profile.put(0, start, &start.ramp(peak, budget));
        state = State::steady(state.position, peak);
        let spare = goal.position - state.position - landing.distance(peak, goal.speed, budget);
        let (short, cruising) = (spare > ROUNDING && peak == 0.0, spare > ROUNDING && peak > 0.0);
        state = profile.put(CRUISE, state, &[(0.0, if cruising { spare / peak } else { 0.0 })]);
        let [third, second, first] = landing.mirrored(goal.speed).ramp(peak, budget);
        profile.put(CRUISE + 1, state, &[first, second, third, (landing.jerk, landing.seconds)]);
        profile.end = if short { state } else { goal };
        profile
    }

    /// One that has already ended.
    pub fn ended(end: State) -> Profile {
        Profile { end, phase: PHASES, ..Profile::default() }
    }

    fn put(&mut self, first: usize, mut start: State, steps: &[(f64, f64)]) -> State {
        for (phase, &(jerk, seconds)) in self.phases.iter_mut().skip(first).zip(steps) {
            *phase = Phase { start, jerk, seconds };
            start = start.after(jerk, seconds);
        }
        start
    }

    /// Returns the part of `seconds` that lies beyond the end.
    pub fn advance(&mut self, seconds: f64) -> f64 {
        self.elapsed += seconds;
        while let Some(phase) = self.phases.get(self.phase) {
            if self.elapsed < phase.seconds {
                return 0.0;
            }
            (self.phase, self.elapsed) = (self.phase + 1, self.elapsed - phase.seconds);
        }
        std::mem::take(&mut self.elapsed)
    }

    pub fn has_ended(&self) -> bool {
        self.phase == self.phases.len()
    }

    pub fn state(&self) -> State {
        self.phases.get(self.phase).map_or(self.end, |phase| phase.start.after(phase.jerk, self.elapsed))
    }

    pub fn seconds_left(&self) -> f64 {
        self.phases.iter().skip(self.phase).map(|phase| phase.seconds).sum::<f64>() - self.elapsed
    }

    pub fn last_phase(&self) -> Landing {
        let last = self.phases.iter().skip(self.phase).rev().find(|phase| phase.seconds > 0.0);
        last.map_or_else(Landing::default, |phase| Landing { jerk: phase.jerk, seconds: phase.seconds })
    }

    /// Braking toward a [`Landing`], or in the last phase of any braking.
    pub fn is_landing(&self) -> bool {
        let last = self.last_phase();
        let eased = self.phase > CRUISE && self.phases[PHASES - 1].seconds > 0.0;
        eased || (last.jerk > 0.0 && self.seconds_left() <= last.seconds)
    }
}
