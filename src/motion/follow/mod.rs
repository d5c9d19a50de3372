//! Follows the planned path, a cycle at a time.
//!
//! The follower always holds a profile to the end of the present stretch, which ends slowly enough
//! to stop within what is loaded. It works out a new one when the orders change or more of the path
//! arrives, and keeps the old one unless the new one is safe too. So no key press, and no stall of
//! the planner, can take an axis past a limit.

mod profile;
mod steer;
mod track;

use rtrb::Consumer;

use crate::command::Tag;
use crate::config::Machine;
use crate::geometry::Vector;
use crate::plan::{Entry, Pace, Segment};
use profile::{Profile, State};
use steer::Task;
use track::{Place, Track};

/// A spindle slower than this many turns a second only trembles.
const STANDING: f64 = 0.005;
/// A smaller share of change in the spindle's speed is the encoder's noise.
const NOISE: f64 = 2e-4;

/// What the operator and the spindle ask of the path in this cycle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Orders {
    /// 1 is the programmed feed. At 0 cuts stop and wait, while rapids go on.
    pub feed_scale: f64,
    pub rapid_scale: f64,
    /// The main spindle's real speed in turns a second; its sign is ignored.
    pub spindle_speed: f64,
    /// In a dry run, the mm a second that replace every programmed feed.
    pub dry_run: Option<f64>,
    pub stop: Option<Stop>,
}

impl Orders {
    fn speed(&self, pace: Pace) -> f64 {
        let speed = match pace {
            _ if self.stop == Some(Stop::OnPath) => 0.0,
            Pace::Rapid(speed) => speed * self.rapid_scale,
            Pace::PerSecond(feed) => self.dry_run.unwrap_or(feed) * self.feed_scale,
            Pace::PerTurn(feed) => self.dry_run.unwrap_or(feed * self.spindle_speed) * self.feed_scale,
        };
        speed.max(0.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// As soon as the limits allow.
    OnPath,
    /// At the first end of a block that can be stopped at.
    AtBlockEnd,
}

/// One cycle's set-point, in machine coordinates.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Progress {
    pub position: Vector,
    pub velocity: Vector,
    /// Along the path, in mm a second.
    pub speed: f64,
    pub tag: Tag,
    pub rapid: bool,
    pub per_turn: bool,
    /// Where the block ends, or as much of it as has been loaded.
    pub block_end: Vector,
    pub at_rest: bool,
    /// At rest at the end of a block.
    pub at_block_end: bool,
}

/// The last moments of a stop, which play out while the next stretch starts on other slides.
#[derive(Clone, Copy, Debug)]
struct Tail {
    jerk: Vector,
    seconds: f64,
    /// The block that is stopping counts as the one executed until this many seconds are left.
    handover: f64,
    tag: Tag,
}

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
    /// The end of the last piece that was retired.
    passed: (Tag, Vector),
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
        let (orders, has_rested) = (self.steadied(orders), self.profile.has_ended());
        if self.chosen_for != Some(orders) && !self.is_landing() {
            self.choose(&orders);
        }
        self.tail = self.tail.map(|tail| Tail { seconds: tail.seconds - self.cycle_seconds, ..tail });
        self.advance(&orders, has_rested);
        self.tail.take_if(|tail| tail.seconds <= 0.0);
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

    /// `orders` without the spindle's sign and noise.
    fn steadied(&self, orders: &Orders) -> Orders {
        let real = Some(orders.spindle_speed.abs()).filter(|&speed| speed > STANDING).unwrap_or(0.0);
        let known = self.chosen_for.map(|orders| orders.spindle_speed);
        Orders { spindle_speed: known.filter(|known| (known - real).abs() <= NOISE * real).unwrap_or(real), ..*orders }
    }

    /// Where the axes are to be at rest at the latest; `None` if they may not go on at all.
    fn horizon(&self) -> Option<Place> {
        match self.last_block {
            Some(serial) => self.track.last_of(serial).map(|part| part.end),
            None => self.track.end(),
        }
    }

    /// In the last phase of a stop that the path demands, which no order can change.
    fn is_landing(&self) -> bool {
        let must_stop = self.track.stretch(1).is_some_and(|next| next.stretch.entry != Entry::Smooth);
        let (jerk, seconds) = self.profile.last_phase();
        must_stop && self.stops_at_boundary() && jerk > 0.0 && self.profile.seconds_left() <= seconds
    }

    fn stops_at_boundary(&self) -> bool {
        self.track.stretch(0).is_some_and(|loaded| self.profile.end == State::steady(loaded.length, 0.0))
    }

