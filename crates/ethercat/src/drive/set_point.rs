//! A servo drive's modes and targets: CSP, CSV, the change between them, and its own homing.

use model::alarm::Kind;
use model::alarm::catalogue::bus::{BAD_SET_POINT, DRIVE_HOMING_FAILED, MODE_REFUSED};
use model::config::bus::{DriveSettings, VelocityUnit};
use model::geometry::Servo;
use model::signals::{Feedback, Target};

use super::image::nearest;
use super::objects::{self, Mode};
use super::{Counter, Field, Fitted, Image};

const START_HOMING: u16 = 1 << 4;
const HOMING_DONE: u16 = 1 << 10 | 1 << 12;
const HOMING_ERROR: u16 = 1 << 13;

/// Seconds that a drive may take to confirm a mode.
const MODE_TIME: f64 = 0.5;
/// Seconds after which the status word surely speaks of the last command, not of the one before.
const ANSWER_TIME: f64 = 0.02;
/// The most seconds that a moving drive's position can lie behind its first set-point.
const MOST_LAG: f64 = 0.1;

pub struct SetPoint {
    mode_field: Field,
    display: Field,
    position_field: Field,
    velocity_field: Field,
    offset_field: Field,
    counts_per_unit: f64,
    /// The drive's velocity units for one mm/s or turn/s.
    velocity_scale: f64,
    /// How far from the actual position a run of set-points may begin.
    first_step: f64,
    cycle: f64,
    mode: Mode,
    /// The mode that the drive last confirmed.
    confirmed: Option<Mode>,
    unconfirmed_for: f64,
    /// The last target, in mm or turns.
    position: f64,
    on_a_path: bool,
    homing_for: f64,
    pub homed: bool,
}

impl SetPoint {
    pub fn new(servo: Servo, settings: &DriveSettings, device: &Fitted, cycle: f64) -> Result<SetPoint, String> {
        let spindle = matches!(servo, Servo::Spindle(_));
        let offset_field = if settings.feed_forward {
            device.outputs.field(objects::VELOCITY_OFFSET.object)
        } else {
            Field::default()
        };
        if settings.feed_forward && !offset_field.is_mapped() {
            // Threads and taps allow for the lag that the machine file implies, so this cannot be dropped silently.
            return Err("its PDOs cannot carry the velocity offset 0x60B1, so it needs `feed_forward = false`".into());
        }
        let rpm = || match settings.motor_turns_per_unit {
            Some(turns) => Ok(60.0 * turns.copysign(settings.counts_per_unit)),
            None if spindle || !offset_field.is_mapped() => Ok(60f64.copysign(settings.counts_per_unit)),
            None => Err("its velocities are in rpm, so feed-forward needs `motor_turns_per_unit`".to_owned()),
        };
        Ok(SetPoint {
            mode_field: device.outputs.field(objects::MODE.object),
            display: device.inputs.field(objects::MODE_DISPLAY.object),
            position_field: device.outputs.field(objects::TARGET_POSITION.object),
            velocity_field: device.outputs.field(objects::TARGET_VELOCITY.object),
            offset_field,
            counts_per_unit: settings.counts_per_unit,
            velocity_scale: match device.profile.velocity_unit {
                VelocityUnit::CountsPerSecond => settings.counts_per_unit,
                VelocityUnit::Rpm => rpm()?,
                VelocityUnit::TenthRpm => 10.0 * rpm()?,
            },
            first_step: if matches!(servo, Servo::Axis(axis) if !axis.is_rotary()) { 1.0 } else { 0.05 },
            cycle,
            mode: Mode::at_start(device.profile.kind, spindle),
            confirmed: None,
            unconfirmed_for: 0.0,
            position: 0.0,
            on_a_path: false,
            homing_for: 0.0,
            homed: false,
        })
    }

    pub fn is_in(&self, mode: Mode) -> bool {
        self.confirmed == Some(mode)
    }

    pub fn is_on_a_path(&self) -> bool {
        self.on_a_path
    }

