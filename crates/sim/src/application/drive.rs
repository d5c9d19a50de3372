//! A CiA402 servo drive or inverter.

use model::config::bus::VelocityUnit;

use super::encoder::Counter;
use super::firmware::Firmware;
use super::homing::{Homing, Progress};
use super::interpolator::{Interpolator, Jump};
use super::power::{Conditions, Power, Stage};
use super::probe::Probe;
use super::{Pins, Tick, World};
use crate::device::{Dictionary, Slot};
use crate::shaft::{Effort, Order, PEAK_TORQUE, Shaft};

const VELOCITY_MODE: u8 = 2;
const HOMING_MODE: u8 = 6;
const CSP: u8 = 8;
const CSV: u8 = 9;

const UNDERVOLTAGE: u16 = 0x3220;
const COMMUNICATION: u16 = 0x8100;
const FOLLOWING_ERROR: u16 = 0x8611;
const REFERENCE_LIMIT: u16 = 0x8612;

const VOLTAGE_ENABLED: u16 = 0x0010;
const WARNING: u16 = 0x0080;
const REMOTE: u16 = 0x0200;
const LIMIT_ACTIVE: u16 = 0x0800;
const FOLLOWING: u16 = 0x1000;
const LAGGING: u16 = 0x2000;

/// Below this, in mm or turns a second, the motor stands.
const STANDSTILL: f64 = 1e-3;
const PER_MILLE: f64 = 1000.0;

/// How a drive is coupled to its shaft.
#[derive(Clone, Copy, Debug)]
pub struct Gearing {
    pub shaft: usize,
    pub counter: Counter,
    /// What the velocity objects read at one mm or turn a second.
    pub velocity_scale: f64,
    /// The following-error window as commissioned, in mm or turns.
    pub window: f64,
    pub inverter: bool,
    pub firmware: Firmware,
    /// Of the motor, for one mm or turn.
    pub motor_turns: f64,
    /// The scale at a gear ratio of 1, where the motor is described.
    pub ungeared: Option<f64>,
    pub enabling_time: f64,
}

/// Declares the objects that every cycle uses.
macro_rules! slots {
    ($($name:ident = $index:literal,)*) => {
        struct Slots { $($name: Slot,)* }

        impl Slots {
            fn find(objects: &Dictionary) -> Slots {
                Slots { $($name: objects.variable($index),)* }
            }
        }
    };
}

slots! {
    error_register = 0x1001, error_code = 0x603F, control = 0x6040, status = 0x6041, target_rpm = 0x6042,
    actual_rpm = 0x6044, quick_stop_option = 0x605A, mode = 0x6060, mode_display = 0x6061, demand = 0x6062,
    position = 0x6064, window = 0x6065, window_ms = 0x6066, velocity = 0x606C, max_torque = 0x6072, torque = 0x6077,
    target = 0x607A, max_velocity = 0x607F, quick_stop_ramp = 0x6085, velocity_offset = 0x60B1, torque_offset = 0x60B2,
    positive_torque = 0x60E0, negative_torque = 0x60E1, following_error = 0x60F4, inputs = 0x60FD, outputs = 0x60FE,
    target_velocity = 0x60FF, modes = 0x6502,
}

pub struct Drive {
    gearing: Gearing,
    slots: Slots,
    power: Power,
    mode: u8,
    /// For the cycle that is running.
    order: Order,
    effort: Effort,
    /// Present while the drive follows set-points in CSP.
    interpolator: Option<Interpolator>,
    homing: Homing,
    probe: Probe,
    lagging_seconds: f64,
    reported_code: u16,
    /// The selector and the share of the feed-forward, and the mask over the outputs.
    feed_forward: [Slot; 2],
    output_mask: Slot,
    enabled_for: f64,
    /// A warning's error code.
    pub warning: Option<u16>,
    /// A limit switch on the drive's own inputs is pressed, so it stands whatever it is sent.
    pub blocked: bool,
}

