//! The cycle's form of an alarm: small, `Copy`, and free of allocation.

use super::{Alarm, Kind};
use crate::geometry::{Axis, Servo, Spindle};

/// What a fault is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Machine,
    Servo(Servo),
    /// A position on the bus, from 0.
    Device(u16),
}

impl From<Servo> for Subject {
    fn from(servo: Servo) -> Subject {
        Subject::Servo(servo)
    }
}

impl From<Axis> for Subject {
    fn from(axis: Axis) -> Subject {
        Servo::Axis(axis).into()
    }
}

impl From<Spindle> for Subject {
    fn from(spindle: Spindle) -> Subject {
        Servo::Spindle(spindle).into()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fault {
    pub kind: &'static Kind,
    pub subject: Subject,
    /// A figure for the message, and the words that follow it.
    pub measured: Option<(f64, &'static str)>,
    /// An AL status, drive error or builder's alarm number, for its owner to decode.
    pub code: Option<u32>,
}

impl Fault {
    pub fn measuring(self, value: f64, unit: &'static str) -> Fault {
        Fault { measured: Some((value, unit)), ..self }
    }

    pub fn coded(self, code: u32) -> Fault {
        Fault { code: Some(code), ..self }
    }

    /// The alarm as far as it can be told without the machine file: the code is not decoded.
    pub fn to_alarm(self) -> Alarm {
        let alarm = self.kind.raise(match self.subject {
            Subject::Machine => String::new(),
            Subject::Servo(servo) => servo.to_string(),
            Subject::Device(position) => format!("device {}", position + 1),
        });
        match self.measured {
            Some((value, unit)) => alarm.noting(&format!("{} {unit}", (value * 1e3).round() / 1e3)),
            None => alarm,
        }
    }
}

/// The faults of one cycle. The first ones name the cause, so any beyond the capacity are dropped.
#[derive(Debug, Default)]
pub struct Faults {
    raised: [Option<Fault>; 8],
    count: usize,
}

impl Faults {
    pub fn raise(&mut self, fault: Fault) {
        if let Some(slot) = self.raised.get_mut(self.count) {
            *slot = Some(fault);
            self.count += 1;
        }
    }

    #[inline]
    pub fn drain(&mut self) -> impl Iterator<Item = Fault> {
        let count = std::mem::take(&mut self.count);
        self.raised[..count].iter_mut().filter_map(Option::take)
    }
}
