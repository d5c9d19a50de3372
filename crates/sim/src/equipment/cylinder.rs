//! A hydraulic cylinder and its valve. With two solenoids the valve stays where it was put; with
//! one, a spring returns it.

use model::signals::Points;

use super::approach;
use super::wires::Wire;

/// How long a solenoid needs to throw the spool.
const SPOOL_SECONDS: f64 = 0.008;

pub struct Cylinder {
    /// For the stroke in, and the stroke out.
    solenoids: [Wire; 2],
    switches: [Wire; 2],
    stroke_seconds: f64,
    /// Both from 0, in, to 1, out.
    spool: f64,
    piston: f64,
    jammed: bool,
}

impl Cylinder {
    pub fn new(solenoids: [Wire; 2], switches: [Wire; 2], stroke_seconds: f64, out: bool) -> Cylinder {
        let start = f64::from(u8::from(out));
        Cylinder { solenoids, switches, stroke_seconds, spool: start, piston: start, jammed: false }
    }

    pub fn is_at(&self, out: bool) -> bool {
        self.piston == f64::from(u8::from(out))
    }

    pub fn hinder(&mut self, jammed: bool, slipped: bool) {
        self.jammed = jammed;
        if slipped {
            self.piston = 0.5;
        }
    }

    pub fn update(&mut self, outputs: Points, inputs: &mut Points, seconds: f64) -> Option<&'static str> {
        let [pull, push] = self.solenoids.map(|solenoid| solenoid.is_on(outputs));
        let rest = match self.solenoids.map(Wire::is_connected) {
            [true, false] => 1.0,
            [false, true] => 0.0,
            _ => self.spool.round(),
        };
        approach(&mut self.spool, if pull == push { rest } else { f64::from(u8::from(push)) }, seconds / SPOOL_SECONDS);
        if !self.jammed {
            approach(&mut self.piston, self.spool.round(), seconds / self.stroke_seconds);
        }
        self.switches[0].put(inputs, self.is_at(false));
        self.switches[1].put(inputs, self.is_at(true));
        (pull && push).then_some("both solenoids of a valve were on")
    }
}
