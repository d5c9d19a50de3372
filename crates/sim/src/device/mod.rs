//! One EtherCAT device: a controller chip, the firmware behind it, and the application that the firmware runs.
//!
//! Every time is the PC's, in ns since power-on.

mod clock;
mod controller;
pub mod description;
mod dictionary;
pub mod eeprom;
mod information;
mod mailbox;
mod manners;
mod mapping;
mod memory;
mod registers;
mod sdo;
mod states;
mod whole;

pub use clock::Crystal;
use controller::Chip;
pub use controller::{Controller, Passage};
use description::{Description, Socket, Sync0};
pub use dictionary::{Dictionary, Slot, is_layout, number};
pub use mailbox::MIN_LENGTH as MIN_MAILBOX;
use mailbox::Mailbox;
pub use manners::Manners;
pub use mapping::{Field, Image};
pub use memory::{Memory, copy_bits};
pub use registers::CHANNELS;
use registers::{AL_STATUS, FORWARDED_ERRORS, RECEIVE_ERRORS, WATCHDOG_COUNTER, WATCHDOG_STATUS};
use states::{Refusal, State};

use super::Counters;
use super::application::{Application, Pins, Tick, World};

/// The firmware's own cycle, while there is no SYNC0.
const FREE_RUN_NS: u64 = 1_000_000;
/// The longest wait for a pulse before the firmware runs free.
const PULSE_PATIENCE_NS: u64 = 5_000_000;
/// How long the firmware takes to notice a mailbox.
const MAILBOX_LATENCY_NS: u64 = 200_000;
/// A missed set-point counts 3 and a good one takes 1 off (ETG.1020), so this rides through 4 in a row.
pub const SYNC_ERROR_LIMIT: u64 = 12;

pub struct Device {
    description: Description,
    manners: Manners,
    pub controller: Controller,
    pub application: Application,
    pub pins: Pins,
    pub counters: Counters,
    objects: Dictionary,
    image: Image,
    mailbox: Option<Mailbox>,
    mailbox_due: Option<u64>,
    state: State,
    refusal: Option<Refusal>,
    op_deadline: Option<u64>,
    /// When the firmware is up, and when it will act on the request for a state.
    booted_at: u64,
    change_due: Option<u64>,
    pulsing_since: u64,
    /// Object 0x1C32:06: how long before a pulse its outputs must have arrived.
    copy_time: Slot,
    /// When outputs last arrived, and how often they have since the last tick.
    outputs_at: Option<u64>,
    arrivals: u32,
    ticked_at: u64,
    /// The last tick was a SYNC0 pulse.
    pulsing: bool,
    sync_errors: u64,
    sync_error_limit: Slot,
}

impl Device {
    pub fn new(
        description: Description,
        crystal: Crystal,
        manners: Manners,
        application: impl FnOnce(&mut Dictionary) -> Application,
    ) -> Device {
        let mut objects = Dictionary::new(&description);
        let image = description.eeprom.clone().unwrap_or_else(|| eeprom::image(&description));
        let small = manners.small_terminals && description.emulated && description.sockets[0] == Socket::Terminal;
        let chip = Chip {
            fmmus: if small { 3 } else { CHANNELS },
            sync_managers: if small { 4 } else { CHANNELS },
            system_time: !small || description.sync0 != Sync0::Unsupported,
            lrw: !(description.without_lrw || manners.ignores_lrw),
            eeprom_ns: manners.eeprom_ns,
        };
        let mut device = Device {
            controller: Controller::new(image, crystal, chip),
            manners,
            booted_at: 0,
            change_due: None,
            pulsing_since: 0,
            copy_time: objects.slot((0x1C32, 6)),
            application: application(&mut objects),
            pins: Pins::default(),
            counters: Counters::default(),
            image: Image::new(),
            mailbox: Mailbox::new(&description, objects.largest_object()),
            mailbox_due: None,
            state: State::Init,
            refusal: None,
            op_deadline: None,
            outputs_at: None,
            arrivals: 0,
            ticked_at: 0,
            pulsing: false,
            sync_errors: 0,
            sync_error_limit: objects.slot((0x10F1, 2)),
            objects,
            description,
        };
        device.objects.store();
        device
    }

