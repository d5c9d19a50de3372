//! The words of the threading and tapping codes.

use language::kit::cycles::{Depths, Pass, ThreadCycle};
use language::kit::ops::{holes, single, spindle, threads};
use language::kit::{Interpreter, Outcome, Slot, Words};
use model::alarm::catalogue::cycles::{BAD_THREAD_FORM, THREAD_CUT};
use model::alarm::catalogue::economy::{BAD_PULL_OUT, BAD_TAP};
use model::alarm::catalogue::language as alarms;
use model::command::{RunOut, Thread};
use model::geometry::{Axis, Spindle, Vector};

use super::cycles::microns;
use crate::economy;
use crate::economy::crest::CrestThread;

/// The slope of a run-out is J across to K along.
const SLOPE: [(char, Slot); 2] = [('J', Slot("G92 J")), ('K', Slot("G92 K"))];
const TOOL_ANGLES: [f64; 6] = [0.0, 29.0, 30.0, 55.0, 60.0, 80.0];
/// The digits of P in the first block of G78.
const DEPTH_MODE: Slot = Slot("G78 a");
const FLANK_MODE: Slot = Slot("G78 b");
const TOOL_ANGLE: Slot = Slot("G78 cc");

/// F is remembered, and I is not.
fn given_lead(cnc: &mut Interpreter, words: &Words) -> Outcome<Option<f64>> {
    words.within('I', 0.06..=254_000.0)?;
    let given = threads::given_lead(words, Some('I'))?;
    threads::set_lead(cnc, words, given.filter(|_| words.has('F')))?;
    Ok(given)
}

fn lead(cnc: &Interpreter, given: Option<f64>) -> Outcome<f64> {
    given.map_or_else(|| threads::lead(cnc).map_err(|alarm| alarm.noting("I holds for one block only")), Ok)
}

fn start_angle(cnc: &mut Interpreter, words: &Words) -> Outcome<f64> {
    if words.has('Q') {
        cnc.doubt(words, "Q is read as the start angle in 0.001°, which the control's manual leaves open");
    }
    threads::start_angle(words)
}

/// G32
pub fn single(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let given = given_lead(cnc, words)?;
    let Some(end) = threads::end_point(cnc, words) else { return Ok(()) };
    let thread = Thread { lead: lead(cnc, given)?, start_angle: start_angle(cnc, words)?, ..Thread::default() };
    threads::cut(cnc, end, thread)
}

fn plan(cnc: &Interpreter, end: Vector, taper: f64, lead: f64) -> ThreadCycle {
    let slope = match SLOPE.map(|(_, slot)| cnc.noted(slot).unwrap_or(1.0)) {
        [across @ 1.0..=4.0, along @ 1.0..=4.0] => across / along,
        _ => 1.0,
    };
    let run_out = threads::stored_run_out(cnc, lead).map(|stored| RunOut { across: stored.along * slope, ..stored });
    ThreadCycle { end, taper, lead, starts: 1, start_angle: 0.0, run_out, screw_in: None, clear: None }
}

/// G92
pub fn one_pass(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let (given, starts) = (given_lead(cnc, words)?, economy::starts(cnc, words)?);
    cnc.remember(threads::RUN_OUT, words.whole('P', 0..=225)?.map(f64::from));
    for (letter, slot) in SLOPE {
        cnc.note(slot, words.number(letter));
    }
    let Some((end, taper)) = single::end_and_taper(cnc, words, words.length('R')) else { return Ok(()) };
    let start_angle = start_angle(cnc, words)?;
    threads::run(cnc, &ThreadCycle { starts, start_angle, ..plan(cnc, end, taper, lead(cnc, given)?) }, &[Pass::ROOT])
}

/// G76
pub fn in_passes(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let (given, cut) = (given_lead(cnc, words)?, microns(words, 'Q')?);
    let Some(end) = threads::end_point(cnc, words) else {
        if words.whole('P', 0..=999_999)?.is_some_and(|packed| !TOOL_ANGLES.contains(&f64::from(packed % 100))) {
            return Err(words.refuse('P', &BAD_THREAD_FORM, "the angle is 00, 29, 30, 55, 60 or 80"));
        }
        return threads::set_form(cnc, words, words.length('R'), false);
    };
    let height = microns(words, 'P')?.ok_or_else(|| alarms::NO_THREAD_HEIGHT.raise(""))?;
    let (cut, least) = (cut.ok_or_else(|| THREAD_CUT.raise("Q is missing"))?, cnc.recall(threads::LEAST_CUT));
    if least > height {
        return Err(words.refuse('P', &BAD_THREAD_FORM, "the least cut is more than the height"));
    }
    let passes = threads::infeed(cnc, height, Depths::RootRunning { cut, least }).passes()?;
    threads::run(cnc, &plan(cnc, end, words.length('R').unwrap_or(0.0), lead(cnc, given)?), &passes)
}

