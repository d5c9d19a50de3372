//! Events on their way from the socket's threads to the screen.

use std::collections::VecDeque;

use egui::mutex::Mutex;
use protocol::Reply;

use super::event::Event;

pub struct Inbox {
    events: Mutex<VecDeque<Event>>,
    wake: Box<dyn Fn() + Send + Sync>,
}

impl Inbox {
    pub fn new(wake: impl Fn() + Send + Sync + 'static) -> Inbox {
        Inbox { events: Mutex::default(), wake: Box::new(wake) }
    }

    pub fn take(&self) -> Option<Event> {
        self.events.lock().pop_front()
    }

    pub fn post(&self, event: Event) {
        // The screen wakes by itself to ask for the next diagnosis, and need not be drawn twice.
        let news = !matches!(event, Event::Answer(_, Ok(Reply::Diagnosis(_))));
        let mut events = self.events.lock();
        // A hidden window reads nothing, and only the newest status matters.
        if matches!((events.back(), &event), (Some(Event::Status(_)), Event::Status(_))) {
            events.pop_back();
        }
        events.push_back(event);
        drop(events);
        if news {
            (self.wake)();
        }
    }
}