    pub fn power_on(&mut self, now: u64, world: &World) {
        self.controller.power_on(now);
        self.objects.power_on();
        self.application.power_on(world, &self.objects);
        (self.op_deadline, self.change_due, self.pulsing) = (None, None, false);
        self.booted_at = now + if self.application.is_drive() { self.manners.boot_ns } else { 0 };
        self.enter(State::Init, None);
    }

    pub fn sockets(&self) -> [Socket; 4] {
        self.description.sockets
    }

    /// A chip with no firmware drives its outputs in any state, for as long as its watchdog is fed.
    fn is_operational(&self, now: u64) -> bool {
        match self.description.emulated {
            true => self.outputs_at.is_some() && !self.is_starved(now),
            false => self.state == State::Op,
        }
    }

    /// Runs every SYNC0 pulse, or free-running cycle, up to `now`.
    pub fn advance(&mut self, now: u64, world: &mut World) {
        loop {
            let pulse = self.controller.clock.pulse_due().filter(|due| *due <= self.ticked_at + PULSE_PATIENCE_NS);
            let at = pulse.map_or(self.ticked_at + FREE_RUN_NS, |due| due.max(self.ticked_at));
            if at > now {
                break;
            }
            let regular = self.pulsing && pulse.is_some();
            let ns = if regular { self.controller.clock.period.into() } else { at - self.ticked_at };
            // Outputs that come too close to a pulse wait for the next.
            let late = regular && self.outputs_at.is_some_and(|came| came + self.objects.get(self.copy_time) > at);
            let waiting = if late { std::mem::take(&mut self.arrivals) } else { 0 };
            self.supervise(at, pulse.is_some());
            self.ticked_at = at;
            // Outside OP a terminal needs no frame to switch its outputs off.
            if self.pulsing || self.application.is_drive() || !self.is_operational(at) {
                self.tick(at, ns as f64 * 1e-9, waiting == 0, world);
            }
            self.arrivals += waiting;
        }
        self.heed_request(now);
        self.serve_mailbox(now);
    }

    /// Without SYNC0, a terminal samples its inputs as a frame arrives.
    pub fn before_frame(&mut self, now: u64, world: &mut World) {
        if !self.pulsing && !self.application.is_drive() {
            self.tick(now, 0.0, true, world);
        }
    }

    /// The firmware notices what a frame has done.
    pub fn after_frame(&mut self, now: u64, world: &mut World) {
        if std::mem::take(&mut self.controller.memory.completed) != 0 {
            self.outputs_at = Some(now);
            self.arrivals = self.arrivals.saturating_add(1);
            self.counters.phase_ns = now - self.ticked_at;
            self.controller.memory.bytes[WATCHDOG_STATUS] = 1;
            self.before_frame(now, world);
        }
        // A request that comes while the firmware boots is lost.
        if std::mem::take(&mut self.controller.state_requested) && now >= self.booted_at {
            self.change_due.get_or_insert(now + if self.description.emulated { 0 } else { self.manners.change_ns });
        }
        self.heed_request(now);
        self.serve_mailbox(now);
    }

    fn heed_request(&mut self, now: u64) {
        if now < self.booted_at {
            self.controller.memory.bytes[AL_STATUS] = 0;
        } else if self.controller.memory.bytes[AL_STATUS] == 0 && !self.description.emulated {
            self.enter(State::Init, None);
        }
        if self.change_due.take_if(|due| *due <= now).is_some() {
            self.change_state(now);
            // Inputs are valid as soon as SAFE-OP is reported.
            self.give_inputs();
        }
    }

