//! Follows the planned path, a cycle at a time.
//!
//! The follower always holds a profile to the end of the present stretch, which ends slowly enough
//! to stop within what is loaded. It works out a new one when the orders change or more of the path
//! arrives, and keeps the old one unless the new one is safe too. So no key press, and no stall of
//! the planner, can take an axis past a limit.

mod orders;
mod profile;
mod steer;
mod tail;
mod track;

use model::command::Tag;
use model::config::Machine;
use model::geometry::Vector;
use orders::NOISE;
pub use orders::{Orders, Progress, Stop};
use plan::{Entry, Overlap, Pace, Segment};
use profile::{Profile, State};
use rtrb::Consumer;
use steer::Task;
use tail::Tail;
use track::{Loaded, Place, Track};

pub struct Follower {
    cycle_seconds: f64,
    track: Track,
    profile: Profile,
    tail: Option<Tail>,
    /// What the profile was chosen for; `None` when it must be chosen again.
    chosen_for: Option<Orders>,
    /// More of the path might allow a quicker profile.
    short_sighted: bool,
    /// Under [`Stop::AtBlockEnd`], the serial of the block to stop after.
    last_block: Option<u64>,
    /// The end of the last piece that was retired, and that of its block.
    passed: (Tag, Vector, Vector),
}

impl Follower {
    pub fn new(machine: &Machine) -> Follower {
        Follower {
            cycle_seconds: machine.cycle_seconds(),
            track: Track::new(),
            profile: Profile::ended(State::default()),
            tail: None,
            chosen_for: None,
            short_sighted: true,
            last_block: None,
            passed: Default::default(),
        }
    }

    /// Takes some of the path pieces at the head of the queue, and stops at an action.
    pub fn load(&mut self, queue: &mut Consumer<Segment>) {
        if self.track.load(queue) && self.short_sighted {
            self.chosen_for = None;
        }
    }

    /// Moves on by one cycle. `None` when it is idle.
    pub fn update(&mut self, orders: &Orders) -> Option<Progress> {
        let at_block_end = orders.stop == Some(Stop::AtBlockEnd);
        self.last_block = self.last_block.or(self.track.part().map(|part| part.tag.serial)).filter(|_| at_block_end);
        if self.is_idle() {
            return None;
        }
        let (orders, has_rested) =
            (orders.steadied(self.chosen_for), self.profile.has_ended() && self.stops_at_boundary());
        if self.chosen_for != Some(orders) && !self.is_landing() {
            self.choose(&orders);
        }
        self.tail = self.tail.map(|tail| Tail { left: tail.left - self.cycle_seconds, ..tail });
        self.advance(&orders, has_rested);
        if self.tail.take_if(|tail| tail.left <= 0.0).is_some() {
            self.chosen_for = None;
        }
        Some(self.progress())
    }

    /// At rest, with nothing left to follow.
    pub fn is_idle(&self) -> bool {
        self.track.part().is_none() && self.tail.is_none()
    }

    /// After a stop at the end of a block: goes on into the next, to stop at its end.
    pub fn next_block(&mut self) {
        (self.last_block, self.chosen_for) = (None, None);
    }

    /// Drops all that is loaded, at once. Stop first, unless the drives are braking by themselves.
    pub fn abandon(&mut self) {
        self.track.clear();
        (self.profile, self.tail, self.short_sighted) = (Profile::ended(State::default()), None, true);
        self.next_block();
    }

    /// How many segments have been finished or abandoned.
    pub fn retired(&self) -> u64 {
        self.track.retired
    }

    /// Where the axes are to be at rest at the latest; `None` if they may not go on at all.
    fn horizon(&self) -> Option<Place> {
        match self.last_block {
            Some(serial) => self.track.last_of(serial).map(|part| part.end),
            None => self.track.end(),
        }
    }

    /// At the end of a stop that the path demands, which no order can change.
    fn is_landing(&self) -> bool {
        let must_stop = self.track.stretch(1).is_some_and(|next| next.stretch.entry != Entry::Smooth);
        must_stop && self.stops_at_boundary() && self.profile.is_landing()
    }

    fn stops_at_boundary(&self) -> bool {
        self.track.stretch(0).is_some_and(|loaded| self.profile.end == State::steady(loaded.length, 0.0))
    }

    fn choose(&mut self, orders: &Orders) {
        let Some(Loaded { stretch, length }) = self.track.stretch(0) else { return };
        let (start, speed) = (self.profile.state(), orders.speed(stretch.pace));
        let most_jerk = self.tail.map_or(f64::INFINITY, |tail| tail.spare_jerk);
        let braking =
            Task { start, goal: State::steady(*length, 0.0), speed: 0.0, most_jerk, overlap: Overlap::default() };
        let fastest = speed.min(stretch.top_speed());
        let goal = self.goal(*length, fastest, orders);
        let overlap = self.overlap(orders).unwrap_or_default();
        let wanted = goal.and_then(|goal| {
            Task { goal, speed, overlap, ..braking }.best(stretch).filter(|profile| profile.end.speed <= goal.speed)
        });
        // Too late for what is asked: brake as hard as may be. The old profile shows what is safe.
        let safe = |profile: &Profile| self.profile.has_ended() || profile.end.speed <= self.profile.end.speed;
        if let Some(profile) = wanted.or_else(|| braking.best(stretch).filter(safe)) {
            self.profile = profile;
        }
        self.short_sighted = goal.is_none_or(|goal| goal.speed == 0.0 || goal.speed < fastest);
        // As the speed falls a more agile budget opens, or the end of a later block comes within reach.
        let settled = start.speed <= speed * (1.0 + NOISE) && (wanted.is_some() || start.speed <= 0.0);
        self.chosen_for = settled.then_some(*orders);
    }

