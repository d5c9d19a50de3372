//! A drive's own settings against the machine file. What follows from the file is written; what the file rests on,
//! or cannot be changed, is refused by name.

use model::alarm::Alarm;
use model::alarm::catalogue::bus::{DRIVE_DISAGREES, NOT_ABSOLUTE};
use model::config::Machine;
use model::config::axis::HomingMethod;
use model::config::bus::{DeviceKind, DeviceSettings, DriveSettings, RampUnit, StartupWrite, VelocityUnit};
use model::geometry::Servo;

use super::device::Device;
use super::explain::device_name;
use super::mapping::Recorder;
use super::pump::Pump;
use super::sdo::if_allowed;
use super::travel::absolute_axis;
use super::value::Value;
use crate::drive::objects::Mode;
use crate::drive::{Brake, Object};

const QUICK_STOP_OPTION: Object = Object::new(0x605A, 0);
/// Both stop on the ramp 0x6085. One then lets go, and the other holds.
const THEN_OFF: u64 = 2;
const THEN_HOLD: u64 = 6;
const FOLLOWING_WINDOW: Object = Object::new(0x6065, 0);
const SPEED_CAP: Object = Object::new(0x607F, 0);
const MOTOR_SPEED_CAP: Object = Object::new(0x6080, 0);
const QUICK_STOP_RAMP: Object = Object::new(0x6085, 0);
const GEAR_RATIO: [Object; 2] = [Object::new(0x6091, 1), Object::new(0x6091, 2)];
const OUTPUT_MASK: Object = Object::new(0x60FE, 2);
const MODES: Object = Object::new(0x6502, 0);
const SHORTEST_CYCLE: Object = Object::new(0x1C32, 5);
const OUTPUT_TIME: Object = Object::new(0x1C32, 6);
const INPUT_TIME: Object = Object::new(0x1C33, 6);
/// The position loop needs more than the top speed in order to catch up.
const HEADROOM: f64 = 1.2;

/// One device in PRE-OP.
pub struct Agreement<'a> {
    pub pump: &'a mut Pump,
    pub machine: &'a Machine,
    pub device: &'a mut Device,
    /// What was changed, and what could not be made sure of.
    pub remarks: &'a mut Vec<String>,
}

/// What the machine file asks of a drive, in mm or turns and seconds.
struct Load<'a> {
    servo: Servo,
    drive: &'a DriveSettings,
    speed: f64,
    /// The highest speed in position mode.
    positioning_speed: f64,
    deceleration: f64,
    motor_turns: Option<f64>,
}

impl Load<'_> {
    fn of<'a>(machine: &'a Machine, device: &str) -> Option<Load<'a>> {
        let (servo, drive) = machine.drives().find(|(_, drive)| drive.device == device)?;
        let (speed, positioning_speed, usual_stop, unit, turns) = match servo {
            Servo::Axis(axis) => {
                let it = &machine.axes[&axis];
                (it.max_velocity, it.max_velocity, 2.0 * it.max_acceleration, axis.scale(), None)
            }
            Servo::Spindle(spindle) => {
                let it = &machine.spindles[&spindle];
                (it.max_speed, it.max_tapping_speed.min(it.max_speed), it.max_acceleration * 4.0 / 3.0, 60.0, Some(1.0))
            }
        };
        Some(Load {
            servo,
            drive,
            speed: speed / unit,
            positioning_speed: positioning_speed / unit,
            deceleration: drive.quick_stop.unwrap_or(usual_stop) / unit,
            motor_turns: drive.motor_turns_per_unit.or(turns),
        })
    }
}

impl<'a> Agreement<'a> {
    /// Before anything is written: the mode that counts is the one that the drive had at power-on.
    pub fn check_absolute_mode(&mut self) -> Result<(), Alarm> {
        if absolute_axis(self.machine, self.position()).is_none() {
            return Ok(());
        }
        let shown = match self.device.profile.absolute_mode.clone() {
            Some(mode) => self.number(mode.object)?.map(|value| (mode, value)),
            None => None,
        };
        match shown {
            Some((mode, value)) if mode.values.contains(&value) => self.device.expected.push((mode.object, value)),
            Some((mode, value)) => {
                let found = format!("{} ({}) is {value}, and must be {}", mode.name, mode.object, mode.values[0]);
                return Err(NOT_ABSOLUTE.raise(format!("{}: {found}", self.name())));
            }
            None if self.device.profile.always_absolute => {}
            None => self.remark(
                "its profile cannot tell whether its encoder is absolute; see that the position outlasts a power-off"
                    .into(),
            ),
        }
        Ok(())
    }

