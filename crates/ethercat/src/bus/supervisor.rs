//! Judges each exchange: who answered, in which state, and how many in a row were missed.

use model::alarm::catalogue::bus::{DEVICE_LEFT_OP, DEVICE_MISSING};
use model::alarm::{Faults, Kind, Subject};

use super::frame::{ROLL_PART, Reply, Roll};
use super::state::{State, Status};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Every device that is up has taken its data.
    Counted,
    Miscounted,
    /// Something is wrong, and the next frame will ask who it is.
    Unclear,
}

/// Sets of devices are masks, with a bit for each position.
pub struct Supervisor {
    /// What each device adds to the working counter.
    shares: Vec<u16>,
    full_count: u16,
    /// Each device's answer in the last roll call; `None` if it gave none.
    pub roll: Vec<Option<Status>>,
    /// While a roll is called, the next position to ask; and whether a whole one has been heard since it began.
    calling: Option<usize>,
    heard_all: bool,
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
        let mut supervisor = Supervisor {
            shares,
            full_count,
            roll,
            calling: Some(0),
            heard_all: false,
            down: 0,
            missed_in_a_row: 0,
            max_missed,
            failed: false,
        };
        supervisor.take_down_from(0);
        supervisor
    }

    /// Who is asked in the next frame: nobody, while all is well.
    pub fn roll_part(&mut self) -> Roll<'_> {
        let part = self.calling.map_or(0..0, |next| next..self.roll.len().min(next + ROLL_PART));
        Roll { part, answers: &mut self.roll }
    }

    /// The last roll says nothing of what has happened since.
    pub fn is_in_doubt(&self) -> bool {
        self.calling.is_some() && !self.heard_all
    }

    /// These devices have reached OP, whatever they answered earlier in this roll.
    pub fn take_up(&mut self, devices: u64) {
        self.down &= !devices;
        self.calling = Some(0);
    }

    pub fn judge(&mut self, reply: &Reply, faults: &mut Faults) -> Verdict {
        let all_in_op = usize::from(reply.answers) == self.shares.len() && reply.states & 0x1F == State::Op as u8;
        if all_in_op && reply.working_counter == self.full_count && self.down == 0 {
            if self.calling.take().is_some() {
                self.roll.fill(Some(Status::OPERATING));
                self.heard_all = false;
            }
            return Verdict::Counted;
        }
        let next = self.calling.map_or(0, |asked| asked + ROLL_PART);
        let ended = next >= self.roll.len();
        self.calling = Some(if ended { 0 } else { next });
        if ended {
            self.judge_roll(faults);
            self.heard_all = true;
        }
        let up = self.shares.iter().enumerate().filter(|(position, _)| self.down >> position & 1 == 0);
        match (up.map(|(_, share)| share).sum()..=self.full_count).contains(&reply.working_counter) {
            _ if !self.heard_all => Verdict::Unclear,
            true => Verdict::Counted,
            false => Verdict::Miscounted,
        }
    }

    pub fn is_full_count(&self, reply: &Reply) -> bool {
        reply.working_counter == self.full_count
    }

    /// Reports the devices that the roll call newly finds missing or out of OP.
    fn judge_roll(&mut self, faults: &mut Faults) {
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
