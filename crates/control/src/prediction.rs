//! Cycle time, from running the program on the simulator: the real planner, machine logic and bus.

use language::Dry;
use language::program::{SkipSwitches, Source};
use model::alarm::Alarm;
use model::alarm::catalogue::language::ENDLESS;
use model::geometry::{Servo, Vector};
use model::tables::Tables;
use serde::Serialize;
use verify::{Check, Finding, Proof, Timeline};

use super::job::{Job, Outcome, Script};
use super::reach::Leg;
use super::{Reach, Setup};

/// Enough of a program that never ends to meet its interlocks.
const SECONDS_OF_AN_ENDLESS_RUN: f64 = 60.0;

pub struct Prediction {
    /// As it stood at the end.
    pub job: Job,
    /// `None` if the run is longer than `prove_out.longest_run`, or endless.
    pub outcome: Option<Outcome>,
    pub timeline: Timeline,
    pub schedule: Schedule,
}

/// When each move of a run begins.
#[derive(Default)]
pub struct Schedule {
    /// In order.
    starts: Vec<(Leg, f64)>,
    /// Of the whole program, if it came to its end.
    pub seconds: Option<f64>,
}

impl Schedule {
    fn record(&mut self, reach: Option<Reach>, seconds: f64) {
        let begun = reach.map(Reach::leg).filter(|leg| self.starts.last().is_none_or(|(last, _)| leg > last));
        self.starts.extend(begun.map(|leg| (leg, seconds)));
    }

    /// How long the run takes to come `seconds` into `leg`, and no further than its end.
    pub fn seconds_to(&self, leg: Leg, seconds: f64) -> Option<f64> {
        let next = self.starts.partition_point(|(begun, _)| *begun <= leg);
        let began = next.checked_sub(1).map_or(0.0, |index| self.starts[index].1);
        Some((began + seconds).min(self.starts.get(next).map_or(self.seconds?, |(_, time)| *time)))
    }
}

/// A tool's time runs from its change to the next. Tool 0 has the time before the first change.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct ToolTime {
    pub tool: u16,
    pub seconds: f64,
}

impl Prediction {
    /// `setup` must be for the simulator in virtual time.
    pub fn run(setup: Setup, tables: Tables, source: Source, skip: SkipSwitches) -> Result<Prediction, Alarm> {
        let (mut longest, period) = (setup.machine.prove_out.longest_run, setup.machine.cycle_seconds());
        let mut job = Job::start(setup, tables, source, Script::default())?;
        job.skip_blocks(skip);
        let mut from_the_top = Some(job.executive().interpreter.clone());
        let (mut timeline, mut schedule, mut outcome) = (Timeline::default(), Schedule::default(), None);
        while outcome.is_none() && job.seconds() <= longest {
            outcome = job.step(|sample| {
                timeline.record(
                    sample.cycle as f64 * period,
                    sample.line,
                    Vector::from_fn(|axis| sample.sent[Servo::Axis(axis)]),
                );
            });
            schedule.record(job.executive().reach(), job.seconds());
            let is_endless = |top| Dry::new(top).any(|step| step.is_err_and(|alarm| alarm.is(&ENDLESS)));
            if from_the_top.take_if(|_| job.seconds() > SECONDS_OF_AN_ENDLESS_RUN).is_some_and(is_endless) {
                longest = 0.0;
            }
        }
        schedule.seconds = (outcome == Some(Outcome::Finished)).then(|| job.program_seconds());
        Ok(Prediction { job, outcome, timeline, schedule })
    }

    /// Adds what only a run shows: an interlock's alarm, or that the run was cut short.
    pub fn add_to(&self, proof: &mut Proof) {
        let limit = self.job.machinery().setup.machine.prove_out.longest_run;
        if self.outcome.is_none() && self.job.seconds() <= limit {
            proof
                .unchecked
                .push(format!("The program does not end, so only {SECONDS_OF_AN_ENDLESS_RUN} s of it were run."));
        } else if self.outcome.is_none() {
            proof
                .unchecked
                .push(format!("The run is longer than {limit} s (prove_out.longest_run), so it was not timed."));
        }
        let Some((alarm, seconds)) = &self.job.alarm else { return };
        if !proof.findings.iter().any(|known| known.alarm.is(alarm.kind) && known.alarm.line() == alarm.line()) {
            let travelled = self.timeline.travelled_at(proof, *seconds);
            let index = proof.findings.partition_point(|known| known.travelled <= travelled);
            proof.findings.insert(index, Finding { check: Check::Alarm, alarm: alarm.clone(), at: None, travelled });
        }
    }

    /// In the order of first use. They add up to the job's time.
    pub fn tool_times(&self) -> Vec<ToolTime> {
        let changes = &self.job.tool_changes;
        let ends = changes.iter().map(|change| change.1).chain([self.job.seconds()]);
        let mut times: Vec<ToolTime> = Vec::new();
        for (&(tool, from), to) in [(0, 0.0)].iter().chain(changes).zip(ends).filter(|(change, to)| *to > change.1) {
            match times.iter_mut().find(|time| time.tool == tool) {
                Some(time) => time.seconds += to - from,
                None => times.push(ToolTime { tool, seconds: to - from }),
            }
        }
        times
    }
}
