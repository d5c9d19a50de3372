//! What speed a spindle should turn at, and whether it does.

use std::f64::consts::TAU;

use model::alarm::Fault;
use model::alarm::catalogue::motion::*;
use model::command::{Rotation, Speed, SpeedCheck, SpindleOrder, Supervision};
use model::config::spindle::SpindleSettings;
use model::geometry::Spindle;

use crate::cycles_in;

/// Differences in speed below this many turns a second never count.
const NOISE: f64 = 0.05;
/// The ramp is over within this share of the target, which a surface speed keeps moving.
const RAMPED: f64 = 0.01;
const FLUCTUATION_SECONDS: f64 = 0.1;

/// The order, and all that modifies it.
#[derive(Clone, Copy, Debug)]
pub struct Governor {
    pub order: SpindleOrder,
    pub override_share: f64,
    pub supervision: Supervision,
    /// The machine X that a surface speed is worked out for.
    pub tool_x: f64,
    /// A thread keeps the override and X that it began with, and has no variation.
    frozen: Option<(f64, f64)>,
    slowest_surface: f64,
    variation: f64,
    /// Turns of the variation for each cycle, and how far it has come.
    variation_step: f64,
    variation_phase: f64,
}

impl Governor {
    pub fn new(spindle: Spindle, settings: &SpindleSettings, period: f64) -> Governor {
        Governor {
            order: SpindleOrder::stopped(spindle),
            override_share: 1.0,
            supervision: Supervision::default(),
            tool_x: 0.0,
            frozen: None,
            slowest_surface: settings.min_constant_surface_speed / 60.0,
            variation: settings.variation / 100.0,
            variation_step: period / settings.variation_period,
            variation_phase: 0.0,
        }
    }

    pub fn vary(&mut self, share: f64, cycles: f64) {
        (self.variation, self.variation_step) = (share.clamp(0.0, 0.5), 1.0 / cycles.max(10.0));
    }

    pub fn set_centre(&mut self, x: f64) {
        if let Speed::Surface { centre, .. } = &mut self.order.speed {
            *centre = x;
        }
    }

    /// Holds the speed at what it is for the tool at `x`, or with `None` lets it go again.
    pub fn freeze(&mut self, x: Option<f64>) {
        self.frozen = x.map(|x| (self.share(), x));
    }

    fn share(&self) -> f64 {
        if self.supervision.locks.spindle_override { 1.0 } else { self.override_share }
    }

    pub fn is_frozen(&self) -> bool {
        self.frozen.is_some()
    }

    pub fn turns(&self) -> bool {
        let (Speed::Fixed(speed) | Speed::Surface { speed, .. }) = self.order.speed;
        self.order.rotation != Rotation::Stop && speed > 0.0
    }

    /// Signed turns a second, at most `top`. Call once a cycle.
    pub fn target(&mut self, top: f64) -> f64 {
        let (mut share, x) = self.frozen.unwrap_or((self.share(), self.tool_x));
        let varies = self.frozen.is_none() && self.variation > 0.0 && self.turns();
        self.variation_phase = if varies { (self.variation_phase + self.variation_step).fract() } else { 0.0 };
        if varies {
            share *= 1.0 + self.variation * (TAU * self.variation_phase).sin();
        }
        let speed = match self.order.speed {
            Speed::Fixed(speed) => speed * share,
            Speed::Surface { speed, centre } => {
                let wanted = speed / (TAU * (x - centre).abs().max(1e-6));
                (wanted.max(self.slowest_surface) * share).min(self.order.clamp.unwrap_or(top))
            }
        };
        match self.order.rotation {
            Rotation::Stop => 0.0,
            Rotation::Forward => speed.min(top),
            Rotation::Reverse => -speed.min(top),
        }
    }

    /// The share by which the ramp may trail the target and still count as over.
    pub fn slack(&self) -> f64 {
        RAMPED + if self.frozen.is_none() { self.variation } else { 0.0 }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct SpeedWatch {
    /// The spindle has been at its speed since it last had to prove that.
    pub arrived: bool,
    /// It has been at its speed since its last ramp.
    reached: bool,
    tolerance: f64,
    fluctuation: f64,
    timeout: u32,
    patience: u32,
    late: u32,
    astray: u32,
    /// For a program's own check: the seconds since the last ramp, which are endless once it has been near enough.
    settled: f64,
    period: f64,
}

impl SpeedWatch {
    pub fn new(settings: &SpindleSettings, period: f64) -> SpeedWatch {
        SpeedWatch {
            arrived: false,
            reached: false,
            tolerance: settings.speed_tolerance / 100.0,
            fluctuation: settings.max_fluctuation / 100.0,
            timeout: cycles_in(settings.speed_timeout, period),
            patience: cycles_in(FLUCTUATION_SECONDS, period),
            late: 0,
            astray: 0,
            settled: 0.0,
            period,
        }
    }

    pub fn update(&mut self, governor: &Governor, target: f64, sent: f64, real: f64) -> Result<(), Fault> {
        let ramped = (sent - target).abs() <= governor.slack() * target.abs();
        let within = |share: f64| (real - sent).abs() <= share * sent.abs() + NOISE;
        let at_speed = ramped && within(self.tolerance);
        self.arrived |= at_speed;
        self.reached = at_speed || self.reached && ramped;
        let count = |cycles: u32, on: bool| if on && target != 0.0 { cycles.saturating_add(1) } else { 0 };
        self.late = count(self.late, ramped && !at_speed && !(self.arrived && self.reached));
        let (watching, fluctuation) = match governor.supervision.speed_check {
            SpeedCheck::Within { share, arrival, seconds } => {
                let waited = if within(arrival) { f64::INFINITY } else { self.settled + self.period };
                self.settled = if ramped { waited } else { 0.0 };
                (ramped && self.settled >= seconds, share)
            }
            check => (self.reached && (check == SpeedCheck::Usual || governor.is_frozen()), self.fluctuation),
        };
        self.astray = count(self.astray, watching && fluctuation > 0.0 && !within(fluctuation));
        let kind = match self.astray > self.patience {
            true if governor.is_frozen() => &THREAD_FLUCTUATION,
            true => &SPEED_FLUCTUATION,
            false if self.late > self.timeout => &SPEED_NOT_REACHED,
            false => return Ok(()),
        };
        Err(kind.fault(governor.order.spindle).measuring((real * 60.0).round().abs(), "rpm"))
    }
}
