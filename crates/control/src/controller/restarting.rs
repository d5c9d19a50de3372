//! Remembering where a run began and how far it got, and taking it up again.

use std::sync::Arc;

use language::{Interpreter, Modes, Step};
use model::command::{Command, Feed, Function, Rotation, Speed};
use model::geometry::{PerAxis, Vector};
use model::tables::{Change, Tables};
use protocol::{Mode, Reply, RestartPlan, Target};
use store::{LastPlace, Outset};

use super::worker::Answer;
use super::{Controller, Refusal, refuse};
use crate::restart::{self, Resumption, Standing};

/// The panel lists this many steps of an approach; all of its corners are drawn.
const MOST_STEPS_SHOWN: usize = 40;

#[derive(Default)]
pub(super) struct Restart {
    unfinished: Option<Unfinished>,
    prepared: Option<Prepared>,
}

/// A run of the selected program that has begun and not ended.
#[derive(Clone)]
struct Unfinished {
    place: LastPlace,
    /// As the run found them, with the operator's entries since.
    tables: Tables,
    /// Lost with the power; `place.outset` has the part that decides where the tool goes.
    modes: Option<Arc<Modes>>,
    /// Blocks that earlier passes of a looping program ran.
    earlier_blocks: u32,
}

/// A restart that waits for cycle start, and what it was worked out from.
struct Prepared {
    resumption: Resumption,
    plan: RestartPlan,
    standing: Standing,
    revision: u64,
}

impl Unfinished {
    /// An entry counts as if it had been made before the run, on top of whatever the program has added.
    fn take_entry(&mut self, before: &Tables, change: &Change) {
        match change {
            Change::Tool(number, new) => {
                let old = before.tools.get(number).cloned().unwrap_or_default();
                let tool = self.tables.tools.entry(*number).or_default();
                let (geometry, wear) = (tool.geometry + new.geometry - old.geometry, tool.wear + new.wear - old.wear);
                *tool = model::tables::ToolOffset { geometry, wear, ..*new.clone() };
            }
            Change::Origin(number, new) => {
                *self.tables.origins.entry(*number).or_default() +=
                    *new - before.origins.get(number).copied().unwrap_or_default();
            }
            _ => self.tables.apply(change),
        }
    }
}

impl Restart {
    pub fn recall(&mut self, place: Option<LastPlace>, now: &Tables) {
        let stored =
            |place: LastPlace| Unfinished { tables: place.outset.tables(now), place, modes: None, earlier_blocks: 0 };
        self.unfinished = place.map(stored);
    }

    pub fn place(&self) -> Option<&LastPlace> {
        self.unfinished.as_ref().map(|run| &run.place)
    }

    pub fn earlier_blocks(&self) -> u32 {
        self.unfinished.as_ref().map_or(0, |run| run.earlier_blocks)
    }

    pub fn take_entry(&mut self, before: &Tables, change: &Change) {
        self.unfinished.iter_mut().for_each(|run| run.take_entry(before, change));
    }

    pub fn end_part(&mut self) {
        self.unfinished = None;
    }

    /// What cycle start will do, if a restart is prepared.
    pub fn plan(&self) -> Option<&RestartPlan> {
        self.prepared.as_ref().map(|prepared| &prepared.plan)
    }

    pub fn cancel(&mut self) {
        self.prepared = None;
    }
}

impl Controller {
    /// At cycle start, and each time that a looping program begins again.
    pub(super) fn note_outset(&mut self) {
        let (modes, tables) = (self.executive.modes(), self.executive.tables.clone());
        let frame = &modes.frame;
        let outset = Outset {
            position: self.position().0,
            system: frame.system,
            shifts: [frame.shift.0, frame.local.0, frame.geometry.0, frame.wear.0],
            ..Outset::default()
        };
        let place =
            LastPlace { program: self.session.selected().cloned().unwrap_or_default(), outset, ..LastPlace::default() };
        let earlier_blocks = self.executive.reach().map_or(0, |reach| reach.origin.block);
        self.restart.unfinished = Some(Unfinished { place, tables, modes: Some(modes), earlier_blocks });
    }

    pub(super) fn note_place(&mut self) {
        let (reach, file) = (self.executive.reach().filter(|_| self.executive.is_automatic()), self.executing_file());
        let Some(run) = &mut self.restart.unfinished else { return };
        if let (Some(reach), Some(file)) = (reach, file) {
            (run.place.file, run.place.line, run.place.pass) = (file, reach.origin.line, reach.pass);
            run.place.block = reach.origin.block.wrapping_sub(run.earlier_blocks);
        }
        run.place.outset.keep_tables(&run.tables, &self.executive.tables);
    }

    fn standing_now(&mut self) -> Result<Standing, Refusal> {
        let station = self.parts()?.0.snapshot().logic.devices.tool;
        Ok(Standing { position: self.position(), station, offset: self.executive.modes().offset() })
    }

