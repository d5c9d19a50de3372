//! The CiA402 power state machine, from the controller's side.

use model::signals::Power;

const DISABLE_VOLTAGE: u16 = 0x00;
const QUICK_STOP: u16 = 0x02;
const SHUT_DOWN: u16 = 0x06;
const SWITCH_ON: u16 = 0x07;
pub const ENABLE_OPERATION: u16 = 0x0F;
const FAULT_RESET: u16 = 0x80;

/// Seconds. Charging the DC link and releasing a brake can take a few.
const SWITCH_ON_TIME: f64 = 5.0;
const RESET_TIME: f64 = 0.5;
/// A drive resets on the rising edge, and some look at the control word only every few ms.
const RESET_PULSE: f64 = 0.02;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum State {
    #[default]
    NotReady,
    SwitchOnDisabled,
    ReadyToSwitchOn,
    SwitchedOn,
    OperationEnabled,
    QuickStopActive,
    FaultReaction,
    Fault,
}

impl State {
    pub fn of(status: u16) -> State {
        match (status & 0x4F, status & 0x20 != 0) {
            (0x40, _) => State::SwitchOnDisabled,
            (0x01, true) => State::ReadyToSwitchOn,
            (0x03, true) => State::SwitchedOn,
            (0x07, true) => State::OperationEnabled,
            (0x07, false) => State::QuickStopActive,
            (0x0F, _) => State::FaultReaction,
            (bits, _) if bits & 0x08 != 0 => State::Fault,
            _ => State::NotReady,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            State::NotReady => "not ready to switch on",
            State::SwitchOnDisabled => "switch on disabled",
            State::ReadyToSwitchOn => "ready to switch on",
            State::SwitchedOn => "switched on",
            State::OperationEnabled => "operation enabled",
            State::QuickStopActive => "quick stop active",
            State::FaultReaction => "fault reaction active",
            State::Fault => "fault",
        }
    }

    pub fn is_fault(self) -> bool {
        matches!(self, State::Fault | State::FaultReaction)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trouble {
    Fault,
    DroppedOut,
    NotReady,
}

/// Once halted, by a trouble or from outside, the drive is stopped and stays off until [`Sequencer::reset`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Sequencer {
    pub state: State,
    pub halted: bool,
    control: u16,
    /// Seconds left in which to clear a fault.
    resetting: f64,
    switching_on_for: f64,
}

impl Sequencer {
    pub fn reset(&mut self) {
        (self.halted, self.resetting, self.switching_on_for) = (false, RESET_TIME, 0.0);
    }

    pub fn is_ready(&self) -> bool {
        !self.halted && !self.state.is_fault()
    }

    /// The drive is on, and was told to stay on.
    pub fn is_following(&self) -> bool {
        self.state == State::OperationEnabled && self.control == ENABLE_OPERATION && !self.halted
    }

    /// Takes the drive's state, `seconds` after the last. A trouble is told once.
    pub fn observe(&mut self, state: State, seconds: f64) -> Option<Trouble> {
        let was_following = self.is_following();
        self.state = state;
        self.resetting = if state.is_fault() { (self.resetting - seconds).max(0.0) } else { 0.0 };
        let trouble = match state {
            _ if self.halted || self.resetting > 0.0 => None,
            State::Fault | State::FaultReaction => Some(Trouble::Fault),
            State::OperationEnabled => None,
            _ if was_following => Some(Trouble::DroppedOut),
            _ => (self.switching_on_for > SWITCH_ON_TIME).then_some(Trouble::NotReady),
        };
        self.halted |= trouble.is_some();
        trouble
    }

    /// The control word for this cycle. A drive that is already on does not need `may_enable`.
    pub fn control(&mut self, power: Power, may_enable: bool, moving: bool, seconds: f64) -> u16 {
        let power = match power {
            _ if self.halted => Power::QuickStop,
            Power::On if !may_enable && !self.is_following() => Power::Off,
            asked => asked,
        };
        let switching_on =
            power == Power::On && !matches!(self.state, State::OperationEnabled | State::QuickStopActive);
        self.switching_on_for = if switching_on { self.switching_on_for + seconds } else { 0.0 };
        self.control = match (self.state, power) {
            (State::Fault, _) if (self.resetting / RESET_PULSE) as u32 % 2 == 1 => FAULT_RESET,
            // Taking the voltage away would leave the motor to coast.
            (State::QuickStopActive, _) if moving => QUICK_STOP,
            (State::OperationEnabled, Power::QuickStop) => QUICK_STOP,
            (State::OperationEnabled, Power::Off) if self.control == QUICK_STOP => QUICK_STOP,
            (State::OperationEnabled, Power::Off) | (State::ReadyToSwitchOn, Power::On) => SWITCH_ON,
            (State::SwitchOnDisabled, Power::On) => SHUT_DOWN,
            // A stop that is on its way to the drive runs its course first.
            (State::OperationEnabled, Power::On) if self.control != ENABLE_OPERATION => self.control,
            (State::SwitchedOn | State::OperationEnabled, Power::On) => ENABLE_OPERATION,
            _ => DISABLE_VOLTAGE,
        };
        self.control
    }

    /// For an output that has no status word: the state is whatever the last control word asked for.
    pub fn obey(&mut self) {
        self.state = match self.control {
            SHUT_DOWN => State::ReadyToSwitchOn,
            SWITCH_ON => State::SwitchedOn,
            ENABLE_OPERATION => State::OperationEnabled,
            _ => State::SwitchOnDisabled,
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn step(sequencer: &mut Sequencer, status: u16, power: Power, moving: bool) -> (Option<Trouble>, u16) {
        (sequencer.observe(State::of(status), 0.001), sequencer.control(power, true, moving, 0.001))
    }

    fn switched_on() -> Sequencer {
        let mut sequencer = Sequencer::default();
        for (status, control) in [(0x0250, 0x06), (0x0231, 0x07), (0x0233, 0x0F), (0x1637, 0x0F)] {
            assert_eq!(step(&mut sequencer, status, Power::On, false), (None, control));
        }
        sequencer
    }

    #[test]
    fn a_quick_stop_keeps_its_voltage_until_the_motor_stands() {
        let mut sequencer = switched_on();
        assert_eq!(step(&mut sequencer, 0x0237, Power::QuickStop, true), (None, 0x02));
        assert_eq!(step(&mut sequencer, 0x0237, Power::Off, true), (None, 0x02));
        assert_eq!(step(&mut sequencer, 0x0217, Power::On, true), (None, 0x02));
        assert_eq!(step(&mut sequencer, 0x0217, Power::Off, false), (None, 0x00));
    }

    #[test]
    fn a_drive_that_drops_out_is_not_switched_on_again_before_a_reset() {
        let mut sequencer = switched_on();
        assert_eq!(step(&mut sequencer, 0x0240, Power::On, true), (Some(Trouble::DroppedOut), 0));
        assert_eq!(step(&mut sequencer, 0x0250, Power::On, false), (None, 0));
        sequencer.reset();
        assert_eq!(step(&mut sequencer, 0x0250, Power::On, false), (None, 0x06));
    }

    #[test]
    fn a_drive_that_never_switches_on_is_reported_once() {
        let mut sequencer = Sequencer::default();
        let troubles: Vec<_> = (0..20_000).filter_map(|_| step(&mut sequencer, 0x0221, Power::On, false).0).collect();
        assert_eq!(troubles, [Trouble::NotReady]);
    }
}