    /// Where the next profile is to end, and at what speed at most.
    fn goal(&self, length: f64, fastest: f64, orders: &Orders) -> Option<State> {
        let horizon = self.horizon()?;
        Some(if horizon.stretch == self.track.current {
            State::steady(horizon.distance, 0.0)
        } else {
            State::steady(length, self.track.ceiling(1, fastest, horizon, orders))
        })
    }

    /// Spends one cycle on the profile, and on those of the stretches after it.
    fn advance(&mut self, orders: &Orders, mut has_rested: bool) {
        let mut seconds = self.cycle_seconds;
        loop {
            if let Some(tail) = self.tail_within(seconds, orders) {
                seconds = tail.seconds - tail.left;
                (self.profile, self.tail) = (Profile::ended(self.profile.end), Some(tail));
            }
            seconds = self.profile.advance(seconds);
            self.retire();
            if !self.profile.has_ended() || !self.may_enter_next(has_rested) {
                return;
            }
            self.track.next_stretch();
            (self.profile, has_rested) = (Profile::ended(State::steady(0.0, self.profile.end.speed)), false);
            self.choose(orders);
        }
    }

    /// Retires the pieces that are behind. The last one stays until the axes are at rest.
    fn retire(&mut self) {
        let (state, ended) = (self.profile.state(), self.profile.has_ended());
        let distance = if ended { state.position } else { state.position.min(self.profile.end.position.next_down()) };
        if let Some(part) = self.track.pass(distance) {
            self.passed = (part.tag, part.curve.end(), part.block_end);
        }
        if let (Some(last), Some(part)) = (&mut self.last_block, self.track.part())
            && state.speed > 0.0
        {
            *last = part.tag.serial;
        }
    }

    fn may_enter_next(&self, has_rested: bool) -> bool {
        let finished = self.track.part().is_some_and(|part| part.end.stretch > self.track.current);
        let permitted = self.profile.end.speed > 0.0 || self.horizon().is_some();
        let on_time = self.track.stretch(1).is_some_and(|next| has_rested || next.stretch.entry != Entry::Rest);
        finished && permitted && on_time
    }

    /// How the next stretch may overlap the end of this one, under `orders`.
    fn overlap(&self, orders: &Orders) -> Option<Overlap> {
        let (this, next) = (&self.track.stretch(0)?.stretch, &self.track.stretch(1)?.stretch);
        let Entry::Overlap(overlap) = next.entry else { return None };
        let going_on = self.horizon()?.stretch > self.track.current;
        going_on.then(|| overlap.at_feed(orders.speed(this.pace).min(orders.speed(next.pace))))
    }

    /// What is left of this stretch's stop, if the next stretch is to begin within `seconds`.
    fn tail_within(&self, seconds: f64, orders: &Orders) -> Option<Tail> {
        let (overlap, left) = (self.overlap(orders).filter(|_| self.tail.is_none())?, self.profile.seconds_left());
        let landing = self.profile.last_phase();
        let shared = overlap.seconds.min(landing.seconds).min(left);
        let gentle = landing.jerk > 0.0 && landing.jerk <= overlap.jerks[0] * (1.0 + 1e-9);
        if !(gentle && shared > 0.0 && left - shared < seconds && self.stops_at_boundary()) {
            return None;
        }
        let part =
            self.track.last_before(Place { stretch: self.track.current, distance: self.profile.end.position })?;
        let jerk = part.curve.terms[1] * landing.jerk;
        Some(Tail { tag: part.tag, jerk, seconds: shared, left: left - seconds, spare_jerk: overlap.jerks[1] })
    }

    fn progress(&self) -> Progress {
        let (state, (tag, end, block_end)) = (self.profile.state(), self.passed);
        let at_rest = self.profile.has_ended() && self.tail.is_none();
        let pace = self.track.stretch(0).map(|loaded| loaded.stretch.pace);
        let mut progress = Progress {
            position: end,
            velocity: Vector::ZERO,
            speed: state.speed.max(0.0),
            tag,
            rapid: matches!(pace, Some(Pace::Rapid(_))),
            per_turn: matches!(pace, Some(Pace::PerTurn(_))),
            block_end,
            at_rest,
            at_block_end: at_rest && self.horizon().is_none(),
        };
        if let Some(part) = self.track.part().filter(|part| part.end.stretch == self.track.current) {
            let along = state.position - (part.end.distance - part.curve.length);
            (progress.position, progress.velocity) = (part.curve.at(along), part.curve.tangent(along) * state.speed);
            if self.horizon().is_some() {
                progress.tag = part.tag;
            }
        }
        if let Some(tail) = &self.tail {
            tail.add_to(&mut progress);
        }
        progress.block_end = self.track.last_of(progress.tag.serial).map_or(block_end, |part| part.block_end);
        progress
    }
}
