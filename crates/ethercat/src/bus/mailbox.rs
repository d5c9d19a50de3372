//! A device's CoE mailbox. An emergency message can come in place of any reply, so each one read is set aside.

use ethercrab::Command;
use model::alarm::catalogue::bus::EMERGENCY_MESSAGE;
use model::alarm::{Fault, Faults};

use super::registers::{MAILBOX_REPEAT, MAILBOX_REPEATED, MAILBOX_STATUS};
use super::sii::{MAX_MAILBOX, SyncManager};
use super::station::{Patience, Station, fetch};

/// The mailbox header and the CoE header.
const HEADERS: usize = 8;
/// Every CoE service has at least this many bytes.
pub const SERVICE: usize = 8;
const MAILBOX_ERROR: u8 = 0;
const COE: u8 = 3;
const EMERGENCY: u8 = 1;
pub const SDO_REQUEST: u8 = 2;
const SDO_RESPONSE: u8 = 3;
pub const INFORMATION: u8 = 8;
const REPEAT: u8 = 0x02;
/// Seconds that a device may take to offer its last message again.
const REPEAT_TIME: f64 = 0.1;
pub const FULL: u8 = 0x08;
/// More messages than this in a row are left for later.
const BACKLOG: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Received {
    Nothing,
    /// An emergency, or something that is not CoE.
    Other,
    /// The SDO service is in [`Mailbox::reply`].
    Reply,
    /// Likewise, a piece of SDO information.
    Information,
    /// The device could not make out the request.
    Rejection,
    /// The frame that fetched a message did not come back, and the device does not repeat it.
    Lost,
}

pub struct Mailbox {
    pub station: Station,
    to_device: SyncManager,
    from_device: SyncManager,
    counter: u8,
    /// The counter of the last message read, and whether the next may be that one again.
    last_read: u8,
    repeated: bool,
    /// Seconds for one reply; storing parameters is the slowest.
    pub reply_time: f64,
    buffer: Box<[u8; MAX_MAILBOX]>,
    pub emergencies: Faults,
}

impl Mailbox {
    pub fn new(station: Station, [to_device, from_device]: [SyncManager; 2], reply_time: f64) -> Mailbox {
        Mailbox {
            station,
            to_device,
            from_device,
            counter: 0,
            last_read: 0,
            repeated: false,
            reply_time,
            buffer: Box::new([0; _]),
            emergencies: Faults::default(),
        }
    }

    /// The most bytes of an SDO service that one message to the device holds.
    pub fn room(&self) -> usize {
        usize::from(self.to_device.length) - HEADERS
    }

    /// The service of the last [`Received::Reply`]; never shorter than [`SERVICE`].
    pub fn reply(&self) -> &[u8] {
        let length = usize::from(u16::from_le_bytes([self.buffer[0], self.buffer[1]])) + 6;
        &self.buffer[HEADERS..length.clamp(HEADERS + SERVICE, self.from_device.length.into())]
    }

    /// As [`Mailbox::reply`], but just as long as the device says.
    pub fn exact_reply(&self) -> &[u8] {
        let length = usize::from(u16::from_le_bytes([self.buffer[0], self.buffer[1]])).saturating_sub(2);
        &self.reply()[..length.min(self.reply().len())]
    }

    /// Sends a CoE `service` made of `head` and `data`, or gives `timeout` if the device does not take it.
    pub async fn send(
        &mut self,
        service: u8,
        head: &[u8],
        data: &[u8],
        patience: &mut Patience,
        timeout: Fault,
    ) -> Result<(), Fault> {
        self.counter = self.counter % 7 + 1;
        let [low, high] = (2 + SERVICE.max(head.len() + data.len()) as u16).to_le_bytes();
        let headers = [low, high, 0, 0, 0, COE | self.counter << 4, 0, service << 4];
        loop {
            let message = &mut self.buffer[..self.to_device.length.into()];
            message.fill(0);
            message.iter_mut().zip(headers.iter().chain(head).chain(data)).for_each(|(slot, byte)| *slot = *byte);
            if self.station.try_write(self.to_device.start, message).await? {
                return Ok(());
            }
            // A device may hold on to the last request until its own message has been collected.
            self.receive().await?;
            patience.wait(timeout).await?;
        }
    }

    pub async fn receive(&mut self) -> Result<Received, Fault> {
        if self.station.read::<1>(MAILBOX_STATUS).await?[0] & FULL == 0 {
            return Ok(Received::Nothing);
        }
        let message = &mut self.buffer[..self.from_device.length.into()];
        if fetch(self.station.master, Command::fprd(self.station.address(), self.from_device.start), message).await
            != Some(1)
        {
            return self.ask_for_repeat().await;
        }
        let counter = message[5] >> 4 & 7;
        let same = std::mem::replace(&mut self.last_read, counter) == counter;
        // If the lost frame never reached the device, it repeats the message before.
        if std::mem::take(&mut self.repeated) && same {
            return Ok(Received::Other);
        }
        Ok(match (message[5] & 0x0F, message[7] >> 4) {
            // An abort comes as a request.
            (COE, SDO_RESPONSE | SDO_REQUEST) => Received::Reply,
            (COE, INFORMATION) => Received::Information,
            (COE, EMERGENCY) => {
                // Code 0 only says that an error has gone.
                let code = u16::from_le_bytes([message[8], message[9]]);
                if code != 0 {
                    self.emergencies.raise(self.station.fault(&EMERGENCY_MESSAGE).coded(code.into()));
                }
                Received::Other
            }
            (MAILBOX_ERROR, _) => Received::Rejection,
            _ => Received::Other,
        })
    }

    async fn ask_for_repeat(&mut self) -> Result<Received, Fault> {
        let (station, mut patience) = (self.station, Patience::seconds(REPEAT_TIME));
        let request = station.read::<1>(MAILBOX_REPEAT).await?[0] ^ REPEAT;
        station.write(MAILBOX_REPEAT, &[request]).await?;
        while (station.read::<1>(MAILBOX_REPEATED).await?[0] ^ request) & REPEAT != 0 {
            if patience.wait(station.fault(&EMERGENCY_MESSAGE)).await.is_err() {
                return Ok(Received::Lost);
            }
        }
        // A device that does not count its messages leaves no way to tell.
        self.repeated = self.last_read != 0;
        Ok(if self.last_read == 0 { Received::Lost } else { Received::Other })
    }

    /// Collects what is waiting: emergencies, and replies that nobody waits for any more.
    pub async fn empty(&mut self) -> Result<(), Fault> {
        for _ in 0..BACKLOG {
            if self.receive().await? == Received::Nothing {
                break;
            }
        }
        Ok(())
    }
}
