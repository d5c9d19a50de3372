//! The SDO server: expedited, normal and segmented transfers.

use super::description::{Address, Description};
use super::dictionary::{Dictionary, Slot, is_layout, number};
use super::{mapping, whole};

/// The command byte, the address and 4 bytes of data or size.
const HEADER: usize = 8;
const TOGGLE: u8 = 0x10;
const MAX_WHOLE: usize = 2048;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum Abort {
    Toggle = 0x0503_0000,
    UnknownCommand = 0x0504_0001,
    UnsupportedAccess = 0x0601_0000,
    ReadOnly = 0x0601_0002,
    CountNotZero = 0x0601_0003,
    NoObject = 0x0602_0000,
    Unmappable = 0x0604_0041,
    TooLong = 0x0607_0012,
    TooShort = 0x0607_0013,
    NoSubIndex = 0x0609_0011,
    OutOfRange = 0x0609_0030,
    TooHigh = 0x0609_0031,
    WrongState = 0x0800_0022,
}

/// What a request works on.
pub struct Target<'a> {
    pub device: &'a Description,
    pub objects: &'a mut Dictionary,
    /// In PRE-OP, the only state in which PDOs can be changed.
    pub configurable: bool,
}

impl Target<'_> {
    pub fn store(&mut self, address: Address, bytes: &[u8]) -> Result<(), Abort> {
        let (slot, value) = (self.objects.slot(address), number(bytes));
        let object = self.objects.object(slot).ok_or(Abort::NoObject)?;
        match is_layout(address.0) {
            _ if !object.writable => return Err(Abort::ReadOnly),
            layout if (layout || object.in_pre_op_only) && !self.configurable => return Err(Abort::WrongState),
            true => mapping::check_write(self.device, self.objects, address, value)?,
            false if !object.admits(value) => return Err(Abort::OutOfRange),
            false => {}
        }
        self.objects.download(slot, bytes);
        Ok(())
    }
}

#[derive(Clone, Copy)]
enum Transfer {
    Idle,
    Upload { sent: usize, toggle: u8 },
    Download { size: usize, toggle: u8 },
}

pub struct Server {
    transfer: Transfer,
    address: Address,
    complete: bool,
    data: Vec<u8>,
}

impl Server {
    pub fn new(largest_object: usize) -> Server {
        Server {
            transfer: Transfer::Idle,
            address: (0, 0),
            complete: false,
            data: Vec::with_capacity(largest_object.max(MAX_WHOLE)),
        }
    }

    /// Answers a request of at least 8 bytes into the zeroed `reply`. Returns the reply's length, as an `Err` if it is
    /// an abort, and 0 if there is none.
    pub fn serve(&mut self, request: &[u8], reply: &mut [u8], target: &mut Target) -> Result<usize, usize> {
        let command = request[0];
        let outcome = match (command >> 5, std::mem::replace(&mut self.transfer, Transfer::Idle)) {
            (0, Transfer::Download { size, toggle }) if command & TOGGLE == toggle => {
                self.download_segment(request, reply, size, target)
            }
            (3, Transfer::Upload { sent, toggle }) if command & TOGGLE == toggle => {
                Ok(self.upload_segment(reply, sent, toggle))
            }
            (0, Transfer::Download { .. }) | (3, Transfer::Upload { .. }) => Err(Abort::Toggle),
            (1 | 2, _) => self.initiate(request, reply, target),
            (4, _) => Ok(0),
            _ => Err(Abort::UnknownCommand),
        };
        outcome.map_err(|abort| self.header(reply, 0x80, abort as u32))
    }

    fn header(&self, reply: &mut [u8], command: u8, value: u32) -> usize {
        let [low, high] = self.address.0.to_le_bytes();
        reply[..4].copy_from_slice(&[command, low, high, self.address.1]);
        reply[4..HEADER].copy_from_slice(&value.to_le_bytes());
        HEADER
    }

