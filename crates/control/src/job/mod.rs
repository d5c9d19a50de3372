//! One program machined from start to standstill with nobody at the panel: what `headstock run`,
//! cycle-time prediction and the tests do.

mod script;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use cycle::{Order, Sample};
use language::Modes;
use language::program::Source;
use logic::Severity;
use model::alarm::Alarm;
use model::alarm::catalogue::operation::{CYCLE_ENDED, NEVER_READY, WAITS_FOREVER};
use model::command::Command;
use model::config::Machine;
use model::geometry::Vector;
use model::tables::Tables;
use motion::{Halt, Overrides, Waiting};
use protocol::RunState;
pub use script::{Action, Script, mending};
use serde::Serialize;

use super::wired::{Key, WiredKeys};
use super::{Executive, Happening, Machinery, Setup};
use crate::Timing;

const LONGEST_POWER_UP_SECONDS: f64 = 30.0;
/// After this long the run ends even if something still turns.
const LONGEST_STOP_SECONDS: f64 = 60.0;
/// On the simulator, a machine that has waited this long for nothing in the script will wait for ever.
const LONGEST_WAIT_SECONDS: f64 = 600.0;
/// With no feedback there is no telling when the drives have stopped themselves.
const BLIND_STOP_SECONDS: f64 = 1.0;
/// The slides have settled once their drives report no change for this long. Drives that hunt are given up on.
const SETTLED_SECONDS: f64 = 0.005;
const LONGEST_SETTLING_SECONDS: f64 = 0.3;
/// How long a scripted fault is given to show itself, beyond the cycles that the bus may miss.
const FAULT_SECONDS: f64 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    Finished,
    Alarm,
    Reset,
}

pub struct Job {
    pub machinery: Machinery,
    pub executive: Executive,
    pub timing: Timing,
    /// The first alarm, and its time since cycle start.
    pub alarm: Option<(Alarm, f64)>,
    pub warnings: Vec<Alarm>,
    /// Each tool that the program called, and when.
    pub tool_changes: Vec<(u16, f64)>,
    /// How many passes of a main program that loops by M99 are made; `None` is no limit.
    pub passes: Option<u32>,
    script: Script,
    wired: WiredKeys,
    overrides: Overrides,
    first_cycle: u64,
    /// How the program ended and when; the machine may still be braking.
    ended: Option<(Outcome, f64)>,
    /// The modes that it ended in.
    modes: Arc<Modes>,
    /// The last time that the machine was seen to get on, and how far it was.
    progress: (f64, u64, Vector),
    /// Where the slides really are, and since when; and the last time that the set-points moved.
    resting: (Vector, f64),
    driven_at: f64,
    /// When the last scripted fault will have been seen.
    fault_seen_by: f64,
}

impl Job {
    /// Brings the bus up, enables the drives and presses cycle start.
    pub fn start(setup: Setup, tables: Tables, source: Source, script: Script) -> Result<Job, Alarm> {
        let mut executive = Executive::new(setup.dialect(), &setup.machine, tables);
        let mut machinery = Machinery::start(setup, &Default::default())?;
        power_up(&mut machinery, &mut executive)?;
        if !machinery.is_simulated() && machinery.setup.machine.operation.home_before_start {
            machinery.require_homed().map_err(|alarm| alarm.noting("only `headstock serve` can home"))?;
        }
        executive.start(&mut machinery, source, true)?;
        let first_cycle = machinery.snapshot().cycle;
        Ok(Job {
            passes: machinery.is_simulated().then_some(1),
            modes: executive.modes(),
            machinery,
            executive,
            timing: Timing::default(),
            alarm: None,
            warnings: Vec::new(),
            tool_changes: Vec::new(),
            script,
            wired: WiredKeys::default(),
            overrides: Overrides::default(),
            first_cycle,
            ended: None,
            progress: (0.0, 0, Vector::ZERO),
            resting: (Vector::ZERO, 0.0),
            driven_at: f64::MIN,
            fault_seen_by: 0.0,
        })
    }

    /// A program on the simulator in virtual time, with zero offsets and `--at` cues.
    pub fn simulate(dialects: language::Dialects, machine: Machine, text: &str, cues: &[&str]) -> Result<Job, Alarm> {
        let script = Script::parse(cues, &machine)?;
        Job::start(Setup::simulated(dialects, machine), Tables::default(), Source::new("part.nc", text), script)
    }

