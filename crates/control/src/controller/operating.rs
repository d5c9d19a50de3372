//! Modes, cycle start, hold, reset, overrides and the run switches.

use std::sync::atomic::Ordering::Relaxed;

use cycle::Order;
use language::program::{SkipSwitches, Source};
use logic::Severity;
use model::alarm::catalogue::operation::{KEY_REFUSED, PARTS_REACHED};
use model::command::Rotation;
use model::geometry::Spindle;
use motion::Overrides;
use protocol::{Mode, Override, RunState, Switch};

use super::{Controller, Refusal, refuse, require};
use crate::wired::Key;
use crate::{Executive, Machinery};

const LONGEST_MDI_BYTES: usize = 64 << 10;

fn range(of: Override) -> (f64, f64) {
    match of {
        Override::Feed | Override::Jog => (0.0, 150.0),
        Override::Rapid => (0.0, 100.0),
        Override::Spindle => (50.0, 120.0),
    }
}

impl Controller {
    pub(super) fn parts(&mut self) -> Result<(&mut Machinery, &mut Executive), Refusal> {
        match &mut self.machinery {
            Some(machinery) => Ok((machinery, &mut self.executive)),
            None => refuse("The bus is not running. Mend the cause of the alarm, then reset."),
        }
    }

    pub(super) fn ask(&mut self, order: Order) -> Result<(), Refusal> {
        Ok(self.parts()?.0.ask(order)?)
    }

    pub(super) fn state(&self) -> RunState {
        if self.machinery.is_none() { RunState::Alarm } else { self.executive.state() }
    }

    pub(super) fn require_mode(&self, modes: &[Mode], name: &str) -> Result<(), Refusal> {
        require(modes.contains(&self.panel.mode), &format!("That needs {name} mode."))
    }

    /// No alarm, and no program that is moving the machine; one may be paused.
    pub(super) fn require_not_running(&self) -> Result<(), Refusal> {
        match self.state() {
            RunState::Ready | RunState::Held | RunState::Stopped => Ok(()),
            RunState::Running => refuse("A program is running. Hold or reset it first."),
            RunState::Alarm => refuse("An alarm is active. Mend its cause, then reset."),
            RunState::Starting | RunState::Resetting => refuse("The drives are not ready yet."),
        }
    }

    pub(super) fn require_no_program(&self) -> Result<(), Refusal> {
        require(!self.executive.is_active(), "A program is under way. Let it end, or reset.")
    }

    pub(super) fn set_mode(&mut self, mode: Mode) -> Result<(), Refusal> {
        if std::mem::replace(&mut self.panel.mode, mode) != mode && self.machinery.is_some() {
            self.hold()?;
            self.jog_stop()?;
            self.send_panel();
        }
        Ok(())
    }

    pub(super) fn cycle_start(&mut self) -> Result<(), Refusal> {
        if self.state() == RunState::Running {
            return Ok(());
        }
        self.require_not_running()?;
        if self.executive.is_active() {
            return self.resume();
        }
        self.require_mode(&[Mode::Auto], "auto")?;
        let Some(name) = self.selected.clone() else { return refuse("No program is selected.") };
        self.require_fit_to_start()?;
        self.require_proof(&name)?;
        if let Some(prepared) = self.prepared.take() {
            return self.confirm_restart(prepared);
        }
        let required = u64::from(self.machine().operation.parts_required);
        if required > 0 && self.records.counters.parts >= required {
            return Err(PARTS_REACHED.raise(format!("{required} parts")).into());
        }
        let (source, machine) = (self.source(&name)?, self.machine_for(&name)?);
        self.executive.read_as((self.setup.dialects)(&machine.program), &machine);
        self.begin(source, true)?;
        self.begin_run_records();
        self.begin_part();
        self.ask_for_forecast();
        Ok(())
    }

    pub(super) fn run_mdi(&mut self, text: String) -> Result<(), Refusal> {
        self.require_mode(&[Mode::Mdi], "MDI")?;
        self.require_not_running()?;
        self.require_no_program()?;
        require(text.len() <= LONGEST_MDI_BYTES, "That is too long for MDI. Store it as a program.")?;
        self.require_fit_to_start()?;
        let source = Source::new("MDI", model::text::decode(text.into_bytes()));
        self.begin(source.beside(&self.store.programs.folder()), false)
    }

    pub(super) fn require_fit_to_start(&mut self) -> Result<(), Refusal> {
        self.store.tables()?;
        let motion = self.parts()?.0.snapshot().motion;
        require(!motion.manual && self.panel.homing.is_empty(), "An axis is still being moved by hand.")?;
        require(!motion.tap_in_hole, "A tap stands in its hole. Retract it first.")?;
        if self.machine().operation.home_before_start {
            self.parts()?.0.require_homed()?;
        }
        Ok(())
    }

    fn begin(&mut self, source: Source, automatic: bool) -> Result<(), Refusal> {
        self.send_panel();
        let (machinery, executive) = self.parts()?;
        executive.start(machinery, source, automatic)?;
        self.alarms.showing.retain(|row| row.line.is_none());
        Ok(())
    }

