//! What all pages share: the controller, the settings, the open dialog and the notice.
//!
//! Nothing waits. Whatever takes time is given a closure, which runs on the whole screen when it is done.

use std::any::Any;
use std::collections::{BTreeMap, VecDeque};
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::mpsc::{self, TryRecvError};

use egui::{Rect, Ui};
use protocol::{Diagnosis, Outcome, Reply, Request, RunState, Status};

use crate::connection::{Connection, Event, NO_CONTROLLER};
use crate::editor::split_lines;
use crate::memory::Memory;
use crate::page::Page;
use crate::settings::Settings;
use crate::units::Unit;

/// What a deed acts on.
pub struct Screen {
    pub desk: Desk,
    pub memory: Memory,
}

pub trait Dialog {
    /// Draws it within `page`, and tells whether it stays open.
    fn show(&mut self, ui: &mut Ui, page: Rect, desk: &mut Desk) -> bool;

    /// Whether Cycle start works while it is open. An operator who is entering something expects that to be started.
    fn lets_start(&self) -> bool {
        false
    }
}

pub type Deed = Box<dyn FnOnce(&mut Screen)>;
type Answered = Box<dyn FnOnce(&mut Screen, Outcome)>;
/// Asked each frame, until it has what is to be done.
type Task = Box<dyn FnMut() -> Option<Deed>>;

const POLLS_PER_SECOND: f64 = 4.0;

pub struct Notice {
    pub text: String,
    pub refusal: bool,
    pub since: f64,
}

/// A reply that is kept for as long as the screen shows it.
struct Fetched {
    request: Request,
    stamp: Option<u64>,
    value: Option<Rc<dyn Any>>,
    asked: bool,
    shown: bool,
}

pub struct Desk {
    connection: Box<dyn Connection>,
    pub context: egui::Context,
    /// `None` while the controller is not heard.
    pub status: Option<Rc<Status>>,
    pub why_lost: String,
    /// Like the status's revision, but it stands still while a program is under way.
    pub settled_revision: u64,
    /// How often hold, reset or the emergency stop has been pressed.
    pub stops: u64,
    pub settings: Settings,
    pub folder: PathBuf,
    pub page: Page,
    pub dialog: Option<Box<dyn Dialog>>,
    pub notice: Option<Notice>,
    pub now: f64,
    last_id: u64,
    waiting: BTreeMap<u64, Answered>,
    fetched: Vec<Fetched>,
    tasks: Vec<Task>,
    deeds: VecDeque<Deed>,
    awaiting_status: Vec<Deed>,
}

pub fn under_way(status: &Status) -> bool {
    matches!(status.state, RunState::Running | RunState::Held | RunState::Stopped)
}

impl Desk {
    pub fn new(connection: Box<dyn Connection>, folder: PathBuf) -> Desk {
        Desk {
            connection,
            context: egui::Context::default(),
            status: None,
            why_lost: String::new(),
            settled_revision: 0,
            stops: 0,
            settings: Settings::read(&folder),
            folder,
            page: Page::default(),
            dialog: None,
            notice: None,
            now: 0.0,
            last_id: 0,
            waiting: BTreeMap::new(),
            fetched: Vec::new(),
            tasks: Vec::new(),
            deeds: VecDeque::new(),
            awaiting_status: Vec::new(),
        }
    }

    /// Takes in what has happened since the last frame.
    pub fn begin_frame(&mut self, context: &egui::Context) {
        (self.context, self.now) = (context.clone(), context.input(|input| input.time));
        self.fetched.retain_mut(|fetched| std::mem::take(&mut fetched.shown) || fetched.asked);
        while let Some(event) = self.connection.next_event() {
            match event {
                Event::Status(status) => self.take_status(*status),
                Event::Lost(why) => {
                    (self.status, self.why_lost) = (None, why);
                    self.fetched.clear();
                }
                Event::Answer(id, outcome) => {
                    if let Some(then) = self.waiting.remove(&id) {
                        self.deeds.push_back(Box::new(|screen| then(screen, outcome)));
                    }
                }
            }
        }
        self.deeds.extend(self.awaiting_status.drain(..));
        self.tasks.retain_mut(|task| task().map(|deed| self.deeds.push_back(deed)).is_none());
    }

