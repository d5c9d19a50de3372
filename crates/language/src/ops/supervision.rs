//! Tapping mode, the locks of #3003 and #3004, and the watch on the spindle's speed. All end with the run.

use model::alarm::catalogue::language as alarms;
use model::command::{Locks, SpeedCheck, Supervision};

use crate::memory::Slot;
use crate::{Interpreter, Outcome, Words};

/// Not zero under G63.
const TAPPING: Slot = Slot("tapping mode");
/// Bit 0 locks single block. Bit 1 would let the program run on while an M code works, which here it never does.
pub const BLOCK_LOCKS: Slot = Slot("#3003");
/// Bit 0 locks the hold, bit 1 the feed override and bit 2 exact stops.
pub const FEED_LOCKS: Slot = Slot("#3004");
/// P, Q and R of G26, in seconds and shares. They outlast the run.
const DELAY: Slot = Slot("G26 P");
const ARRIVAL: Slot = Slot("G26 Q");
const VARIATION: Slot = Slot("G26 R");

fn bit(cnc: &Interpreter, slot: Slot, bit: u32) -> bool {
    cnc.recall(slot) as u32 >> bit & 1 == 1
}

fn set(cnc: &mut Interpreter, slot: Slot, value: f64) -> Outcome {
    if cnc.recall(slot) == value {
        return Ok(());
    }
    cnc.keep(slot, value)?;
    let tapping = bit(cnc, TAPPING, 0);
    let locks = Locks {
        feed_override: tapping || bit(cnc, FEED_LOCKS, 1),
        spindle_override: tapping,
        hold: tapping || bit(cnc, FEED_LOCKS, 0),
        single_block: tapping || bit(cnc, BLOCK_LOCKS, 0),
    };
    cnc.set(|modes| modes.supervision.locks = locks)
}

/// G61, G63 and G64.
pub fn path_mode(cnc: &mut Interpreter, exact_stop: bool, tapping: bool) -> Outcome {
    cnc.modes_mut().exact_stop = exact_stop;
    set(cnc, TAPPING, tapping.into())
}

/// Writes [`BLOCK_LOCKS`] or [`FEED_LOCKS`].
pub fn lock(cnc: &mut Interpreter, slot: Slot, bits: f64) -> Outcome {
    let most = if slot == BLOCK_LOCKS { 3.0 } else { 7.0 };
    if !(0.0..=most).contains(&bits.round()) {
        return Err(alarms::OUT_OF_RANGE.raise(format!("{} is from 0 to {most}", slot.0)));
    }
    set(cnc, slot, bits.round())
}

pub(crate) fn allows_exact_stops(cnc: &Interpreter) -> bool {
    !bit(cnc, FEED_LOCKS, 2)
}

/// Runs `work` with the spindle override at 100 %.
pub fn at_fixed_speed(cnc: &mut Interpreter, work: impl FnOnce(&mut Interpreter) -> Outcome) -> Outcome {
    let was = std::mem::replace(&mut cnc.modes_mut().supervision.locks.spindle_override, true);
    let outcome = work(cnc);
    cnc.modes_mut().supervision.locks.spindle_override = was;
    outcome
}

/// G25. As the code of power-on it leaves the watch to the machine file.
pub fn unwatch_speed(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let check = if words.has('G') { SpeedCheck::Off } else { SpeedCheck::Usual };
    cnc.set(|modes| modes.supervision.speed_check = check)
}

/// G26: an alarm beyond R percent, once the speed has come within Q percent or P ms have passed.
pub fn watch_speed(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let share = |letter| words.within(letter, 0.1..=100.0).map(|percent| percent.map(|percent| percent / 100.0));
    let (usual_arrival, usual_share) = cnc.setup.speed_watch;
    let seconds = cnc.remember_or(DELAY, words.within('P', 0.0..=999_999.0)?.map(|ms| ms / 1000.0), f64::INFINITY);
    let arrival = cnc.remember_or(ARRIVAL, share('Q')?, usual_arrival);
    let share = cnc.remember_or(VARIATION, share('R')?, usual_share);
    if share == 0.0 {
        cnc.not_obeyed(words.blamed(), "G26 has no R, and spindles.main.max_fluctuation is 0, so nothing is watched");
    }
    cnc.set(|modes| modes.supervision.speed_check = SpeedCheck::Within { share, arrival, seconds })
}

pub(crate) fn clear(cnc: &mut Interpreter) {
    for slot in [TAPPING, BLOCK_LOCKS, FEED_LOCKS] {
        cnc.remember(slot, cnc.remembered(slot).map(|_| 0.0));
    }
    cnc.modes_mut().supervision = Supervision::default();
}
