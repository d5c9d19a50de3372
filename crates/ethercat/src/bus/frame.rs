//! The datagrams of one cycle, which all travel in one frame.

use std::ops::Range;
use std::pin::pin;

use ethercrab::{Command, Reads};

use super::pump::{Pump, SLOTS, poll};
use super::registers::{AL_STATUS, SYSTEM_TIME};
use super::state::Status;
use super::station::{Station, fetch, send};
use crate::drive::Image;

/// How many devices one frame can ask for their states, beside the cycle's own datagrams and the service's.
pub const ROLL_PART: usize = SLOTS - 5;

/// What a frame is to carry.
#[derive(Clone, Copy)]
pub struct Freight {
    pub reference: Station,
    /// The reference is known to be there. Without it, the other devices would be handed zeros for its time.
    pub distributing: bool,
    /// Where the outputs end in the image, and where the inputs after them do.
    pub ends: [usize; 2],
    /// One command for both (LRW), not one for each.
    pub combined: bool,
}

pub struct Reply {
    /// The low half of the reference clock's time, if it answered.
    pub time: Option<u32>,
    /// As LRW counts: 1 for each device that was read, and 2 for each that was written.
    pub working_counter: u16,
    /// How many devices answered, and their AL states ORed together.
    pub answers: u16,
    pub states: u8,
}

/// The devices that are asked for their own states, and where the answers of all are kept.
pub struct Roll<'a> {
    pub part: Range<usize>,
    pub answers: &'a mut [Option<Status>],
}

impl Pump {
    /// The clock, the process data, the state check, and whatever else is waiting; `None` if the frame is lost.
    pub(super) fn exchange(
        &mut self,
        freight: Freight,
        (outputs, inputs): (&Image, &mut Image),
        roll: Roll,
        deadline: u64,
    ) -> Option<Reply> {
        let (mut time, mut states, master) = ([0; 4], [0; 2], self.master);
        let command = if freight.distributing { Command::frmw } else { Command::fprd };
        let (clocks, working_counter, answers) = {
            let mut clock = pin!(fetch(master, command(freight.reference.address(), SYSTEM_TIME), &mut time));
            let mut state = pin!(fetch(master, Command::brd(AL_STATUS), &mut states));
            [poll(clock.as_mut()), poll(state.as_mut())].iter().all(Option::is_none).then_some(())?;
            let working_counter = self.carry_data(freight, outputs, inputs, roll, deadline);
            let counts = [poll(clock), poll(state)].map(Option::flatten);
            (counts[0]?, working_counter?, counts[1]?)
        };
        let time = (clocks > 0).then_some(u32::from_le_bytes(time));
        Some(Reply { time, working_counter, answers, states: states[0] })
    }

    fn carry_data(
        &mut self,
        freight: Freight,
        outputs: &Image,
        inputs: &mut Image,
        roll: Roll,
        deadline: u64,
    ) -> Option<u16> {
        let [middle, end] = freight.ends;
        if freight.combined {
            let mut data = pin!(send(self.master, Command::lrw(0), &outputs.0[..end], &mut inputs.0[..end]));
            poll(data.as_mut()).is_none().then_some(())?;
            let called = self.call(roll, deadline);
            return called.and(poll(data).flatten());
        }
        // ethercrab has the command, but no function that makes it.
        let mut lrd = Command::brd(0);
        lrd.command = Reads::Lrd { address: middle as u32 };
        let mut write = pin!(send(self.master, Command::lwr(0), &outputs.0[..middle], &mut []));
        let mut read = pin!(fetch(self.master, lrd, &mut inputs.0[middle..end]));
        [poll(write.as_mut()), poll(read.as_mut())].iter().all(Option::is_none).then_some(())?;
        let called = self.call(roll, deadline);
        let (written, read) = (poll(write).flatten(), poll(read).flatten());
        called.and(Some(written?.saturating_mul(2).saturating_add(read?)))
    }

    /// Sends the frame. Recursion keeps each device's future pinned on the stack until it is back.
    fn call(&mut self, Roll { mut part, answers }: Roll, deadline: u64) -> Option<()> {
        let Some(position) = part.next() else {
            self.transfer(deadline);
            return Some(());
        };
        let (station, mut registers) = (Station { master: self.master, position: position as u16 }, [0; 6]);
        let count = {
            let mut read = pin!(fetch(self.master, Command::fprd(station.address(), AL_STATUS), &mut registers));
            poll(read.as_mut()).is_none().then_some(())?;
            let others = self.call(Roll { part, answers }, deadline);
            poll(read).flatten().zip(others)?.0
        };
        *answers.get_mut(position)? = (count == 1).then_some(Status::from_registers(registers));
        Some(())
    }
}