impl Drive {
    /// Sets the limits and ramps in `objects` as a builder would for this shaft, where the factory gives none.
    pub fn new(gearing: Gearing, shaft: &Shaft, objects: &mut Dictionary) -> Drive {
        let counts = |value: f64| u64::from((value * gearing.counter.scale.abs()) as u32);
        let (peak, pitch) = (shaft.mechanics.peak_acceleration, shaft.mechanics.index_pitch);
        let torques = [0x6072, 0x60E0, 0x60E1].map(|index| ((index, 0), (PEAK_TORQUE * PER_MILLE) as u64));
        let commissioned = [
            ((0x6065, 0), counts(gearing.window)),
            ((0x607F, 0), u32::MAX.into()),
            ((0x6085, 0), counts(peak * 2.0 / 3.0)),
            ((0x6099, 1), counts(2.0 * pitch)),
            ((0x6099, 2), counts(pitch / 2.0)),
            ((0x609A, 0), counts(peak / 10.0)),
        ];
        for (address, value) in commissioned.into_iter().chain(torques) {
            if objects.value(address) == 0 {
                objects.set_value(address, value);
            }
        }
        let selected = gearing.firmware.feed_forward;
        Drive {
            feed_forward: selected.map_or([Slot::ABSENT; 2], |(by, _, share)| [by, share].map(|it| objects.slot(it))),
            output_mask: objects.slot((0x60FE, 2)),
            enabled_for: 0.0,
            warning: None,
            blocked: false,
            gearing,
            slots: Slots::find(objects),
            power: Power::default(),
            mode: 0,
            order: Order::Coast,
            effort: Effort::FULL,
            interpolator: None,
            homing: Homing::default(),
            probe: Probe::new(objects),
            lagging_seconds: 0.0,
            reported_code: 0,
        }
    }

    pub fn power_on(&mut self, world: &World, objects: &Dictionary) {
        self.change_gear(objects);
        self.gearing.counter.power_on(world.shafts[self.gearing.shaft].position);
        (self.power, self.order, self.interpolator, self.reported_code) = (Power::default(), Order::Coast, None, 0);
        self.mode = if self.gearing.inverter { VELOCITY_MODE } else { 0 };
    }

    /// The gear ratio is how many of the encoder's counts make one on the bus.
    fn change_gear(&mut self, objects: &Dictionary) {
        let Some(ungeared) = self.gearing.ungeared else { return };
        let ratio = |index| match [1, 2].map(|sub| objects.value((index, sub))) {
            [0, _] | [_, 0] => 1.0,
            [motor, shaft] => motor as f64 / shaft as f64,
        };
        self.gearing.counter.scale = ungeared / ratio(0x6091) / ratio(0x6093);
        if self.gearing.firmware.velocity_unit == VelocityUnit::CountsPerSecond {
            self.gearing.velocity_scale = self.gearing.counter.scale;
        }
    }

    fn is_deaf(&self) -> bool {
        self.blocked || self.enabled_for < self.gearing.firmware.deaf_for
    }

    /// How much of 0x60B1 reaches the velocity loop.
    fn offset_share(&self, objects: &Dictionary) -> f64 {
        let [selector, share] = self.feed_forward;
        match self.gearing.firmware.feed_forward {
            Some((_, selecting, _)) if objects.get(selector) == selecting => objects.get(share) as f64 / PER_MILLE,
            Some(_) => 0.0,
            None => 1.0,
        }
    }

    pub fn moves(&self, shaft: usize) -> bool {
        self.gearing.shaft == shaft
    }

    /// A fault of the power stage, which lets the motor coast; `None` takes its cause away.
    pub fn set_fault(&mut self, code: Option<u16>) {
        self.power.cause_remains = code.is_some();
        code.into_iter().for_each(|code| self.power.trip(code, false));
    }

