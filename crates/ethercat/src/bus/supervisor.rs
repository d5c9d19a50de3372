//! Judges each exchange: who answered, in which state, and how many in a row were missed.

use model::alarm::catalogue::bus::{DEVICE_LEFT_OP, DEVICE_MISSING};
use model::alarm::{Faults, Kind, Subject};

use super::state::{State, Status};

/// Sets of devices are masks, with a bit for each position.
pub struct Supervisor {
    /// What each device adds to the working counter.
    shares: Vec<u16>,
    full_count: u16,
    /// Each device's answer in the last roll call; `None` if it gave none.
    pub roll: Vec<Option<Status>>,
    /// Devices that are not known to be in OP. One stays down until it has been set up again.
    pub down: u64,
    pub missed_in_a_row: u32,
    max_missed: u32,
    /// The whole bus has failed. Until a reset, what follows from that is not reported.
    pub failed: bool,
}

impl Supervisor {
    pub fn new(shares: Vec<u16>, max_missed: u32) -> Supervisor {
        let (full_count, roll) = (shares.iter().sum(), vec![None; shares.len()]);
        let mut supervisor =
            Supervisor { shares, full_count, roll, down: 0, missed_in_a_row: 0, max_missed, failed: false };
        supervisor.take_down_from(0);
        supervisor
    }

    /// `states` is what the `answers` devices' AL status registers give when ORed together.
    pub fn all_is_well(&self, working_counter: u16, answers: u16, states: u8) -> bool {
        let all_in_op = usize::from(answers) == self.shares.len() && states & 0x1F == State::Op as u8;
        all_in_op && working_counter == self.full_count && self.down == 0
    }

    /// Reports the devices that the roll call newly finds missing or out of OP. Returns whether the working counter
    /// leaves room for every other one to have taken its data.
    pub fn judge_roll(&mut self, working_counter: u16, faults: &mut Faults) -> bool {
        let (was_down, mut position) = (self.down, 0);
        while let Some(&answer) = self.roll.get(position) {
            let is_up = |position: usize| was_down >> position & 1 == 0;
            let absent = (position..self.roll.len()).take_while(|at| self.roll[*at].is_none() && is_up(*at)).count();
            let (subject, run) = (Subject::Device(position as u16), absent.max(1));
            let fault = match answer {
                _ if !is_up(position) => None,
                Some(status) if status.is(State::Op) => None,
                Some(status) => Some(DEVICE_LEFT_OP.fault(subject).coded(status.pack())),
                None => Some(DEVICE_MISSING.fault(subject).coded(absent as u32)),
            };
            if let Some(fault) = fault {
                self.down |= u64::MAX >> (64 - run) << position;
                if !self.failed {
                    faults.raise(fault);
                }
            }
            position += run;
        }
        let up = self.shares.iter().enumerate().filter(|(position, _)| self.down >> position & 1 == 0);
        (up.map(|(_, share)| share).sum()..=self.full_count).contains(&working_counter)
    }

    fn everyone(&self) -> u64 {
        u64::MAX >> (64 - self.shares.len())
    }

    pub fn any_up(&self) -> bool {
        self.down != self.everyone()
    }

    pub fn take_down_from(&mut self, position: u16) {
        self.down |= self.everyone() >> position << position;
    }

    pub fn is_silent(&self) -> bool {
        self.is_silent_beyond(0)
    }

    pub fn is_silent_beyond(&self, cycles: u32) -> bool {
        self.missed_in_a_row > self.max_missed + cycles
    }

    /// Counts missed exchanges, and fails the bus with `kind` when they become too many.
    pub fn miss(&mut self, count: u32, kind: &'static Kind, faults: &mut Faults) {
        self.missed_in_a_row = self.missed_in_a_row.saturating_add(count);
        if self.is_silent() && !std::mem::replace(&mut self.failed, true) {
            faults.raise(kind.fault(Subject::Machine).measuring(self.missed_in_a_row.into(), "cycles in a row"));
        }
    }
}
