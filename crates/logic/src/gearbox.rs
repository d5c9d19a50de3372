//! A gear change: slow to a creep, drop the old range, pause, select the new one, wait for its switch.

use model::alarm::catalogue::logic::SHIFT_TIMEOUT;
use model::alarm::{Fault, Subject};
use model::config::equipment::GearboxSettings;
use model::signals::{Gear, Permits, Points};

use super::points::{Input, Output, Wiring};

/// A spindle within this many turns a second above the creep speed is slow enough.
const CREEP_MARGIN: f64 = 5.0 / 60.0;

struct Range {
    gear: Gear,
    select: Output,
    switch: Input,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Slowing,
    Releasing,
    Engaging,
}

#[derive(Clone, Copy)]
struct Shift {
    to: usize,
    began: f64,
    phase: Phase,
    since: f64,
}

pub struct Gearbox {
    settings: GearboxSettings,
    ranges: Vec<Range>,
    shift: Option<Shift>,
    /// The range whose output is on.
    selected: Option<usize>,
    engaged: Option<usize>,
    /// The last engaged range's, which motion keeps using during a shift.
    gear: Option<Gear>,
}

impl Gearbox {
    pub fn new(settings: &GearboxSettings, wiring: Wiring) -> Gearbox {
        let ranges = settings.ranges.iter().map(|range| Range {
            gear: Gear { ratio: range.ratio, top_speed: range.top_speed / 60.0 },
            select: wiring.output(&range.select),
            switch: wiring.input(&range.engaged),
        });
        Gearbox {
            settings: settings.clone(),
            ranges: ranges.collect(),
            shift: None,
            selected: None,
            engaged: None,
            gear: None,
        }
    }

    pub fn has(&self, range: u8) -> bool {
        (1..=self.ranges.len()).contains(&usize::from(range))
    }

    /// The engaged range, from 1.
    pub fn range(&self) -> Option<u8> {
        self.engaged.map(|index| index as u8 + 1)
    }

    pub fn is_shifting(&self) -> bool {
        self.shift.is_some()
    }

    pub fn selectors(&self) -> Output {
        self.ranges.iter().fold(Output::default(), |all, range| all | range.select)
    }

    fn has_lever(&self) -> bool {
        !self.ranges[0].select.fitted()
    }

    /// With a hand on the lever, the spindle stands.
    fn creep(&self) -> f64 {
        if self.has_lever() { 0.0 } else { self.settings.creep_speed / 60.0 }
    }

    pub fn retime(&mut self, release: Option<f64>, engage: Option<f64>, creep: Option<f64>) {
        let settings = &mut self.settings;
        settings.release_time = release.unwrap_or(settings.release_time);
        settings.engage_time = engage.unwrap_or(settings.engage_time);
        settings.creep_speed = creep.unwrap_or(settings.creep_speed);
    }

    pub fn select(&mut self, range: u8, now: f64) {
        self.shift = Some(Shift { to: usize::from(range) - 1, began: now, phase: Phase::Slowing, since: now });
    }

    pub fn abort(&mut self) {
        if self.shift.take().is_some_and(|shift| shift.phase != Phase::Slowing) {
            self.forget();
        }
    }

    pub fn forget(&mut self) {
        (self.selected, self.engaged) = (None, None);
    }

    /// The one range that the switches, and the output that is on, agree on.
    fn seen(&self, inputs: Points) -> Option<usize> {
        let mut on = (0..self.ranges.len()).filter(|&index| self.ranges[index].switch.on(inputs));
        match (on.next(), on.next()) {
            (Some(index), None) => (self.has_lever() || self.selected.is_none_or(|it| it == index)).then_some(index),
            (None, _) => self.selected.filter(|&index| !self.ranges[index].switch.fitted()),
            _ => None,
        }
    }

    /// Unless points are `forced`, a range that is found engaged is held in by its output.
    pub fn update(&mut self, inputs: Points, speed: f64, forced: bool, now: f64) -> Option<Fault> {
        if let Some(shift) = self.shift {
            if now - shift.began > self.settings.timeout {
                self.abort();
                return Some(SHIFT_TIMEOUT.fault(Subject::Machine).coded(shift.to as u32 + 1));
            }
            self.shift = self.advance(shift, inputs, speed, now);
        }
        if self.shift.is_none() {
            self.engaged = self.seen(inputs);
            self.selected = self.engaged.filter(|_| !forced).or(self.selected);
            self.gear = self.engaged.map(|index| self.ranges[index].gear).or(self.gear);
        }
        None
    }

    fn advance(&mut self, shift: Shift, inputs: Points, speed: f64, now: f64) -> Option<Shift> {
        let (elapsed, next) = (now - shift.since, |phase| Some(Shift { phase, since: now, ..shift }));
        match shift.phase {
            Phase::Slowing if speed.abs() <= self.creep() + CREEP_MARGIN => {
                self.forget();
                next(Phase::Releasing)
            }
            Phase::Releasing if elapsed >= self.settings.release_time => {
                self.selected = Some(shift.to);
                next(Phase::Engaging)
            }
            Phase::Engaging if elapsed >= self.settings.engage_time && self.seen(inputs) == Some(shift.to) => None,
            _ => Some(shift),
        }
    }

    /// `direction` is the sign of the creep: 0 when the spindle may not turn.
    pub fn drive(&self, outputs: &mut Points, permits: &mut Permits, direction: f64) {
        if let Some(index) = self.selected {
            self.ranges[index].select.drive(outputs, true);
        }
        permits.gear = self.gear;
        permits.creep = self.shift.map(|_| self.creep() * direction);
    }
}
