//! The EtherCAT SubDevice controller: the chip that reads and writes its memory as a frame passes.

use std::ops::Range;

use super::clock::{Clock, Crystal};
use super::memory::{Memory, copy_bits};
use super::registers::*;

/// The EEPROM status of a chip that is idle and reads 8 bytes at a time.
const EEPROM_IDLE: u16 = 0x00C0;
const EEPROM_BUSY: u16 = 0x8000;
const EEPROM_COMMAND_ERROR: u16 = 0x2000;

/// When a frame passes a device, by the PC's time since power-on.
#[derive(Clone, Copy, Debug)]
pub struct Passage {
    pub outward: u64,
    /// How much later it comes back through ports 1 to 3; `None` for one that is closed.
    pub homeward: [Option<u64>; 3],
}

/// What sets one type of chip apart.
#[derive(Clone, Copy, Debug)]
pub struct Chip {
    pub fmmus: usize,
    pub sync_managers: usize,
    /// Without a system time it can still stamp frames.
    pub system_time: bool,
    pub lrw: bool,
    pub eeprom_ns: u64,
}

pub struct Controller {
    pub memory: Memory,
    pub clock: Clock,
    crystal: Crystal,
    pub chip: Chip,
    eeprom: Vec<u8>,
    /// The EEPROM command that is under way, and when it ends.
    eeprom_command: Option<(u16, u64)>,
    /// The master has opened or closed a port since the chain last looked.
    pub loops_changed: bool,
    /// The master has written AL control since the firmware last looked.
    pub state_requested: bool,
    /// A frame has touched a mailbox or a sync manager since the firmware last looked.
    pub mailbox_touched: bool,
}

impl Controller {
    pub fn new(eeprom: Vec<u8>, crystal: Crystal, chip: Chip) -> Controller {
        let (memory, clock) = (Memory::new(), Clock::new(crystal, 0));
        let (eeprom_command, loops_changed, state_requested, mailbox_touched) = Default::default();
        Controller {
            memory,
            clock,
            crystal,
            chip,
            eeprom,
            eeprom_command,
            loops_changed,
            state_requested,
            mailbox_touched,
        }
    }

    pub fn power_on(&mut self, now: u64) {
        let Controller { memory, crystal, chip, eeprom, .. } = self;
        memory.bytes.fill(0);
        memory.reconfigure();
        memory.put(STATION_ALIAS, &eeprom[8..10]);
        // Type, revision, build, FMMUs, sync managers, KiB of memory, and two MII ports.
        memory.put(0, &[0x11, 0, 1, 0, chip.fmmus as u8, chip.sync_managers as u8, 60, 0x0F]);
        memory.put(FEATURES, &[if crystal.wide { 0x0C } else { 0x04 }, 0x01]);
        memory.put(0x0140, &eeprom[..2]);
        // 1,000 steps of 100 µs.
        memory.put(WATCHDOG_DIVIDER, &2498_u16.to_le_bytes());
        memory.put(WATCHDOG_TIME, &1000_u16.to_le_bytes());
        memory.put(EEPROM_CONTROL, &EEPROM_IDLE.to_le_bytes());
        self.clock = Clock::new(*crystal, now);
        (self.eeprom_command, self.state_requested) = (None, false);
    }

    pub fn station_address(&self) -> u16 {
        self.memory.word(STATION_ADDRESS)
    }

    /// `None` when it is switched off.
    pub fn watchdog_ns(&self) -> Option<u64> {
        let step = 40 * (u64::from(self.memory.word(WATCHDOG_DIVIDER)) + 2);
        Some(step * u64::from(self.memory.word(WATCHDOG_TIME))).filter(|time| *time > 0)
    }

    pub fn sync0_activated(&self) -> bool {
        self.memory.bytes[SYNC_ACTIVATION] & 0x03 == 0x03
    }

    /// Whether the master has closed a port for good.
    pub fn is_closed(&self, port: usize) -> bool {
        self.memory.bytes[LOOP_CONTROL] >> (2 * port) & 3 == 3
    }

