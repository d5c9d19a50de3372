//! Conditions that are alarms for as long as they last: alarm inputs, and the ladder's alarms.

use model::alarm::catalogue::logic::{EMERGENCY_STOP, LOW_OIL, LOW_PRESSURE};
use model::alarm::{Fault, Kind, Subject};
use model::config::{Machine, equipment};
use model::signals::Points;

use super::explain::{self, FIRST_ALARM_INPUT};
use super::points::{Input, Wiring};
use super::{Ladder, Severity};

#[derive(Clone, Copy)]
enum Cause {
    Input(Input),
    /// A position among the ladder's alarms.
    Ladder(usize),
}

pub struct Watch {
    cause: Cause,
    fault: Fault,
    delay: f64,
    clear_at: f64,
    active: bool,
    /// It is raised once; a reset that finds the cause still there raises it again.
    raised: bool,
}

impl Watch {
    /// The emergency stop comes first, so that nothing crowds it out of a cycle's faults.
    pub fn all(machine: &Machine, ladder: Option<&Ladder>) -> Vec<Watch> {
        let (wiring, settings) = (Wiring(&machine.io), &machine.equipment);
        let own =
            |input, kind: &'static Kind, delay| Watch::new(Cause::Input(input), kind.fault(Subject::Machine), delay);
        let builders = |severity, code| explain::builder_kind(severity).fault(Subject::Machine).coded(code);
        let mut watches = vec![
            own(wiring.input([&equipment::EMERGENCY_STOP.to_owned()]), &EMERGENCY_STOP, 0.0),
            own(wiring.input(&settings.lubrication.low_oil), &LOW_OIL, 0.0),
        ];
        watches.extend(settings.pressure.iter().map(|it| own(wiring.input([&it.low]), &LOW_PRESSURE, it.delay)));
        for (code, alarm) in (FIRST_ALARM_INPUT..).zip(&settings.alarms) {
            watches.push(Watch::new(
                Cause::Input(wiring.input([&alarm.input])),
                builders(alarm.severity, code),
                alarm.delay,
            ));
        }
        for (index, alarm) in ladder.iter().flat_map(|ladder| &ladder.alarms).enumerate() {
            watches.push(Watch::new(Cause::Ladder(index), builders(alarm.severity, alarm.number.into()), 0.0));
        }
        watches
    }

    fn new(cause: Cause, fault: Fault, delay: f64) -> Watch {
        Watch { cause, fault, delay, clear_at: 0.0, active: false, raised: false }
    }

    /// Its input, if that can stop the machine.
    pub fn safety_input(&self) -> Option<Input> {
        let Cause::Input(input) = self.cause else { return None };
        (explain::severity(self.fault.kind) >= Severity::Stop).then_some(input)
    }

    /// Its fault, while that forbids a start.
    pub fn bar(&self) -> Option<Fault> {
        (self.active && explain::severity(self.fault.kind) >= Severity::BlockStart).then_some(self.fault)
    }

    pub fn reset(&mut self) {
        self.raised = false;
    }

    pub fn update(&mut self, inputs: Points, ladder_alarms: u64, now: f64) -> Option<Fault> {
        let present = match self.cause {
            Cause::Input(input) => input.on(inputs),
            Cause::Ladder(index) => ladder_alarms >> index & 1 == 1,
        };
        if !present {
            self.clear_at = now;
        }
        self.active = present && now - self.clear_at >= self.delay;
        (self.active && !std::mem::replace(&mut self.raised, true)).then_some(self.fault)
    }
}