    pub fn send_emergency(&mut self, code: u16) {
        if let Some(mailbox) = &mut self.mailbox {
            mailbox.queue_emergency(code);
            self.controller.mailbox_touched = true;
        }
    }

    /// Counts a damaged frame at a port. Only the first device that sees the damage counts it as its own.
    pub fn count_damage(&mut self, port: usize, first: bool) {
        let memory = &mut self.controller.memory;
        if first {
            memory.count(RECEIVE_ERRORS + 2 * port);
            memory.count(RECEIVE_ERRORS + 2 * port + 1);
        } else {
            memory.count(FORWARDED_ERRORS + port);
        }
    }

    fn is_starved(&self, now: u64) -> bool {
        let late = self.outputs_at.zip(self.controller.watchdog_ns()).is_some_and(|(at, limit)| now > at + limit);
        late && (self.description.emulated || self.controller.memory.buffers.iter().any(memory::Buffer::feeds_watchdog))
    }

    /// Leaves OP when the outputs or the pulses fail.
    fn supervise(&mut self, now: u64, pulse: bool) {
        let was_pulsing = std::mem::replace(&mut self.pulsing, pulse);
        if pulse {
            self.controller.clock.pulse();
        }
        if !was_pulsing {
            self.pulsing_since = now;
        }
        if self.description.emulated {
            return;
        } else if self.state != State::Op {
            return self.pursue_op(now);
        }
        if self.is_starved(now) {
            self.controller.memory.bytes[WATCHDOG_STATUS] = 0;
            self.controller.memory.count(WATCHDOG_COUNTER);
            self.enter(State::SafeOp, Some(Refusal::Watchdog));
        } else if was_pulsing && !pulse {
            self.enter(State::SafeOp, Some(Refusal::Sync0Stopped));
        } else if pulse && !self.image.outputs.is_empty() {
            self.count_set_points();
        }
    }

    fn count_set_points(&mut self) {
        let missed = self.arrivals == 0;
        self.counters.sync_pulses += 1;
        self.counters.missed += u64::from(missed);
        self.counters.doubled += u64::from(self.arrivals.saturating_sub(1));
        self.sync_errors = if missed { self.sync_errors + 3 } else { self.sync_errors.saturating_sub(1) };
        let limit = self.objects.get_or(self.sync_error_limit, SYNC_ERROR_LIMIT);
        if self.application.is_drive() && limit > 0 && self.sync_errors > limit {
            self.enter(State::SafeOp, Some(Refusal::Synchronisation));
        }
    }

    fn tick(&mut self, at: u64, seconds: f64, outputs_in_time: bool, world: &mut World) {
        let operational = self.is_operational(at);
        let tick = Tick { at, seconds, operational, arrivals: std::mem::take(&mut self.arrivals) };
        let memory = &mut self.controller.memory;
        if outputs_in_time {
            self.application.take_outputs(operational, &self.image, memory, &mut self.objects, &mut self.pins);
        }
        let emergency = self.application.tick(tick, &mut self.objects, &mut self.pins, world);
        self.give_inputs();
        if let Some(code) = emergency {
            self.send_emergency(code);
        }
    }

    fn give_inputs(&mut self) {
        if self.state >= State::SafeOp {
            self.application.give_inputs(&self.image, &self.objects, &self.pins, &mut self.controller.memory);
        }
    }

    fn serve_mailbox(&mut self, now: u64) {
        if std::mem::take(&mut self.controller.mailbox_touched) {
            self.mailbox_due.get_or_insert(now + MAILBOX_LATENCY_NS);
        }
        let due = self.mailbox_due.take_if(|due| *due <= now).is_some() && self.state > State::Init;
        let Some(mailbox) = self.mailbox.as_mut().filter(|_| due) else { return };
        let configurable = self.state == State::PreOp;
        let mut target = sdo::Target { device: &self.description, objects: &mut self.objects, configurable };
        mailbox.serve(&mut self.controller.memory, &mut target);
    }
}
