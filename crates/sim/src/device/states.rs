//! The EtherCAT state machine, and the reasons for which a device refuses a state or leaves one.

use super::Device;
use super::description::{Role, Sync0};
use super::registers::{AL_CODE, AL_CONTROL, AL_STATUS, SYNC0_PERIOD};

const ERROR: u8 = 0x10;
/// How long a request for OP waits for outputs and SYNC0.
const OP_TIMEOUT_NS: u64 = 3_000_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum State {
    Init = 1,
    PreOp = 2,
    SafeOp = 4,
    Op = 8,
}

/// AL status codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    DeviceSetUp = 0x0003,
    InvalidChange = 0x0011,
    UnknownState = 0x0012,
    NoBootstrap = 0x0013,
    Mailbox = 0x0016,
    Synchronisation = 0x001A,
    Watchdog = 0x001B,
    OutputBuffer = 0x001D,
    InputBuffer = 0x001E,
    InputMapping = 0x0024,
    OutputMapping = 0x0025,
    Sync0Stopped = 0x002C,
    NoSync0 = 0x002D,
    ClockSetUp = 0x0030,
    CycleTime = 0x0035,
}

fn require(holds: bool, refusal: Refusal) -> Result<(), Refusal> {
    if holds { Ok(()) } else { Err(refusal) }
}

impl Device {
    /// Acts on what the master has written to AL control.
    pub(super) fn change_state(&mut self, now: u64) {
        let control = self.controller.memory.bytes[AL_CONTROL];
        let (wanted, acknowledged) = (control & 0x0F, control & ERROR != 0);
        if self.description.emulated {
            return self.echo(control);
        }
        // An error stands until it is acknowledged, but it never bars the way down.
        if self.refusal.is_some() && !acknowledged && wanted >= self.state as u8 && wanted != State::Init as u8 {
            return;
        }
        let standing = self.refusal.filter(|_| !acknowledged && wanted != State::Init as u8);
        self.op_deadline = None;
        match self.permit(wanted, now) {
            Ok(state) => self.enter(state, standing),
            Err(refusal) => self.enter(self.state.min(State::SafeOp), Some(refusal)),
        }
    }

    /// The chip copies the whole request and checks nothing, so an acknowledgement lands on the error flag.
    fn echo(&mut self, control: u8) {
        let memory = &mut self.controller.memory;
        memory.bytes[AL_STATUS] = control & 0x1F;
        // Its pins are wired to its memory, whatever the state and the sync managers.
        self.image.wire_up(&self.description, &self.objects);
        self.state = State::Op;
    }

    fn permit(&mut self, wanted: u8, now: u64) -> Result<State, Refusal> {
        let states = [State::Init, State::PreOp, State::SafeOp, State::Op];
        match (self.state, states.into_iter().find(|state| *state as u8 == wanted)) {
            (State::Init, None) if wanted == 3 => Err(Refusal::NoBootstrap),
            (_, None) => Err(if wanted == 3 { Refusal::InvalidChange } else { Refusal::UnknownState }),
            (present, Some(state)) if state <= present => Ok(state),
            (State::Init, Some(State::PreOp)) => self.check_mailboxes().map(|()| State::PreOp),
            (State::PreOp, Some(State::SafeOp)) => self.check_process_data().map(|()| State::SafeOp),
            (State::SafeOp, Some(State::Op)) => {
                require(
                    !self.must_lock() || now >= self.pulsing_since + self.manners.lock_ns,
                    Refusal::Synchronisation,
                )?;
                self.op_deadline = Some(now + OP_TIMEOUT_NS);
                Ok(State::SafeOp)
            }
            _ => Err(Refusal::InvalidChange),
        }
    }

    fn must_lock(&self) -> bool {
        self.manners.lock_ns > 0 && self.controller.sync0_activated()
    }

    fn check_mailboxes(&self) -> Result<(), Refusal> {
        let managers = self.description.sync_managers.iter().zip(&self.controller.memory.buffers);
        managers.filter(|(it, _)| matches!(it.role, Role::Requests | Role::Replies)).try_for_each(|(wanted, buffer)| {
            let place =
                buffer.bytes.start == usize::from(wanted.start) && buffer.bytes.len() == usize::from(wanted.length);
            require(buffer.enabled && place && buffer.control & 0x0F == wanted.control & 0x0F, Refusal::Mailbox)
        })
    }

    fn check_process_data(&mut self) -> Result<(), Refusal> {
        self.image.lay_out(&self.description, &self.objects, &self.controller.memory)?;
        require(self.description.start_up.iter().all(|it| self.objects.was_downloaded(*it)), Refusal::DeviceSetUp)?;
        let synchronous = self.controller.sync0_activated();
        let barred = if synchronous { Sync0::Unsupported } else { Sync0::Required };
        require(self.description.sync0 != barred, Refusal::ClockSetUp)?;
        let period = self.controller.memory.long(SYNC0_PERIOD);
        if synchronous {
            let shortest = self.objects.value((0x1C32, 5)).max(250_000) as u32;
            let offered =
                (shortest..=4_000_000).contains(&period) && period.is_multiple_of(self.manners.period_step_ns);
            require(offered, Refusal::CycleTime)?;
            require(self.pulsing || !self.must_lock(), Refusal::NoSync0)?;
            let interpolation = self.interpolation_ns().unwrap_or(period.into());
            require((interpolation - f64::from(period)).abs() < 0.5, Refusal::CycleTime)?;
        }
        for parameters in [0x1C32, 0x1C33] {
            self.objects.set_value((parameters, 1), if synchronous { 2 } else { 1 });
            self.objects.set_value((parameters, 2), period.into());
        }
        Ok(())
    }

    /// Object 0x60C2, where a drive has it and it is set.
    fn interpolation_ns(&self) -> Option<f64> {
        let (value, power) = (self.objects.value((0x60C2, 1)), self.objects.value((0x60C2, 2)) as i8);
        (value != 0).then(|| value as f64 * 10_f64.powi(i32::from(power) + 9))
    }

    /// Grants a waiting request for OP once outputs and SYNC0 have been seen, or gives up.
    pub(super) fn pursue_op(&mut self, now: u64) {
        let Some(deadline) = self.op_deadline else { return };
        let fed = self.image.outputs.is_empty() || self.outputs_at.is_some() && !self.is_starved(now);
        let outcome = require(fed, Refusal::Watchdog)
            .and(require(self.pulsing || !self.controller.sync0_activated(), Refusal::NoSync0));
        if outcome.is_ok() || now >= deadline {
            self.op_deadline = None;
            self.enter(if outcome.is_ok() { State::Op } else { State::SafeOp }, outcome.err());
        }
    }

    pub(super) fn enter(&mut self, state: State, refusal: Option<Refusal>) {
        (self.state, self.refusal, self.sync_errors) = (state, refusal, 0);
        let memory = &mut self.controller.memory;
        memory.put(AL_STATUS, &[state as u8 | if refusal.is_some() { ERROR } else { 0 }]);
        memory.put(AL_CODE, &refusal.map_or(0, |refusal| refusal as u16).to_le_bytes());
        if state < State::SafeOp || refusal.is_some() {
            self.outputs_at = None;
        }
        // A terminal has no firmware to shut its buffers.
        let Some(mailbox) = &mut self.mailbox else { return };
        if state == State::Init {
            mailbox.close(memory);
        }
        for (number, manager) in self.description.process_managers() {
            memory.buffers[number].locked = state < State::SafeOp || refusal.is_some() && manager.role == Role::Outputs;
        }
        self.controller.mailbox_touched = true;
    }
}
