//! Single threads and the threading cycles.

use model::alarm::catalogue::language as alarms;
use model::command::{Command, Feed, Move, RunOut, Thread};
use model::geometry::{Axis, MM_PER_INCH, Vector};

use super::feeds;
use crate::cycles::{Depths, Flank, Infeed, Pass, ThreadCycle, thread};
use crate::memory::Slot;
use crate::program::Form;
use crate::{Feeds, Interpreter, Outcome, Words};

/// In tenths of a lead.
pub const RUN_OUT: Slot = Slot("thread run-out");
pub const FINISHING_PASSES: Slot = Slot("thread finishing passes");
/// In degrees.
pub const ANGLE: Slot = Slot("thread angle");
pub const LEAST_CUT: Slot = Slot("thread least cut");
pub const ALLOWANCE: Slot = Slot("thread allowance");

/// In mm.
pub const LONGEST_LEAD: f64 = 500.0;

/// The lead that the block gives, in mm and with its sign: F, or threads an inch under `per_inch`.
pub fn given_lead(words: &Words, per_inch: Option<char>) -> Outcome<Option<f64>> {
    let counted = || per_inch.and_then(|letter| Some((letter, MM_PER_INCH / words.number(letter)?)));
    match feeds::in_mm(words, 'F', true).map(|lead| ('F', lead)).or_else(counted) {
        Some((letter, lead)) if lead == 0.0 || lead.abs() > LONGEST_LEAD => {
            Err(words.refuse(letter, &alarms::OUT_OF_RANGE, format!("a lead is above 0 and {LONGEST_LEAD} mm at most")))
        }
        given => Ok(given.map(|(_, lead)| lead)),
    }
}

/// Remembers a lead, if one is `given`.
pub fn set_lead(cnc: &mut Interpreter, words: &Words, given: Option<f64>) -> Outcome {
    let Some(lead) = given else { return Ok(()) };
    if lead < 0.0 {
        return Err(words.refuse('F', &alarms::MISPLACED_SIGN, "this lead has no sign"));
    }
    let per_turn = if cnc.dialect.rules.shared_feed { lead } else { cnc.modes.feeds.per_turn };
    feeds::store(cnc, Feeds { lead, per_turn, ..cnc.modes.feeds });
    Ok(())
}

/// Remembers the block's lead: F, or I threads an inch.
pub fn read_lead(cnc: &mut Interpreter, words: &Words) -> Outcome {
    set_lead(cnc, words, given_lead(words, Some('I'))?)
}

pub fn lead(cnc: &Interpreter) -> Outcome<f64> {
    Some(cnc.modes.feeds.lead).filter(|lead| *lead > 0.0).ok_or_else(|| alarms::NO_FEED.raise("the thread has no lead"))
}

/// Q in thousandths of a degree, as turns.
pub fn start_angle(words: &Words) -> Outcome<f64> {
    match words.millidegrees('Q').unwrap_or(0.0) {
        degrees @ 0.0..=360.0 => Ok(degrees / 360.0 % 1.0),
        _ => Err(words.refuse('Q', &alarms::OUT_OF_RANGE, "the start angle is 0 to 360000")),
    }
}

/// One move in step with the spindle.
pub fn cut(cnc: &mut Interpreter, end: Vector, thread: Thread) -> Outcome {
    if cnc.modes.surface.is_some() {
        return Err(alarms::NOT_WHILE_WRAPPED.raise("a thread"));
    }
    let cut = Move::line(cnc.position, end, Feed::Thread(thread));
    let length = (cut.end - cut.start)[cut.lead_axis()].abs();
    // Over n turns the lead F grows to F + Kn, and its square by 2K times the length.
    if thread.lead.powi(2) + 2.0 * thread.lead_change * length <= 0.0 {
        return Err(alarms::LEAD_RUNS_OUT.raise(""));
    }
    cnc.cycle.clear();
    cnc.emit_cycle(vec![Command::Move(cut)])
}

/// A run-out at 45 degrees, of so many tenths of a lead.
pub fn run_out(tenths: f64, lead: f64) -> Option<RunOut> {
    let length = tenths * lead / 10.0;
    (length > 0.0).then_some(RunOut { along: length, across: length })
}

pub fn stored_run_out(cnc: &Interpreter, lead: f64) -> Option<RunOut> {
    run_out(cnc.recall(RUN_OUT), lead)
}

/// A single-start cycle to `end` with the stored lead and run-out; a dialect changes the rest.
pub fn plan(cnc: &Interpreter, end: Vector, taper: f64) -> Outcome<ThreadCycle> {
    let lead = lead(cnc)?;
    let run_out = stored_run_out(cnc, lead);
    Ok(ThreadCycle { end, taper, lead, starts: 1, start_angle: 0.0, run_out, screw_in: None, clear: None })
}

pub fn run(cnc: &mut Interpreter, cycle: &ThreadCycle, passes: &[Pass]) -> Outcome {
    cnc.emit_cycle(thread(cnc.position, cycle, passes)?)
}

/// Where the block's X and Z words lead.
pub fn end_point(cnc: &mut Interpreter, words: &Words) -> Option<Vector> {
    cnc.target(words, &[Axis::Y, Axis::C, Axis::A, Axis::B])
}

/// P of the first block of G76 packs two digits each of finishing passes, run-out and angle. With
/// `from_the_right`, a short P gives only what it reaches.
pub fn packed_form(words: &Words, from_the_right: bool) -> Outcome<[Option<f64>; 3]> {
    let Some(packed) = words.whole('P', 0..=999_999)? else { return Ok([None; 3]) };
    let digits = match words.word('P').map(|word| word.form) {
        Some(Form::Bare(digits)) if from_the_right => digits,
        _ => 6,
    };
    let pair = |after: u8| (digits > after).then(|| f64::from(packed / 10u32.pow(after.into()) % 100));
    Ok([4, 2, 0].map(pair))
}

/// The first block of G76. Q is the least cut.
pub fn set_form(cnc: &mut Interpreter, words: &Words, allowance: Option<f64>, from_the_right: bool) -> Outcome {
    for (slot, value) in [FINISHING_PASSES, RUN_OUT, ANGLE].into_iter().zip(packed_form(words, from_the_right)?) {
        cnc.remember(slot, value);
    }
    cnc.remember(LEAST_CUT, words.thread_steps('Q').map(f64::abs));
    cnc.remember(ALLOWANCE, allowance.map(f64::abs));
    Ok(())
}

/// Infeed along one flank, with what the first block of G76 has stored.
pub fn infeed(cnc: &Interpreter, height: f64, depths: Depths) -> Infeed {
    Infeed {
        height: height.abs(),
        angle: cnc.recall(ANGLE).to_radians(),
        flank: Flank::Leading,
        depths,
        first: None,
        allowance: cnc.recall(ALLOWANCE),
        finishing: (cnc.recall(FINISHING_PASSES) as u32).max(1),
    }
}

/// The infeed patterns of a one-block G76: 1 and 2 keep the chip's area and 3 and 4 its depth; the even
/// ones cut on both flanks in turn.
pub fn pattern(number: u32, cut: f64, least: f64) -> (Depths, Flank) {
    match number {
        1 => (Depths::RootRunning { cut, least }, Flank::Leading),
        2 => (Depths::Paired { cut, least }, Flank::Alternating),
        3 => (Depths::Even { cut }, Flank::Leading),
        _ => (Depths::Even { cut }, Flank::Alternating),
    }
}
