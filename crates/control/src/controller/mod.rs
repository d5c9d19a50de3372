//! The controller that runs a lathe all day: it checks each request against the mode and the access
//! level, carries it out, and keeps the data folder true. The socket is only a way to reach it.

mod access;
mod alarms;
mod diagnosis;
mod forecast;
mod manual;
mod objects;
mod offsets;
mod operating;
mod parameters;
mod preview;
mod programs;
mod proving;
mod records;
mod requests;
mod restarting;
mod scope;
mod status;
mod tuning;
mod watching;
mod worker;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::PathBuf;
use std::sync::mpsc;

use alarms::Alarms;
use logic::{Ladder, Severity};
use model::alarm::Alarm;
use model::command::Command;
use model::config::{Machine, MachineFile};
use model::geometry::{Axis, PerAxis, Spindle, Vector};
use protocol::{Level, Mode, Outcome, Override, Request, RunState, Switch};
use records::Records;
use store::Store;
use worker::Worker;

use super::measure::Recorder;
use super::wired::WiredKeys;
use super::{Executive, Happening, Machinery, Setup, Transport, shadowed_codes};
use crate::Timing;

/// Takes the answer to a request, at once or when a slow one is done.
pub type Responder = Box<dyn FnOnce(Outcome) + Send>;

/// Why a request was not carried out, in words for the operator.
struct Refusal(String);

impl From<Alarm> for Refusal {
    fn from(alarm: Alarm) -> Refusal {
        Refusal(format!("{}. {}", alarm.message(), alarm.kind.remedy))
    }
}

fn refuse<T>(why: impl Into<String>) -> Result<T, Refusal> {
    Err(Refusal(why.into()))
}

fn require(holds: bool, why: &str) -> Result<(), Refusal> {
    if holds { Ok(()) } else { refuse(why) }
}

/// Where a controller's machine comes from.
#[derive(Clone, Debug, Default)]
pub struct Site {
    pub data_folder: PathBuf,
    /// Without one, the data folder's own, or else the reference lathe.
    pub machine_file: Option<PathBuf>,
    /// `KEY=VALUE`s that hold for this process and are never saved.
    pub overrides: Vec<String>,
}

/// The settings of the machine panel.
struct Panel {
    mode: Mode,
    overrides: BTreeMap<Override, f64>,
    switches: BTreeSet<Switch>,
    increment: f64,
    handwheel_axis: Option<Axis>,
    /// The machine position at which the relative readout is zero.
    relative_zero: Vector,
    /// A machine position, and the station whose tool was there.
    latched: PerAxis<Option<(f64, Option<u16>)>>,
    /// The axes still to be homed, in turn.
    homing: VecDeque<Axis>,
}

pub struct Controller {
    site: Site,
    store: Store,
    /// What the machinery was, or is to be, started with.
    setup: Setup,
    /// `None` while the bus cannot be started; a reset tries again.
    machinery: Option<Machinery>,
    executive: Executive,
    panel: Panel,
    level: Level,
    selected: Option<String>,
    alarms: Alarms,
    records: Records,
    timing: Timing,
    wired: WiredKeys,
    worker: Worker,
    /// The spindles whose keys were pressed during the pause.
    stopped_by_hand: [bool; Spindle::COUNT],
    /// The axes that were homed when the machine was last ready.
    was_homed: PerAxis<bool>,
    unfinished: Option<restarting::Unfinished>,
    prepared: Option<restarting::Prepared>,
    forecast: forecast::Forecast,
    watching: watching::Watching,
    proved: Option<proving::Proved>,
    /// Rises when the machine or any program changes: a run may go through several.
    edition: u64,
    recorder: Recorder,
    /// The cycle of an alarm whose recording is still to be saved, and the file's name.
    recording_due: Option<(u64, String)>,
    test_move: Option<tuning::TestMove>,
    restart_needed: bool,
    revision: u64,
}

impl Controller {
    /// `setup` gives the transport and the flags; its machine is replaced by the site's.
    /// A bus that does not start is an alarm to show, not a reason to fail.
    pub fn open(site: Site, mut setup: Setup) -> Result<Controller, Alarm> {
        let store = Store::open(&site.data_folder)?;
        (setup.machine, setup.ladder) = load_machine(&site, &store)?;
        let mut controller = Controller {
            executive: Executive::new(setup.dialect(), &setup.machine, Default::default()),
            worker: Worker::new(setup.transport != Transport::Virtual),
            panel: Panel {
                mode: Mode::default(),
                overrides: [Override::Feed, Override::Rapid, Override::Spindle, Override::Jog]
                    .map(|of| (of, 100.0))
                    .into(),
                switches: BTreeSet::new(),
                increment: 0.01_f64.min(setup.machine.operation.largest_increment),
                handwheel_axis: None,
                relative_zero: Vector::ZERO,
                latched: PerAxis::default(),
                homing: VecDeque::new(),
            },
            recorder: Recorder::new(setup.machine.cycle_seconds()),
            level: store.open_level(),
            site,
            store,
            setup,
            machinery: None,
            selected: None,
            alarms: Alarms::default(),
            records: Records::default(),
            timing: Timing::default(),
            wired: WiredKeys::default(),
            stopped_by_hand: Default::default(),
            was_homed: PerAxis::default(),
            unfinished: None,
            prepared: None,
            forecast: Default::default(),
            watching: Default::default(),
            proved: None,
            edition: 0,
            recording_due: None,
            test_move: None,
            restart_needed: false,
            revision: 0,
        };
        controller.read_records();
        controller.start_machinery();
        Ok(controller)
    }