    /// Returns how many ns before SYNC0 the device needs its outputs.
    pub fn check_timing(&mut self) -> Result<u64, Alarm> {
        if !self.device.uses_sync0() {
            return Ok(0);
        }
        let (bus, period, step) = (&self.machine.bus, self.machine.cycle_ns(), self.device.profile.period_step_us);
        let shortest = self.number(SHORTEST_CYCLE)?.unwrap_or(0);
        if period < shortest || !bus.cycle_us.is_multiple_of(step) {
            let offered = format!("at least {} and a multiple of {step}", shortest / 1000);
            return Err(self.refusal(format!("`bus.cycle_us` must be {offered} for it")));
        }
        let (inputs, outputs) = (self.number(INPUT_TIME)?.unwrap_or(0), self.number(OUTPUT_TIME)?.unwrap_or(0));
        if !(inputs..period.saturating_sub(outputs)).contains(&((period as f64 * bus.frame_phase) as u64)) {
            let (after, before) = (inputs / 1000, outputs / 1000);
            return Err(self.refusal(format!(
                "frames must come {after} µs after SYNC0 ({INPUT_TIME}) and {before} µs before the next ({OUTPUT_TIME}); \
                 change `bus.frame_phase` or `bus.cycle_us`"
            )));
        }
        Ok(outputs)
    }

    /// After the start-up writes, which overrule what is done here.
    pub fn settle(&mut self) -> Result<(), Alarm> {
        self.check_expected()?;
        self.unmask_outputs()?;
        let load = Load::of(self.machine, &self.settings().name).filter(|_| self.settings().kind == DeviceKind::Drive);
        let Some(load) = load else { return Ok(()) };
        self.check_modes(&load)?;
        self.note_gear_ratio()?;
        self.lift_speed_cap(&load)?;
        self.widen_window(&load)?;
        self.set_quick_stop(&load)?;
        self.select_feed_forward(&load)
    }

    fn check_expected(&mut self) -> Result<(), Alarm> {
        for expected in &self.settings().expect {
            let (object, wanted) = (Object::new(expected.index, expected.sub), expected.value);
            match self.read(object)? {
                Some(value) if value.is(wanted) => self.device.expected.push((object, value.number())),
                found => {
                    let found = found.map_or("cannot be read".into(), |value| format!("is {value}"));
                    return Err(self.refusal(format!("{object} {found}, and `expect` says {wanted}")));
                }
            }
        }
        Ok(())
    }

    fn note_gear_ratio(&mut self) -> Result<(), Alarm> {
        let recorded = self.settings().expect.iter().any(|it| it.index == GEAR_RATIO[0].index);
        if let (Some(motor), Some(shaft), false) = (self.number(GEAR_RATIO[0])?, self.number(GEAR_RATIO[1])?, recorded)
        {
            self.device.expected.extend(GEAR_RATIO.into_iter().zip([motor, shaft]));
            if motor != shaft {
                self.remark(format!("its gear ratio 0x6091 is {motor}:{shaft}, and no `expect` guards it"));
            }
        }
        Ok(())
    }

    fn unmask_outputs(&mut self) -> Result<(), Alarm> {
        let named =
            self.machine.io.outputs.values().filter(|point| point.device == self.settings().name && point.bit < 32);
        let bits = named.fold(0, |bits, point| bits | 1 << point.bit);
        if bits != 0
            && self.settings().kind.is_cia402()
            && self.mend(OUTPUT_MASK, |mask| mask | bits)?.is_some_and(|mask| mask & bits != bits)
        {
            self.remark(format!("its mask {OUTPUT_MASK} leaves named outputs out, so they may do nothing"));
        }
        Ok(())
    }

