//! What the screen asks of a connection, and hears from it.

use protocol::{Outcome, Request, Status};

/// It may still be on the screen when the controller is back.
pub(crate) const NO_CONTROLLER: &str = "There was no controller, so that was not sent.";

pub enum Event {
    Status(Box<Status>),
    Answer(u64, Outcome),
    /// The controller is gone or silent, and why. The next status says that it is back.
    Lost(String),
}

pub trait Connection {
    /// Every request gets one [`Event::Answer`] with its `id`.
    fn send(&mut self, id: u64, request: Request);
    fn next_event(&mut self) -> Option<Event>;
}
