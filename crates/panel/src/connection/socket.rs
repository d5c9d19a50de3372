//! The control socket: watching the status, noticing that the controller is gone, and connecting again.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use egui::mutex::Mutex;
use protocol::client::Client;
use protocol::{Message, Reply, Request};

use super::event::{Connection, Event, NO_CONTROLLER};
use super::inbox::Inbox;
use super::lanes::Lanes;

const STATUS_INTERVAL_MS: u32 = 50;
/// A standing machine sends no status, so after this long the controller is asked whether it lives.
const QUIET: Duration = Duration::from_millis(500);
const SILENT: Duration = Duration::from_millis(1500);
const RETRY: Duration = Duration::from_millis(250);

type Current = Mutex<Option<Lanes>>;

pub struct Socket {
    inbox: Arc<Inbox>,
    lanes: Arc<Current>,
}

impl Socket {
    /// Keeps connecting to `path` for as long as it lives. `wake` is called when there is an event.
    pub fn open(path: PathBuf, wake: impl Fn() + Send + Sync + 'static) -> Socket {
        let inbox = Arc::new(Inbox::new(wake));
        let lanes = Arc::<Current>::default();
        let mut watcher = Watcher { inbox: inbox.clone(), lanes: Arc::downgrade(&lanes), lost: None };
        std::thread::spawn(move || {
            while let Err(error) = watcher.watch(&path) {
                if watcher.set_lanes(None).is_none() {
                    return;
                }
                watcher.lose(format!("{}: {error}", path.display()));
                std::thread::sleep(RETRY);
            }
        });
        Socket { inbox, lanes }
    }
}

impl Connection for Socket {
    fn send(&mut self, id: u64, request: Request) {
        match &*self.lanes.lock() {
            Some(lanes) => lanes.send(id, request),
            None => self.inbox.post(Event::Answer(id, Err(NO_CONTROLLER.into()))),
        }
    }

    fn next_event(&mut self) -> Option<Event> {
        self.inbox.take()
    }
}

struct Watcher {
    inbox: Arc<Inbox>,
    lanes: Weak<Current>,
    /// What the screen was last told, if that was a loss.
    lost: Option<String>,
}

impl Watcher {
    /// `None` once the panel has closed.
    fn set_lanes(&self, lanes: Option<Lanes>) -> Option<()> {
        self.lanes.upgrade().map(|current| *current.lock() = lanes)
    }

    fn lose(&mut self, why: String) {
        if self.lost.replace(why.clone()).as_ref() != Some(&why) {
            self.inbox.post(Event::Lost(why));
        }
    }

    /// A silent controller keeps its lanes, since its socket may still pass the stop keys to the cycle.
    fn watch(&mut self, path: &Path) -> io::Result<()> {
        let mut client = Client::connect(path, QUIET)?;
        self.set_lanes(Some(Lanes::connect(path, &self.inbox)?));
        client.send(Request::Subscribe { interval_ms: STATUS_INTERVAL_MS })?;
        let (mut heard, mut asked) = (Instant::now(), false);
        while self.lanes.strong_count() > 0 {
            match client.receive() {
                Ok(Message::Refused { why, .. }) => return Err(io::Error::other(why)),
                Ok(Message::Status { status }) => {
                    (heard, self.lost) = (Instant::now(), None);
                    self.inbox.post(Event::Status(status));
                }
                Ok(Message::Reply { reply: Reply::Status(status), .. }) => {
                    (heard, asked) = (Instant::now(), false);
                    if self.lost.take().is_some() {
                        self.inbox.post(Event::Status(status));
                    }
                }
                Ok(Message::Reply { .. }) => {}
                Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) => {
                    if heard.elapsed() > SILENT {
                        self.lose(format!("{}: no answer", path.display()));
                    }
                    if !std::mem::replace(&mut asked, true) {
                        client.send(Request::Status)?;
                    }
                }
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}
