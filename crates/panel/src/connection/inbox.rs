//! Events on their way from the socket's threads to the screen, and when they are worth a frame.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use egui::mutex::Mutex;
use protocol::{Reply, RunState, Status};

use super::event::Event;

/// The panel shares its PC with the cycle, and nobody reads running figures faster than this.
const RUNNING_FRAME: Duration = Duration::from_millis(190);

#[derive(Default)]
struct Queue {
    events: VecDeque<Event>,
    /// The status that last woke the screen, and when.
    shown: Option<(Status, Instant)>,
}

impl Queue {
    /// While a program runs its time changes all along, so what waits is drawn with a later status.
    fn is_news(&mut self, event: &Event, now: Instant) -> bool {
        let running = self.shown.as_ref().filter(|(shown, _)| shown.state == RunState::Running);
        match event {
            Event::Status(status) => {
                let waits =
                    running.is_some_and(|(shown, at)| now < *at + RUNNING_FRAME && only_figures_differ(shown, status));
                if !waits {
                    self.shown = Some((Status::clone(status), now));
                }
                !waits
            }
            Event::Answer(_, Ok(Reply::Scene(_))) => running.is_none(),
            // The screen wakes by itself to ask for the next diagnosis.
            Event::Answer(_, Ok(Reply::Diagnosis(_))) => false,
            Event::Answer(..) => true,
            Event::Lost(_) => {
                self.shown = None;
                true
            }
        }
    }
}

fn only_figures_differ(a: &Status, b: &Status) -> bool {
    (a.state, a.mode, &a.alarms, &a.overrides, &a.switches, &a.devices)
        == (b.state, b.mode, &b.alarms, &b.overrides, &b.switches, &b.devices)
}

pub struct Inbox {
    queue: Mutex<Queue>,
    wake: Box<dyn Fn() + Send + Sync>,
}

impl Inbox {
    pub fn new(wake: impl Fn() + Send + Sync + 'static) -> Inbox {
        Inbox { queue: Mutex::default(), wake: Box::new(wake) }
    }

    pub fn take(&self) -> Option<Event> {
        self.queue.lock().events.pop_front()
    }

    pub fn post(&self, event: Event) {
        let mut queue = self.queue.lock();
        let news = queue.is_news(&event, Instant::now());
        // A hidden window reads nothing, and only the newest status matters.
        if matches!((queue.events.back(), &event), (Some(Event::Status(_)), Event::Status(_))) {
            queue.events.pop_back();
        }
        queue.events.push_back(event);
        drop(queue);
        if news {
            (self.wake)();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn running_figures_get_five_frames_a_second_and_a_hold_gets_one_at_once() {
        let (mut queue, start) = (Queue::default(), Instant::now());
        let mut news = |state, ms: u64| {
            let status = Status { state, feed: ms as f64, ..Status::default() };
            queue.is_news(&Event::Status(Box::new(status)), start + Duration::from_millis(ms))
        };
        assert_eq!((0..20).filter(|tick| news(RunState::Running, tick * 50)).count(), 5);
        assert!(news(RunState::Held, 951) && news(RunState::Held, 952));
    }
}
