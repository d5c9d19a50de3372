//! The EtherCAT state of a device's application layer (AL), and changing it.

use std::fmt;

use ethercrab::{AlStatusCode, EtherCrabWireRead};
use model::alarm::Fault;
use model::alarm::catalogue::bus::STATE_REFUSED;

use super::pump;
use super::registers::{AL_CONTROL, AL_STATUS, ESC_CONFIGURATION};
use super::station::{Patience, Station, sleep_until};

/// In the status it flags an error; in a request it acknowledges one.
const ERROR: u8 = 0x10;
/// In the ESC configuration: the device has no firmware, and its chip copies each request into the status.
const DEVICE_EMULATION: u8 = 0x01;
/// Seconds that a device may take to reach PRE-OP, and INIT, for which it may have to boot first.
const SHORT_CHANGE: f64 = 10.0;
const BOOT_TIME: f64 = 30.0;
/// Seconds after which a request that was not heeded, or was refused, is made again.
const AGAIN: f64 = 0.25;
const LOOK_NS: u64 = 2_000_000;
/// The AL status codes of a device that has not locked to SYNC0, or to the frames, yet.
const TOO_EARLY: [u16; 7] = [0x001A, 0x001B, 0x002B, 0x002C, 0x002D, 0x0032, 0x0034];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Init = 1,
    PreOp = 2,
    SafeOp = 4,
    Op = 8,
}

pub fn state_name(bits: u8) -> &'static str {
    match bits & 0x0F {
        0 => "no answer",
        1 => "INIT",
        2 => "PRE-OP",
        3 => "BOOT",
        4 => "SAFE-OP",
        8 => "OP",
        _ => "no valid state",
    }
}

/// The registers 0x0130 to 0x0135.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Status {
    pub state: u8,
    code: u16,
}

impl Status {
    pub const OPERATING: Status = Status { state: State::Op as u8, code: 0 };

    pub fn from_registers(bytes: [u8; 6]) -> Status {
        Status { state: bytes[0] & 0x1F, code: u16::from_le_bytes([bytes[4], bytes[5]]) }
    }

    /// As a fault's code; the top byte is free.
    pub fn pack(self) -> u32 {
        u32::from(self.state) << 16 | u32::from(self.code)
    }

    pub fn unpack(code: u32) -> Status {
        Status { state: (code >> 16) as u8, code: code as u16 }
    }

    pub fn is(self, state: State) -> bool {
        self.state == state as u8
    }

    /// What to look at first.
    pub fn likely_cause(self) -> Option<&'static str> {
        Some(match self.code {
            _ if !self.has_error() => "its firmware does not answer; check its display and its control supply",
            0x0003 => "it wants a start-up object that was not written; scan again with its ESI file",
            0x0016 => "its EEPROM gives the wrong mailbox; write the EEPROM anew with the maker's tool",
            0x0017 | 0x001D..=0x001E | 0x0024..=0x0026 => "it does not take these `rx_pdos` and `tx_pdos`",
            0x0027 | 0x0028 | 0x0030 => "it needs another `assign_activate`; drives mostly want 0x300",
            0x0035..=0x0037 => "it does not offer this `bus.cycle_us`",
            code if TOO_EARLY.contains(&code) => {
                "the frames do not keep step with its SYNC0; raise its `op_delay`, and run `headstock jitter`"
            }
            _ => return None,
        })
    }

    fn has_error(self) -> bool {
        self.state & ERROR != 0
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(state_name(self.state))?;
        if !self.has_error() {
            return Ok(());
        }
        write!(f, " with AL status 0x{:04X}", self.code)?;
        match AlStatusCode::unpack_from_slice(&self.code.to_le_bytes()) {
            Ok(AlStatusCode::Unknown(_)) | Err(_) => Ok(()),
            Ok(known) => write!(f, " ({})", known.to_string().rsplit(": ").next().unwrap_or_default()),
        }
    }
}

impl Station {
    pub async fn status(self) -> Result<Status, Fault> {
        self.read(AL_STATUS).await.map(Status::from_registers)
    }

    /// A request for INIT also acknowledges any error. Under device emulation there is none, and the acknowledgement
    /// would come back as one.
    pub async fn request(self, state: State) -> Result<(), Fault> {
        let acknowledge = state == State::Init && self.read::<1>(ESC_CONFIGURATION).await?[0] & DEVICE_EMULATION == 0;
        self.write(AL_CONTROL, &[state as u8 | if acknowledge { ERROR } else { 0 }, 0]).await
    }

    /// The fault's code is the packed [`Status`], with the wanted state in its top byte.
    pub async fn reach(self, state: State, seconds: f64) -> Result<(), Fault> {
        let mut patience = Patience::seconds(seconds).asking_every(LOOK_NS);
        loop {
            let status = self.status().await?;
            let refusal = self.fault(&STATE_REFUSED).coded((state as u32) << 24 | status.pack());
            match status.has_error() && state != State::Init {
                _ if status.is(state) => return Ok(()),
                true => return Err(refusal),
                false => patience.wait(refusal).await?,
            }
        }
    }

    /// For SAFE-OP and OP, once requested. A device that is only not ready yet is asked again until the time is up.
    pub async fn insist_on(self, state: State, seconds: f64) -> Result<(), Fault> {
        let (mut patience, end) = (Patience::seconds(seconds), pump::now() + (seconds * 1e9) as u64);
        loop {
            let left = end.saturating_sub(pump::now()) as f64 * 1e-9;
            let Err(refusal) = self.reach(state, left).await else { return Ok(()) };
            let status = Status::unpack(refusal.code.unwrap_or(0));
            if !(status.has_error() && TOO_EARLY.contains(&status.code)) {
                return Err(refusal);
            }
            self.write(AL_CONTROL, &[status.state, 0]).await?;
            sleep_until(pump::now() + (AGAIN * 1e9) as u64).await;
            patience.wait(refusal).await?;
            self.request(state).await?;
        }
    }

    /// A device that is still booting does not hear the request, so it is made again.
    pub async fn enter_init(self) -> Result<(), Fault> {
        let mut patience = Patience::seconds(BOOT_TIME);
        loop {
            self.request(State::Init).await?;
            match self.reach(State::Init, AGAIN).await {
                Err(refusal) if *refusal.kind == STATE_REFUSED => patience.wait(refusal).await?,
                outcome => return outcome,
            }
        }
    }

    /// Firmware can show INIT before it listens, so a request that goes unheeded is made again.
    pub async fn enter_pre_op(self) -> Result<(), Fault> {
        let mut patience = Patience::seconds(SHORT_CHANGE);
        loop {
            self.request(State::PreOp).await?;
            match self.reach(State::PreOp, 4.0 * AGAIN).await {
                Err(refusal) if refusal.code.is_some_and(|code| !Status::unpack(code).has_error()) => {
                    patience.wait(refusal).await?
                }
                outcome => return outcome,
            }
        }
    }
}
