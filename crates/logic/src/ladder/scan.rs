//! One scan: every rung from top to bottom, each seeing what those above it did.

use model::signals::Points;

use super::machine::{Demand, View};
use super::names::{Target, Test, Value};
use super::{Bits, Coil, CoilKind, ContactKind, Ladder, Live, MAX_CONTACTS, MAX_TIMERS, Network, TimerKind};

/// What the ladder asks of the rest of the logic.
#[derive(Clone, Copy, Debug, Default)]
pub struct Says {
    pub outputs: Points,
    pub input_ports: u128,
    /// A bit for each of its alarms.
    pub alarms: u64,
    pub code_done: bool,
    pub inhibit_feed: bool,
    pub inhibit_spindle: bool,
    pub inhibit_start: bool,
    pub inhibit_turret: bool,
    pub cycle_start: bool,
    pub feed_hold: bool,
}

#[derive(Clone, Copy, Default)]
struct Clock {
    /// In cycles.
    preset: u32,
    elapsed: u32,
    on: bool,
}

impl Clock {
    /// `powered` is its coil in this scan, and `before` in the last.
    fn tick(&mut self, kind: TimerKind, powered: bool, before: bool) {
        let later = (self.elapsed + 1).min(self.preset);
        (self.elapsed, self.on) = match kind {
            TimerKind::OnDelay => {
                let elapsed = if powered && before { later } else { 0 };
                (elapsed, powered && elapsed == self.preset)
            }
            TimerKind::OffDelay if powered || before => (0, powered || self.preset > 0),
            TimerKind::OffDelay | TimerKind::Pulse if self.on => (later, later < self.preset),
            TimerKind::Pulse if powered && !before => (0, true),
            _ => (self.elapsed, false),
        };
    }
}

/// What a scan changes, apart from [`Live`].
#[derive(Default)]
struct Memory {
    says: Says,
    /// What each edge contact saw in the last scan.
    seen: Bits<{ MAX_CONTACTS / 32 }>,
    clocks: [Clock; MAX_TIMERS],
    /// The first scan has nothing to compare with, so it finds no edge.
    scanned: bool,
}

pub struct Scanner {
    pub ladder: Ladder,
    cycle: f64,
    memory: Memory,
}

impl Scanner {
    pub fn new(ladder: &Ladder, cycle: f64) -> Scanner {
        let mut memory = Memory::default();
        for (clock, timer) in memory.clocks.iter_mut().zip(&ladder.timers) {
            clock.preset = (timer.seconds / cycle).round() as u32;
        }
        Scanner { ladder: ladder.clone(), cycle, memory }
    }

    pub fn says(&self) -> &Says {
        &self.memory.says
    }

    /// How long an M code may take, if the ladder handles it.
    pub fn timeout_of(&self, code: u16) -> Option<f64> {
        self.ladder.codes.iter().find(|known| known.code == code).map(|known| known.timeout.unwrap_or(f64::INFINITY))
    }

    pub(super) fn scan(&mut self, view: &View, live: &mut Live) {
        let Says { outputs, input_ports, .. } = self.memory.says;
        self.memory.says = Says { outputs: Points(outputs.0 & view.may_stay_on), input_ports, ..Says::default() };
        let mut scan = Scan { ladder: &self.ladder, cycle: self.cycle, memory: &mut self.memory, view, live };
        let mut targets = self.ladder.targets.iter();
        for (index, rung) in self.ladder.rungs.iter().enumerate() {
            let powered = scan.conducts(&rung.network);
            let before = scan.live.rungs.set(index, powered);
            rung.coils.iter().zip(&mut targets).for_each(|(coil, target)| scan.work(coil, *target, powered, before));
        }
        self.memory.scanned = true;
    }
}

struct Scan<'a> {
    ladder: &'a Ladder,
    cycle: f64,
    memory: &'a mut Memory,
    view: &'a View<'a>,
    live: &'a mut Live,
}

