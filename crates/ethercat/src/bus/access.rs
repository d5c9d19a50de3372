//! Asking a running bus for a device's objects and error counters, from any thread.

use model::alarm::Fault;
use rtrb::{Consumer, Producer, RingBuffer};

use super::value::Value;
use crate::drive::Object;

/// How many requests can be open at once.
const DEPTH: usize = 8;

/// `device` is a position on the bus, from 0.
#[derive(Clone, Copy, Debug)]
pub struct Request {
    pub(super) device: u16,
    /// `None` for the port registers.
    pub(super) object: Option<Object>,
    pub(super) write: Option<Value>,
}

impl Request {
    pub fn read(device: u16, object: Object) -> Request {
        Request { device, object: Some(object), write: None }
    }

    /// The reply is the value written.
    pub fn write(device: u16, object: Object, value: Value) -> Request {
        Request { device, object: Some(object), write: Some(value) }
    }

    /// The reply is for [`model::ports::Ports::decode`].
    pub fn ports(device: u16) -> Request {
        Request { device, object: None, write: None }
    }
}

/// Every request gets one reply, in order, so long as the cycle runs. An object takes about six cycles.
pub struct Access {
    requests: Producer<Request>,
    replies: Consumer<Result<Value, Fault>>,
    open: usize,
}

/// The cycle's end of an [`Access`].
pub struct Desk {
    pub requests: Consumer<Request>,
    pub replies: Producer<Result<Value, Fault>>,
}

impl Access {
    pub(super) fn new() -> (Access, Desk) {
        let ((asking, requests), (answering, replies)) = (RingBuffer::new(DEPTH), RingBuffer::new(DEPTH));
        (Access { requests: asking, replies, open: 0 }, Desk { requests, replies: answering })
    }

    /// `false`, with nothing sent, while too many replies are still to be collected.
    #[must_use]
    pub fn send(&mut self, request: Request) -> bool {
        let sent = self.open < DEPTH && self.requests.push(request).is_ok();
        self.open += usize::from(sent);
        sent
    }

    /// [`super::explain`] puts a fault into words.
    pub fn receive(&mut self) -> Option<Result<Value, Fault>> {
        self.replies.pop().ok().inspect(|_| self.open -= 1)
    }
}
