//! Reading and writing objects over a [`Mailbox`]: expedited, normal and segmented transfers.

use model::alarm::Fault;
use model::alarm::catalogue::bus::OBJECT_REFUSED;

use super::mailbox::{Mailbox, Received, SDO_REQUEST, SERVICE};
use super::station::{Patience, Station};
use super::value::{MAX_VALUE, Value};
use crate::drive::{Entry, Object};

/// The command specifiers, in the top three bits: each request with its response.
const DOWNLOAD_SEGMENT: (u8, u8) = (0x00, 0x20);
const DOWNLOAD: (u8, u8) = (0x20, 0x60);
const UPLOAD: (u8, u8) = (0x40, 0x40);
const UPLOAD_SEGMENT: (u8, u8) = (0x60, 0x00);
const ABORT: u8 = 0x80;
const SIZED: u8 = 0x01;
const EXPEDITED: u8 = 0x02;
const LAST: u8 = 0x01;
const TOGGLE: u8 = 0x10;
const COMPLETE: u8 = 0x10;

const BAD_TOGGLE: u32 = 0x0503_0000;
const TIMED_OUT: u32 = 0x0504_0000;
pub const BAD_COMMAND: u32 = 0x0504_0001;
const TOO_LONG: u32 = 0x0504_0005;
pub const NO_OBJECT: u32 = 0x0602_0000;
pub const NO_SUB_INDEX: u32 = 0x0609_0011;
const BAD_LENGTH: u32 = 0x0607_0010;
/// Ours, not the standard's.
pub const REPLY_LOST: u32 = 0x05FF_0001;
pub const NO_MAILBOX: u32 = 0x05FF_0002;
pub const IN_USE: u32 = 0x05FF_0003;
pub const NO_REPLY: u32 = 0x05FF_0004;
const OUT_OF_STEP: u32 = 0x05FF_0005;

pub const ATTEMPTS: usize = 4;

const ABORTS: &[(u32, &str)] = &[
    (BAD_TOGGLE, "the segments are out of step"),
    (OUT_OF_STEP, "the segments are out of step"),
    (TIMED_OUT, "the device gave up waiting"),
    (NO_REPLY, "no reply in time; a slow device needs a longer `mailbox_timeout`"),
    (BAD_COMMAND, "the request was not understood"),
    (TOO_LONG, "the value is too long for the memory there is"),
    (REPLY_LOST, "the replies keep being lost"),
    (NO_MAILBOX, "the device has no CoE mailbox"),
    (IN_USE, "the cycle itself commands this object"),
    (0x0601_0000, "this kind of access is not supported"),
    (0x0601_0001, "it is write-only"),
    (0x0601_0002, "it is read-only"),
    (0x0601_0003, "sub-index 0 must be 0 first"),
    (0x0601_0004, "complete access is not supported"),
    (0x0601_0005, "it is longer than the mailbox"),
    (0x0601_0006, "it is mapped to a PDO"),
    (NO_OBJECT, "there is no such object"),
    (0x0604_0041, "it cannot be mapped to a PDO"),
    (0x0604_0042, "the PDO would be too long"),
    (0x0604_0043, "it conflicts with another parameter"),
    (0x0604_0047, "it conflicts with the device's internals"),
    (0x0606_0000, "the hardware failed"),
    (BAD_LENGTH, "the size is wrong"),
    (0x0607_0012, "the value has too many bytes"),
    (0x0607_0013, "the value has too few bytes"),
    (NO_SUB_INDEX, "there is no such sub-index"),
    (0x0609_0030, "the value is out of range"),
    (0x0609_0031, "the value is too high"),
    (0x0609_0032, "the value is too low"),
    (0x0609_0036, "the maximum is below the minimum"),
    (0x0800_0000, "general error"),
    (0x0800_0020, "the device could not store it"),
    (0x0800_0021, "the device is under local control"),
    (0x0800_0022, "not in the device's present state"),
    (0x0800_0023, "the device has no object dictionary"),
];

/// The fault's code is the abort code, and its figure the object as a PDO entry would name it.
pub fn refusal(station: Station, object: Object, abort: u32) -> Fault {
    station.fault(&OBJECT_REFUSED).coded(abort).measuring(Entry { object, bits: 0 }.pack().into(), "")
}

pub fn describe_refusal(fault: Fault) -> String {
    let object = Entry::unpack(fault.measured.map_or(0, |(packed, _)| packed as u32)).object;
    let code = fault.code.unwrap_or(0);
    let text = ABORTS.iter().find(|(known, _)| *known == code).map_or("refused", |(_, text)| text);
    match code {
        _ if is_ours(code) => format!("object {object}: {text}"),
        _ => format!("object {object}: {text} (abort code 0x{code:08X})"),
    }
}

fn is_ours(code: u32) -> bool {
    code >> 16 == 0x05FF
}

/// Sets the device's own "no" apart from a transfer that broke down.
pub fn if_allowed<T>(outcome: Result<T, Fault>) -> Result<Result<T, Fault>, Fault> {
    match outcome {
        Err(fault) if *fault.kind != OBJECT_REFUSED || fault.code.is_some_and(is_ours) => Err(fault),
        answer => Ok(answer),
    }
}

impl Mailbox {
    pub async fn read(&mut self, object: Object) -> Result<Value, Fault> {
        self.read_as(object, false).await
    }

