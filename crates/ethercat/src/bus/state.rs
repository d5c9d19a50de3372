//! The EtherCAT state of a device's application layer (AL), and changing it.

use std::fmt;

use ethercrab::{AlStatusCode, EtherCrabWireRead};
use model::alarm::Fault;
use model::alarm::catalogue::bus::STATE_REFUSED;

use super::registers::{AL_CONTROL, AL_STATUS, ESC_CONFIGURATION};
use super::station::{Patience, Station};

/// In the status it flags an error; in a request it acknowledges one.
const ERROR: u8 = 0x10;
/// In the ESC configuration: the device has no firmware, and its chip copies each request into the status.
const DEVICE_EMULATION: u8 = 0x01;
/// Seconds that a device may take to reach INIT or PRE-OP.
const SHORT_CHANGE: f64 = 5.0;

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
        let mut patience = Patience::seconds(seconds);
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

    /// For INIT and PRE-OP.
    pub async fn enter(self, state: State) -> Result<(), Fault> {
        self.request(state).await?;
        self.reach(state, SHORT_CHANGE).await
    }
}
