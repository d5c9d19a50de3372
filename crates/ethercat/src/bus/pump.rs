//! Runs ethercrab's futures on the calling thread, over a [`Link`], with no executor and no allocation.
//!
//! ethercrab makes a frame of every command. The pump packs all that are waiting into one, so that a cycle's clock,
//! process data, state check and mailbox traffic travel together. Every datagram is handed back before `transfer`
//! returns, a lost one with the working counter [`LOST`], so none is left over to be taken for a later one.

use std::cell::Cell;
use std::ops::Range;
use std::pin::{Pin, pin};
use std::sync::{Mutex, PoisonError};
use std::task::{Context, Poll, Waker};
use std::time::{Duration, Instant};

use ethercrab::{MainDevice, MainDeviceConfig, PduRx, PduStorage, PduTx, Timeouts};
use link::{Capture, Link, MAX_FRAME};

pub type Master = &'static MainDevice<'static>;

pub const LOST: u16 = u16::MAX;
/// How many datagrams can be under way at once.
pub const SLOTS: usize = 16;

/// The Ethernet and EtherCAT headers.
const HEADERS: usize = 16;
const MIN_FRAME: usize = 60;
/// The first device sets this bit in the source address.
const REPLY_BIT: u8 = 0x02;
const MORE_FOLLOWS: u8 = 0x80;
/// Outside the cycle a frame is given this long.
const PATIENCE_NS: u64 = 100_000_000;
const IDLE_NS: u64 = 100_000;

thread_local! {
    static NOW_NS: Cell<u64> = const { Cell::new(0) };
}

/// The time of the link whose futures this thread is polling.
pub fn now() -> u64 {
    NOW_NS.get()
}

struct LinkTime;

impl embassy_time_driver::Driver for LinkTime {
    fn now(&self) -> u64 {
        now() / (1_000_000_000 / embassy_time_driver::TICK_HZ)
    }

    /// Every future is polled again in any case.
    fn schedule_wake(&self, _at: u64, _waker: &Waker) {}
}

embassy_time_driver::time_driver_impl!(static DRIVER: LinkTime = LinkTime);

pub fn poll<T>(future: Pin<&mut (impl Future<Output = T> + ?Sized)>) -> Option<T> {
    match future.poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(output) => Some(output),
        Poll::Pending => None,
    }
}

/// ethercrab's futures borrow its storage for good, so it is never freed, but serves one bus after another.
struct Stack {
    master: Master,
    tx: PduTx<'static>,
    rx: PduRx<'static>,
}

/// Goes back among the spares when it is dropped.
struct Borrowed(Option<Stack>);

static SPARE: Mutex<Vec<Stack>> = Mutex::new(Vec::new());

impl Stack {
    fn new() -> Stack {
        let storage = Box::leak(Box::new(PduStorage::<SLOTS, MAX_FRAME>::new()));
        let (tx, rx, pdu_loop) = storage.try_split().expect("new storage has not been split");
        let (long, wait_loop_delay) = (Duration::from_secs(3), Duration::from_nanos(IDLE_NS));
        let timeouts = Timeouts { pdu: long, eeprom: long, wait_loop_delay, ..Timeouts::default() };
        // `clocks::settle` does this, for only as long as it takes.
        let config = MainDeviceConfig { dc_static_sync_iterations: 0, ..MainDeviceConfig::default() };
        Stack { master: Box::leak(Box::new(MainDevice::new(pdu_loop, timeouts, config))), tx, rx }
    }
}

/// Where a datagram lies in the frame, and the index that ethercrab knows it by.
#[derive(Clone, Default)]
struct Packed {
    bytes: Range<usize>,
    index: u8,
}

/// Must be dropped after every future that uses its [`Master`].
pub struct Pump {
    pub link: Box<dyn Link>,
    pub master: Master,
    stack: Borrowed,
    sent: [u8; MAX_FRAME],
    reply: [u8; MAX_FRAME],
    packed: [Packed; SLOTS],
    count: usize,
    /// Stands in the datagrams' indices on the wire: ethercrab's own come round too soon to tell a very late reply.
    sequence: u16,
    /// The wall time spent inside the link, for whoever measures the controller's own.
    pub link_ns: u64,
    /// For start-up only, since it allocates.
    pub capture: Option<Capture>,
}

impl Pump {
    pub fn new(link: Box<dyn Link>) -> Pump {
        let stack = SPARE.lock().unwrap_or_else(PoisonError::into_inner).pop().unwrap_or_else(Stack::new);
        let (master, packed) = (stack.master, Default::default());
        Pump {
            link,
            master,
            stack: Borrowed(Some(stack)),
            sent: [0; _],
            reply: [0; _],
            packed,
            count: 0,
            sequence: 0,
            link_ns: 0,
            capture: None,
        }
    }

    /// Reads the link's clock, for the futures polled next.
    pub fn tick(&mut self) -> u64 {
        NOW_NS.set(self.link.now());
        now()
    }

    /// Sends every waiting datagram once, and waits for the reply until `deadline`.
    pub fn transfer(&mut self, deadline: u64) {
        self.drain(|pump| pump.round_trip(deadline));
    }