    fn check_modes(&mut self, load: &Load) -> Result<(), Alarm> {
        let Some(offered) = self.number(MODES)?.filter(|modes| *modes != 0) else { return Ok(()) };
        let axes = &self.machine.axes;
        let (position, homing) = match load.servo {
            Servo::Axis(axis) => (true, axes[&axis].homing.method == HomingMethod::Drive),
            Servo::Spindle(spindle) => (axes.values().any(|axis| axis.spindle == Some(spindle)), false),
        };
        let needed = [
            (position, Mode::Position, "cyclic position mode (CSP)"),
            (matches!(load.servo, Servo::Spindle(_)), Mode::Velocity, "cyclic velocity mode (CSV)"),
            (homing, Mode::Homing, "homing mode"),
        ];
        match needed.iter().find(|(needed, mode, _)| *needed && offered >> (*mode as u8 - 1) & 1 == 0) {
            Some((.., name)) => Err(self.refusal(format!("by {MODES} it has no {name}"))),
            None => Ok(()),
        }
    }

    fn lift_speed_cap(&mut self, load: &Load) -> Result<(), Alarm> {
        let rpm = load.motor_turns.map(|turns| load.speed * turns * 60.0);
        if let (Some(cap @ 1..), Some(rpm)) =
            (self.number(MOTOR_SPEED_CAP)?, rpm.filter(|_| load.drive.motor_turns_per_unit.is_some()))
            && (cap as f64) < rpm
        {
            return Err(
                self.refusal(format!("{MOTOR_SPEED_CAP} allows its motor {cap} rpm, and the top speed takes {rpm:.0}"))
            );
        }
        let top = match self.device.profile.velocity_unit {
            VelocityUnit::CountsPerSecond => Some(load.speed * load.drive.counts_per_unit.abs()),
            VelocityUnit::Rpm => rpm,
            VelocityUnit::TenthRpm => rpm.map(|rpm| 10.0 * rpm),
        };
        let Some(top) = top else {
            self.remark(format!("without `motor_turns_per_unit` its speed cap {SPEED_CAP} cannot be checked"));
            return Ok(());
        };
        if top > f64::from(i32::MAX) {
            return Err(self.refusal(format!("the top speed is {top:.0} in its units, which is over 31 bits")));
        }
        let lifted = |cap: u64| if cap == 0 { 0 } else { cap.max((top * HEADROOM) as u64) };
        match self.mend(SPEED_CAP, lifted)? {
            Some(cap @ 1..) if (cap as f64) < top => {
                let share = 100.0 * cap as f64 / top;
                Err(self.refusal(format!("its speed cap {SPEED_CAP} stays at {cap}, {share:.0} % of the top speed")))
            }
            _ => Ok(()),
        }
    }

    /// Without feed-forward a drive trails by its speed over its gain, and must not trip for that.
    fn widen_window(&mut self, load: &Load) -> Result<(), Alarm> {
        let lag = load.positioning_speed / load.drive.position_gain * load.drive.counts_per_unit.abs();
        let needed = ((HEADROOM * lag) as u64).min(i32::MAX as u64);
        if !load.drive.feed_forward {
            self.mend(FOLLOWING_WINDOW, |window| if window == 0 { 0 } else { window.max(needed) })?;
        }
        Ok(())
    }

    fn set_quick_stop(&mut self, load: &Load) -> Result<(), Alarm> {
        let ramp = match self.device.profile.ramp_unit {
            RampUnit::Unknown => None,
            RampUnit::CountsPerSecondSquared => Some(load.deceleration * load.drive.counts_per_unit.abs()),
            RampUnit::Milliseconds => load.motor_turns.map(|turns| 3000.0 / 60.0 / (load.deceleration * turns) * 1e3),
        };
        match ramp.map(|ramp| (ramp as u64).clamp(1, i32::MAX as u64)) {
            Some(ramp) if self.mend(QUICK_STOP_RAMP, |_| ramp)? == Some(ramp) || self.is_given(QUICK_STOP_RAMP) => {}
            Some(_) => {
                self.remark(format!("it does not take the quick-stop ramp {QUICK_STOP_RAMP}, and keeps its own"))
            }
            None => self.remark(format!(
                "it keeps its own quick-stop ramp {QUICK_STOP_RAMP}, for want of `ramp_unit` or `motor_turns_per_unit`"
            )),
        }
        let braked = Brake::of(self.machine, load.servo).is_some();
        let option = self.mend(QUICK_STOP_OPTION, |_| if braked { THEN_HOLD } else { THEN_OFF })?;
        if braked && !(option.is_some_and(|option| option >= 5) && self.device.sits_out_gaps) {
            let when = "after a quick stop or on a silent bus it may let go before the brake has closed";
            self.remark(format!("{when}; wire the brake to the drive's own brake output"));
        }
        Ok(())
    }

