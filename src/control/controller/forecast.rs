//! The time that the running program has left, from a run of it on the simulator.

use super::Controller;
use super::worker::Answer;
use crate::control::job::{Job, Outcome, Script};
use crate::control::protocol::{Reply, RunState};
use crate::control::{Reach, Setup};

/// When each move of a whole run begins.
pub(super) struct Schedule {
    /// By block and leg, in order.
    starts: Vec<((u32, u32), f64)>,
    seconds: f64,
}

#[derive(Default)]
pub(super) struct Forecast {
    /// Rises whenever the selected program or the machine changes.
    edition: u64,
    asked_for: Option<u64>,
    schedule: Option<Schedule>,
    /// The move being executed, and the cycle time at which it began.
    since: ((u32, u32), f64),
}

impl Forecast {
    pub fn outdate(&mut self) {
        (self.edition, self.schedule) = (self.edition + 1, None);
    }
}

fn key(reach: Reach) -> (u32, u32) {
    (reach.origin.block, reach.leg)
}

fn schedule(mut job: Job) -> Option<Schedule> {
    let mut starts: Vec<((u32, u32), f64)> = Vec::new();
    while job.seconds() <= job.machinery.setup.machine.prove_out.longest_run {
        if let Some(outcome) = job.step(|_| {}) {
            return (outcome == Outcome::Finished).then(|| Schedule { starts, seconds: job.program_seconds() });
        }
        let begun = job.executive.reach().map(key).filter(|key| starts.last().is_none_or(|(last, _)| key > last));
        starts.extend(begun.map(|key| (key, job.seconds())));
    }
    None
}

impl Controller {
    /// Once for each edition of the selected program, beside its first run.
    pub(super) fn ask_for_forecast(&mut self) {
        let edition = self.forecast.edition;
        let Some(name) = self.selected.clone().filter(|_| self.machine().operation.time_remaining) else { return };
        if self.forecast.asked_for.replace(edition) == Some(edition) {
            return;
        }
        let (Ok(machine), Ok(source)) = (self.machine_for(&name), self.source(&name)) else { return };
        let (setup, tables) =
            (Setup { ladder: self.setup.ladder.clone(), ..Setup::simulated(machine) }, self.executive.tables.clone());
        let predict = move || schedule(Job::start(setup, tables, source, Script::default()).ok()?);
        let answer = Answer::then(predict, move |controller, schedule| {
            if controller.forecast.edition == edition {
                controller.forecast.schedule = schedule;
            }
            Ok(Reply::Done)
        });
        self.in_the_background(answer);
    }

    pub(super) fn follow_forecast(&mut self) {
        if let Some(mut key) = self.executive.reach().map(key).filter(|_| self.executive.state() == RunState::Running) {
            key.0 = key.0.wrapping_sub(self.unfinished.as_ref().map_or(0, |run| run.earlier_blocks));
            if key != self.forecast.since.0 {
                self.forecast.since = (key, self.records.cycle_seconds);
            }
        }
    }

    pub(super) fn seconds_left(&self) -> Option<f64> {
        Some(self.forecast.schedule.as_ref()?.seconds - self.seconds_done()?)
    }

    /// How long a run at full feed takes to come this far.
    pub(super) fn seconds_done(&self) -> Option<f64> {
        let schedule =
            self.forecast.schedule.as_ref().filter(|_| self.executive.is_active() && self.executive.is_automatic())?;
        let (key, since) = self.forecast.since;
        let next = schedule.starts.partition_point(|(begun, _)| *begun <= key);
        let began = next.checked_sub(1).map_or(0.0, |index| schedule.starts[index].1);
        let ends = schedule.starts.get(next).map_or(schedule.seconds, |(_, time)| *time);
        Some((began + (self.records.cycle_seconds - since).max(0.0)).min(ends))
    }
}
