//! The mailbox: headers, counters, repeats, and the emergency messages that share it with SDO replies.

use std::collections::VecDeque;

use super::description::{Description, Role};
use super::information::Informer;
use super::memory::Memory;
use super::sdo::{Server, Target};

const HEADER: usize = 6;
/// With the CoE header.
const HEADERS: usize = 8;
/// The headers and the shortest SDO.
pub const MIN_LENGTH: u16 = 16;
const MAX_EMERGENCIES: usize = 8;

const ERROR: u8 = 0;
const COE: u8 = 3;
const EMERGENCY: u8 = 1;
const SDO_REQUEST: u8 = 2;
const SDO_REPLY: u8 = 3;
const INFORMATION: u8 = 8;

const UNSUPPORTED_PROTOCOL: u8 = 2;
const UNSUPPORTED_SERVICE: u8 = 4;
const TOO_SHORT: u8 = 6;
const INVALID_SIZE: u8 = 8;

pub struct Mailbox {
    /// The numbers of the two sync managers.
    pub requests: usize,
    pub replies: usize,
    server: Server,
    informer: Informer,
    /// The message now offered to the master, or the last that was.
    message: Vec<u8>,
    /// The one before it, which a repeat request asks for if the newer is still unread.
    previous: Vec<u8>,
    /// `message` was displaced by a repeat and must be offered again.
    displaced: bool,
    emergencies: VecDeque<u16>,
    received_counter: u8,
    sent_counter: u8,
}

impl Mailbox {
    pub fn new(device: &Description, largest_object: usize) -> Option<Mailbox> {
        let ((requests, _), (replies, manager)) =
            device.sync_manager(Role::Requests).zip(device.sync_manager(Role::Replies))?;
        let message = vec![0; manager.length.into()];
        Some(Mailbox {
            requests,
            replies,
            server: Server::new(largest_object),
            informer: Informer::default(),
            previous: message.clone(),
            message,
            displaced: false,
            emergencies: VecDeque::with_capacity(MAX_EMERGENCIES),
            received_counter: 0,
            sent_counter: 0,
        })
    }

    /// On the way to INIT.
    pub fn close(&mut self, memory: &mut Memory) {
        memory.set_full(self.requests, false);
        memory.set_full(self.replies, false);
        (self.received_counter, self.sent_counter, self.displaced) = (0, 0, false);
        self.informer = Informer::default();
    }

    /// A full queue loses the newest message.
    pub fn queue_emergency(&mut self, code: u16) {
        if self.emergencies.len() < MAX_EMERGENCIES {
            self.emergencies.push_back(code);
        }
    }

    /// Offers the next message, if the master has read the last.
    pub fn serve(&mut self, memory: &mut Memory, target: &mut Target) {
        let start = memory.buffers[self.replies].bytes.start;
        if memory.take_repeat_request(self.replies) && self.sent_counter > 0 {
            self.displaced |= memory.is_full(self.replies);
            memory.put(start, if self.displaced { &self.previous } else { &self.message });
            memory.set_full(self.replies, true);
        }
        if !memory.is_full(self.replies) && (std::mem::take(&mut self.displaced) || self.compose(memory, target)) {
            memory.put(start, &self.message);
            memory.set_full(self.replies, true);
        }
    }

    fn compose(&mut self, memory: &mut Memory, target: &mut Target) -> bool {
        if let Some(code) = self.emergencies.pop_front() {
            let [low, high] = code.to_le_bytes();
            self.begin()[HEADERS..][..3].copy_from_slice(&[low, high, u8::from(code != 0)]);
            return self.finish_coe(EMERGENCY, 8);
        }
        if self.informer.is_listing() {
            self.begin();
            let length = self.informer.go_on(&mut self.message[HEADERS..], target.objects);
            return self.finish_coe(INFORMATION, length);
        }
        if !memory.is_full(self.requests) {
            return false;
        }
        memory.set_full(self.requests, false);
        let request = &memory.bytes[memory.buffers[self.requests].bytes.clone()];
        request.len() >= MIN_LENGTH.into() && self.answer(request, target)
    }

    fn answer(&mut self, request: &[u8], target: &mut Target) -> bool {
        // The same counter twice is the master sending again what it believes was lost.
        let counter = request[5] >> 4 & 7;
        if std::mem::replace(&mut self.received_counter, counter) == counter && counter != 0 {
            return false;
        }
        let end = HEADER + usize::from(u16::from_le_bytes([request[0], request[1]]));
        let error = match (request[5] & 0x0F, request[7] >> 4) {
            _ if end > request.len() => INVALID_SIZE,
            (COE, SDO_REQUEST) if end < MIN_LENGTH.into() => TOO_SHORT,
            (COE, SDO_REQUEST) if target.device.coe.is_some() => {
                return self.answer_sdo(&request[HEADERS..end], target);
            }
            (COE, INFORMATION) if target.device.coe.is_some_and(|coe| coe.information) => {
                self.begin();
                let length = self.informer.serve(&request[HEADERS..], &mut self.message[HEADERS..], target.objects);
                return self.finish_coe(INFORMATION, length);
            }
            (COE, _) => UNSUPPORTED_SERVICE,
            _ => UNSUPPORTED_PROTOCOL,
        };
        self.begin()[HEADER..][..4].copy_from_slice(&[1, 0, error, 0]);
        self.finish(ERROR, 4)
    }

    fn answer_sdo(&mut self, request: &[u8], target: &mut Target) -> bool {
        self.begin();
        match self.server.serve(request, &mut self.message[HEADERS..], target) {
            Ok(0) => {
                std::mem::swap(&mut self.message, &mut self.previous);
                false
            }
            Ok(length) => self.finish_coe(SDO_REPLY, length),
            // An abort is a request, whichever side sends it.
            Err(length) => self.finish_coe(SDO_REQUEST, length),
        }
    }

    fn begin(&mut self) -> &mut [u8] {
        std::mem::swap(&mut self.message, &mut self.previous);
        self.message.fill(0);
        &mut self.message
    }

    fn finish_coe(&mut self, service: u8, length: usize) -> bool {
        self.message[7] = service << 4;
        self.finish(COE, 2 + length)
    }

    fn finish(&mut self, protocol: u8, length: usize) -> bool {
        self.sent_counter = self.sent_counter % 7 + 1;
        self.message[..2].copy_from_slice(&(length as u16).to_le_bytes());
        self.message[5] = self.sent_counter << 4 | protocol;
        true
    }
}