    fn take_status(&mut self, status: Status) {
        let differs = |last: &Rc<Status>| !under_way(&status) && (last.revision != status.revision || under_way(last));
        self.settled_revision += u64::from(self.status.as_ref().is_none_or(differs));
        self.settings.real_machine |= !status.simulated && !status.axes.is_empty();
        self.status = Some(Rc::new(status));
    }

    pub fn next_deed(&mut self) -> Option<Deed> {
        self.deeds.pop_front()
    }

    /// For what needs another page than the one being drawn.
    pub fn later(&mut self, deed: impl FnOnce(&mut Screen) + 'static) {
        self.deeds.push_back(Box::new(deed));
        self.context.request_repaint();
    }

    /// A controller that is not heard gets only stops. Anything else would wait in its socket, and be carried out
    /// whenever it woke.
    pub fn ask(&mut self, request: Request, then: impl FnOnce(&mut Screen, Outcome) + 'static) {
        let stops = matches!(request, Request::Hold | Request::Reset | Request::EmergencyStop { on: true });
        if self.status.is_none() && !stops && request != Request::JogStop {
            return self.later(|screen| then(screen, Err(NO_CONTROLLER.into())));
        }
        self.stops += u64::from(stops);
        self.last_id += 1;
        self.waiting.insert(self.last_id, Box::new(then));
        self.connection.send(self.last_id, request);
    }

    /// A refusal is shown, and ends the matter.
    pub fn call(&mut self, request: Request, then: impl FnOnce(&mut Screen, Reply) + 'static) {
        self.ask(request, |screen, outcome| match outcome {
            Ok(reply) => then(screen, reply),
            Err(why) => screen.desk.refuse(why),
        });
    }

    pub fn send(&mut self, request: Request) {
        self.call(request, |_, _| {});
    }

    /// Says `done` once it is.
    pub fn send_and_tell(&mut self, request: Request, done: String) {
        self.call(request, |screen, _| screen.desk.tell(done));
    }

    /// The second is sent only if the first is accepted, and no stop key comes between.
    pub fn send_all(&mut self, [first, second]: [Request; 2]) {
        let stops = self.stops;
        self.call(first, move |screen, _| {
            if screen.desk.stops == stops {
                screen.desk.send(second);
            }
        });
    }

