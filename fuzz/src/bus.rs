//! The simulated lathe behind a cable that tampers with its frames, all in this process.

use std::any::Any;
use std::ops::Range;
use std::sync::{Arc, LazyLock, Mutex};

use esi::Library;
use ethercat::bus::scan::{draft, scan};
use ethercat::bus::{Bus, Request, Value, explain};
use ethercat::drive::Object;
use link::{Link, MAX_FRAME};
use model::alarm::Faults;
use model::config::{Machine, MachineFile};
use model::signals::{Commanded, Power, Sensed};
use sim::link::SimLink;

static BENCH: LazyLock<Machine> =
    LazyLock::new(|| MachineFile { path: None, text: include_str!("../seeds/bench.toml").into() }.machine().unwrap());

const FPRD: u8 = 4;
const EEPROM_DATA: u16 = 0x0508;
const FIRST_MAILBOX: u16 = 0x1000;

/// What the cable tampers with.
#[derive(Clone, Copy, PartialEq)]
enum Prey {
    Requests,
    Replies,
    Mailboxes,
    Eeproms,
}

/// The bytes are a list of edits: how many pieces of prey to let pass, an offset, a count, and that many new bytes.
/// A count of 0 cuts a frame short at the offset.
struct Edits {
    rest: Vec<u8>,
    passed: usize,
}

impl Edits {
    /// Returns the length that is left.
    fn apply(&mut self, prey: &mut [u8]) -> usize {
        let mut length = prey.len();
        while let [pass, offset, count, new @ ..] = self.rest.as_slice()
            && self.passed >= pieces(*pass)
        {
            let (offset, count) = (usize::from(*offset) % prey.len(), usize::from(*count % 32).min(new.len()));
            prey[offset..].iter_mut().zip(&new[..count]).for_each(|(old, new)| *old = *new);
            length = if count == 0 { offset } else { length };
            self.rest.drain(..3 + count);
            self.passed = 0;
        }
        self.passed += 1;
        length
    }
}

/// Long strides reach the end of a start-up.
fn pieces(pass: u8) -> usize {
    if pass < 192 { pass.into() } else { usize::from(pass - 189) * 64 }
}

struct Cable {
    link: SimLink,
    prey: Prey,
    edits: Arc<Mutex<Edits>>,
}

impl Link for Cable {
    fn now(&self) -> u64 {
        self.link.now()
    }

    fn sleep_until(&mut self, deadline: u64) -> u64 {
        self.link.sleep_until(deadline)
    }

    fn send(&mut self, frame: &[u8]) {
        if self.prey != Prey::Requests {
            return self.link.send(frame);
        }
        let mut frame = frame.to_vec();
        let length = self.edits.lock().unwrap().apply(&mut frame);
        self.link.send(&frame[..length]);
    }

    fn receive(&mut self, frame: &mut [u8; MAX_FRAME], deadline: u64) -> Option<usize> {
        let (length, mut edits) = (self.link.receive(frame, deadline)?, self.edits.lock().unwrap());
        let registers = match self.prey {
            Prey::Requests => return Some(length),
            Prey::Replies => return Some(edits.apply(&mut frame[..length])),
            Prey::Mailboxes => FIRST_MAILBOX..u16::MAX,
            Prey::Eeproms => EEPROM_DATA..EEPROM_DATA + 1,
        };
        reads_of(&frame[..length], registers).into_iter().for_each(|data| _ = edits.apply(&mut frame[data]));
        Some(length)
    }

    fn transport(&mut self) -> &mut dyn Any {
        self.link.transport()
    }
}

/// Where a sound frame holds what was read from these registers.
fn reads_of(frame: &[u8], registers: Range<u16>) -> Vec<Range<usize>> {
    let word = |at: usize| u16::from_le_bytes([frame[at], frame[at + 1]]);
    let (mut at, mut reads) = (16, Vec::new());
    while at < 16 + usize::from(word(14) & 0x7FF) {
        let data = at + 10..at + 10 + usize::from(word(at + 6) & 0x7FF);
        if frame[at] == FPRD && registers.contains(&word(at + 4)) && !data.is_empty() {
            reads.push(data.clone());
        }
        at = data.end + 2;
    }
    reads
}

fn cable(prey: Prey, bytes: &[u8]) -> (Box<Cable>, Arc<Mutex<Edits>>) {
    let edits = Arc::new(Mutex::new(Edits { rest: bytes.to_vec(), passed: 0 }));
    (Box::new(Cable { link: SimLink::virtual_time(&BENCH).unwrap(), prey, edits: edits.clone() }), edits)
}

/// Starts the bus, switches the drives on, asks for objects, and resets after each fault.
fn operate(prey: Prey, from_the_start: bool, bytes: &[u8]) {
    let (cable, edits) = cable(prey, if from_the_start { bytes } else { &[] });
    let mut bus = match Bus::start(&BENCH, cable) {
        Ok(bus) => bus,
        Err(alarm) => return drop(alarm.render("alarm", false)),
    };
    if !from_the_start {
        *edits.lock().unwrap() = Edits { rest: bytes.to_vec(), passed: 0 };
    }
    let mut access = bus.take_access().unwrap();
    let long = Value::new(&[7; 200]).unwrap();
    let requests = [
        Request::read(0, Object::new(0x1008, 0)),
        Request::read(1, Object::new(0x6065, 0)),
        Request::write(1, Object::new(0x6065, 0), long),
        Request::ports(2),
    ];
    assert!(requests.into_iter().all(|request| access.send(request)));
    let (mut commanded, mut sensed, mut faults) = (Commanded::default(), Sensed::default(), Faults::default());
    commanded.servos.0.iter_mut().for_each(|demand| demand.power = Power::On);
    for _ in 0..100 {
        bus.wait();
        bus.exchange(&commanded, &mut sensed, &mut faults);
        assert!(sensed.servos.0.iter().all(|servo| servo.position.is_finite()));
        let refusal = access.receive().and_then(|reply| reply.map(|value| value.to_string()).err());
        for fault in faults.drain().chain(bus.notice()).chain(refusal) {
            explain(&BENCH, fault);
            bus.reset_faults();
        }
    }
}

pub fn frames(bytes: &[u8]) {
    let Some((choice, edits)) = bytes.split_first() else { return };
    operate(if choice & 6 == 6 { Prey::Requests } else { Prey::Replies }, choice & 1 == 1, edits);
}

pub fn mailbox(bytes: &[u8]) {
    match bytes {
        [choice, edits @ ..] if choice % 4 == 3 => list(Prey::Mailboxes, edits),
        [choice, edits @ ..] => operate(Prey::Mailboxes, choice % 4 == 2, edits),
        [] => {}
    }
}

pub fn eeprom(bytes: &[u8]) {
    match bytes {
        [choice, edits @ ..] if choice % 2 == 0 => list(Prey::Eeproms, edits),
        [_, edits @ ..] => operate(Prey::Eeproms, true, edits),
        [] => {}
    }
}

/// Whatever the devices say, a drafted machine file is TOML.
fn list(prey: Prey, bytes: &[u8]) {
    if let Ok(chain) = scan(cable(prey, bytes).0, &Library::default())
        && let Ok(text) = draft(&chain, &[])
    {
        assert!(text.parse::<toml::Table>().is_ok(), "{text}");
    }
}