    /// Sets which ports have a link. A port without one closes its loop.
    pub fn set_links(&mut self, links: [bool; 4]) {
        let before = self.memory.word(LINK_STATUS);
        let mut status: u16 = 0x0003;
        for (port, link) in links.into_iter().enumerate() {
            status |= if link { 0x0010 << port | 0x0200 << (2 * port) } else { 0x0100 << (2 * port) };
            status |= u16::from(port > 0 && self.is_closed(port)) << (8 + 2 * port);
            if !link && before & 0x0010 << port != 0 {
                self.memory.count(LOST_LINKS + port);
            }
        }
        self.memory.put(LINK_STATUS, &status.to_le_bytes());
    }

    /// The bytes at a physical address, unless a sync manager refuses.
    pub fn read(&mut self, address: usize, length: usize, passage: Passage) -> Option<&[u8]> {
        let bytes = address..address + length;
        if address >= PROCESS_MEMORY {
            self.mailbox_touched = true;
            return self.memory.admit(&bytes, false).then(|| &self.memory.bytes[bytes]);
        }
        if self.lacks(address) {
            return None;
        }
        if let Some((command, _)) = self.eeprom_command.take_if(|(_, end)| *end <= passage.outward) {
            self.serve_eeprom(command);
        }
        if overlap(&bytes, &(SYSTEM_TIME..SYSTEM_TIME + 8)) {
            self.show_time(SYSTEM_TIME, self.clock.system(passage.outward));
        }
        if let Some(pulse) = self.clock.next_pulse().filter(|_| overlap(&bytes, &(SYNC0_START..SYNC0_START + 8))) {
            self.show_time(SYNC0_START, pulse);
        }
        Some(&self.memory.bytes[bytes])
    }

    /// Writes at a physical address; `false` if a sync manager refuses.
    pub fn write(&mut self, address: usize, data: &[u8], passage: Passage) -> bool {
        let bytes = address..address + data.len();
        if address >= PROCESS_MEMORY {
            self.mailbox_touched = true;
            return self.memory.admit(&bytes, true).then(|| self.memory.put(address, data)).is_some();
        }
        if self.lacks(address) {
            return false;
        }
        if self.eeprom_command.is_some_and(|(_, end)| passage.outward < end) && address == EEPROM_CONTROL {
            return true;
        }
        if let (SYSTEM_TIME, 4 | 8, Some(time)) = (address, data.len(), data.first_chunk()) {
            self.compare_time(u32::from_le_bytes(*time), passage);
            return true;
        }
        let pulsing = self.sync0_activated();
        for (register, byte) in bytes.clone().zip(data).filter(|(register, _)| is_writable(*register)) {
            self.memory.bytes[register] = *byte;
        }
        self.react(&bytes, passage.outward);
        self.react_in_clock(&bytes, pulsing, passage);
        true
    }

    fn lacks(&self, register: usize) -> bool {
        (FMMUS + 16 * self.chip.fmmus..FMMUS + 256).contains(&register)
            || (SYNC_MANAGERS + 8 * self.chip.sync_managers..SYNC_MANAGERS + 128).contains(&register)
            || !self.chip.system_time && (SYSTEM_TIME..0x0A00).contains(&register)
    }

    /// Serves a logical command through the FMMUs. Returns whether anything was read, and written.
    pub fn exchange(&mut self, address: u32, data: &mut [u8], read: bool, write: bool) -> (bool, bool) {
        if read && write && !self.chip.lrw {
            return (false, false);
        }
        // Outputs go first: a master may lay inputs over the same addresses.
        let written = write && self.map(address, data, true);
        (read && self.map(address, data, false), written)
    }

    fn map(&mut self, address: u32, data: &mut [u8], writing: bool) -> bool {
        let first = 8 * u64::from(address);
        let mut served = false;
        for number in 0..CHANNELS {
            let Some(window) = &self.memory.windows[number] else { continue };
            let (start, end) = (window.logical.start.max(first), window.logical.end.min(first + 8 * data.len() as u64));
            if start >= end || !(if writing { window.writes } else { window.reads }) {
                continue;
            }
            let (in_frame, bits) = ((start - first) as usize, (end - start) as usize);
            let physical = window.physical + (start - window.logical.start) as usize;
            let bytes = physical / 8..(physical + bits).div_ceil(8);
            if writing && bytes.start < PROCESS_MEMORY || !self.memory.admit(&bytes, writing) {
                continue;
            }
            served = true;
            if writing {
                copy_bits(data, in_frame, &mut self.memory.bytes, physical, bits);
            } else {
                copy_bits(&self.memory.bytes, physical, data, in_frame, bits);
            }
        }
        served
    }