    /// Ends one cycle and begins the next. Returns the error code if it has changed.
    pub fn tick(&mut self, tick: Tick, objects: &mut Dictionary, pins: &mut Pins, world: &mut World) -> Option<u16> {
        if !tick.operational && !self.power.is_powered() {
            self.change_gear(objects);
        }
        let shaft = &mut world.shafts[self.gearing.shaft];
        let before = shaft.position;
        shaft.run(self.order, self.effort, tick.seconds, tick.at);
        self.probe.update(objects, world.probe, before, shaft, &self.gearing.counter);
        self.watch_following_error(tick, shaft, objects);

        let control = if tick.operational { objects.get(self.slots.control) as u16 } else { 0 };
        self.switch(control, tick, shaft, objects, world.mains);
        self.enabled_for = if self.power.stage == Stage::Enabled { self.enabled_for + tick.seconds } else { 0.0 };
        let progress =
            Progress { start: control & 0x10 != 0, switches: pins.inputs, before, shaft, seconds: tick.seconds };
        self.order = self.next_order(tick, &progress, objects).unwrap_or_else(|Jump| {
            self.power.trip(REFERENCE_LIMIT, true);
            self.braking(shaft, objects)
        });
        self.effort = self.effort(objects);

        let outputs = objects.get(self.slots.outputs) & objects.get_or(self.output_mask, u64::MAX);
        pins.outputs = if tick.operational { outputs.into() } else { 0 };
        objects.set(self.slots.inputs, pins.inputs as u64);
        self.report(shaft, objects, world.mains);
        let code = self.power.error_code;
        shaft.truth.error_code = code;
        (std::mem::replace(&mut self.reported_code, code) != code).then_some(code)
    }

    fn watch_following_error(&mut self, tick: Tick, shaft: &Shaft, objects: &mut Dictionary) {
        let (counter, slots) = (&self.gearing.counter, &self.slots);
        let demand = self.interpolator.as_ref().map_or(shaft.position, |interpolator| interpolator.demand);
        let error = (demand - shaft.position) * counter.scale;
        objects.set(slots.demand, counter.counts(demand) as u64);
        objects.set(slots.following_error, error as i32 as u64);
        let window = objects.get_or(slots.window, (self.gearing.window * counter.scale.abs()) as u64) as u32;
        let lagging = window != u32::MAX && error.abs() > f64::from(window);
        self.lagging_seconds = if lagging { self.lagging_seconds + tick.seconds } else { 0.0 };
        if self.lagging_seconds > objects.get(slots.window_ms) as f64 * 1e-3 {
            self.power.trip(FOLLOWING_ERROR, true);
        }
    }

    /// Runs the state machine, and changes the mode.
    fn switch(&mut self, control: u16, tick: Tick, shaft: &Shaft, objects: &Dictionary, mains: bool) {
        if self.power.is_powered() && !(mains && tick.operational) {
            self.power.trip(if mains { COMMUNICATION } else { UNDERVOLTAGE }, mains);
        }
        let holds_after_quick_stop = objects.get(self.slots.quick_stop_option) >= 5;
        let conditions = Conditions {
            seconds: tick.seconds,
            enabling_time: self.gearing.enabling_time,
            standing: stands(shaft),
            mains,
            holds_after_quick_stop,
        };
        self.power.update(control, &conditions);

        // A drive with no 0x6060 has the one mode that its target implies.
        let only_mode = if self.slots.target.exists() { CSP } else { CSV };
        let wanted =
            objects.get_or(self.slots.mode, if self.gearing.inverter { VELOCITY_MODE } else { only_mode }.into()) as u8;
        let simulated = [VELOCITY_MODE, HOMING_MODE, CSP, CSV].contains(&wanted);
        let offered = objects.get(self.slots.modes);
        if simulated && (offered == 0 || offered >> (wanted - 1) & 1 == 1) {
            self.mode = wanted;
        }
    }