/// The first block of G78.
fn set_infeed(cnc: &mut Interpreter, words: &Words) -> Outcome {
    if let Some(packed) = words.whole('P', 0..=9999)? {
        let digits =
            [(DEPTH_MODE, packed / 1000, 2), (FLANK_MODE, packed / 100 % 10, 3), (TOOL_ANGLE, packed % 100, 90)];
        for (slot, value, most) in digits {
            if value > most {
                let form = "P is a depth mode 0-2, a flank 0-3 and an angle 00-90";
                return Err(words.refuse('P', &alarms::OUT_OF_RANGE, form));
            }
            cnc.keep(slot, value.into())?;
        }
    }
    cnc.remember(threads::ALLOWANCE, words.length('R').map(f64::abs));
    Ok(())
}

/// G78
pub fn from_crest(cnc: &mut Interpreter, words: &Words) -> Outcome {
    if !cnc.names_an_axis(words) {
        return set_infeed(cnc, words);
    }
    let signed = |letter| words.across(letter).filter(|distance| *distance != 0.0);
    let (pull_out, screw_in) = match (signed('E'), signed('K')) {
        (None, None) if words.has_any("RHL") => return Err(BAD_PULL_OUT.raise("R, H and L need E or K")),
        (None, None) => return single(cnc, words),
        (Some(out), Some(into)) if out * into > 0.0 => {
            return Err(words.refuse('K', &BAD_PULL_OUT, "E and K have opposite signs"));
        }
        (Some(out), into) => (out, into.map_or(0.0, f64::abs)),
        (None, Some(into)) => (-into, into.abs()),
    };
    let given = given_lead(cnc, words)?;
    let thread = CrestThread {
        lead: lead(cnc, given)?,
        starts: words.number('H').filter(|starts| (1.0..=100.0).contains(starts)).map_or(1, |starts| starts as u32),
        start_angle: start_angle(cnc, words)?,
        depth: words.across('R').map_or(0.0, f64::abs),
        pull_out,
        run_out: words.length('J').map(f64::abs),
        screw_in,
    };
    let count = words.whole('L', 1..=9999)?.unwrap_or(1);
    let passes = if thread.depth == 0.0 { vec![Pass::ROOT] } else { passes(cnc, words, &thread, count.into())? };
    thread.cut(cnc, words, &passes)
}

/// The depths of G78's passes, each moved aside to its flank of the finished groove.
fn passes(cnc: &Interpreter, words: &Words, thread: &CrestThread, count: f64) -> Outcome<Vec<Pass>> {
    // Like the depth that it is taken from, the allowance is a diameter.
    let allowance = cnc.recall(threads::ALLOWANCE) / Axis::X.readout_scale(words.scale().diameter);
    let (rough, mode) = (thread.depth - allowance, cnc.recall(DEPTH_MODE) as u8);
    let depths = match mode {
        0 => Depths::Even { cut: rough / count },
        _ => Depths::Root { cut: rough / count.sqrt(), least: 0.0 },
    };
    let mut passes = thread.passes(depths, None, allowance)?;
    if mode == 2 {
        passes.insert(0, Pass { rise: f64::midpoint(passes[0].rise, thread.depth), ..passes[0] });
    }
    // Left is toward the chuck, and a shift counts toward the thread's end.
    let here = cnc.position()[Axis::Z];
    let left = (here - cnc.given(words, Axis::Z).map_or(here, |end| end.from(here))).signum();
    let (centred, slope) = (if mode == 2 { 2 } else { 1 }, (cnc.recall(TOOL_ANGLE).to_radians() / 2.0).tan());
    for (index, pass) in passes.iter_mut().enumerate() {
        let side = match cnc.recall(FLANK_MODE) as u8 {
            1 => left,
            2 => -left,
            3 if index >= centred => [left, -left][(index - centred) % 2],
            _ => 0.0,
        };
        pass.shift = side * pass.rise * slope;
    }
    Ok(passes)
}

/// G93
pub fn tap(cnc: &mut Interpreter, words: &Words) -> Outcome {
    if let Some(letter) = "XU".chars().find(|letter| words.has(*letter)) {
        return Err(words.refuse(letter, &BAD_TAP, "it takes no X"));
    }
    let given = given_lead(cnc, words)?;
    let Some(end) = threads::end_point(cnc, words) else { return Ok(()) };
    if end[Axis::Z] >= cnc.position()[Axis::Z] {
        return Err(BAD_TAP.raise("it does not go toward -Z"));
    }
    let hand = holes::hand(cnc, Spindle::Main).ok_or_else(|| BAD_TAP.raise("the spindle is not turning"))?;
    holes::floating_tap(cnc, end, lead(cnc, given)? * hand)?;
    spindle::restart(cnc, Spindle::Main, holes::rotation(hand))
}
