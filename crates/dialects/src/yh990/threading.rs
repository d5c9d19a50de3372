//! The words of the threading and tapping codes.

use language::kit::cycles::{Depths, Infeed, Pass, ThreadCycle};
use language::kit::ops::{self, holes, threads};
use language::kit::{Interpreter, Outcome, Required, Slot, Words};
use model::alarm::catalogue::cycles::THREAD_CUT;
use model::alarm::catalogue::economy::BAD_PULL_OUT;
use model::alarm::catalogue::language as alarms;
use model::command::{RunOut, Thread};
use model::geometry::{Axis, DEGREES_PER_TURN, MM_PER_INCH, Spindle};

use crate::economy;
use crate::economy::crest::CrestThread;

const RUN_OUT_ACROSS: Slot = Slot("G92 J");
const RUN_OUT_ALONG: Slot = Slot("G92 K");
/// In tenths of a lead. Unlike on other controls, it leaves G92's run-out alone.
const G76_RUN_OUT: Slot = Slot("G76 r");
const LEAD_CHANGE: Slot = Slot("G34 K");
/// The way that the spindle turned before G33 stopped it.
const HAND: Slot = Slot("tap hand");

/// G32
pub fn single(cnc: &mut Interpreter, words: &Words, lead_change: f64) -> Outcome {
    threads::read_lead(cnc, words)?;
    let Some(end) = threads::end_point(cnc, words) else { return Ok(()) };
    threads::cut(cnc, end, Thread { lead: threads::lead(cnc)?, lead_change, ..Thread::default() })
}

/// G34. K holds until the code is written again.
pub fn growing(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let given = words.length('K').or(cnc.block().names_motion.then_some(0.0));
    let lead_change = cnc.note(LEAD_CHANGE, given).unwrap_or(0.0);
    single(cnc, words, lead_change)
}

/// G33. On the control, J hastens the reversal of a spindle that coasts.
pub fn tap(cnc: &mut Interpreter, words: &Words) -> Outcome {
    threads::read_lead(cnc, words)?;
    if words.number('J').is_some_and(|rpm| rpm != 0.0) {
        cnc.not_obeyed(words.blamed(), "J does not hasten the reversal: the spindle keeps to its own ramp");
    }
    let Some(end) = threads::end_point(cnc, words) else { return Ok(()) };
    if end[Axis::X] != cnc.position()[Axis::X] {
        return Err(alarms::TAP_ACROSS.raise(""));
    }
    let turning = holes::hand(cnc, Spindle::Main);
    let hand = cnc.note(HAND, turning).unwrap_or(1.0);
    holes::floating_tap(cnc, end, threads::lead(cnc)? * hand)
}

/// G92. Without J the tool pulls out all the way to the diameter that it returns at.
pub fn one_pass(cnc: &mut Interpreter, words: &Words) -> Outcome {
    threads::read_lead(cnc, words)?;
    let starts = economy::starts(cnc, words)?;
    let across = cnc.note(RUN_OUT_ACROSS, words.length('J')).unwrap_or(f64::MAX);
    let along = cnc.note(RUN_OUT_ALONG, words.length('K'));
    let Some((end, taper)) = ops::single::end_and_taper(cnc, words, words.length('R')) else { return Ok(()) };
    let start_angle = words.within('Q', 0.0..=DEGREES_PER_TURN)?.unwrap_or(0.0) / DEGREES_PER_TURN;
    let plan = threads::plan(cnc, end, taper)?;
    let run_out = along.or(plan.run_out.map(|stored| stored.along)).map(|along| RunOut { along, across });
    threads::run(cnc, &ThreadCycle { starts, start_angle, run_out, ..plan }, &[Pass::ROOT])
}

/// The first block of G76.
fn set_form(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let [passes, run_out, angle] = threads::packed_form(words, true)?;
    if angle > Some(90.0) {
        return Err(words.refuse('P', &alarms::OUT_OF_RANGE, "the angle is 00 to 90"));
    }
    cnc.remember(threads::FINISHING_PASSES, passes);
    cnc.remember(G76_RUN_OUT, run_out);
    cnc.remember(threads::ANGLE, angle);
    cnc.remember(threads::LEAST_CUT, words.length('Q').map(f64::abs));
    cnc.keep(threads::ALLOWANCE, words.length('R').map_or(0.0, f64::abs))
}

/// G76. The allowance holds for one thread only.
pub fn in_passes(cnc: &mut Interpreter, words: &Words) -> Outcome {
    threads::read_lead(cnc, words)?;
    let Some(end) = threads::end_point(cnc, words) else { return set_form(cnc, words) };
    let height = words.length('P').ok_or_else(|| alarms::NO_THREAD_HEIGHT.raise(""))?;
    let cut = words.length('Q').ok_or_else(|| THREAD_CUT.raise("Q is missing"))?.abs();
    let depths = Depths::Root { cut, least: cnc.recall(threads::LEAST_CUT) };
    let infeed = Infeed { first: words.length('J').map(f64::abs), ..threads::infeed(cnc, height, depths) };
    let plan = threads::plan(cnc, end, words.length('R').unwrap_or(0.0))?;
    let run_out = cnc.remembered(G76_RUN_OUT).map_or(plan.run_out, |tenths| threads::run_out(tenths, plan.lead));
    threads::run(cnc, &ThreadCycle { run_out, ..plan }, &infeed.passes()?)?;
    cnc.keep(threads::ALLOWANCE, 0.0)
}

/// G86, and with `per_inch` G87.
pub fn from_crest(cnc: &mut Interpreter, words: &Words, per_inch: bool) -> Outcome {
    let pitch = words.within('K', if per_inch { 0.06..=25_400.0 } else { 0.001..=500.0 })?.required("K, the lead")?;
    let signed = |letter| words.across(letter).filter(|distance| *distance != 0.0);
    let (pull_out, screw_in) = match (signed('I'), signed('D')) {
        (Some(pull_out), None) => (pull_out, 0.0),
        (None, Some(screw_in)) => (screw_in, screw_in.abs()),
        _ => return Err(BAD_PULL_OUT.raise("give one of I and D")),
    };
    let thread = CrestThread {
        lead: if per_inch { MM_PER_INCH / pitch } else { pitch },
        starts: words.whole('P', 1..=100)?.unwrap_or(1),
        start_angle: 0.0,
        depth: words.across('R').required("R, the depth")?.abs(),
        pull_out,
        run_out: words.length('J').map(f64::abs),
        screw_in,
    };
    let count = f64::from(words.whole('L', 1..=9999)?.required("L, the number of passes")?);
    let skim = cnc.settings().cycles.thread_skim / 2.0;
    let (rough, first) = (thread.depth - skim, signed('Q').map(f64::abs).filter(|_| count > 1.0));
    let cut = match first {
        Some(first) if first >= rough => return Err(words.refuse('Q', &alarms::OUT_OF_RANGE, "Q is less than R")),
        Some(first) => (rough - first) / (count - 1.0),
        None => rough / count,
    };
    thread.cut(cnc, words, &thread.passes(Depths::Even { cut }, first, skim)?)
}
