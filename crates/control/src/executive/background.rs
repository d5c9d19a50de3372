//! The background channel, which works ports, waits and spare axes beside the program (M70, G201-G212).

use std::collections::VecDeque;

use cycle::Order;
use logic::Progress;
use model::alarm::Alarm;
use model::alarm::catalogue::operation::BACKGROUND_STUCK;
use model::command::{Background, Command};

use super::aside::Aside;
use crate::Machinery;

/// A program that starts work faster than it is done waits here.
const MOST_QUEUED: usize = 4096;

#[derive(Default)]
pub(super) struct Channel {
    queue: VecDeque<Command>,
    dwell_ends: f64,
    aside: Aside,
}

impl Channel {
    fn is_working(&self, machinery: &Machinery) -> bool {
        machinery.seconds() < self.dwell_ends
            || !self.aside.is_reciprocating() && self.aside.is_moving(machinery)
            || !machinery.is_current()
            || machinery.snapshot().logic.background == Progress::Busy
    }

    /// The meeting point at which the channel waits for the program.
    fn waits_at(&self, machinery: &Machinery) -> Option<u8> {
        match self.queue.front() {
            Some(Command::Background(Background::Meet(point))) if !self.is_working(machinery) => Some(*point),
            _ => None,
        }
    }

    fn is_done(&self, machinery: &Machinery) -> bool {
        self.queue.is_empty() && !self.is_working(machinery)
    }

    pub fn poll(&mut self, machinery: &mut Machinery) -> Result<(), Alarm> {
        self.aside.poll(machinery)?;
        if self.queue.is_empty() || self.is_working(machinery) || self.waits_at(machinery).is_some() {
            return Ok(());
        }
        match self.queue.pop_front() {
            Some(Command::Dwell { seconds }) => self.dwell_ends = machinery.seconds() + seconds,
            Some(Command::Machine { function, .. }) => {
                machinery.send(Order::Logic(logic::Request::Background(function)))
            }
            Some(Command::Background(Background::Move { to, feed })) => self.aside.start(machinery, &to, feed, None)?,
            Some(Command::Background(Background::Reciprocate { to, feed, rest })) => {
                self.aside.start(machinery, &to, feed, Some(&rest))?;
            }
            _ => {}
        }
        Ok(())
    }

    /// Whether the program can go on with `command`. A wait that could never end is admitted, for `take` to refuse.
    pub fn admits(&mut self, machinery: &mut Machinery, command: &Command) -> bool {
        if matches!(command, Command::Background(Background::Join) | Command::End) && self.aside.is_reciprocating() {
            self.aside.halt(machinery);
        }
        let at_rest = || self.is_done(machinery) || self.waits_at(machinery).is_some();
        match command {
            Command::Background(Background::Meet(_) | Background::Join) | Command::End => at_rest(),
            Command::Background(Background::Feed(_) | Background::Halt) => true,
            Command::Background(_) => self.queue.len() < MOST_QUEUED || at_rest(),
            _ => true,
        }
    }

    pub fn take(&mut self, machinery: &mut Machinery, work: &Background) -> Result<(), Alarm> {
        let has_room = self.queue.len() < MOST_QUEUED;
        match (work, self.waits_at(machinery)) {
            (Background::Feed(feed), _) => self.aside.set_feed(machinery, *feed),
            (Background::Halt, _) => self.aside.halt(machinery),
            (Background::Queue(commands), _) if has_room => self.queue.extend(commands.iter().cloned()),
            (Background::Move { .. } | Background::Reciprocate { .. }, _) if has_room => {
                self.queue.push_back(Command::Background(work.clone()));
            }
            (Background::Meet(point), Some(waiting)) if *point == waiting => drop(self.queue.pop_front()),
            (Background::Meet(_), None) => {}
            (Background::Join, None) => self.aside.release(machinery),
            (_, waiting) => {
                return Err(BACKGROUND_STUCK.raise(format!("it waits at meeting point {}", waiting.unwrap_or(0))));
            }
        }
        self.poll(machinery)
    }

    /// True once it has done all that it can without the program.
    pub fn finish(&mut self, machinery: &mut Machinery) -> bool {
        let done = self.admits(machinery, &Command::End);
        if done {
            self.aside.release(machinery);
        }
        done
    }
}
