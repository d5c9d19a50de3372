//! Chooses the profile for the rest of a stretch.

use plan::{Budget, Overlap, Stretch};

use super::profile::{Landing, Profile, ROUNDING, State};

/// Halvings that take any speed down to rounding.
const BISECTIONS: usize = 52;
/// A peak speed is near enough to the best when it is held for no more than these seconds.
const IDLE: f64 = 2e-5;
/// Roughly the seconds that the next stretch loses if it is entered at rest and need not be.
const RESTART: f64 = 0.03;

#[derive(Clone, Copy, Debug)]
pub struct Task {
    pub start: State,
    /// Where the profile is to end, and the highest speed that is wanted there.
    pub goal: State,
    /// The feed, with its override.
    pub speed: f64,
    /// What the last stretch leaves of the jerk while it is still stopping.
    pub most_jerk: f64,
    /// How the next stretch may overlap a stop at the goal.
    pub overlap: Overlap,
}

impl Task {
    /// The quickest profile that ends slowly enough or, if there is none, the one that ends slowest.
    /// `None` if the acceleration cannot be taken away in time with any budget.
    pub fn best(&self, stretch: &Stretch) -> Option<Profile> {
        let mut best: Option<([f64; 3], Profile)> = None;
        for (level, budget) in stretch.budgets.iter().enumerate() {
            // On a straight stretch the next level is as agile, and faster.
            let outdone = |next: &Budget| next.acceleration >= budget.acceleration && next.jerk >= budget.jerk;
            let budget = &Budget { jerk: budget.jerk.min(self.most_jerk), ..*budget };
            if stretch.budgets.get(level + 1).is_some_and(outdone) || !self.start.fits(budget) {
                continue;
            }
            let Some(profile) = self.eased(budget).or_else(|| self.plain(budget)) else { continue };
            let score = self.score(&profile, budget);
            if best.is_none_or(|(least, _)| score < least) {
                best = Some((score, profile));
            }
            if score[..2] == [0.0; 2] && budget.speed >= self.speed {
                break;
            }
        }
        best.map(|(_, profile)| profile)
    }

    /// By how much the profile ends too fast; by how much it overshoots the feed; and the time that it costs.
    fn score(&self, profile: &Profile, budget: &Budget) -> [f64; 3] {
        let overshoot = self.start.coasting_speed(budget) - self.speed.max(self.start.speed) * (1.0 + 1e-9);
        let (wanted, exit) = (self.goal.speed, profile.end.speed);
        let slow = if exit < wanted { RESTART * (1.0 - exit / wanted).powi(2) } else { 0.0 };
        [(exit - wanted).max(0.0), overshoot.max(0.0), profile.seconds_left() + slow]
    }

    fn plain(&self, budget: &Budget) -> Option<Profile> {
        let top = self.speed.min(budget.speed);
        let exit = self.exit_speed(self.goal.speed.min(top), budget)?;
        let peak = if exit < top { self.peak_speed(exit, top, budget) } else { exit };
        Some(Profile::new(self.start, peak, State::steady(self.goal.position, exit), Landing::default(), budget))
    }

    /// A stop that ends gently enough to be overlapped, if there is room for one.
    fn eased(&self, budget: &Budget) -> Option<Profile> {
        let (top, jerk) = (self.speed.min(budget.speed), self.overlap.jerks[0]);
        if self.overlap.seconds == 0.0 || jerk >= budget.jerk {
            return None;
        }
        let by_speed = (2.0 * top / (jerk * (1.0 + jerk / budget.jerk))).sqrt();
        let landing =
            Landing { jerk, seconds: self.overlap.seconds.min(budget.acceleration / jerk).min(by_speed * 0.999) };
        let spare = |peak| self.spare(peak, budget) - landing.distance(peak, 0.0, budget);
        let least = landing.mirrored(0.0).coasting_speed(budget).max(self.start.coasting_speed(budget)).min(top);
        let peak =
            if spare(top) >= 0.0 { top } else { (spare(least) >= 0.0).then(|| bisect(least, top, spare, IDLE))? };
        Some(Profile::new(self.start, peak, self.goal, landing, budget))
    }

    /// The distance that is left over after a direct ramp to `speed`.
    fn spare(&self, speed: f64, budget: &Budget) -> f64 {
        self.goal.position - self.start.position - self.start.distance_to(speed, budget)
    }

    /// The speed nearest to `wanted` that there is room to reach.
    fn exit_speed(&self, wanted: f64, budget: &Budget) -> Option<f64> {
        let reachable = |speed| self.spare(speed, budget) >= -ROUNDING;
        let coasting = self.start.coasting_speed(budget).max(0.0);
        if reachable(wanted) {
            return Some(wanted);
        }
        // A full stop can take less room than slowing to a crawl, since it ends with less speed.
        if wanted < coasting && reachable(0.0) {
            return Some(bisect(0.0, wanted, |speed| self.spare(speed, budget), 1e-6));
        }
        let near_enough = if wanted > coasting { IDLE } else { 0.0 };
        reachable(coasting).then(|| bisect(coasting, wanted, |speed| self.spare(speed, budget), near_enough))
    }

    fn peak_speed(&self, exit: f64, top: f64, budget: &Budget) -> f64 {
        let spare = |peak| self.spare(peak, budget) - Landing::default().distance(peak, exit, budget);
        if spare(top) >= 0.0 {
            return top;
        }
        // Braking in two steps is longer than in one, so a peak below the present speed is a last resort.
        let coasting = self.start.coasting_speed(budget).clamp(exit, top);
        let (possible, impossible) = if spare(coasting) >= 0.0 { (coasting, top) } else { (exit, coasting) };
        bisect(possible, impossible, spare, IDLE)
    }
}

/// A speed from `possible` toward `impossible` that covers its `spare` distance within `seconds`.
fn bisect(mut possible: f64, mut impossible: f64, spare: impl Fn(f64) -> f64, seconds: f64) -> f64 {
    let mut left = spare(possible);
    for _ in 0..BISECTIONS {
        if left <= ROUNDING.max(possible * seconds) {
            break;
        }
        let middle = possible.midpoint(impossible);
        match spare(middle) {
            room if room >= 0.0 => (possible, left) = (middle, room),
            _ => impossible = middle,
        }
    }
    possible
}
