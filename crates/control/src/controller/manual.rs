//! Moving the machine by hand: jog, step, handwheel, homing, and the spindle and device keys.

use cycle::Order;
use logic::{Key, Severity};
use model::alarm::catalogue::operation::HOMING_LOST;
use model::alarm::catalogue::operation::{AXIS_NOT_FITTED, KEY_REFUSED, NO_PROGRAM_HOME};
use model::command::Rotation;
use model::geometry::PerAxis;
use model::geometry::{Axis, Spindle};
use motion::Request;
use protocol::{Device, Direction, Mode, RunState, Switch, Turning};
use std::collections::VecDeque;

use super::{Controller, Refusal, refuse, require};

const MANUAL_MODES: [Mode; 5] = [Mode::Jog, Mode::Step, Mode::Handwheel, Mode::Home, Mode::ProgramHome];
/// One turn of a wheel.
const MOST_CLICKS: u32 = 100;

#[derive(Default)]
pub(super) struct Manual {
    /// The axes still to be homed, in turn.
    homing: VecDeque<Axis>,
    /// The axes that were homed when the machine was last ready.
    was_homed: PerAxis<bool>,
    /// The spindles whose keys were pressed during the pause.
    stopped_by_hand: [bool; Spindle::COUNT],
}

impl Manual {
    pub fn has_axes_to_home(&self) -> bool {
        !self.homing.is_empty()
    }

    pub fn stop_homing(&mut self) {
        self.homing.clear();
    }

    pub fn has_worked(&self, spindle: Spindle) -> bool {
        self.stopped_by_hand[spindle as usize]
    }

    pub fn end_pause(&mut self) {
        self.stopped_by_hand = Default::default();
    }
}

impl Controller {
    pub(super) fn require_fitted(&self, axis: Axis) -> Result<(), Refusal> {
        if self.machine().axes.contains_key(&axis) {
            Ok(())
        } else {
            Err(AXIS_NOT_FITTED.raise(axis.to_string()).into())
        }
    }

    fn require_manual(&self) -> Result<(), Refusal> {
        self.require_mode(&MANUAL_MODES, "jog, step, handwheel or home")?;
        self.require_not_running()
    }

    fn move_by_hand(&mut self, axis: Axis, mode: Mode, name: &str, request: Request) -> Result<(), Refusal> {
        self.require_mode(&[mode], name)?;
        self.require_fitted(axis)?;
        self.require_not_running()?;
        self.ask(Order::Motion(request))
    }

    pub(super) fn jog(&mut self, axis: Axis, direction: Direction, rapid: bool) -> Result<(), Refusal> {
        self.move_by_hand(axis, Mode::Jog, "jog", Request::Jog { axis, positive: direction == Direction::Plus, rapid })
    }

    pub(super) fn jog_stop(&mut self) -> Result<(), Refusal> {
        self.manual.homing.clear();
        self.ask(Order::Motion(Request::JogStop))
    }

    /// An increment is what the readout changes by, so X travels half of it on a lathe.
    pub(super) fn step(&mut self, axis: Axis, direction: Direction) -> Result<(), Refusal> {
        let sign = if direction == Direction::Plus { 1.0 } else { -1.0 };
        let distance = sign * self.panel.increment() / self.scale(axis);
        self.move_by_hand(axis, Mode::Step, "step", Request::Step { axis, distance })
    }

    pub(super) fn turn_handwheel(&mut self, clicks: i32) -> Result<(), Refusal> {
        require(clicks.unsigned_abs() <= MOST_CLICKS, &format!("At most {MOST_CLICKS} clicks at a time."))?;
        if !(self.panel.is_on(Switch::HandwheelTrial) && self.state() == RunState::Running) {
            self.require_mode(&[Mode::Handwheel], "handwheel")?;
            require(self.handwheel().is_some(), "Choose the axis for the handwheel first.")?;
            self.require_not_running()?;
        }
        self.ask(Order::Motion(Request::Clicks(clicks)))
    }

    /// X goes first, which takes the tool off the work.
    pub(super) fn home(&mut self, axis: Option<Axis>) -> Result<(), Refusal> {
        self.require_mode(&[Mode::Home, Mode::ProgramHome], "home")?;
        self.require_not_running()?;
        self.require_no_program()?;
        if let Some(axis) = axis {
            self.require_fitted(axis)?;
            return self.start_homing(axis);
        }
        let own_drives = self.machine().axes.iter().filter(|(_, settings)| settings.spindle.is_none());
        self.manual.homing = own_drives.map(|(axis, _)| *axis).collect();
        let first = self.manual.homing.pop_front();
        first.map_or(Ok(()), |axis| self.start_homing(axis))
    }

    pub(super) fn forget_home(&mut self, axis: Axis) -> Result<(), Refusal> {
        self.require_mode(&[Mode::Home], "home")?;
        self.require_no_program()?;
        self.ask(Order::Motion(Request::ForgetHome(axis)))?;
        self.manual.was_homed[axis] = false;
        Ok(self.store.state.update(|state| state.zeros(self.setup.is_simulated()).retain(|known, _| *known != axis))?)
    }

