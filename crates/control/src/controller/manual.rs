//! Moving the machine by hand: jog, step, handwheel, homing, and the spindle and device keys.

use cycle::Order;
use logic::{Key, Severity};
use model::alarm::catalogue::operation::{AXIS_NOT_FITTED, KEY_REFUSED, NO_PROGRAM_HOME};
use model::command::Rotation;
use model::geometry::{Axis, Spindle};
use motion::Request;
use protocol::{Device, Direction, Mode, RunState, Switch, Turning};

use super::{Controller, Refusal, refuse, require};

const MANUAL_MODES: [Mode; 5] = [Mode::Jog, Mode::Step, Mode::Handwheel, Mode::Home, Mode::ProgramHome];
const SMALLEST_INCREMENT: f64 = 0.0001;
/// One turn of a wheel.
const MOST_CLICKS: u32 = 100;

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
        self.panel.homing.clear();
        self.ask(Order::Motion(Request::JogStop))
    }

    /// An increment is what the readout changes by, so X travels half of it on a lathe.
    pub(super) fn step(&mut self, axis: Axis, direction: Direction) -> Result<(), Refusal> {
        let sign = if direction == Direction::Plus { 1.0 } else { -1.0 };
        let distance = sign * self.panel.increment / self.scale(axis);
        self.move_by_hand(axis, Mode::Step, "step", Request::Step { axis, distance })
    }

    pub(super) fn set_increment(&mut self, size: f64) -> Result<(), Refusal> {
        let largest = self.machine().operation.largest_increment;
        require(
            (SMALLEST_INCREMENT..=largest).contains(&size),
            &format!("An increment is from {SMALLEST_INCREMENT} to {largest}."),
        )?;
        self.panel.increment = size;
        self.send_panel();
        Ok(())
    }

    pub(super) fn set_handwheel_axis(&mut self, axis: Axis) -> Result<(), Refusal> {
        self.require_fitted(axis)?;
        self.panel.handwheel_axis = Some(axis);
        self.send_panel();
        Ok(())
    }

    /// A pendant's switches overrule the panel's.
    pub(super) fn handwheel(&self) -> Option<(Axis, f64)> {
        let pendant = &self.wired.seen;
        let axis =
            pendant.handwheel_axis.or(self.panel.handwheel_axis).filter(|_| self.panel.mode == Mode::Handwheel)?;
        let size = pendant.handwheel_multiplier.map_or(self.panel.increment, |times| f64::from(times) * 0.001);
        Some((axis, size.min(self.machine().operation.largest_increment) / self.scale(axis)))
    }

    pub(super) fn turn_handwheel(&mut self, clicks: i32) -> Result<(), Refusal> {
        require(clicks.unsigned_abs() <= MOST_CLICKS, &format!("At most {MOST_CLICKS} clicks at a time."))?;
        if !(self.is_on(Switch::HandwheelTrial) && self.state() == RunState::Running) {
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
        self.panel.homing = own_drives.map(|(axis, _)| *axis).collect();
        let first = self.panel.homing.pop_front();
        first.map_or(Ok(()), |axis| self.start_homing(axis))
    }

    pub(super) fn forget_home(&mut self, axis: Axis) -> Result<(), Refusal> {
        self.require_mode(&[Mode::Home], "home")?;
        self.require_no_program()?;
        self.ask(Order::Motion(Request::ForgetHome(axis)))?;
        self.was_homed[axis] = false;
        Ok(self.store.state.update(|state| state.zeros(self.setup.is_simulated()).retain(|known, _| *known != axis))?)
    }

    fn start_homing(&mut self, axis: Axis) -> Result<(), Refusal> {
        let request = match (self.panel.mode, self.executive.modes().frame.program_zero) {
            (Mode::ProgramHome, Some(zero)) => Ok(Request::MoveTo { axis, position: zero[axis] }),
            (Mode::ProgramHome, None) => Err(NO_PROGRAM_HOME.raise("").into()),
            _ => Ok(Request::Home(axis)),
        };
        request.and_then(|request| self.ask(Order::Motion(request))).inspect_err(|_| self.panel.homing.clear())
    }

    pub(super) fn home_next_axis(&mut self) {
        let Some(machinery) = self.machinery.as_ref().filter(|_| !self.panel.homing.is_empty()) else { return };
        let motion = &machinery.snapshot().motion;
        if machinery.has_acted()
            && !motion.manual
            && motion.at_rest
            && motion.ready
            && let Some(Err(Refusal(why))) = self.panel.homing.pop_front().map(|axis| self.start_homing(axis))
        {
            self.note(&KEY_REFUSED.raise(why), Severity::Warning);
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
        self.stopped_by_hand[spindle as usize] |= self.executive.is_active();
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

    pub(super) fn set_relative(&mut self, axis: Axis, value: f64) -> Result<(), Refusal> {
        self.require_fitted(axis)?;
        self.panel.relative_zero[axis] = self.position()[axis] - self.inner(axis, value)?;
        Ok(())
    }
}