    /// Runs to standstill, showing `observe` every cycle.
    pub fn finish(&mut self, mut observe: impl FnMut(&Sample)) -> Outcome {
        loop {
            if let Some(outcome) = self.step(&mut observe) {
                return outcome;
            }
        }
    }

    /// Lets a cycle pass. Samples count their cycles from cycle start. Returns the outcome once the machine stands.
    pub fn step(&mut self, mut observe: impl FnMut(&Sample)) -> Option<Outcome> {
        self.executive.switches.one_pass = self.passes.is_some_and(|passes| self.executive.parts + 1 >= passes);
        // The first cycle shows where the machine stood.
        let busy = self.cycles() > 0 && self.executive.poll(&mut self.machinery);
        self.take_happenings();
        self.machinery.pass_time(busy);
        while let Some(mut sample) = self.machinery.next_sample() {
            if sample.cycle > self.first_cycle {
                sample.cycle -= self.first_cycle;
                self.timing.add(sample.times, self.machinery.setup.machine.cycle_ns());
                observe(&sample);
            }
        }
        while let Some(action) = self.script.due(self.seconds(), self.machinery.snapshot().tag.serial) {
            self.act(action);
        }
        match self.wired.pressed(self.machinery.snapshot().logic.external) {
            Some(Key::Start) => self.act(Action::Start),
            Some(Key::Hold) => self.act(Action::Hold),
            Some(Key::Reset) => self.act(Action::Reset),
            None => {}
        }
        self.watch_settling();
        self.stand_in_for_the_operator();
        self.ended.filter(|(_, since)| self.has_stopped(self.seconds() - since)).map(|(outcome, _)| outcome)
    }

    /// Cycles since cycle start.
    pub fn cycles(&self) -> u64 {
        self.machinery.snapshot().cycle - self.first_cycle
    }

    pub fn seconds(&self) -> f64 {
        self.time_of(self.machinery.snapshot().cycle)
    }

    /// Up to the program's end, without the spindle's running down.
    pub fn program_seconds(&self) -> f64 {
        self.ended.map_or(self.seconds(), |(_, seconds)| seconds)
    }

    fn time_of(&self, cycle: u64) -> f64 {
        (cycle.saturating_sub(self.first_cycle) * self.machinery.setup.machine.cycle_ns()) as f64 / 1e9
    }

    /// Where the tool tip really is, in the work coordinates that the program ended in. An angle rolls over as
    /// its set-point does, so that a count short of C0 does not read as 360°.
    pub fn end_position(&self) -> Vector {
        let motion = &self.machinery.snapshot().motion;
        let aimed = self.modes.readout(motion.activity.position - self.modes.offset(), false);
        Vector::from_fn(|axis| aimed[axis] / axis.readout_scale(false)) + (motion.actual - motion.activity.position)
    }

    pub fn act(&mut self, action: Action) {
        let (machinery, executive) = (&mut self.machinery, &mut self.executive);
        let overrides = self.overrides;
        match action {
            Action::Hold => executive.hold(machinery),
            Action::Start => self.warnings.extend(executive.resume(machinery).err()),
            Action::Reset if self.ended.is_none() => {
                executive.reset(machinery);
                self.end(Outcome::Reset);
            }
            Action::Reset => {}
            Action::Feed(share) => self.overrides.feed = share,
            Action::Rapid(share) => self.overrides.rapid = share,
            Action::Spindle(share) => self.overrides.spindle = share,
            Action::Inject(injection) => {
                self.warnings.extend(machinery.inject(injection).err());
                let machine = &self.machinery.setup.machine;
                let missed = f64::from(machine.bus.max_missed_cycles) * machine.cycle_seconds();
                self.fault_seen_by = self.seconds() + missed + FAULT_SECONDS;
            }
        }
        if self.overrides != overrides {
            self.machinery.send(Order::Motion(motion::Request::Overrides(self.overrides)));
        }
    }