    fn react(&mut self, written: &Range<usize>, now: u64) {
        self.loops_changed |= written.contains(&LOOP_CONTROL);
        self.state_requested |= written.contains(&AL_CONTROL);
        for counters in [RECEIVE_ERRORS..RECEIVE_ERRORS + 14, LOST_LINKS..LOST_LINKS + 4, 0x0442..0x0444] {
            if overlap(written, &counters) {
                self.memory.bytes[counters].fill(0);
            }
        }
        if overlap(written, &(EEPROM_CONTROL..EEPROM_ADDRESS)) {
            self.eeprom_command = Some((self.memory.word(EEPROM_CONTROL), now + self.chip.eeprom_ns));
            self.memory.put(EEPROM_CONTROL, &(EEPROM_IDLE | EEPROM_BUSY).to_le_bytes());
            if let Some((command, _)) = self.eeprom_command.take_if(|(_, end)| *end == now) {
                self.serve_eeprom(command);
            }
        }
        if overlap(written, &(FMMUS..PORT_TIMES)) {
            self.memory.reconfigure();
            self.mailbox_touched = true;
        }
    }

    fn serve_eeprom(&mut self, control: u16) {
        let size = self.eeprom.len();
        let at = 2 * usize::from(self.memory.word(EEPROM_ADDRESS)) % size;
        let mut status = EEPROM_IDLE;
        match (control >> 8 & 7, control & 1 == 1) {
            (0 | 4, _) => {}
            (1, _) => self.memory.put(EEPROM_DATA, &std::array::from_fn::<_, 8, _>(|n| self.eeprom[(at + n) % size])),
            (2, true) => self.eeprom[at..at + 2].copy_from_slice(&self.memory.array::<2>(EEPROM_DATA)),
            _ => status |= EEPROM_COMMAND_ERROR,
        }
        self.memory.put(EEPROM_CONTROL, &status.to_le_bytes());
    }

    fn react_in_clock(&mut self, written: &Range<usize>, was_pulsing: bool, passage: Passage) {
        if written.contains(&PORT_TIMES) {
            let arrival = self.clock.local(passage.outward);
            self.show_time(RECEIVE_TIME, arrival);
            self.memory.put(PORT_TIMES, &(arrival as u32).to_le_bytes());
            for (port, homeward) in (1..).zip(passage.homeward).filter_map(|(port, time)| Some((port, time?))) {
                self.memory
                    .put(PORT_TIMES + 4 * port, &(self.clock.local(passage.outward + homeward) as u32).to_le_bytes());
            }
        }
        if overlap(written, &(TIME_OFFSET..TIME_DELAY)) {
            self.clock.offset = self.clock.shown(u64::from_le_bytes(self.memory.array(TIME_OFFSET)));
            // A clock that is set past its next pulse misses it.
            if let Some(pulse) = self.clock.next_pulse() {
                self.clock.start_pulses(passage.outward, pulse, self.clock.period);
            }
        }
        match (was_pulsing, self.sync0_activated()) {
            (false, true) => {
                let start = u64::from_le_bytes(self.memory.array(SYNC0_START));
                self.clock.start_pulses(passage.outward, start, self.memory.long(SYNC0_PERIOD));
            }
            (true, true) => self.clock.period = self.memory.long(SYNC0_PERIOD),
            (_, false) => self.clock.stop_pulses(),
        }
    }

    fn compare_time(&mut self, reference: u32, passage: Passage) {
        let ahead = self.clock.steer(passage.outward, reference.wrapping_add(self.memory.long(TIME_DELAY)));
        let sign_and_size = u32::from(ahead < 0) << 31 | ahead.unsigned_abs().min(i32::MAX as u32);
        self.memory.put(TIME_DIFFERENCE, &sign_and_size.to_le_bytes());
    }

    fn show_time(&mut self, register: usize, time: u64) {
        self.memory.put(register, &self.clock.shown(time).to_le_bytes());
    }
}
