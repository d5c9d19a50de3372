//! The datagrams of one cycle.

use std::pin::pin;

use ethercrab::Command;

use super::pump::{Pump, SLOTS, poll};
use super::registers::{AL_STATUS, SYSTEM_TIME};
use super::state::Status;
use super::station::{Station, fetch, send};

pub struct Reply {
    /// The low half of the reference clock's time, if it answered.
    pub time: Option<u32>,
    pub working_counter: u16,
    /// How many devices answered, and their AL states ORed together.
    pub answers: u16,
    pub states: u8,
}

impl Pump {
    /// One frame with the clock, the process data, the state check and whatever else is waiting; `None` if it is lost.
    /// The time is handed on to the other devices only if the reference is known to be `distributing`, since without
    /// it they would be handed zeros.
    pub(super) fn exchange(
        &mut self,
        reference: Station,
        distributing: bool,
        outputs: &[u8],
        inputs: &mut [u8],
        deadline: u64,
    ) -> Option<Reply> {
        let (mut time, mut states) = ([0; 4], [0; 2]);
        let command = if distributing { Command::frmw } else { Command::fprd };
        let (clocks, working_counter, answers) = {
            let mut clock = pin!(fetch(self.master, command(reference.address(), SYSTEM_TIME), &mut time));
            let mut data = pin!(send(self.master, Command::lrw(0), outputs, inputs));
            let mut state = pin!(fetch(self.master, Command::brd(AL_STATUS), &mut states));
            let early = [poll(clock.as_mut()), poll(data.as_mut()), poll(state.as_mut())];
            self.transfer(deadline);
            if early != [None; 3] {
                return None;
            }
            let counts = [poll(clock), poll(data), poll(state)].map(Option::flatten);
            (counts[0]?, counts[1]?, counts[2]?)
        };
        Some(Reply {
            time: (clocks > 0).then_some(u32::from_le_bytes(time)),
            working_counter,
            answers,
            states: states[0],
        })
    }

    /// Asks every device for its own state. `None` if a frame is lost.
    pub(super) fn call_roll(&mut self, roll: &mut [Option<Status>], deadline: u64) -> Option<()> {
        // One slot may be the service's.
        roll.chunks_mut(SLOTS - 1)
            .zip((0..).step_by(SLOTS - 1))
            .try_for_each(|(part, first)| self.call_from(first, part, deadline))
    }

    /// Recursion keeps each device's future pinned on the stack until their one frame is back.
    fn call_from(&mut self, position: u16, roll: &mut [Option<Status>], deadline: u64) -> Option<()> {
        let Some((answer, rest)) = roll.split_first_mut() else {
            self.transfer(deadline);
            return Some(());
        };
        let (station, mut registers) = (Station { master: self.master, position }, [0; 6]);
        let count = {
            let mut read = pin!(fetch(self.master, Command::fprd(station.address(), AL_STATUS), &mut registers));
            poll(read.as_mut()).is_none().then_some(())?;
            let others = self.call_from(position + 1, rest, deadline);
            poll(read).flatten().zip(others)?.0
        };
        *answer = (count == 1).then_some(Status::from_registers(registers));
        Some(())
    }
}