    fn select_feed_forward(&mut self, load: &Load) -> Result<(), Alarm> {
        if !load.drive.feed_forward {
            return Ok(());
        }
        for write in self.device.profile.feed_forward_writes.clone() {
            let (object, wanted) = (Object::new(write.index, write.sub), write.value as u64);
            if let Some(kept) = self.mend(object, |_| wanted)?.filter(|kept| *kept != wanted && !self.is_given(object))
            {
                let why =
                    format!("{object} stays {kept}, and feed-forward needs {wanted}; or set `feed_forward = false`");
                return Err(self.refusal(why));
            }
        }
        if !self.device.profile.feed_forward {
            self.remark("it is not known to use the feed-forward 0x60B1; measure that before cutting a thread".into());
        }
        Ok(())
    }

    /// Returns what the object reads afterwards. It is written even if that changes nothing, since the value may be
    /// one that the drive loses with its power, and only what is written is written again then.
    fn mend(&mut self, object: Object, wanted: impl FnOnce(u64) -> u64) -> Result<Option<u64>, Alarm> {
        let Some(before) = self.read(object)?.filter(|value| matches!(value.len(), 1 | 2 | 4)) else { return Ok(None) };
        let (given, Device { mailbox, script, .. }) = (self.is_given(object), &mut *self.device);
        if let Some(mailbox) = mailbox.as_mut().filter(|_| !given) {
            let value = wanted(before.number()).min((1 << (8 * before.len())) - 1);
            let write = StartupWrite::new(object.index, object.sub, 8 * before.len() as u8, value as i64);
            self.pump.run(self.machine, Recorder { mailbox, script }.offer(write))?;
        }
        let after = self.number(object)?;
        if let Some(after) = after.filter(|after| after.abs_diff(before.number()) > after / 10_000) {
            self.remark(format!("{} {object} was {}, and is now {after}", title(object), before.number()));
        }
        Ok(after)
    }

    /// `None` if the device does not have it.
    fn read(&mut self, object: Object) -> Result<Option<Value>, Alarm> {
        let Some(mailbox) = &mut self.device.mailbox else { return Ok(None) };
        self.pump.run(self.machine, async { if_allowed(mailbox.read(object).await).map(Result::ok) })
    }

    fn number(&mut self, object: Object) -> Result<Option<u64>, Alarm> {
        Ok(self.read(object)?.map(|value| value.number()))
    }

    fn is_given(&self, object: Object) -> bool {
        self.settings().startup.iter().any(|write| Object::new(write.index, write.sub) == object)
    }

    fn position(&self) -> usize {
        self.device.station.position.into()
    }

    fn settings(&self) -> &'a DeviceSettings {
        &self.machine.devices[self.position()]
    }

    fn name(&self) -> String {
        device_name(self.machine, self.position())
    }

    fn remark(&mut self, words: String) {
        self.remarks.push(format!("{}: {words}", self.name()));
    }

    fn refusal(&self, why: String) -> Alarm {
        DRIVE_DISAGREES.raise(format!("{}: {why}", self.name()))
    }
}

fn title(object: Object) -> &'static str {
    match object {
        QUICK_STOP_OPTION => "the quick-stop option",
        FOLLOWING_WINDOW => "the following-error window",
        SPEED_CAP => "the speed cap",
        QUICK_STOP_RAMP => "the quick-stop ramp",
        OUTPUT_MASK => "the outputs' mask",
        _ => "the feed-forward's setting",
    }
}