    pub(super) fn prepare_restart(&mut self, mut target: Target) -> Result<Answer, Refusal> {
        self.require_mode(&[Mode::Auto], "auto")?;
        self.require_not_running()?;
        self.require_no_program()?;
        self.require_fit_to_start()?;
        let Some(name) = self.session.selected().cloned() else { return refuse("No program is selected.") };
        let run = self.restart.unfinished.clone().filter(|run| run.place.program == name);
        if target.line.is_none() && target.tool.is_none() {
            let Some(place) = run.as_ref().map(|run| &run.place).filter(|place| place.line > 0) else {
                return refuse("No run of this program was interrupted. Name a line or a tool.");
            };
            let pass = target.pass.or(Some(place.pass).filter(|pass| *pass > 1));
            target = Target {
                line: Some(place.line),
                file: Some(place.file.clone()),
                block: Some(place.block),
                pass,
                ..Target::default()
            };
        }
        let (mut interpreter, tables) = self.as_it_began(&name, run.as_ref())?;
        interpreter.start(Arc::new(self.source(&name)?));
        let (standing, revision) = (self.standing_now()?, self.records.revision());
        let (machinery, executive) = self.parts()?;
        let live = executive.live(machinery);
        let search = if run.is_some() { restart::search } else { restart::search_from_anywhere };
        let pass = target.pass;
        let work = move || search(interpreter, tables, live, &target)?.approach_from(standing);
        Ok(Answer::then(work, move |controller, resumption| {
            controller.require_no_program()?;
            let resumption = resumption?;
            let plan = RestartPlan { pass, ..controller.describe(&resumption, standing.position) };
            controller.restart.prepared = Some(Prepared { resumption, plan: plan.clone(), standing, revision });
            Ok(Reply::Restart(plan))
        }))
    }

    /// The interpreter and the tables that the program started with, or else would start with now.
    fn as_it_began(&self, name: &str, run: Option<&Unfinished>) -> Result<(Interpreter, Tables), Refusal> {
        let mut interpreter = self.interpreter_for(name)?;
        let Some(run) = run else { return Ok((interpreter, self.executive.tables.clone())) };
        let tables = Tables { life: self.executive.tables.life.clone(), ..run.tables.clone() };
        let modes = run.modes.clone().unwrap_or_else(|| {
            let mut modes = Modes::clone(interpreter.modes());
            let frame = &mut modes.frame;
            frame.system = run.place.outset.system;
            [frame.shift, frame.local, frame.geometry, frame.wear] = run.place.outset.shifts.map(PerAxis);
            Arc::new(modes)
        });
        interpreter.reset(&modes, tables.clone(), PerAxis(run.place.outset.position));
        interpreter.set_tables(tables.clone());
        Ok((interpreter, tables))
    }

    /// Cycle start, with a restart prepared.
    pub(super) fn confirm_restart(&mut self) -> Result<(), Refusal> {
        let now = self.standing_now()?;
        let Some(prepared) = self.restart.prepared.take() else { return refuse("No restart is prepared.") };
        let unmoved = (now.position - prepared.standing.position).feed_length() < 1e-6
            && now.station == prepared.standing.station;
        if !unmoved || prepared.revision != self.records.revision() {
            // It stays, so that pressing start again does not run the program from its top.
            self.restart.prepared = Some(prepared);
            return refuse(
                "The machine or its data have changed since the restart was prepared. Prepare it again, or reset.",
            );
        }
        if self.restart.unfinished.as_ref().is_none_or(|run| Some(&run.place.program) != self.session.selected()) {
            self.note_outset();
        }
        self.restart.unfinished.iter_mut().for_each(|run| run.earlier_blocks = 0);
        let (machinery, executive) = self.parts()?;
        if let Err(alarm) = machinery.ask(cycle::Order::Logic(logic::Request::CycleStart { automatic: true })) {
            self.restart.prepared = Some(prepared);
            return Err(alarm.into());
        }
        executive.restart(machinery, prepared.resumption);
        self.begin_run_records();
        self.ask_for_forecast();
        self.tables_changed();
        self.send_panel();
        Ok(())
    }

    fn describe(&self, resumption: &Resumption, from: Vector) -> RestartPlan {
        let step = &resumption.found.step;
        let arrivals = resumption.approach.iter().filter_map(|step| match &step.command {
            Command::Move(travel) => Some(travel.landing() + travel.offset),
            _ => None,
        });
        let mut steps: Vec<String> = resumption.approach.iter().filter_map(|step| self.in_words(step)).collect();
        if let Some(hidden) = steps.len().checked_sub(MOST_STEPS_SHOWN).filter(|hidden| *hidden > 1) {
            steps.splice(
                MOST_STEPS_SHOWN / 2..MOST_STEPS_SHOWN / 2 + hidden,
                [format!("{hidden} more of the program's own moves")],
            );
        }
        RestartPlan {
            file: self.short_name(resumption.found.interpreter.source(step.origin.file).name()),
            line: step.origin.line,
            pass: None,
            modal_codes: super::status::modal_codes(&step.modes),
            steps,
            approach: [from].into_iter().chain(arrivals).map(|at| self.coordinates(at - step.modes.offset())).collect(),
        }
    }

    fn in_words(&self, step: &Step) -> Option<String> {
        Some(match &step.command {
            Command::Move(travel) => {
                let moved = self
                    .coordinates(travel.landing())
                    .into_iter()
                    .filter(|(axis, _)| travel.start[*axis] != travel.landing()[*axis]);
                let words: String = moved.map(|(axis, value)| format!(" {axis}{value:.3}")).collect();
                format!("{} to{words}", if travel.feed == Feed::Rapid { "rapid" } else { "feed" })
            }
            Command::Tool { tool, .. } => format!("change to tool {tool}"),
            Command::Spindle(order) => match (order.rotation, order.speed) {
                (Rotation::Stop, _) => return None,
                (rotation, Speed::Fixed(speed)) => {
                    format!("{} spindle {rotation:?} at {:.0} rpm", order.spindle, speed * 60.0)
                }
                (rotation, Speed::Surface { speed, .. }) => {
                    format!("{} spindle {rotation:?} at {:.0} m/min", order.spindle, speed * 0.06)
                }
            }
            .to_lowercase(),
            Command::Machine { function: Function::Coolant(on), .. } => {
                format!("coolant {}", if *on { "on" } else { "off" })
            }
            Command::Machine { code, .. } => format!("M{code:02}"),
            Command::SpindleAsAxis { engaged: true, .. } => "engage the C axis".to_owned(),
            _ => return None,
        })
    }
}
