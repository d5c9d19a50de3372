//! Cycle start, hold and reset.

use std::sync::atomic::Ordering::Relaxed;

use cycle::Order;
use language::program::Source;
use model::alarm::Alarm;
use model::alarm::catalogue::operation::PARTS_REACHED;
use model::command::Rotation;
use model::geometry::Spindle;
use protocol::{Mode, RunState};

use super::{Controller, Refusal, refuse, require};
use crate::Happening;
use crate::{Executive, Machinery};

const LONGEST_MDI_BYTES: usize = 64 << 10;

impl Controller {
    pub(crate) fn parts(&mut self) -> Result<(&mut Machinery, &mut Executive), Refusal> {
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

    pub(crate) fn cycle_start(&mut self) -> Result<(), Refusal> {
        if self.state() == RunState::Running {
            return Ok(());
        }
        self.require_not_running()?;
        if self.executive.is_active() {
            return self.resume();
        }
        self.require_mode(&[Mode::Auto], "auto")?;
        let Some(name) = self.session.selected().cloned() else { return refuse("No program is selected.") };
        self.require_fit_to_start()?;
        self.require_proof(&name)?;
        if self.restart.plan().is_some() {
            return self.confirm_restart();
        }
        let required = u64::from(self.machine().operation.parts_required);
        if required > 0 && self.records.counters().parts >= required {
            return Err(PARTS_REACHED.raise(format!("{required} parts")).into());
        }
        let (source, machine) = (self.source(&name)?, self.machine_for(&name)?);
        self.executive.read_as((self.setup.dialects)(&machine.program), &machine);
        self.begin_program(source)
    }

    /// Cycle start for a program that is not in the data folder, and so is neither selected nor started twice.
    pub fn start_unlisted(&mut self, source: Source) -> Result<(), Alarm> {
        let fit = self.require_not_running().and(self.require_no_program()).and_then(|()| self.require_fit_to_start());
        fit.and_then(|()| self.begin_program(source)).map_err(Refusal::into_alarm)
    }

    fn begin_program(&mut self, source: Source) -> Result<(), Refusal> {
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
        let source = Source::new("MDI", close_blocks(&model::text::decode(text.into_bytes())));
        self.begin(source.beside(&self.store.programs.folder()), false)
    }

    pub(super) fn require_fit_to_start(&mut self) -> Result<(), Refusal> {
        self.store.tables()?;
        let motion = self.parts()?.0.snapshot().motion;
        require(!motion.manual && !self.manual.has_axes_to_home(), "An axis is still being moved by hand.")?;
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
        self.alarms.clear_those_of_programs();
        Ok(())
    }

    /// A spindle that the operator stopped during the pause must turn again first.
    fn resume(&mut self) -> Result<(), Refusal> {
        match self.executive.is_automatic() {
            true => self.require_mode(&[Mode::Auto], "auto")?,
            false => self.require_mode(&[Mode::Mdi], "MDI")?,
        }
        let worked = Spindle::ALL.map(|spindle| self.manual.has_worked(spindle));
        let (machinery, executive) = self.parts()?;
        let snapshot = machinery.snapshot();
        let modes = executive.modes();
        let astray = |spindle: &Spindle| {
            let programmed = modes.spindles.rotation[*spindle as usize];
            worked[*spindle as usize]
                && programmed != Rotation::Stop
                && snapshot.motion.spindles[*spindle as usize].rotation != programmed
        };
        if let Some(spindle) = Spindle::ALL.iter().find(|spindle| astray(spindle)) {
            return refuse(format!("Start the {spindle} spindle as the program had it, or reset."));
        }
        executive.resume(machinery)?;
        self.manual.end_pause();
        Ok(())
    }

    pub(crate) fn hold(&mut self) -> Result<(), Refusal> {
        let (machinery, executive) = self.parts()?;
        executive.hold(machinery);
        Ok(())
    }

    pub(crate) fn reset(&mut self) -> Result<(), Refusal> {
        self.tell(Happening::Reset);
        self.save_records();
        self.alarms.clear();
        self.restart.cancel();
        self.drop_watch();
        self.manual.stop_homing();
        self.manual.end_pause();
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
}

/// In a program, a last block without its `;` is taken for a comment. In MDI it was typed to be run.
fn close_blocks(text: &str) -> String {
    let open = |line: &str| line.contains(';') && !line.trim_end().ends_with(';');
    text.split('\n')
        .map(|line| if open(line) { format!("{};", line.trim_end()) } else { line.to_owned() })
        .collect::<Vec<_>>()
        .join("\n")
}
