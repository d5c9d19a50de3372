//! Reading and writing one device's registers. The same futures run at start-up and, a datagram a cycle, beside the
//! process data; so they allocate nothing, and fail with a [`Fault`].

use std::future::poll_fn;
use std::task::Poll;

use ethercrab::error::Error;
use ethercrab::{Command, WrappedRead, WrappedWrite};
use model::alarm::catalogue::bus::{BUS_SILENT, DEVICE_MISSING};
use model::alarm::{Fault, Kind, Subject};

use super::pump::{self, LOST, Master};
use super::registers::{STATION_ADDRESS, STATION_ALIAS};

const FIRST_ADDRESS: u16 = 0x1000;
/// Seconds for which a lost datagram is sent again.
const RESEND_TIME: f64 = 1.0;
const POLL_NS: u64 = 200_000;

/// Returns the working counter, or `None` if the frame was lost.
pub async fn fetch(master: Master, command: WrappedRead, into: &mut [u8]) -> Option<u16> {
    let reply = command.ignore_wkc().receive_slice(master, into.len() as u16).await.ok()?;
    into.copy_from_slice(reply.get(..into.len())?);
    working_counter(reply.wkc(0).err())
}

/// Like [`fetch`]. `into` takes as much of the returned data as it has room for.
pub async fn send(master: Master, command: WrappedWrite, data: &[u8], into: &mut [u8]) -> Option<u16> {
    let reply = command.ignore_wkc().send_receive_slice(master, data).await.ok()?;
    into.copy_from_slice(reply.get(..into.len())?);
    working_counter(reply.wkc(0).err())
}

/// [`fetch`], again and again while frames are lost.
pub async fn insist(master: Master, command: WrappedRead, into: &mut [u8]) -> Result<u16, Fault> {
    let mut patience = Patience::seconds(RESEND_TIME);
    loop {
        match fetch(master, command, into).await {
            Some(count) => return Ok(count),
            None => patience.wait(BUS_SILENT.fault(Subject::Machine)).await?,
        }
    }
}

/// [`send`], again and again while frames are lost.
pub async fn repeat_send(master: Master, command: WrappedWrite, data: &[u8]) -> Result<u16, Fault> {
    let mut patience = Patience::seconds(RESEND_TIME);
    loop {
        match send(master, command, data, &mut []).await {
            Some(count) => return Ok(count),
            None => patience.wait(BUS_SILENT.fault(Subject::Machine)).await?,
        }
    }
}

/// ethercrab tells a working counter only by refusing it.
fn working_counter(refusal_of_zero: Option<Error>) -> Option<u16> {
    match refusal_of_zero {
        None => Some(0),
        Some(Error::WorkingCounter { received, .. }) if received != LOST => Some(received),
        Some(_) => None,
    }
}

pub async fn sleep_until(time: u64) {
    poll_fn(|_| if pump::now() >= time { Poll::Ready(()) } else { Poll::Pending }).await;
}

/// Paces a loop that asks until the answer is right, and ends it in time.
pub struct Patience {
    interval: u64,
    next: u64,
    end: u64,
}

impl Patience {
    pub fn seconds(seconds: f64) -> Patience {
        Patience { interval: POLL_NS, next: pump::now() + POLL_NS, end: pump::now() + (seconds * 1e9) as u64 }
    }

    /// For what takes long.
    pub fn asking_every(self, interval: u64) -> Patience {
        Patience { interval, next: pump::now() + interval, ..self }
    }

    /// Waits until it is time to ask again, or gives `otherwise` once the time is up.
    pub async fn wait(&mut self, otherwise: Fault) -> Result<(), Fault> {
        sleep_until(self.next).await;
        self.next = pump::now() + self.interval;
        if pump::now() > self.end { Err(otherwise) } else { Ok(()) }
    }
}

#[derive(Clone, Copy)]
pub struct Station {
    pub master: Master,
    pub position: u16,
}

impl Station {
    pub fn address(self) -> u16 {
        FIRST_ADDRESS + self.position
    }

    pub fn fault(self, kind: &'static Kind) -> Fault {
        kind.fault(Subject::Device(self.position))
    }

    /// Gives the device at this position its address, which it forgets without power.
    pub async fn take_address(self) -> Result<(), Fault> {
        let count =
            repeat_send(self.master, Command::apwr(self.position, STATION_ADDRESS), &self.address().to_le_bytes())
                .await?;
        self.present(count == 1)
    }

    pub async fn alias(self) -> Result<u16, Fault> {
        self.read(STATION_ALIAS).await.map(u16::from_le_bytes)
    }

    pub async fn read<const N: usize>(self, register: u16) -> Result<[u8; N], Fault> {
        let mut bytes = [0; N];
        self.present(self.try_read(register, &mut bytes).await?)?;
        Ok(bytes)
    }

    pub async fn write(self, register: u16, data: &[u8]) -> Result<(), Fault> {
        self.present(self.try_write(register, data).await?)
    }

    /// `false` if the device did not take part, as when a mailbox is empty.
    pub async fn try_read(self, register: u16, into: &mut [u8]) -> Result<bool, Fault> {
        Ok(insist(self.master, Command::fprd(self.address(), register), into).await? == 1)
    }

    pub async fn try_write(self, register: u16, data: &[u8]) -> Result<bool, Fault> {
        Ok(repeat_send(self.master, Command::fpwr(self.address(), register), data).await? == 1)
    }

    fn present(self, answered: bool) -> Result<(), Fault> {
        if answered { Ok(()) } else { Err(self.fault(&DEVICE_MISSING)) }
    }
}
