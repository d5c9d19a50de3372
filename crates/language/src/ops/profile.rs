//! The blocks from P to Q that a roughing cycle traces and a finishing cycle runs.

use std::ops::Range;
use std::sync::Arc;

use model::alarm::catalogue::language as alarms;
use model::command::{Move, Origin};
use model::geometry::{Axis, PerAxis};

use super::program::NUMBERS;
use crate::cycles::way_back;
use crate::nose::Nose;
use crate::output::Recording;
use crate::program::{Cursor, Mark};
use crate::state::Scratch;
use crate::{Interpreter, Outcome, Words};

/// How far the way back keeps from the profile, beside the nose, in mm.
const CLEARANCE: f64 = 0.5;

/// The first block, and the one after the last.
pub type Blocks = Range<Cursor>;

pub struct Profile {
    /// The first is the approach, even if it has no length.
    pub moves: Vec<Move>,
    /// The compensation that each was programmed with.
    pub noses: Vec<Option<Nose>>,
    /// What the block of the approach names.
    pub first_axes: PerAxis<bool>,
    pub first_names_motion: bool,
    pub first_origin: Origin,
    /// Whether the blocks stand before the cycle.
    pub behind: bool,
}

/// N numbers are often used again for each operation, so the nearest P counts: after a roughing
/// cycle and before a finishing one.
pub fn locate(cnc: &Interpreter, words: &Words, finishing: bool) -> Outcome<Blocks> {
    let (Some(first), Some(last)) = (words.whole('P', NUMBERS)?, words.whole('Q', NUMBERS)?) else {
        return Err(alarms::NO_PROFILE.raise(""));
    };
    let flow = &cnc.flow;
    let (after, before) = (flow.find_after(Mark::Label(first), flow.next.cursor), flow.find_before(Mark::Label(first)));
    let start = if finishing { before.or(after) } else { after.or(before) };
    let start = start.ok_or_else(|| words.refuse('P', &alarms::NO_PROFILE_LABEL, format!("N{first}")))?;
    let end = flow.find_after(Mark::Label(last), start).ok_or_else(|| {
        let top = flow.find_before(Mark::Label(last)).or(flow.find_after(Mark::Label(last), flow.next.cursor));
        let kind = if top.is_some() { &alarms::PROFILE_ORDER } else { &alarms::NO_PROFILE_LABEL };
        words.refuse('Q', kind, format!("no N{last} follows N{first}"))
    })?;
    if (start..=end).contains(&flow.current.cursor) {
        return Err(words.refuse('P', &alarms::PROFILE_ORDER, "the cycle stands within its own profile"));
    }
    Ok(start..flow.after(end))
}

/// Runs `blocks` and returns their moves. The program then goes on where it was.
fn run(cnc: &mut Interpreter, blocks: &Blocks, silent: bool) -> Outcome<Profile> {
    cnc.flush()?;
    let (current, next, block) = (cnc.flow.current, cnc.flow.next, cnc.block);
    let (mut scratch, mut first) = (Scratch::default(), None);
    cnc.output.recording = Some(Recording { silent, ..Recording::default() });
    cnc.flow.go(cnc.flow.here(blocks.start))?;
    while cnc.flow.next.cursor != blocks.end {
        cnc.run_block(&mut scratch)?;
        if first.is_none() && cnc.block.moved {
            first =
                Some((PerAxis::from_fn(|axis| cnc.names(&scratch.words, axis)), cnc.block.names_motion, cnc.origin()));
        }
        if !(blocks.start..=blocks.end).contains(&cnc.flow.next.cursor) {
            return Err(alarms::CALL_IN_PROFILE.raise("").at(cnc.place(cnc.origin())));
        }
    }
    if cnc.open_angle.is_some() {
        return Err(alarms::BAD_CORNER.raise("the profile ends with only an angle").at(cnc.place(cnc.origin())));
    }
    cnc.close_corner()?;
    (cnc.flow.current, cnc.flow.next, cnc.block) = (current, next, block);
    let Recording { moves, noses, .. } = cnc.output.recording.take().unwrap_or_default();
    let (first_axes, first_names_motion, first_origin) =
        first.ok_or_else(|| alarms::PROFILE_START.raise("it has no move"))?;
    Ok(Profile { moves, noses, first_axes, first_names_motion, first_origin, behind: blocks.start < current.cursor })
}

fn read(cnc: &mut Interpreter, blocks: &Blocks) -> Outcome<Profile> {
    let (modes, position) = (Arc::clone(&cnc.modes), cnc.position);
    let profile = run(cnc, blocks, true);
    (cnc.modes, cnc.position) = (modes, position);
    profile
}

/// The profile that a finishing cycle is about to run.
pub fn preview(cnc: &mut Interpreter, words: &Words) -> Outcome<Profile> {
    read(cnc, &locate(cnc, words, true)?)
}

/// Reads the profile without running it: its F, S, T, M and modes have no effect. The program goes on
/// after the profile, or after the cycle if the profile stands before it.
pub fn trace(cnc: &mut Interpreter, words: &Words) -> Outcome<Profile> {
    let blocks = locate(cnc, words, false)?;
    let profile = read(cnc, &blocks)?;
    if profile.moves.first().is_none_or(|approach| !approach.is_straight()) {
        return Err(alarms::PROFILE_START.raise("").at(cnc.place(profile.first_origin)));
    }
    if !profile.behind {
        cnc.flow.go(cnc.flow.here(blocks.end))?;
    }
    Ok(profile)
}

impl Profile {
    /// For the controls that want the profile after its cycle, and G00 or G01 written in its first block.
    pub fn in_strict_form(self, cnc: &Interpreter, words: &Words) -> Outcome<Profile> {
        if self.behind {
            return Err(words.refuse('P', &alarms::PROFILE_ORDER, "it stands before the cycle"));
        }
        if !self.first_names_motion {
            return Err(alarms::PROFILE_START.raise("write the code in that block").at(cnc.place(self.first_origin)));
        }
        Ok(self)
    }

    /// Naming both X and Z in the first block asks for type II roughing.
    pub fn names_both_axes(&self) -> bool {
        self.first_axes[Axis::X] && self.first_axes[Axis::Z]
    }
}

/// G70 P Q: runs the profile as programmed, and returns to the start without touching it.
pub fn finish(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let (blocks, start) = (locate(cnc, words, true)?, cnc.position);
    let profile = run(cnc, &blocks, false)?;
    let commands = way_back(start, &profile.moves, CLEARANCE + 2.0 * cnc.modes.tool.radius.abs())?;
    // The first move back cancels compensation; a rapid to the programmed point would touch the part.
    commands.into_iter().try_for_each(|command| cnc.emit(command))
}