    pub fn machine(&self) -> &Machine {
        &self.setup.machine
    }

    /// `None` while the bus is down.
    pub fn machinery(&mut self) -> Option<&mut Machinery> {
        self.machinery.as_mut()
    }

    /// Submits a request and waits for its answer.
    pub fn call(&mut self, request: Request) -> Outcome {
        let (answer, answered) = mpsc::channel();
        self.submit(request, Box::new(move |outcome| drop(answer.send(outcome))));
        loop {
            match answered.try_recv() {
                Ok(outcome) => return outcome,
                Err(mpsc::TryRecvError::Empty) => self.tick(|_| {}),
                Err(mpsc::TryRecvError::Disconnected) => return Err("the request was dropped".into()),
            }
        }
    }

    /// Lets about one cycle pass, and shows `observe` what the cycle recorded.
    pub fn tick(&mut self, mut observe: impl FnMut(&cycle::Sample)) {
        self.finish_slow_requests();
        let Some(machinery) = &mut self.machinery else { return self.worker.fail_errands() };
        let busy = self.executive.poll(machinery);
        machinery.pass_time(busy);
        while let Some(sample) = self.machinery.as_mut().and_then(Machinery::next_sample) {
            self.timing.add(sample.times, self.setup.machine.cycle_ns());
            self.recorder.record(sample);
            self.watch_load(&sample);
            observe(&sample);
        }
        self.take_happenings();
        self.watch_the_machine();
        self.obey_wired_keys();
        self.home_next_axis();
        self.retract_when_held();
        self.follow_forecast();
        self.keep_records();
        self.save_recording_when_due();
        self.poll_errands();
    }

    /// Nothing is under way that a pause between ticks would slow.
    pub fn is_idle(&self) -> bool {
        let waiting = self.panel.homing.len() + self.worker.errands.len();
        self.machinery.is_none() || self.executive.state() != RunState::Running && waiting == 0
    }

    /// Stops the machine, disables the drives and stores what is not stored yet.
    pub fn close(&mut self) {
        if let Some(machinery) = &mut self.machinery {
            machinery.shut_down();
        }
        self.save_records();
    }

    fn start_machinery(&mut self) {
        (self.machinery, self.prepared) = (None, None);
        self.save_recording_when_due();
        self.worker.fail_errands();
        self.edition += 1;
        (self.proved, self.test_move, self.recorder) = (None, None, Recorder::new(self.setup.machine.cycle_seconds()));
        let tables = std::mem::take(&mut self.executive.tables);
        self.executive = Executive::new(self.setup.dialect(), &self.setup.machine, tables);
        self.executive.parts = self.records.counters.parts as u32;
        (self.timing, self.wired) = Default::default();
        if let Some(warning) = shadowed_codes(self.setup.dialect(), &self.setup.machine, self.setup.ladder.as_ref()) {
            self.note(&warning, Severity::Warning);
        }
        match Machinery::start(self.setup.clone(), &self.remembered()) {
            Ok(machinery) => {
                if let Some(alarm) = machinery.not_real_time.clone() {
                    tracing::warn!("{alarm}");
                }
                self.machinery = Some(machinery);
                self.send_panel();
            }
            Err(alarm) => self.note(&alarm, Severity::Stop),
        }
    }

    fn take_happenings(&mut self) {
        while let Some(happening) = self.executive.next_happening() {
            match happening {
                Happening::Planned(_) => {}
                Happening::Alarm { alarm, severity, .. } => self.note(&alarm, severity),
                Happening::Finished => self.finished(),
                Happening::Reached(command) => self.reached(*command),
            }
        }
    }

    fn reached(&mut self, command: Command) {
        match command {
            Command::Store(_) => self.tables_changed(),
            Command::CountPart => self.count_part(true),
            Command::Tool { tool, .. } => self.watch_tool_change(tool),
            Command::Repeat => {
                self.end_part();
                self.begin_part();
            }
            Command::Message(text) => self.show_message(text),
            Command::Print(text) => self.records.unprinted += &text,
            Command::SetRelative(values) => {
                for (axis, value) in values.iter().filter_map(|(axis, value)| Some((axis, (*value)?))) {
                    self.panel.relative_zero[axis] = self.position()[axis] - value;
                }
            }
            _ => {}
        }
    }

    /// At the top of the selected program.
    fn begin_part(&mut self) {
        self.note_outset();
        self.begin_watch();
    }

    fn end_part(&mut self) {
        self.count_part(false);
        self.end_watch();
        self.unfinished = None;
    }

    /// The set-points, in machine coordinates.
    fn position(&self) -> Vector {
        self.machinery.as_ref().map_or(Vector::ZERO, |machinery| machinery.snapshot().motion.activity.position)
    }

    /// From inner units to the ones that the socket speaks.
    fn scale(&self, axis: Axis) -> f64 {
        axis.readout_scale(self.reads_diameter())
    }

    fn reads_diameter(&self) -> bool {
        self.setup.machine.program.diameter && !self.executive.interpreter.dialect().is_mill()
    }
}

fn machine_file(site: &Site, store: &Store) -> Result<MachineFile, Alarm> {
    match &site.machine_file {
        Some(path) => MachineFile::read(path),
        None => Ok(store.machine_file()?.unwrap_or_else(MachineFile::reference)),
    }
}

fn load_machine(site: &Site, store: &Store) -> Result<(Machine, Option<Ladder>), Alarm> {
    let file = machine_file(site, store)?;
    let machine = file.machine_with(&site.overrides)?;
    let ladder = Ladder::load(&file, &machine)?;
    Ok((machine, ladder))
}