    fn initiate(&mut self, request: &[u8], reply: &mut [u8], target: &mut Target) -> Result<usize, Abort> {
        self.address = (u16::from_le_bytes([request[1], request[2]]), request[3]);
        self.data.clear();
        let slot = target.objects.slot(self.address);
        self.complete = request[0] & 0x10 != 0;
        let offered = target.device.coe.is_some_and(|coe| coe.complete_access) && self.address.1 <= 1;
        let is_record = target.objects.slot((self.address.0, 1)).exists();
        match slot.exists() {
            _ if self.complete && !(offered && is_record) => Err(Abort::UnsupportedAccess),
            false if target.objects.slot((self.address.0, 0)).exists() => Err(Abort::NoSubIndex),
            false => Err(Abort::NoObject),
            true if request[0] >> 5 == 2 => Ok(self.upload(reply, slot, target.objects)),
            true => self.download(request, slot, target).map(|()| self.header(reply, 0x60, 0)),
        }
    }

    fn upload(&mut self, reply: &mut [u8], slot: Slot, objects: &Dictionary) -> usize {
        match self.complete {
            true => whole::upload(objects, self.address, &mut self.data),
            false => objects.upload(slot, &mut self.data),
        }
        let size = self.data.len();
        if (1..=4).contains(&size) {
            return self.header(reply, 0x43 | (4 - size as u8) << 2, number(&self.data) as u32);
        }
        let sent = size.min(reply.len() - HEADER);
        reply[HEADER..][..sent].copy_from_slice(&self.data[..sent]);
        if sent < size {
            self.transfer = Transfer::Upload { sent, toggle: 0 };
        }
        self.header(reply, 0x41, size as u32) + sent
    }

    fn upload_segment(&mut self, reply: &mut [u8], sent: usize, toggle: u8) -> usize {
        let size = (self.data.len() - sent).min(reply.len() - 1);
        let last = sent + size == self.data.len();
        reply[0] = toggle | (7_usize.saturating_sub(size) as u8) << 1 | u8::from(last);
        reply[1..][..size].copy_from_slice(&self.data[sent..][..size]);
        if !last {
            self.transfer = Transfer::Upload { sent: sent + size, toggle: toggle ^ TOGGLE };
        }
        HEADER.max(1 + size)
    }

    fn download(&mut self, request: &[u8], slot: Slot, target: &mut Target) -> Result<(), Abort> {
        let object =
            target.objects.object(slot).filter(|object| object.writable || self.complete).ok_or(Abort::ReadOnly)?;
        let (room, command) = (if self.complete { MAX_WHOLE } else { object.default.len() }, request[0]);
        let (size, data) = match command & 0x03 {
            0x03 => (4 - usize::from(command >> 2 & 3), &request[4..HEADER]),
            0x02 => (room.min(4), &request[4..HEADER]),
            _ => (number(&request[4..HEADER]) as usize, &request[HEADER..]),
        };
        match size {
            _ if size > room => return Err(Abort::TooLong),
            // A text may be shorter than its object; a number may not.
            _ if size < room && room <= 8 => return Err(Abort::TooShort),
            _ => self.data.extend_from_slice(&data[..size.min(data.len())]),
        }
        if self.data.len() < size {
            self.transfer = Transfer::Download { size, toggle: 0 };
            return Ok(());
        }
        self.store(target)
    }

    fn download_segment(
        &mut self,
        request: &[u8],
        reply: &mut [u8],
        size: usize,
        target: &mut Target,
    ) -> Result<usize, Abort> {
        let (toggle, last) = (request[0] & TOGGLE, request[0] & 1 == 1);
        let unused = if request.len() == HEADER { usize::from(request[0] >> 1 & 7) } else { 0 };
        let data = &request[1..request.len() - unused];
        if self.data.len() + data.len() > size {
            return Err(Abort::TooLong);
        }
        self.data.extend_from_slice(data);
        match (last, self.data.len() == size) {
            (true, true) => self.store(target)?,
            (true, false) => return Err(Abort::TooShort),
            (false, _) => self.transfer = Transfer::Download { size, toggle: toggle ^ TOGGLE },
        }
        reply[0] = 0x20 | toggle;
        Ok(HEADER)
    }

    fn store(&self, target: &mut Target) -> Result<(), Abort> {
        match self.complete {
            true => whole::download(target, self.address, &self.data),
            false => target.store(self.address, &self.data),
        }
    }
}