    fn choose(&mut self, orders: &Orders) {
        (self.chosen_for, self.short_sighted) = (Some(*orders), true);
        let (Some(loaded), start) = (self.track.stretch(0), self.profile.state()) else { return };
        let (speed, horizon) = (orders.speed(loaded.stretch.pace), self.horizon());
        let to_the_end = |speed, exit| Task { start, goal: State::steady(loaded.length, exit), speed };
        let [.., top] = &loaded.stretch.budgets;
        let planned = horizon.and_then(|horizon| {
            if horizon.stretch == self.track.current {
                let task = Task { start, goal: State::steady(horizon.distance, 0.0), speed };
                return task.best(&loaded.stretch).filter(|profile| profile.end.speed == 0.0);
            }
            let exit = self.track.ceiling(1, speed.min(top.speed), horizon, orders);
            self.short_sighted = exit < speed.min(top.speed);
            to_the_end(speed, exit).best(&loaded.stretch).filter(|profile| profile.end.speed <= exit)
        });
        // Too late for what is asked: brake as hard as may be. The old profile shows what is safe.
        let safe = |profile: &Profile| self.profile.has_ended() || profile.end.speed <= self.profile.end.speed;
        let braking = || to_the_end(0.0, 0.0).best(&loaded.stretch).filter(safe);
        if let Some(profile) = planned.or_else(braking) {
            self.profile = profile;
        }
        // As the speed falls a more agile budget opens, or the end of a later block comes within reach.
        if start.speed > speed * (1.0 + NOISE) || (planned.is_none() && self.last_block.is_some()) {
            self.chosen_for = None;
        }
    }

    /// Spends one cycle on the profile, and on those of the stretches after it.
    fn advance(&mut self, orders: &Orders, mut has_rested: bool) {
        let mut seconds = self.cycle_seconds;
        loop {
            if let Some(tail) = self.overlap(orders, seconds) {
                seconds -= self.profile.seconds_left() - tail.seconds;
                self.profile = Profile::ended(self.profile.end);
                self.tail = Some(Tail { seconds: tail.seconds - seconds, ..tail });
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
            self.passed = (part.tag, part.curve.end());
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

    /// What is left of this stretch's stop, if the next stretch is to begin within `seconds`.
    fn overlap(&self, orders: &Orders, seconds: f64) -> Option<Tail> {
        let (this, next) = (self.track.stretch(0)?, &self.track.stretch(1)?.stretch);
        let Entry::Overlap(longest) = next.entry else { return None };
        let left = self.profile.seconds_left();
        let arriving = self.stops_at_boundary() && left < longest + seconds;
        if !arriving || self.tail.is_some() || self.horizon()?.stretch == self.track.current {
            return None;
        }
        // While both speeds are parabolas that stay below the feed, so does their sum.
        let (braking, landing) = self.profile.last_phase();
        let steepest = next.budgets.iter().fold(braking, |steepest, budget| steepest.max(budget.jerk));
        let feed = orders.speed(this.stretch.pace).min(orders.speed(next.pace));
        let overlap = longest.min(landing).min(left).min((2.0 * feed / steepest).sqrt());
        let part = self.track.last_before(Place { stretch: self.track.current, distance: this.length })?;
        let jerk = part.curve.terms[1] * braking;
        (overlap > 0.0 && braking > 0.0 && left - overlap < seconds).then_some(Tail {
            jerk,
            seconds: overlap,
            handover: overlap / 2.0,
            tag: part.tag,
        })
    }

    fn progress(&self) -> Progress {
        let (state, (tag, end)) = (self.profile.state(), self.passed);
        let at_rest = self.profile.has_ended() && self.tail.is_none();
        let pace = self.track.stretch(0).map(|loaded| loaded.stretch.pace);
        let mut progress = Progress {
            position: end,
            velocity: Vector::ZERO,
            speed: state.speed.max(0.0),
            tag,
            rapid: matches!(pace, Some(Pace::Rapid(_))),
            per_turn: matches!(pace, Some(Pace::PerTurn(_))),
            block_end: end,
            at_rest,
            at_block_end: at_rest,
        };
        if let Some(part) = self.track.part().filter(|part| part.end.stretch == self.track.current) {
            let along = state.position - (part.end.distance - part.curve.length);
            (progress.position, progress.velocity) = (part.curve.at(along), part.curve.tangent(along) * state.speed);
            if self.horizon().is_some() {
                (progress.tag, progress.at_block_end) = (part.tag, false);
            }
        }
        if let Some(Tail { jerk, seconds, handover, tag }) = self.tail {
            progress.position += jerk * (-seconds.powi(3) / 6.0);
            progress.velocity += jerk * (seconds * seconds / 2.0);
            progress.tag = if seconds > handover { tag } else { progress.tag };
        }
        progress.block_end = self.track.last_of(progress.tag.serial).map_or(end, |part| part.curve.end());
        progress
    }
}
