//! A controller's memory, the sync managers that guard it, and the FMMUs that map it.

use std::ops::Range;

use super::registers::{CHANNELS, FMMUS, SYNC_MANAGERS, overlap};

/// The address space, and room for an access that starts at its end.
const SIZE: usize = 0x2_0010;
const STATUS: usize = 5;
const FULL: u8 = 0x08;

/// A sync manager as the master has set it.
#[derive(Clone, Debug, Default)]
pub struct Buffer {
    pub bytes: Range<usize>,
    pub control: u8,
    pub enabled: bool,
    /// The firmware keeps frames out.
    pub locked: bool,
}

impl Buffer {
    fn is_mailbox(&self) -> bool {
        self.control & 0x03 == 0x02
    }

    fn is_written(&self) -> bool {
        self.control & 0x0C == 0x04
    }

    pub fn feeds_watchdog(&self) -> bool {
        self.enabled && self.control & 0x40 != 0
    }
}

/// An enabled FMMU, in bits.
#[derive(Clone, Debug)]
pub struct Window {
    pub logical: Range<u64>,
    pub physical: usize,
    pub reads: bool,
    pub writes: bool,
}

pub struct Memory {
    pub bytes: Box<[u8]>,
    pub buffers: [Buffer; CHANNELS],
    pub windows: [Option<Window>; CHANNELS],
    /// A bit for each process-data buffer that a frame has written to its end.
    pub completed: u8,
}

impl Memory {
    pub fn new() -> Memory {
        let bytes = vec![0; SIZE].into_boxed_slice();
        Memory { bytes, buffers: Default::default(), windows: Default::default(), completed: 0 }
    }

    pub fn array<const N: usize>(&self, address: usize) -> [u8; N] {
        std::array::from_fn(|offset| self.bytes[address + offset])
    }

    pub fn word(&self, address: usize) -> u16 {
        u16::from_le_bytes(self.array(address))
    }

    pub fn long(&self, address: usize) -> u32 {
        u32::from_le_bytes(self.array(address))
    }

    pub fn put(&mut self, address: usize, bytes: &[u8]) {
        self.bytes[address..address + bytes.len()].copy_from_slice(bytes);
    }

    /// Error counters stop at 255.
    pub fn count(&mut self, address: usize) {
        self.bytes[address] = self.bytes[address].saturating_add(1);
    }

    pub fn is_full(&self, mailbox: usize) -> bool {
        self.bytes[SYNC_MANAGERS + 8 * mailbox + STATUS] & FULL != 0
    }

    pub fn set_full(&mut self, mailbox: usize, full: bool) {
        self.bytes[SYNC_MANAGERS + 8 * mailbox + STATUS] = if full { FULL } else { 0 };
    }

    /// Whether the master has toggled a mailbox's repeat request; acknowledges it.
    pub fn take_repeat_request(&mut self, mailbox: usize) -> bool {
        let at = SYNC_MANAGERS + 8 * mailbox;
        let request = self.bytes[at + 6] & 0x02;
        std::mem::replace(&mut self.bytes[at + 7], request) != request
    }

    /// Takes over what the master has written to the FMMU and sync manager registers.
    pub fn reconfigure(&mut self) {
        for number in 0..CHANNELS {
            let at = SYNC_MANAGERS + 8 * number;
            let (start, length) = (usize::from(self.word(at)), usize::from(self.word(at + 2)));
            let enabled = self.bytes[at + 6] & 1 == 1 && length > 0;
            let locked = self.buffers[number].locked;
            self.buffers[number] =
                Buffer { bytes: start..start + length, control: self.bytes[at + 4], enabled, locked };
            if !enabled {
                self.set_full(number, false);
            }
            self.windows[number] = self.window(FMMUS + 16 * number);
        }
    }

    fn window(&self, at: usize) -> Option<Window> {
        let (start, length) = (u64::from(self.long(at)), u64::from(self.word(at + 4)));
        let bit = |offset: usize| self.bytes[at + offset] & 7;
        (self.bytes[at + 12] & 1 == 1 && length > 0).then(|| Window {
            logical: 8 * start + u64::from(bit(6))..8 * (start + length - 1) + u64::from(bit(7)) + 1,
            physical: 8 * usize::from(self.word(at + 8)) + usize::from(bit(10)),
            reads: self.bytes[at + 11] & 1 != 0,
            writes: self.bytes[at + 11] & 2 != 0,
        })
    }

    /// Whether the sync managers let a frame at these bytes. Reaching a buffer's last byte hands the buffer over.
    pub fn admit(&mut self, bytes: &Range<usize>, writing: bool) -> bool {
        for number in 0..CHANNELS {
            let buffer = &self.buffers[number];
            if !buffer.enabled || !overlap(&buffer.bytes, bytes) {
                continue;
            }
            let mailbox = buffer.is_mailbox();
            if buffer.locked || buffer.is_written() != writing || mailbox && self.is_full(number) == writing {
                return false;
            }
            match (bytes.end >= buffer.bytes.end, mailbox) {
                (true, true) => self.set_full(number, writing),
                (true, false) => self.completed |= u8::from(writing) << number,
                (false, _) => {}
            }
        }
        true
    }
}

/// Copies a run of bits, least significant first.
pub fn copy_bits(from: &[u8], from_bit: usize, to: &mut [u8], to_bit: usize, bits: usize) {
    if (from_bit | to_bit | bits).is_multiple_of(8) {
        to[to_bit / 8..][..bits / 8].copy_from_slice(&from[from_bit / 8..][..bits / 8]);
        return;
    }
    for (source, target) in (from_bit..from_bit + bits).zip(to_bit..) {
        let bit = from[source / 8] >> (source % 8) & 1;
        to[target / 8] = to[target / 8] & !(1 << (target % 8)) | bit << (target % 8);
    }
}