    /// Runs `future` to its end. It must deal with lost frames itself, as a second reading of a mailbox is not the same
    /// as the first.
    pub fn block_on<T>(&mut self, future: impl Future<Output = T>) -> T {
        let mut future = pin!(future);
        loop {
            let (now, mut idle) = (self.tick(), true);
            if let Some(output) = poll(future.as_mut()) {
                return output;
            }
            self.drain(|pump| {
                idle = false;
                pump.round_trip(pump.link.now() + PATIENCE_NS)
            });
            if idle {
                self.link.sleep_until(now + IDLE_NS);
            }
        }
    }

    fn drain(&mut self, mut carry: impl FnMut(&mut Pump) -> bool) {
        while let Some(frame) = self.stack.0.as_mut().and_then(|stack| stack.tx.next_sendable_frame()) {
            if self.length() + frame.len() - HEADERS > MAX_FRAME {
                self.flush(&mut carry);
            }
            let _ = frame.send_blocking(|bytes| {
                self.pack(bytes);
                Ok(bytes.len())
            });
        }
        if self.count > 0 {
            self.flush(&mut carry);
        }
    }

    fn length(&self) -> usize {
        self.packed[..self.count].last().map_or(HEADERS, |last| last.bytes.end)
    }

    fn pack(&mut self, frame: &[u8]) {
        let (headers, datagram) = frame.split_at(HEADERS);
        let bytes = self.length()..self.length() + datagram.len();
        match self.packed[..self.count].last() {
            Some(previous) => self.sent[previous.bytes.start + 7] |= MORE_FOLLOWS,
            None => self.sent[..HEADERS].copy_from_slice(headers),
        }
        self.sent[bytes.clone()].copy_from_slice(datagram);
        self.sent[bytes.start + 1] = self.sequence.to_le_bytes()[self.count % 2];
        self.packed[self.count] = Packed { bytes, index: datagram[1] };
        self.count += 1;
    }

    fn flush(&mut self, carry: &mut impl FnMut(&mut Pump) -> bool) {
        let length = self.length();
        set_length(&mut self.sent, length);
        self.sent[length..length.max(MIN_FRAME)].fill(0);
        let answered = carry(self);
        if !answered {
            self.reply[..length].copy_from_slice(&self.sent[..length]);
        }
        for slot in 0..std::mem::take(&mut self.count) {
            self.hand_back(self.packed[slot].clone(), answered);
        }
        self.sequence = self.sequence.wrapping_add(1);
    }

    fn round_trip(&mut self, deadline: u64) -> bool {
        let entered = Instant::now();
        let length = self.length();
        let sent_at = self.capture.as_ref().map(|_| self.link.now());
        self.link.send(&self.sent[..length.max(MIN_FRAME)]);
        let answered = loop {
            match self.link.receive(&mut self.reply, deadline) {
                Some(received) if received >= length && self.is_the_reply() => break true,
                // Stale replies are read out even past the deadline, but not for ever.
                Some(_) if self.link.now() < deadline + IDLE_NS => {}
                _ => break false,
            }
        };
        self.link_ns += entered.elapsed().as_nanos() as u64;
        if let Some((capture, sent_at)) = self.capture.as_mut().zip(sent_at) {
            capture.add(sent_at, &self.sent[..length]);
            if answered {
                capture.add(self.link.now(), &self.reply[..length]);
            }
        }
        answered
    }

    fn is_the_reply(&self) -> bool {
        let same = |at: usize| self.reply[at..at + 2] == self.sent[at..at + 2];
        let returned = self.reply[6] & REPLY_BIT != 0 && same(12) && same(14);
        returned
            && self.packed[..self.count].iter().all(|packed| same(packed.bytes.start) && same(packed.bytes.start + 6))
    }

    /// Gives the datagram its own headers again, over the end of the one before, which has been handed back already.
    fn hand_back(&mut self, Packed { bytes, index }: Packed, answered: bool) {
        let frame = &mut self.reply[bytes.start - HEADERS..bytes.end];
        let length = frame.len();
        frame[..HEADERS].copy_from_slice(&self.sent[..HEADERS]);
        frame[6] |= REPLY_BIT;
        set_length(frame, length);
        frame[HEADERS + 1] = index;
        frame[HEADERS + 7] &= !MORE_FOLLOWS;
        if !answered {
            frame[length - 2..].copy_from_slice(&LOST.to_le_bytes());
        }
        if let Some(stack) = &mut self.stack.0 {
            let _ = stack.rx.receive_frame(frame);
        }
    }
}

fn set_length(frame: &mut [u8], length: usize) {
    const DATAGRAMS: u16 = 0x1000;
    frame[HEADERS - 2..HEADERS].copy_from_slice(&(DATAGRAMS | (length - HEADERS) as u16).to_le_bytes());
}

impl Drop for Borrowed {
    fn drop(&mut self) {
        SPARE.lock().unwrap_or_else(PoisonError::into_inner).extend(self.0.take());
    }
}