    /// The latest reply to `request`, which is asked again whenever `stamp` changes.
    pub fn fetch<T: 'static>(&mut self, request: Request, stamp: u64) -> Option<Rc<T>> {
        let index = self.fetched.iter().position(|fetched| fetched.request == request).unwrap_or_else(|| {
            self.fetched.push(Fetched {
                request: request.clone(),
                stamp: None,
                value: None,
                asked: false,
                shown: true,
            });
            self.fetched.len() - 1
        });
        let fetched = &mut self.fetched[index];
        let value = fetched.value.clone();
        fetched.shown = true;
        if fetched.stamp != Some(stamp) && !fetched.asked {
            let refused_before = fetched.stamp.is_some() && value.is_none();
            (fetched.stamp, fetched.asked) = (Some(stamp), true);
            self.ask(request.clone(), move |screen, outcome| {
                let value = outcome.map_err(|why| (!refused_before).then(|| screen.desk.refuse(why))).ok().map(unpack);
                if let Some(fetched) = screen.desk.fetched.iter_mut().find(|fetched| fetched.request == request) {
                    (fetched.value, fetched.asked) = (value, false);
                }
            });
        }
        value?.downcast().ok()
    }

    /// Like `fetch`, for what changes all the time.
    pub fn poll<T: 'static>(&mut self, request: Request) -> Option<Rc<T>> {
        let polls = self.now * POLLS_PER_SECOND;
        self.wake_at((polls.floor() + 1.0) / POLLS_PER_SECOND);
        self.fetch(request, polls as u64)
    }

    /// For what a diagnosis says of the machine's make-up, which needs no polling.
    pub fn settled_diagnosis(&mut self) -> Option<Rc<Diagnosis>> {
        let diagnosis = self.fetch(Request::Diagnosis, self.settled_revision);
        // This reply does not wake the screen.
        if self.fetched.iter().any(|fetched| fetched.asked && fetched.request == Request::Diagnosis) {
            self.wake_at(self.now + 0.1);
        }
        diagnosis
    }

    pub fn wake_at(&self, time: f64) {
        // egui wakes a frame early, which would only make it ask again.
        let early = self.context.input(|input| input.predicted_dt);
        self.context.request_repaint_after_secs((time - self.now) as f32 + early);
    }

    /// Files are handled on another thread, so a slow USB stick never holds up the stop keys.
    pub fn in_background<T: Send + 'static>(
        &mut self,
        work: impl FnOnce() -> T + Send + 'static,
        then: impl FnOnce(&mut Screen, T) + 'static,
    ) {
        let ((finish, finished), context, mut then) = (mpsc::channel(), self.context.clone(), Some(then));
        std::thread::spawn(move || (drop(finish.send(work())), context.request_repaint()));
        self.tasks.push(Box::new(move || match finished.try_recv() {
            Ok(result) => then.take().map(|then| Box::new(|screen: &mut Screen| then(screen, result)) as Deed),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => Some(Box::new(|_| {})),
        }));
    }

    /// Runs in the next frame, with the status as it is then.
    pub fn at_next_status(&mut self, deed: impl FnOnce(&mut Screen) + 'static) {
        self.awaiting_status.push(Box::new(deed));
        self.wake_at(self.now + 1.0 / POLLS_PER_SECOND);
    }

    /// Goes on once the status `holds`. After `seconds` it goes on with `false`, and after a stop key not at all.
    pub fn when(&mut self, seconds: f64, holds: fn(&Status) -> bool, then: impl FnOnce(&mut Screen, bool) + 'static) {
        let (stops, since) = (self.stops, self.now);
        self.at_next_status(move |screen| {
            let desk = &mut screen.desk;
            let held = desk.status.as_deref().is_some_and(holds);
            match desk.stops == stops {
                true if held || seconds <= 0.0 => then(screen, held),
                true => desk.when(seconds - (desk.now - since), holds, then),
                false => {}
            }
        });
    }

    pub fn open(&mut self, dialog: impl Dialog + 'static) {
        self.dialog = Some(Box::new(dialog));
        self.context.request_repaint();
    }

    pub fn refuse(&mut self, why: String) {
        self.notice = Some(Notice { text: crate::language::refusal(why), refusal: true, since: self.now });
        self.context.request_repaint();
    }

    pub fn tell(&mut self, text: String) {
        self.notice = Some(Notice { text, refusal: false, since: self.now });
        self.context.request_repaint();
    }

    pub fn unit(&self) -> Unit {
        let inch = self.settings.inch.unwrap_or(self.status.as_ref().is_some_and(|status| status.inch));
        if inch { Unit::Inch } else { Unit::Mm }
    }
}

fn unpack(reply: Reply) -> Rc<dyn Any> {
    match reply {
        Reply::Programs(rows) => Rc::new(rows),
        Reply::Text(text) => Rc::new(split_lines(&text)),
        Reply::Alarms(rows) => Rc::new(rows),
        Reply::Offsets(offsets) => Rc::new(offsets),
        Reply::Parameters(rows) => Rc::new(rows),
        Reply::Snapshots(names) | Reply::Names(names) => Rc::new(names),
        Reply::SnapshotTimes(rows) => Rc::new(rows),
        Reply::Journal(rows) => Rc::new(rows),
        Reply::Codes(rows) => Rc::new(rows),
        Reply::Scene(scene) => Rc::new(scene),
        Reply::Cables(cables) => Rc::new(cables),
        Reply::Diagnosis(diagnosis) => Rc::new(*diagnosis),
        Reply::Ladder(ladder) => Rc::new(ladder),
        other => Rc::new(other),
    }
}
