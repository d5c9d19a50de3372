//! The load watch on the running program, and what is done when it sees something.

use cycle::{Order, Sample};
use logic::Severity;
use model::alarm::Alarm;
use model::config::load_watch::Reaction;
use motion::Request;
use protocol::{LoadWatchState, Override, RunState, Switch};

use super::{Controller, Refusal, refuse};
use crate::load_watch::{LoadWatch, way_back};

#[derive(Default)]
pub(super) struct Watching {
    /// The next whole part is to be learned.
    learn: bool,
    run: Option<LoadWatch>,
    /// A step back is due once the hold has taken effect.
    retract: bool,
}

impl Controller {
    pub(super) fn learn_load(&mut self, on: bool) -> Result<(), Refusal> {
        let Some(name) = self.session.selected().cloned() else { return refuse("No program is selected.") };
        if !on {
            self.forget_load(&name)?;
        }
        self.watching.learn = on;
        Ok(())
    }

    pub(super) fn forget_load(&mut self, name: &str) -> Result<(), Refusal> {
        Ok(self.store.loads.update(|loads| drop(loads.programs.remove(name)))?)
    }

    fn learned(&self) -> Option<&Vec<store::ToolLoad>> {
        self.store.loads.get().ok()?.programs.get(self.session.selected()?)
    }

    /// Loads change with the feed and the speed, so only the programmed ones can be compared.
    fn cuts_as_programmed(&self) -> bool {
        let changed = [Switch::DryRun, Switch::MachineLock, Switch::AuxiliaryLock, Switch::HandwheelTrial];
        self.panel.percent(Override::Feed) == 100.0
            && self.panel.percent(Override::Spindle) == 100.0
            && !changed.iter().any(|it| self.panel.is_on(*it))
    }

    pub(super) fn load_watch_state(&self) -> LoadWatchState {
        let unwatched = self.executive.is_active() && self.watching.run.is_none();
        match (self.watching.learn, self.learned()) {
            (false, None) => LoadWatchState::Off,
            _ if unwatched || !self.cuts_as_programmed() => LoadWatchState::Suspended,
            (true, _) => LoadWatchState::Learning,
            (false, Some(_)) => LoadWatchState::Watching,
        }
    }

    /// At the top of the program.
    pub(super) fn begin_watch(&mut self) {
        let learned = self.learned().filter(|_| !self.watching.learn).cloned();
        self.watching.run = (self.watching.learn || learned.is_some()).then(|| LoadWatch::new(learned));
    }

    pub(super) fn drop_watch(&mut self) {
        (self.watching.run, self.watching.retract) = (None, false);
    }

    pub(super) fn watch_tool_change(&mut self, tool: u16) {
        let settings = &self.setup.machine.load_watch;
        if let Some(worn) = self.watching.run.as_mut().and_then(|run| run.change_tool(tool, settings)) {
            self.note(&worn, Severity::Warning);
        }
    }

    /// At the end of a whole part.
    pub(super) fn end_watch(&mut self) {
        let (Some(run), Some(name)) = (self.watching.run.take(), self.session.selected().cloned()) else { return };
        let report = match run.is_learning() {
            true => self.store.loads.update(|loads| drop(loads.programs.insert(name, run.seen))).err(),
            false => run.wear(&self.setup.machine.load_watch),
        };
        self.watching.learn = false;
        report.iter().for_each(|alarm| self.note(alarm, Severity::Warning));
    }

    pub(super) fn watch_load(&mut self, sample: &Sample) {
        if self.watching.run.is_none() {
            return;
        }
        let (as_programmed, running) = (self.cuts_as_programmed(), self.executive.state() == RunState::Running);
        let by_hand = self.machinery.as_ref().is_none_or(|machinery| machinery.snapshot().motion.manual);
        let cutting = !by_hand && self.executive.reach().is_some_and(|reach| reach.cutting);
        self.watching.run.take_if(|run| run.is_learning() && cutting && !as_programmed);
        let Some(run) = &mut self.watching.run else { return };
        if !(as_programmed && running) {
            run.pause();
        }
        if let Some(alarm) =
            run.take(sample, cutting, self.setup.machine.cycle_seconds(), &self.setup.machine.load_watch)
        {
            self.react(alarm);
        }
    }

    /// A thread or a tap is finished first, and is no way to go back along.
    fn react(&mut self, alarm: Alarm) {
        let place = self.executive.reach().map(|reach| self.executive.interpreter.place(reach.origin));
        self.note(&place.into_iter().fold(alarm, Alarm::at), Severity::Warning);
        let in_step = self.machinery.as_ref().is_some_and(|machinery| machinery.snapshot().motion.synchronised);
        self.watching.retract = self.setup.machine.load_watch.reaction == Reaction::Retract && !in_step;
        let _ = self.hold();
    }

    /// The next cycle start brings the tool back, as it does after a jog.
    pub(super) fn retract_when_held(&mut self) {
        let Some(machinery) = self.machinery.as_mut().filter(|_| self.watching.retract) else { return };
        let motion = &machinery.snapshot().motion;
        let (paused, stands) = (self.executive.state() == RunState::Held, motion.held && motion.at_rest);
        if paused && stands {
            let travel = way_back(self.scope.recorder().after(0).rev(), self.setup.machine.load_watch.retract);
            machinery.send(Order::Motion(Request::BackOff(travel)));
        }
        self.watching.retract = paused && !stands;
    }
}