    /// `complete` is for all of the object's entries from this one on.
    pub async fn read_as(&mut self, object: Object, complete: bool) -> Result<Value, Fault> {
        let mut value = Value::default();
        self.transfer(object, complete, None, &mut value).await?;
        Ok(value)
    }

    pub async fn write(&mut self, object: Object, complete: bool, data: &[u8]) -> Result<(), Fault> {
        self.transfer(object, complete, Some(data), &mut Value::default()).await
    }

    /// Where a lost reply cannot be had again, the transfer begins again.
    async fn transfer(
        &mut self,
        object: Object,
        complete: bool,
        data: Option<&[u8]>,
        into: &mut Value,
    ) -> Result<(), Fault> {
        let access = if complete { COMPLETE } else { 0 };
        let mut outcome = Ok(());
        for _ in 0..ATTEMPTS {
            self.empty().await?;
            outcome = match data {
                Some(data) => self.download(object, access, data).await,
                None => self.upload(object, access, into).await,
            };
            if !outcome.is_err_and(|fault| matches!(fault.code, Some(REPLY_LOST | BAD_TOGGLE | OUT_OF_STEP))) {
                break;
            }
        }
        outcome
    }

    async fn upload(&mut self, object: Object, access: u8, value: &mut Value) -> Result<(), Fault> {
        let reply = self.ask(object, &initiate(UPLOAD.0 | access, object, [0; 4]), &[], UPLOAD.1).await?;
        let (size, data) = match reply[0] & (EXPEDITED | SIZED) {
            EXPEDITED => (4, &reply[4..]),
            0 | SIZED => (long(reply) as usize, &reply[SERVICE..]),
            _ => (4 - usize::from(reply[0] >> 2 & 3), &reply[4..]),
        };
        *value = Value::default();
        value.append(&data[..size.min(data.len())]);
        if size > MAX_VALUE {
            return Err(refusal(self.station, object, TOO_LONG));
        }
        let (mut toggle, mut ended) = (0, false);
        while value.len() < size {
            if ended {
                return Err(refusal(self.station, object, BAD_LENGTH));
            }
            let reply = self.ask(object, &[UPLOAD_SEGMENT.0 | toggle], &[], UPLOAD_SEGMENT.1).await?;
            let unused = if reply.len() == SERVICE { usize::from(reply[0] >> 1 & 7) } else { 0 };
            let data = &reply[1..reply.len() - unused];
            value.append(&data[..data.len().min(size - value.len())]);
            (toggle, ended) = (toggle ^ TOGGLE, reply[0] & LAST != 0 || data.is_empty());
        }
        Ok(())
    }

    async fn download(&mut self, object: Object, access: u8, data: &[u8]) -> Result<(), Fault> {
        if (1..=4).contains(&data.len()) {
            let command = DOWNLOAD.0 | access | EXPEDITED | SIZED | (4 - data.len() as u8) << 2;
            return self.ask(object, &initiate(command, object, [0; 4])[..4], data, DOWNLOAD.1).await.map(drop);
        }
        let (first, rest) = data.split_at(data.len().min(self.room() - SERVICE));
        let head = initiate(DOWNLOAD.0 | access | SIZED, object, (data.len() as u32).to_le_bytes());
        self.ask(object, &head, first, DOWNLOAD.1).await?;
        let (mut segments, mut toggle) = (rest.chunks(self.room() - 1), 0);
        while let Some(segment) = segments.next() {
            let unused = 7usize.saturating_sub(segment.len()) as u8;
            let command = DOWNLOAD_SEGMENT.0 | toggle | unused << 1 | u8::from(segments.len() == 0);
            self.ask(object, &[command], segment, DOWNLOAD_SEGMENT.1).await?;
            toggle ^= TOGGLE;
        }
        Ok(())
    }

    /// One request and its response. Responses to anything else are passed over.
    async fn ask(&mut self, object: Object, head: &[u8], data: &[u8], response: u8) -> Result<&[u8], Fault> {
        let station = self.station;
        let refused = move |abort| refusal(station, object, abort);
        let mut patience = Patience::seconds(self.reply_time);
        self.send(SDO_REQUEST, head, data, &mut patience, refused(NO_REPLY)).await?;
        let is_segment = head.len() == 1;
        loop {
            let received = self.receive().await?;
            let reply = self.reply();
            let (command, ours) = (reply[0] & 0xE0, is_segment || reply[1..4] == head[1..4]);
            match received {
                Received::Lost => return Err(refused(REPLY_LOST)),
                Received::Rejection => return Err(refused(BAD_COMMAND)),
                // Some devices leave the object out of an abort.
                Received::Reply if command == ABORT && (ours || reply[1..3] == [0, 0]) => {
                    return Err(refused(long(reply)));
                }
                Received::Reply if command == response && ours => {
                    let in_step = !is_segment || (reply[0] ^ head[0]) & TOGGLE == 0;
                    return if in_step { Ok(self.reply()) } else { Err(refused(OUT_OF_STEP)) };
                }
                _ => patience.wait(refused(NO_REPLY)).await?,
            }
        }
    }
}

fn initiate(command: u8, object: Object, data: [u8; 4]) -> [u8; SERVICE] {
    let [low, high] = object.index.to_le_bytes();
    [command, low, high, object.sub, data[0], data[1], data[2], data[3]]
}

/// The size, or the abort code.
fn long(service: &[u8]) -> u32 {
    u32::from_le_bytes([service[4], service[5], service[6], service[7]])
}
