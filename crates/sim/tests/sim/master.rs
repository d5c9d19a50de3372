//! A minimal master that addresses devices by position, one datagram a frame.

use model::config::{Machine, MachineFile};
use sim::Lathe;

pub const APRD: u8 = 1;
pub const APWR: u8 = 2;
pub const BRD: u8 = 7;
pub const BWR: u8 = 8;
pub const LRW: u8 = 12;
pub const ARMW: u8 = 13;
pub const MS: u64 = 1_000_000;

/// Positions on the reference lathe.
pub const IO: u16 = 0;
pub const WHEEL: u16 = 1;
pub const S: u16 = 2;
pub const X: u16 = 3;
pub const Z: u16 = 4;

pub fn machine(settings: &[&str]) -> Machine {
    MachineFile::reference().machine_with(settings).unwrap()
}

pub fn frame(command: u8, address: u32, data: &[u8]) -> Vec<u8> {
    let length = data.len() as u16;
    let header = (0x1000 | (length + 12)).to_le_bytes();
    let ethernet = [&[0xFF; 6][..], &[0x10; 6], &[0x88, 0xA4], &header].concat();
    [&ethernet[..], &[command, 0], &address.to_le_bytes(), &length.to_le_bytes(), &[0, 0], data, &[0, 0]].concat()
}

pub fn number(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, byte| number << 8 | u64::from(*byte))
}

pub struct Master {
    pub lathe: Lathe,
    pub now: u64,
    /// How long a request for a state is given.
    pub patience: u64,
}

impl Master {
    pub fn new(settings: &[&str]) -> Master {
        Master::of(&machine(settings))
    }

    pub fn of(machine: &Machine) -> Master {
        let mut master = Master { lathe: Lathe::new(machine).unwrap(), now: 0, patience: 0 };
        master.wait(0);
        master
    }

    pub fn wait(&mut self, ns: u64) {
        self.now += ns;
        self.lathe.advance(self.now);
    }

    /// The data and the working counter that come back. No time passes.
    pub fn send(&mut self, command: u8, address: u32, data: &[u8]) -> Option<(Vec<u8>, u16)> {
        let mut frame = frame(command, address, data);
        let answered = self.lathe.process(&mut frame, self.now);
        let (data, counter) = frame[26..].split_at(data.len());
        answered.then(|| (data.to_vec(), number(counter) as u16))
    }

    pub fn at(&mut self, command: u8, device: u16, register: u16, data: &[u8]) -> (Vec<u8>, u16) {
        self.send(command, u32::from(register) << 16 | u32::from(device.wrapping_neg()), data).unwrap()
    }

    pub fn read(&mut self, device: u16, register: u16, length: usize) -> u64 {
        number(&self.at(APRD, device, register, &vec![0; length]).0)
    }

    pub fn write(&mut self, device: u16, register: u16, data: &[u8]) {
        assert_eq!(self.at(APWR, device, register, data).1, 1, "writing {register:#06x}");
    }

    pub fn set_buffer(&mut self, device: u16, number: u16, start: u16, length: u16, control: u8) {
        let setting = [&start.to_le_bytes()[..], &length.to_le_bytes(), &[control, 0, 1, 0]].concat();
        self.write(device, 0x0800 + 8 * number, &setting);
    }

    /// AL status and its code.
    pub fn state(&mut self, device: u16) -> (u64, u64) {
        (self.read(device, 0x0130, 2), self.read(device, 0x0134, 2))
    }

    pub fn request(&mut self, device: u16, state: u8) -> (u64, u64) {
        self.write(device, 0x0120, &[state, 0]);
        if self.patience > 0 {
            self.wait(self.patience);
        }
        self.state(device)
    }

    pub fn pre_op(&mut self, device: u16) {
        self.set_buffer(device, 0, 0x1000, 128, 0x26);
        self.set_buffer(device, 1, 0x1080, 128, 0x22);
        assert_eq!(self.request(device, 2), (2, 0));
    }

    /// Sets the process-data buffers from number `first` on. Each device has 64 logical bytes, with its inputs at 32.
    pub fn map(&mut self, device: u16, first: u16, lengths: [u16; 2]) {
        for (number, (start, control, direction)) in (0..).zip([(0x1100_u16, 0x64, 2), (0x1400, 0x20, 1)]) {
            let (logical, length) = (u32::from(64 * device + 32 * number), lengths[usize::from(number)]);
            self.set_buffer(device, first + number, start, length, control);
            let window = [&logical.to_le_bytes()[..], &length.to_le_bytes(), &[0, 7], &start.to_le_bytes()].concat();
            self.write(device, 0x0600 + 16 * number, &[&window[..], &[0, direction, 1]].concat());
        }
    }

    /// A pulse every ms, the first of them `delay` from now.
    pub fn start_sync0(&mut self, device: u16, delay: i64) {
        let start = self.read(device, 0x0910, 8).wrapping_add_signed(delay);
        self.write(device, 0x0990, &start.to_le_bytes());
        self.write(device, 0x09A0, &(MS as u32).to_le_bytes());
        self.write(device, 0x0981, &[3]);
    }

    /// Takes a device that has been set up from PRE-OP to OP.
    pub fn operate(&mut self, device: u16) {
        assert_eq!(self.request(device, 4), (4, 0));
        self.request(device, 8);
        for _ in 0..3 {
            self.cycle(device, &[]);
        }
        assert_eq!(self.state(device), (8, 0));
    }

    /// Waits a cycle, and exchanges one device's process data.
    pub fn cycle(&mut self, device: u16, outputs: &[u8]) -> Option<(Vec<u8>, u16)> {
        let mut image = [0; 64];
        image[..outputs.len()].copy_from_slice(outputs);
        self.now += MS;
        self.send(LRW, u32::from(64 * device), &image).map(|(image, counter)| (image[32..].to_vec(), counter))
    }

    /// Posts a message with this type-and-counter byte.
    pub fn post(&mut self, device: u16, kind: u8, body: &[u8]) {
        let mut message = [&[body.len() as u8, 0, 0, 0, 0, kind], body].concat();
        message.resize(128, 0);
        self.write(device, 0x1000, &message);
    }

    /// The next message's body, if one comes within a ms.
    pub fn fetch(&mut self, device: u16) -> Option<Vec<u8>> {
        self.wait(MS);
        let (message, counter) = self.at(APRD, device, 0x1080, &[0; 128]);
        (counter == 1).then(|| message[6..][..usize::from(message[0])].to_vec())
    }

    /// The reply from its command byte on, or the abort code.
    pub fn sdo(&mut self, device: u16, request: &[u8]) -> Result<Vec<u8>, u64> {
        self.post(device, 0x03, &[&[0, 0x20], request].concat());
        let reply = self.fetch(device).unwrap().split_off(2);
        if reply[0] == 0x80 { Err(number(&reply[4..8])) } else { Ok(reply) }
    }

    pub fn upload(&mut self, device: u16, index: u16, sub: u8) -> Result<u64, u64> {
        let reply = self.sdo(device, &[0x40, index as u8, (index >> 8) as u8, sub, 0, 0, 0, 0])?;
        Ok(number(&reply[4..8]))
    }

    pub fn download(&mut self, device: u16, index: u16, sub: u8, bytes: u8, value: u32) -> Result<(), u64> {
        let header = [0x23 | (4 - bytes) << 2, index as u8, (index >> 8) as u8, sub];
        self.sdo(device, &[header, value.to_le_bytes()].concat()).map(drop)
    }
}
