//! Coolant, lubrication and lamps.

use model::config::equipment::{CoolantSettings, LampSettings, LubricationSettings};
use model::signals::Points;

use super::points::{Output, Wiring};
use super::{Program, RunState};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Flow {
    Off,
    On,
    /// The guard door stopped it; cycle start brings it back.
    Suspended,
}

pub struct Coolant {
    pump: Output,
    keep_on_reset: bool,
    flow: Flow,
}

impl Coolant {
    pub fn new(settings: &CoolantSettings, wiring: Wiring) -> Coolant {
        Coolant { pump: wiring.output(&settings.pump), keep_on_reset: settings.keep_on_reset, flow: Flow::Off }
    }

    pub fn is_on(&self) -> bool {
        self.flow == Flow::On
    }

    pub fn switch(&mut self, on: bool) {
        self.flow = if on { Flow::On } else { Flow::Off };
    }

    pub fn suspend(&mut self) {
        if self.is_on() {
            self.flow = Flow::Suspended;
        }
    }

    /// Ends a suspension, one way or the other.
    pub fn settle(&mut self, resume: bool) {
        if self.flow == Flow::Suspended {
            self.switch(resume);
        }
    }

    pub fn reset(&mut self) {
        self.switch(self.keep_on_reset && self.is_on());
    }

    pub fn drive(&self, outputs: &mut Points) {
        self.pump.drive(outputs, self.is_on());
    }
}

pub struct Oiler {
    pump: Output,
    run_time: f64,
    interval: f64,
    keep_on_reset: bool,
    pub on: bool,
    since: f64,
}

impl Oiler {
    pub fn new(settings: &LubricationSettings, wiring: Wiring) -> Oiler {
        Oiler {
            pump: wiring.output(&settings.pump),
            run_time: settings.run_time.unwrap_or(f64::INFINITY),
            interval: settings.interval.unwrap_or(f64::INFINITY),
            keep_on_reset: settings.keep_on_reset || settings.run_time.is_some(),
            on: settings.interval.is_some() && settings.at_power_on,
            since: 0.0,
        }
    }

    pub fn switch(&mut self, on: bool, now: f64) {
        // Switching an idle pump off must not put its next run off.
        if on || self.on {
            (self.on, self.since) = (on, now);
        }
    }

    pub fn reset(&mut self, now: f64) {
        if !self.keep_on_reset {
            self.switch(false, now);
        }
    }

    pub fn update(&mut self, emergency: bool, now: f64) {
        if emergency {
            self.switch(false, now);
        } else if now - self.since >= if self.on { self.run_time } else { self.interval } {
            self.switch(!self.on, now);
        }
    }

    pub fn drive(&self, outputs: &mut Points) {
        self.pump.drive(outputs, self.on);
    }
}

pub struct Lamps {
    green: Output,
    yellow: Output,
    red: Output,
    hold: Output,
    work_light: Output,
    flash: Option<f64>,
    pub lit: bool,
}

impl Lamps {
    pub fn new(settings: &LampSettings, wiring: Wiring) -> Lamps {
        Lamps {
            green: wiring.output(&settings.green),
            yellow: wiring.output(&settings.yellow),
            red: wiring.output(&settings.red),
            hold: wiring.output(&settings.hold),
            work_light: wiring.output(&settings.work_light),
            flash: settings.flash,
            lit: settings.light_at_power_on && settings.work_light.is_some(),
        }
    }

    pub fn drive(&self, outputs: &mut Points, run: RunState, stopped: bool, now: f64) {
        let (alarm, running) = (run.alarm || stopped, run.program == Program::Running);
        self.green.drive(outputs, running && !stopped);
        self.yellow.drive(outputs, !running && !alarm);
        self.red.drive(outputs, alarm && self.flash.is_none_or(|flash| ((now / flash) as u64).is_multiple_of(2)));
        self.hold.drive(outputs, run.program == Program::Paused);
        self.work_light.drive(outputs, self.lit);
    }
}