    /// Takes the mode that the drive shows, and how its homing stands.
    pub fn read(&mut self, inputs: &Image, status: u16, following: bool) -> Result<(), &'static Kind> {
        let shown = match self.display.is_mapped() {
            true => inputs.signed(self.display) == self.mode as i64,
            false => self.unconfirmed_for >= ANSWER_TIME || !following,
        };
        if shown || (self.is_in(self.mode) && !self.display.is_mapped()) {
            (self.confirmed, self.unconfirmed_for) = (Some(self.mode), 0.0);
        } else {
            self.confirmed.take_if(|mode| *mode == self.mode);
            self.unconfirmed_for = if following { self.unconfirmed_for + self.cycle } else { 0.0 };
        }
        let answered = self.homing_for > ANSWER_TIME;
        self.homed = answered && status & (HOMING_DONE | HOMING_ERROR) == HOMING_DONE;
        match () {
            () if self.unconfirmed_for > MODE_TIME => Err(&MODE_REFUSED),
            () if answered && status & HOMING_ERROR != 0 => Err(&DRIVE_HOMING_FAILED),
            () => Ok(()),
        }
    }

    /// Whether `target` can be followed from where the drive is.
    pub fn check(&self, target: Target, actual: &Feedback) -> Result<(), &'static Kind> {
        let (mode, field, sound) = match target {
            Target::Rest => return Ok(()),
            Target::Home => (Mode::Homing, self.mode_field, true),
            Target::Velocity(velocity) => (Mode::Velocity, self.velocity_field, velocity.is_finite()),
            Target::Position { position, velocity } => {
                let reach = self.first_step + actual.velocity.abs() * MOST_LAG;
                let joins = self.on_a_path || (position - actual.position).abs() <= reach;
                (Mode::Position, self.position_field, joins && (position + velocity).is_finite())
            }
        };
        match field.is_mapped() && (mode == self.mode || self.mode_field.is_mapped()) {
            true if sound => Ok(()),
            true => Err(&BAD_SET_POINT),
            false => Err(&MODE_REFUSED),
        }
    }

    /// Puts the target where the drive is, so that switching on moves nothing.
    pub fn follow(&mut self, actual: f64) {
        self.position = actual;
    }

    /// Returns the mode's own bits of the control word.
    ///
    /// A drive adds the offset to its velocity in both modes. So while a change is under way, target velocity plus
    /// offset is the wanted speed and the target position keeps moving: it does not matter in which cycle the drive
    /// changes over.
    pub fn write(&mut self, target: Target, actual: &Feedback, counter: &Counter, outputs: &mut Image) -> u16 {
        let (mode, velocity) = match target {
            Target::Position { velocity, .. } => (Mode::Position, velocity),
            Target::Velocity(velocity) => (Mode::Velocity, velocity),
            Target::Home => (Mode::Homing, 0.0),
            Target::Rest if self.mode == Mode::Homing => (Mode::Position, 0.0),
            Target::Rest => (self.mode, 0.0),
        };
        let positioning = mode == Mode::Position || self.is_in(Mode::Position);
        self.position = match target {
            Target::Position { position, .. } => position,
            _ if positioning && !self.is_in(Mode::Homing) => self.position + velocity * self.cycle,
            _ => actual.position,
        };
        (self.mode, self.on_a_path) = (mode, matches!(target, Target::Position { .. }));
        let offset = if positioning && self.offset_field.is_mapped() { velocity } else { 0.0 };
        outputs.set(self.mode_field, mode as i64);
        outputs.set(self.position_field, counter.raw(nearest(self.position * self.counts_per_unit)));
        outputs.set_rounded(self.velocity_field, (velocity - offset) * self.velocity_scale);
        outputs.set_rounded(self.offset_field, offset * self.velocity_scale);
        let homing = mode == Mode::Homing && self.is_in(Mode::Homing);
        self.homing_for = if homing { self.homing_for + self.cycle } else { 0.0 };
        if homing { START_HOMING } else { 0 }
    }
}