impl Scan<'_> {
    /// Looks at every contact, even where the answer is settled: edges and the panel need them all.
    fn conducts(&mut self, network: &Network) -> bool {
        let contact = match network {
            Network::Series(parts) => return parts.iter().fold(true, |all, part| all & self.conducts(part)),
            Network::Parallel(parts) => return parts.iter().fold(false, |any, part| any | self.conducts(part)),
            Network::Contact(contact) => contact,
        };
        let on = self.test(&self.ladder.tests[contact.id]);
        let conducts = match contact.kind {
            ContactKind::Open => on,
            ContactKind::Closed => !on,
            edge => {
                self.memory.seen.set(contact.id, on) != on && self.memory.scanned && on == (edge == ContactKind::Rising)
            }
        };
        self.live.contacts.set(contact.id, conducts);
        conducts
    }

    fn test(&self, test: &Test) -> bool {
        let view = self.view;
        match *test {
            Test::Always => true,
            Test::Input(index) => view.inputs.get(index),
            Test::Output(index) => view.other_outputs.get(index) || self.memory.says.outputs.get(index),
            Test::Bit(index) => self.live.bits.get(index),
            Test::Timer(index) => self.memory.clocks[index].on,
            Test::Counter(index) => self.live.counters[index] >= self.ladder.counters[index].preset,
            Test::Code(code) => view.code == Some(code),
            Test::OutputPort(port) => view.output_ports >> port & 1 == 1,
            Test::Key(key) => view.devices.user_keys >> key & 1 == 1,
            Test::Machine(signal) => view.signal(signal),
            Test::Compare(left, relation, right) => relation.holds(self.value(left), self.value(right)),
        }
    }

    fn value(&self, value: Value) -> f64 {
        match value {
            Value::Number(number) => number,
            Value::Timer(index) => f64::from(self.memory.clocks[index].elapsed) * self.cycle,
            Value::Counter(index) => self.live.counters[index].into(),
            Value::Machine(gauge) => self.view.gauge(gauge),
            Value::Position(axis) => self.view.activity.position[axis] * axis.scale(),
        }
    }

    fn work(&mut self, coil: &Coil, target: Target, powered: bool, before: bool) {
        if coil.kind != CoilKind::Plain && !powered {
            return;
        }
        let (on, rising) = (powered && coil.kind != CoilKind::Reset, powered && !before && self.memory.scanned);
        let says = &mut self.memory.says;
        match target {
            Target::Nothing => {}
            Target::Output(index) => says.outputs.set(index, on && self.view.may_stay_on >> index & 1 == 1),
            Target::Bit(index) => _ = self.live.bits.set(index, on),
            Target::InputPort(port) => says.input_ports = says.input_ports & !(1 << port) | u128::from(on) << port,
            Target::Alarm(index) => says.alarms |= u64::from(on) << index,
            Target::Done(code) => says.code_done |= on && self.view.code == Some(code),
            Target::Counter(index) if coil.kind == CoilKind::Reset => self.live.counters[index] = 0,
            Target::Counter(index) => {
                self.live.counters[index] = self.live.counters[index].saturating_add(rising.into())
            }
            Target::Timer(index) => {
                self.memory.clocks[index].tick(self.ladder.timers[index].kind, powered, before);
                self.live.timers[index] = self.value(Value::Timer(index)) as f32;
            }
            Target::Machine(Demand::InhibitFeed) => says.inhibit_feed |= on,
            Target::Machine(Demand::InhibitSpindle) => says.inhibit_spindle |= on,
            Target::Machine(Demand::InhibitStart) => says.inhibit_start |= on,
            Target::Machine(Demand::InhibitTurret) => says.inhibit_turret |= on,
            Target::Machine(Demand::CycleStart) => says.cycle_start |= rising,
            Target::Machine(Demand::FeedHold) => says.feed_hold |= rising,
        }
    }
}