    fn take_happenings(&mut self) {
        while let Some(happening) = self.executive.next_happening() {
            match happening {
                Happening::Planned(tag) => self.script.planned(tag),
                Happening::Reached(command) => match *command {
                    Command::Tool { tool, .. } if tool != 0 => self.tool_changes.push((tool, self.seconds())),
                    Command::Repeat => self.executive.parts += 1,
                    _ => {}
                },
                Happening::Alarm { alarm, severity, cycle } if severity >= Severity::Stop => {
                    let time = self.time_of(cycle);
                    self.alarm.get_or_insert((alarm, time));
                    self.end(Outcome::Alarm);
                }
                Happening::Alarm { alarm, .. } => self.warnings.push(alarm),
                Happening::Finished => self.end(Outcome::Finished),
            }
        }
    }

    /// An alarm while the machine is braking still counts.
    fn end(&mut self, outcome: Outcome) {
        match &mut self.ended {
            None => (self.ended, self.modes) = (Some((outcome, self.seconds())), self.executive.modes()),
            Some((ended, _)) if outcome == Outcome::Alarm => *ended = outcome,
            Some(_) => {}
        }
    }

    fn watch_settling(&mut self) {
        let (motion, now) = (&self.machinery.snapshot().motion, self.seconds());
        if motion.actual != self.resting.0 {
            self.resting = (motion.actual, now);
        }
        if !motion.at_rest {
            self.driven_at = now;
        }
    }

    fn has_stopped(&self, waited: f64) -> bool {
        let (snapshot, now) = (self.machinery.snapshot(), self.seconds());
        let settled = now - self.resting.1 >= SETTLED_SECONDS || now - self.driven_at >= LONGEST_SETTLING_SECONDS;
        let stands = match snapshot.bus.silent {
            true => snapshot.motion.at_rest && waited >= BLIND_STOP_SECONDS,
            false => snapshot.motion.standstill && !snapshot.motion.stopping && settled,
        };
        let all_seen = self.machinery.is_current() && now >= self.fault_seen_by;
        all_seen && stands || waited > LONGEST_STOP_SECONDS || self.machinery.has_ended()
    }

    /// Ends the waits that nobody is there to end.
    fn stand_in_for_the_operator(&mut self) {
        if self.ended.is_some() {
            return;
        }
        if self.machinery.setup.quit.load(Relaxed) {
            self.machinery.send(Order::Halt(Halt::Emergency));
            return self.end(Outcome::Reset);
        }
        if self.machinery.has_ended() {
            return self.executive.raise(&mut self.machinery, CYCLE_ENDED.raise(""));
        }
        if !self.machinery.is_simulated() || self.script.has_more_in_time() || self.seconds() < self.fault_seen_by {
            return;
        }
        match self.executive.state() {
            RunState::Stopped if !self.script.is_scripted() => self.act(Action::Start),
            RunState::Stopped | RunState::Held if self.machinery.snapshot().motion.held => self.act(Action::Reset),
            _ => self.watch_progress(),
        }
    }

    fn watch_progress(&mut self) {
        let motion = &self.machinery.snapshot().motion;
        let (since, done, position) = self.progress;
        if (motion.segments_done, motion.activity.position) != (done, position)
            || motion.waiting == Some(Waiting::Dwell)
        {
            self.progress = (self.seconds(), motion.segments_done, motion.activity.position);
        } else if self.seconds() - since > LONGEST_WAIT_SECONDS {
            let place = self.executive.origin().map(|origin| self.executive.interpreter.place(origin));
            let alarm = WAITS_FOREVER.raise(format!("nothing has moved for {LONGEST_WAIT_SECONDS} s"));
            self.executive.raise(&mut self.machinery, place.into_iter().fold(alarm, Alarm::at));
        }
    }
}

fn power_up(machinery: &mut Machinery, executive: &mut Executive) -> Result<(), Alarm> {
    while executive.state() != RunState::Ready {
        if machinery.has_ended() || machinery.seconds() > LONGEST_POWER_UP_SECONDS {
            return Err(NEVER_READY.raise(""));
        }
        machinery.tick();
        executive.poll(machinery);
        while machinery.next_sample().is_some() {}
        while let Some(happening) = executive.next_happening() {
            match happening {
                Happening::Alarm { alarm, severity, .. } if severity >= Severity::Stop => return Err(alarm),
                Happening::Alarm { alarm, .. } => tracing::warn!("{alarm}"),
                _ => {}
            }
        }
    }
    Ok(())
}
