//! The time that the running program has left, from a run of it on the simulator.

use language::program::SkipSwitches;
use model::alarm::Alarm;
use model::tables::Tables;
use protocol::{Reply, RunState};

use super::worker::Answer;
use super::{Controller, Refusal};
use crate::prediction::Schedule;
use crate::reach::{Leg, Reach};
use crate::{Prediction, Setup};

/// What decides which blocks a run goes through.
#[derive(Clone, PartialEq)]
pub(super) struct Subject {
    pub name: String,
    edition: u64,
    pub skip: SkipSwitches,
}

#[derive(Default)]
pub(super) struct Forecast {
    /// What the schedule is of, or will be once it is worked out.
    subject: Option<Subject>,
    tables: Tables,
    schedule: Schedule,
    /// The move being executed, and the cycle time at which it began.
    since: (Leg, f64),
}

/// Tool life is counted all the time, and takes none.
fn steer_alike(one: &Tables, other: &Tables) -> bool {
    (&one.tools, &one.origins, &one.variables) == (&other.tools, &other.origins, &other.variables)
}

impl Controller {
    pub(super) fn subject(&self, name: &str) -> Subject {
        Subject { name: name.to_owned(), edition: self.session.edition(), skip: self.panel.skip_switches() }
    }

    /// The slow work of running a program on the simulator, with the present switches.
    pub(super) fn predictor(
        &self,
        name: &str,
        tables: Tables,
    ) -> Result<impl FnOnce() -> Result<Prediction, Alarm> + use<>, Refusal> {
        let setup = Setup {
            ladder: self.setup.ladder.clone(),
            ..Setup::simulated(self.setup.dialects, self.machine_for(name)?)
        };
        let (source, skip) = (self.source(name)?, self.panel.skip_switches());
        Ok(move || Prediction::run(setup, tables, source, skip))
    }

    /// Beside the first run of each subject, unless prove-out has timed it.
    pub(super) fn ask_for_forecast(&mut self) {
        let wanted = self.wanted_subject();
        // A restart counts its blocks from where the run began.
        let point = self.restart.peek().filter(|_| self.records_the_run());
        let tables = point.map_or(&self.executive.tables, |point| point.tables()).clone();
        if wanted == self.forecast.subject && steer_alike(&tables, &self.forecast.tables) {
            return;
        }
        self.forecast = Forecast { subject: wanted.clone(), tables: tables.clone(), ..Forecast::default() };
        let Some(subject) = wanted else { return };
        let Ok(predict) = self.predictor(&subject.name, tables.clone()) else { return };
        let work = move || predict().map(|prediction| prediction.schedule);
        self.in_the_background(Answer::then(work, move |controller, schedule| {
            if controller.forecast.subject == Some(subject) && controller.forecast.tables == tables {
                controller.forecast.schedule = schedule?;
            }
            Ok(Reply::Done)
        }));
    }

    /// Takes the schedule of a prove-out, if that was of the selected program as it now is.
    pub(super) fn offer_forecast(&mut self, subject: &Subject, tables: Tables, schedule: Schedule) {
        if schedule.seconds.is_some() && self.wanted_subject().as_ref() == Some(subject) {
            self.forecast = Forecast { subject: Some(subject.clone()), tables, schedule, since: self.forecast.since };
        }
    }

    fn wanted_subject(&self) -> Option<Subject> {
        self.session.selected().filter(|_| self.machine().operation.time_remaining).map(|name| self.subject(name))
    }

    pub(super) fn follow_forecast(&mut self) {
        let running = self.executive.state() == RunState::Running;
        let Some((block, leg)) = self.executive.reach().map(Reach::leg).filter(|_| running) else { return };
        let leg = (block.wrapping_sub(self.restart.earlier_blocks()), leg);
        if leg != self.forecast.since.0 {
            self.forecast.since = (leg, self.records.cycle_seconds());
        }
    }

    pub(super) fn seconds_left(&self) -> Option<f64> {
        Some(self.forecast.schedule.seconds? - self.seconds_done()?)
    }

    /// How long a run at full feed takes to come this far. Once block skip is switched, the blocks count differently.
    pub(super) fn seconds_done(&self) -> Option<f64> {
        let Forecast { subject, schedule, since: (leg, since), .. } = &self.forecast;
        let under_way = self.executive.is_active() && self.executive.is_automatic();
        let applies = under_way && subject.as_ref()?.skip == self.panel.skip_switches();
        schedule.seconds_to(*leg, (self.records.cycle_seconds() - since).max(0.0)).filter(|_| applies)
    }
}