    fn start_homing(&mut self, axis: Axis) -> Result<(), Refusal> {
        let request = match (self.panel.mode(), self.executive.modes().frame.program_zero) {
            (Mode::ProgramHome, Some(zero)) => Ok(Request::MoveTo { axis, position: zero[axis] }),
            (Mode::ProgramHome, None) => Err(NO_PROGRAM_HOME.raise("").into()),
            _ => Ok(Request::Home(axis)),
        };
        request.and_then(|request| self.ask(Order::Motion(request))).inspect_err(|_| self.manual.homing.clear())
    }

    pub(super) fn watch_homing(&mut self) {
        let Some(machinery) = &self.machinery else { return };
        let motion = &machinery.snapshot().motion;
        if self.executive.state() != RunState::Ready || motion.homed == self.manual.was_homed {
            return;
        }
        let before = std::mem::replace(&mut self.manual.was_homed, motion.homed);
        let lost: Vec<String> =
            Axis::ALL.iter().filter(|axis| before[**axis] && !motion.homed[**axis]).map(Axis::to_string).collect();
        // Searching for home forgets the old one on purpose.
        if !lost.is_empty() && !motion.manual {
            self.note(&HOMING_LOST.raise(lost.join(", ")), Severity::Warning);
        }
    }

    pub(super) fn home_next_axis(&mut self) {
        let Some(machinery) = self.machinery.as_ref().filter(|_| !self.manual.homing.is_empty()) else { return };
        let motion = &machinery.snapshot().motion;
        if machinery.has_acted()
            && !motion.manual
            && motion.at_rest
            && motion.ready
            && let Some(Err(refusal)) = self.manual.homing.pop_front().map(|axis| self.start_homing(axis))
        {
            self.note(&KEY_REFUSED.raise(refusal.why()), Severity::Warning);
        }
    }

    /// Stopping is allowed in every mode while no program is moving the machine.
    pub(super) fn turn_spindle(&mut self, turning: Turning, rpm: Option<f64>, live: bool) -> Result<(), Refusal> {
        let spindle = if live { Spindle::Live } else { Spindle::Main };
        let Some(settings) = self.machine().spindles.get(&spindle) else {
            return refuse("That spindle is not fitted.");
        };
        let top = settings.max_speed;
        require(rpm.is_none_or(|rpm| (0.0..=top).contains(&rpm)), &format!("That spindle turns at 0 to {top} rpm."))?;
        self.require_not_running()?;
        let rotation = match turning {
            Turning::Stop => Rotation::Stop,
            Turning::Forward => Rotation::Forward,
            Turning::Reverse => Rotation::Reverse,
        };
        if rotation != Rotation::Stop {
            if !self.executive.is_active() {
                self.require_manual()?;
            }
            self.ask(Order::Logic(logic::Request::ManualSpindle(spindle)))?;
        }
        self.ask(Order::Motion(Request::Spindle { spindle, rotation, speed: rpm.map(|rpm| rpm / 60.0) }))?;
        self.manual.stopped_by_hand[spindle as usize] |= self.executive.is_active();
        Ok(())
    }

    pub(super) fn vary_speed(&mut self, percent: f64, period: f64) -> Result<(), Refusal> {
        require(
            (0.0..=50.0).contains(&percent) && (0.1..=60.0).contains(&period),
            "The variation is 0 to 50 %, with a period of 0.1 to 60 s.",
        )?;
        self.ask(Order::Motion(Request::SpeedVariation { spindle: Spindle::Main, share: percent / 100.0, period }))
    }

    fn press(&mut self, key: Key) -> Result<(), Refusal> {
        self.ask(Order::Logic(logic::Request::Key(key)))
    }

    /// The machine logic has the interlocks.
    pub(super) fn switch_device(&mut self, device: Device, on: bool) -> Result<(), Refusal> {
        self.press(match device {
            Device::Coolant => Key::Coolant(on),
            Device::Lubrication => Key::Lubrication(on),
            Device::Chuck => Key::Chuck(on),
            Device::Tailstock => Key::Tailstock(on),
            Device::SpindleClamp => Key::SpindleClamp(on),
            Device::WorkLight => Key::WorkLight(on),
        })
    }

    pub(super) fn shift_gear(&mut self, range: u8) -> Result<(), Refusal> {
        self.require_manual()?;
        self.press(Key::Gear(range))
    }

    pub(super) fn user_key(&mut self, key: u8, on: bool) -> Result<(), Refusal> {
        self.press(Key::User(key, on))
    }

    pub(super) fn index_turret(&mut self, station: Option<u16>) -> Result<(), Refusal> {
        self.require_manual()?;
        self.press(station.map_or(Key::NextTool, Key::Tool))
    }

    pub(super) fn retract_tap(&mut self) -> Result<(), Refusal> {
        self.require_not_running()?;
        self.require_no_program()?;
        self.ask(Order::Motion(Request::RetractTap))
    }

    pub(super) fn learn_thread(&mut self, on: bool) -> Result<(), Refusal> {
        self.require_not_running()?;
        self.ask(Order::Motion(Request::LearnThread(on)))
    }
}