    /// A spindle that the operator stopped during the pause must turn again first.
    fn resume(&mut self) -> Result<(), Refusal> {
        match self.executive.is_automatic() {
            true => self.require_mode(&[Mode::Auto], "auto")?,
            false => self.require_mode(&[Mode::Mdi], "MDI")?,
        }
        let stopped = self.stopped_by_hand;
        let (machinery, executive) = self.parts()?;
        let snapshot = machinery.snapshot();
        let modes = executive.modes();
        let astray = |spindle: &Spindle| {
            let programmed = modes.spindles.rotation[*spindle as usize];
            stopped[*spindle as usize]
                && programmed != Rotation::Stop
                && snapshot.motion.spindles[*spindle as usize].rotation != programmed
        };
        if let Some(spindle) = Spindle::ALL.iter().find(|spindle| astray(spindle)) {
            return refuse(format!("Start the {spindle} spindle as the program had it, or reset."));
        }
        executive.resume(machinery)?;
        self.stopped_by_hand = Default::default();
        Ok(())
    }

    pub(super) fn hold(&mut self) -> Result<(), Refusal> {
        let (machinery, executive) = self.parts()?;
        executive.hold(machinery);
        Ok(())
    }

    pub(super) fn reset(&mut self) -> Result<(), Refusal> {
        self.save_records();
        self.alarms.showing.clear();
        self.prepared = None;
        self.drop_watch();
        self.panel.homing.clear();
        self.stopped_by_hand = Default::default();
        if !self.store.problems().is_empty() {
            self.store.reload();
            self.read_records();
        }
        match &mut self.machinery {
            Some(machinery) => self.executive.reset(machinery),
            None => self.start_machinery(),
        }
        Ok(())
    }

    pub(super) fn emergency_stop(&mut self, on: bool) -> Result<(), Refusal> {
        self.setup.buttons.emergency_stop.store(on, Relaxed);
        Ok(())
    }

    pub(super) fn set_override(&mut self, of: Override, percent: f64) -> Result<(), Refusal> {
        let (low, high) = range(of);
        require((low..=high).contains(&percent), &format!("That override goes from {low} to {high} %."))?;
        require(self.wired_override(of).is_none(), "That override is set by its switch on the machine.")?;
        self.panel.overrides.insert(of, percent);
        self.send_panel();
        Ok(())
    }

    fn wired_override(&self, of: Override) -> Option<u16> {
        let wired = &self.wired.seen;
        match of {
            Override::Feed => wired.feed_override,
            Override::Rapid => wired.rapid_override,
            Override::Spindle => wired.spindle_override,
            Override::Jog => None,
        }
    }

    pub(super) fn percent(&self, of: Override) -> f64 {
        self.wired_override(of).map_or(self.panel.overrides[&of], f64::from)
    }

    pub(super) fn is_on(&self, switch: Switch) -> bool {
        self.panel.switches.contains(&switch) || switch == Switch::BlockSkip && self.wired.seen.block_skip
    }

    pub(super) fn skip_switches(&self) -> SkipSwitches {
        if self.is_on(Switch::BlockSkip) { SkipSwitches::FIRST } else { SkipSwitches::OFF }
    }

    pub(super) fn set_switch(&mut self, switch: Switch, on: bool) -> Result<(), Refusal> {
        // Half a program under a lock, or at dry-run speed, is a crash.
        if matches!(switch, Switch::MachineLock | Switch::AuxiliaryLock | Switch::DryRun) && on != self.is_on(switch) {
            self.require_no_program()?;
        }
        if on {
            self.panel.switches.insert(switch)
        } else {
            self.panel.switches.remove(&switch)
        };
        self.send_panel();
        if let (Switch::SingleBlock, true, Ok((machinery, executive))) = (switch, on, self.parts()) {
            executive.stop_at_block_end(machinery);
        }
        Ok(())
    }

    /// Tells the executive and the cycle how the panel is set.
    pub(super) fn send_panel(&mut self) {
        use motion::Request::{DryRun, Handwheel, MachineLock, TrialRun};
        let share = |of| self.percent(of) / 100.0;
        let overrides = Overrides {
            feed: share(if matches!(self.panel.mode, Mode::Auto | Mode::Mdi | Mode::Edit) {
                Override::Feed
            } else {
                Override::Jog
            }),
            rapid: share(Override::Rapid),
            spindle: share(Override::Spindle),
        };
        let requests = [
            motion::Request::Overrides(overrides),
            DryRun(self.is_on(Switch::DryRun)),
            MachineLock(self.is_on(Switch::MachineLock)),
            TrialRun(self.is_on(Switch::HandwheelTrial)),
            Handwheel(self.handwheel()),
        ];
        let skip = self.skip_switches();
        self.executive.interpreter.set_skip(skip);
        self.executive.switches.single_block = self.is_on(Switch::SingleBlock);
        self.executive.switches.optional_stop = self.is_on(Switch::OptionalStop);
        self.executive.switches.auxiliary_lock = self.is_on(Switch::AuxiliaryLock);
        if let Some(machinery) = &mut self.machinery {
            requests.into_iter().for_each(|request| machinery.send(Order::Motion(request)));
        }
    }

    pub(super) fn obey_wired_keys(&mut self) {
        let Some(machinery) = &self.machinery else { return };
        let now = machinery.snapshot().logic.external;
        if now == self.wired.seen {
            return;
        }
        let outcome = match self.wired.pressed(now) {
            Some(Key::Start) => self.cycle_start(),
            Some(Key::Hold) => self.hold(),
            Some(Key::Reset) => self.reset(),
            None => Ok(()),
        };
        if let Err(Refusal(why)) = outcome {
            self.note(&KEY_REFUSED.raise(why), Severity::Warning);
        }
        self.send_panel();
    }
}
