//! Asking a running bus for a device's objects and error counters, from any thread.

use std::future::poll_fn;
use std::task::Poll;

use model::alarm::catalogue::bus::DEVICE_MISSING;
use model::alarm::{Fault, Subject};
use rtrb::{Consumer, Producer, RingBuffer};

use super::device::Device;
use super::sdo;
use super::station::Station;
use super::value::Value;
use crate::drive::Object;
use crate::drive::objects::is_commanded;

/// How many requests can be open at once.
const DEPTH: usize = 8;
/// How much of an EEPROM one request reads.
pub const EEPROM_PIECE: usize = 128;

/// `device` is a position on the bus, from 0.
#[derive(Clone, Copy, Debug)]
pub struct Request {
    pub(super) device: u16,
    pub(super) question: Question,
    write: Option<Value>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Question {
    Ports,
    /// From this word on.
    Eeprom(u16),
    Object(Object),
    WholeObject(Object),
    /// From this place in the list on.
    ObjectList(u16),
    Description(Object),
}

impl Request {
    pub(super) fn new(device: u16, question: Question) -> Request {
        Request { device, question, write: None }
    }

    pub fn read(device: u16, object: Object) -> Request {
        Request::new(device, Question::Object(object))
    }

    /// Every entry of an object, by complete access.
    pub fn read_whole(device: u16, index: u16) -> Request {
        Request::new(device, Question::WholeObject(Object::new(index, 0)))
    }

    /// The reply is the value written.
    pub fn write(device: u16, object: Object, value: Value) -> Request {
        Request { write: Some(value), ..Request::read(device, object) }
    }

    /// The reply is for [`model::ports::Ports::decode`].
    pub fn ports(device: u16) -> Request {
        Request::new(device, Question::Ports)
    }

    pub(super) async fn serve(self, devices: &mut [Device]) -> Result<Value, Fault> {
        let missing = DEVICE_MISSING.fault(Subject::Device(self.device));
        let Device { station, mailbox, .. } = devices.get_mut(usize::from(self.device)).ok_or(missing)?;
        let station = *station;
        let refusal = |object, abort| sdo::refusal(station, object, abort);
        match (self.question, mailbox) {
            (Question::Ports, _) => station.port_registers().await,
            (Question::Eeprom(word), _) => eeprom_piece(station, word).await,
            (Question::ObjectList(_), None) => Err(refusal(Object::default(), sdo::NO_MAILBOX)),
            (Question::Object(object) | Question::WholeObject(object) | Question::Description(object), None) => {
                Err(refusal(object, sdo::NO_MAILBOX))
            }
            (Question::ObjectList(skip), Some(mailbox)) => mailbox.object_list(skip).await,
            (Question::Description(object), Some(mailbox)) => mailbox.entry_description(object).await,
            (Question::WholeObject(object), Some(mailbox)) => mailbox.read_as(object, true).await,
            (Question::Object(object), Some(mailbox)) => match self.write {
                None => mailbox.read(object).await,
                Some(_) if is_commanded(object) => Err(refusal(object, sdo::IN_USE)),
                Some(value) => mailbox.write(object, false, &value).await.map(|()| value),
            },
        }
    }
}

async fn eeprom_piece(station: Station, word: u16) -> Result<Value, Fault> {
    let (mut bytes, mut value) = ([0; EEPROM_PIECE], Value::default());
    station.take_eeprom().await?;
    let read = station.read_eeprom(word, &mut bytes).await;
    station.release_eeprom().await?;
    value.append(&bytes);
    read.map(|()| value)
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

    /// For a caller that has no other request open, and polls without being woken.
    pub async fn ask(&mut self, request: Request) -> Result<Value, Fault> {
        if !self.send(request) {
            return Err(DEVICE_MISSING.fault(Subject::Device(request.device)));
        }
        poll_fn(|_| self.receive().map_or(Poll::Pending, Poll::Ready)).await
    }

    /// [`super::explain`] puts a fault into words.
    pub fn receive(&mut self) -> Option<Result<Value, Fault>> {
        self.replies.pop().ok().inspect(|_| self.open -= 1)
    }
}
