//! The CiA402 power state machine.

const FAULT_RESET: u16 = 0x0080;

/// Each state with its bits in the status word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Stage {
    #[default]
    NotReady = 0x00,
    Disabled = 0x40,
    Ready = 0x21,
    SwitchedOn = 0x23,
    Enabled = 0x27,
    QuickStop = 0x07,
    FaultReaction = 0x0F,
    Fault = 0x08,
}

enum Command {
    DisableVoltage,
    QuickStop,
    Shutdown,
    SwitchOn,
    Enable,
}

impl Command {
    fn of(control: u16) -> Command {
        match control {
            _ if control & 0x02 == 0 => Command::DisableVoltage,
            _ if control & 0x04 == 0 => Command::QuickStop,
            _ if control & 0x01 == 0 => Command::Shutdown,
            _ if control & 0x08 == 0 => Command::SwitchOn,
            _ => Command::Enable,
        }
    }
}

/// What the state machine goes by, beside the control word.
pub struct Conditions {
    pub seconds: f64,
    /// From the order to enable until the power stage holds the motor.
    pub enabling_time: f64,
    pub standing: bool,
    pub mains: bool,
    /// By 0x605A, the drive stays powered after a quick stop.
    pub holds_after_quick_stop: bool,
}

#[derive(Default)]
pub struct Power {
    pub stage: Stage,
    pub error_code: u16,
    /// The cause of the fault is still there.
    pub cause_remains: bool,
    last_control: u16,
    enabling: f64,
}

impl Power {
    pub fn is_powered(&self) -> bool {
        matches!(self.stage, Stage::Enabled | Stage::QuickStop | Stage::FaultReaction)
    }

    /// The first fault is the one reported. One that leaves the power stage working lets the drive `brake` first.
    pub fn trip(&mut self, code: u16, brake: bool) {
        if !matches!(self.stage, Stage::Fault | Stage::FaultReaction) {
            self.error_code = code;
        }
        self.stage = if brake && self.is_powered() { Stage::FaultReaction } else { Stage::Fault };
    }

    /// Makes at most one transition.
    pub fn update(&mut self, control: u16, now: &Conditions) {
        let reset = control & !std::mem::replace(&mut self.last_control, control) & FAULT_RESET != 0;
        let command = Command::of(control);
        let enabling = matches!((self.stage, &command), (Stage::SwitchedOn, Command::Enable));
        self.enabling = if enabling { self.enabling + now.seconds } else { 0.0 };
        self.stage = match (self.stage, command) {
            (Stage::NotReady, _) => Stage::Disabled,
            (Stage::FaultReaction, _) if now.standing => Stage::Fault,
            (Stage::Fault, _) if reset && !self.cause_remains => {
                self.error_code = 0;
                Stage::Disabled
            }
            (Stage::Fault | Stage::FaultReaction, _) => self.stage,
            // Every other command is defined with the reset bit low.
            _ if control & FAULT_RESET != 0 => self.stage,
            (_, Command::DisableVoltage) | (Stage::Ready | Stage::SwitchedOn, Command::QuickStop) => Stage::Disabled,
            (Stage::QuickStop, Command::Enable) if now.holds_after_quick_stop => Stage::Enabled,
            (Stage::QuickStop, _) if now.standing && !now.holds_after_quick_stop => Stage::Disabled,
            (Stage::QuickStop, _) | (Stage::Enabled, Command::QuickStop) => Stage::QuickStop,
            (_, Command::Shutdown) => Stage::Ready,
            (Stage::Disabled, _) => Stage::Disabled,
            _ if !now.mains => Stage::Ready,
            (Stage::SwitchedOn, Command::Enable) if self.enabling >= now.enabling_time - 0.0005 => Stage::Enabled,
            (Stage::Enabled, Command::Enable) => Stage::Enabled,
            _ => Stage::SwitchedOn,
        };
    }
}