    fn next_order(&mut self, tick: Tick, progress: &Progress, objects: &Dictionary) -> Result<Order, Jump> {
        let (shaft, slots, scale) = (progress.shaft, &self.slots, self.gearing.velocity_scale);
        let speed = |slot| f64::from(objects.get(slot) as i32) / scale;
        let active = if self.power.stage == Stage::Enabled && !self.is_deaf() { self.mode } else { 0 };
        let offset = speed(slots.velocity_offset) * self.offset_share(objects);
        if active != CSP {
            self.interpolator = None;
        }
        if active != HOMING_MODE {
            self.homing = Homing::default();
        }
        Ok(match active {
            CSP => {
                let (target, counter) = (objects.get(slots.target) as i32, &self.gearing.counter);
                let interpolator = match &mut self.interpolator {
                    Some(running) => running.accept(target, tick, shaft, counter).map(|()| running)?,
                    idle => idle.insert(Interpolator::start(target, tick, shaft, counter)?),
                };
                interpolator.order(offset, counter)
            }
            CSV => Order::Speed(speed(slots.target_velocity) + offset),
            VELOCITY_MODE => Order::Speed(f64::from(objects.get(slots.target_rpm) as i16) / scale),
            HOMING_MODE => self.homing.update(progress, objects, &mut self.gearing.counter),
            _ if self.power.is_powered() => self.braking(shaft, objects),
            _ => Order::Coast,
        })
    }

    fn braking(&self, shaft: &Shaft, objects: &Dictionary) -> Order {
        match objects.get(self.slots.quick_stop_ramp) {
            0 => Order::Brake { deceleration: shaft.mechanics.peak_acceleration },
            ms if self.gearing.firmware.ramp_in_ms => {
                Order::Brake { deceleration: 50.0 / self.gearing.motor_turns / (ms as f64 * 1e-3) }
            }
            ramp => Order::Brake { deceleration: ramp as f64 / self.gearing.counter.scale.abs() },
        }
    }

    /// A limit that is mapped and left at 0 stalls the motor, as it does on real drives.
    fn effort(&self, objects: &Dictionary) -> Effort {
        let (slots, scale) = (&self.slots, self.gearing.velocity_scale);
        let limit = |slot| f64::from(objects.get_or(slot, u64::MAX) as u32);
        let torques = [slots.max_torque, slots.positive_torque, slots.negative_torque];
        Effort {
            max_speed: limit(slots.max_velocity) / scale.abs(),
            max_torque: torques.into_iter().fold(PEAK_TORQUE, |least, slot| least.min(limit(slot) / PER_MILLE)),
            torque_offset: f64::from(objects.get(slots.torque_offset) as i16) / PER_MILLE * scale.signum(),
        }
    }

    fn report(&self, shaft: &Shaft, objects: &mut Dictionary, mains: bool) {
        let (slots, scale, truth) = (&self.slots, self.gearing.velocity_scale, &shaft.truth);
        let flag = |on: bool, bit: u16| if on { bit } else { 0 };
        let of_mode = match self.mode {
            HOMING_MODE => self.homing.status(stands(shaft)),
            CSP | CSV => {
                flag(self.power.stage == Stage::Enabled && !self.is_deaf(), FOLLOWING)
                    | flag(self.power.error_code == FOLLOWING_ERROR, LAGGING)
            }
            _ => 0,
        };
        let limited = flag(self.blocked || truth.powered && truth.torque.abs() >= self.effort.max_torque, LIMIT_ACTIVE)
            | flag(self.warning.is_some(), WARNING);
        let status = self.power.stage as u16 | REMOTE | flag(mains, VOLTAGE_ENABLED) | limited | of_mode;
        let whole = |value: f64| (value + 0.5_f64.copysign(value)) as i32 as u64;
        objects.set(slots.status, status.into());
        objects.set(slots.mode_display, self.mode.into());
        objects.set(slots.position, self.gearing.counter.counts(shaft.position) as u64);
        objects.set(slots.velocity, whole(truth.velocity * scale));
        objects.set(slots.actual_rpm, whole(truth.velocity * scale));
        objects.set(slots.torque, whole(truth.torque * PER_MILLE * scale.signum()));
        let warning = self.warning.filter(|_| self.power.error_code == 0);
        objects.set(slots.error_code, warning.unwrap_or(self.power.error_code).into());
        objects.set(slots.error_register, (self.power.error_code != 0).into());
    }
}

fn stands(shaft: &Shaft) -> bool {
    shaft.truth.velocity.abs() < STANDSTILL
}
