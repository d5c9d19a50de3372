//! SDO information: the list of objects, and what each entry is.

use super::dictionary::Dictionary;
use super::sdo::Abort;

/// The operation, a spare byte, and how many fragments are left.
const HEADER: usize = 4;
const INCOMPLETE: u8 = 0x80;

/// Keeps its place in a list that is longer than one message.
#[derive(Default)]
pub struct Informer {
    listed: Option<usize>,
}

fn indices(objects: &Dictionary) -> impl Iterator<Item = u16> {
    objects.all().iter().filter(|object| object.address.1 == 0).map(|object| object.address.0)
}

impl Informer {
    pub fn is_listing(&self) -> bool {
        self.listed.is_some()
    }

    /// Answers a request of at least 8 bytes into the zeroed `reply`, and returns the length.
    pub fn serve(&mut self, request: &[u8], reply: &mut [u8], objects: &Dictionary) -> usize {
        let address = (u16::from_le_bytes([request[4], request[5]]), request[6]);
        let refuse = |reply: &mut [u8], abort: Abort| {
            reply[0] = 7;
            reply[HEADER..][..4].copy_from_slice(&(abort as u32).to_le_bytes());
            HEADER + 4
        };
        match (request[0], objects.object(objects.slot(address))) {
            (1, _) => self.go_on(reply, objects),
            (5, Some(object)) if reply.len() >= HEADER + 10 => {
                let writing = if object.in_pre_op_only { 0x08 } else { 0x38 } * u16::from(object.writable);
                let access = 7 | writing | u16::from(object.receivable) << 6 | u16::from(object.transmittable) << 7;
                let words = [address.0, address.1.into(), 0, object.bits as u16, access];
                reply[0] = 6;
                reply[HEADER..][..10].copy_from_slice(words.map(u16::to_le_bytes).as_flattened());
                HEADER + 10
            }
            (5, None) => refuse(reply, Abort::NoSubIndex),
            _ => refuse(reply, Abort::UnknownCommand),
        }
    }

    /// The next fragment of the list, whose first word says that it is the list of all objects.
    pub fn go_on(&mut self, reply: &mut [u8], objects: &Dictionary) -> usize {
        let (done, room) = (self.listed.unwrap_or(0), (reply.len() - HEADER) / 2);
        let words = [1].into_iter().chain(indices(objects)).skip(done);
        let taken =
            reply[HEADER..].as_chunks_mut().0.iter_mut().zip(words).map(|(to, it)| *to = it.to_le_bytes()).count();
        let left = (1 + indices(objects).count() - done - taken).div_ceil(room);
        reply[0] = 2 | if left > 0 { INCOMPLETE } else { 0 };
        reply[2..HEADER].copy_from_slice(&(left as u16).to_le_bytes());
        self.listed = (left > 0).then_some(done + taken);
        HEADER + 2 * taken
    }
}
