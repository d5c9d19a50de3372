//! The words of the turning and threading cycles, in their two-block and one-block forms.

use language::kit::cycles::{Depths, FACING, Infeed, Pass, Roughing, ThreadCycle};
use language::kit::ops::profile::{self, Profile};
use language::kit::ops::{grooves, roughing, single, threads};
use language::kit::{Interpreter, Outcome, Slot, Words};
use model::alarm::catalogue::cycles::THREAD_CUT;
use model::alarm::catalogue::language as alarms;
use model::geometry::{Plane, Vector};

use super::motion::read_lead;
use super::tip_path;

/// 1 after M24, and -1 after M23.
pub const NO_RUN_OUT: Slot = Slot("no run-out");

fn trace(cnc: &mut Interpreter, words: &Words) -> Outcome<Profile> {
    let profile = profile::trace(cnc, words)?;
    if profile.behind {
        cnc.doubt(words, "the profile stands before the cycle; the program goes on after this block");
    }
    Ok(profile)
}

pub fn rough(cnc: &mut Interpreter, words: &Words, plane: Plane) -> Outcome {
    if roughing::is_first_block(words) {
        return roughing::set_depth(cnc, words, if plane == FACING && words.has('W') { 'W' } else { 'U' });
    }
    let (plan, profile) = (roughing::plan(cnc, words, plane)?, trace(cnc, words)?);
    let cycle = Roughing {
        depth: words.steps('D').map_or(plan.depth, f64::abs),
        spare: Vector::xz(words.length('I').unwrap_or(0.0), words.length('K').unwrap_or(0.0)),
        pockets: words.whole('R', 0..=1)? == Some(1) || profile.names_both_axes(),
        nose: tip_path::nose(cnc, words, &profile),
        ..plan
    };
    if words.has('D') && cycle.depth < 0.02 {
        cnc.doubt(words, format!("a whole D counts increments, so each cut is {:.3} mm deep", cycle.depth));
    }
    roughing::run(cnc, &profile, &cycle)
}

pub fn pattern(cnc: &mut Interpreter, words: &Words) -> Outcome {
    if roughing::is_first_block(words) {
        // Older controls count the passes in thousandths: R0.003.
        let passes = words.number('R').map(|passes| if passes < 1.0 { passes * 1000.0 } else { passes });
        return roughing::set_pattern(cnc, words.length('U'), words.length('W'), passes);
    }
    roughing::set_pattern(cnc, words.length('I'), words.length('K'), words.number('D'))?;
    let profile = trace(cnc, words)?;
    let path = tip_path::of_pattern(cnc, words, &profile)?;
    profile.note_roughing(cnc, None);
    roughing::run_pattern_along(cnc, words, &path, 1)
}

pub fn groove(cnc: &mut Interpreter, words: &Words, plane: Plane) -> Outcome {
    if !cnc.names_an_axis(words) {
        return grooves::set_retract(cnc, words);
    }
    let (x, z) = (words.steps('P').or_else(|| words.length('I')), words.steps('Q').or_else(|| words.length('K')));
    grooves::run(cnc, words, plane, x, z, words.length('R').or_else(|| words.steps('D')).unwrap_or(0.0))
}

pub fn single(cnc: &mut Interpreter, words: &Words, plane: Plane) -> Outcome {
    if cnc.block().names_motion && [0.0, 1.0, 2.0, 3.0].into_iter().any(|code| words.has_g(code)) {
        let hint = "a cycle and a motion code; G90 and G94 are modes only with `program.gcode_system` B or C";
        return Err(alarms::NOT_ALONE.raise(hint));
    }
    single::run(cnc, words, plane, words.length('R').or_else(|| words.length(if plane == FACING { 'K' } else { 'I' })))
}

fn plan(cnc: &Interpreter, end: Vector, taper: f64) -> Outcome<ThreadCycle> {
    let plan = threads::plan(cnc, end, taper)?;
    Ok(ThreadCycle { run_out: plan.run_out.filter(|_| cnc.recall(NO_RUN_OUT) <= 0.0), ..plan })
}

/// G92
pub fn thread_pass(cnc: &mut Interpreter, words: &Words) -> Outcome {
    read_lead(cnc, words)?;
    let Some((end, taper)) = single::end_and_taper(cnc, words, words.length('R').or_else(|| words.length('I'))) else {
        if cnc.block().names_motion && words.has('S') {
            let hint =
                "with only S this is the speed limit of systems B and C; set `program.gcode_system`, or write G50";
            return Err(alarms::MISSING_WORD.raise(hint));
        }
        return Ok(());
    };
    if cnc.recall(NO_RUN_OUT) < 0.0 && plan(cnc, end, taper)?.run_out.is_none() {
        cnc.doubt(words, "M23 asks for a run-out, but the machine file gives it no length");
    }
    let cycle = ThreadCycle { start_angle: threads::start_angle(words)?, ..plan(cnc, end, taper)? };
    threads::run(cnc, &cycle, &[Pass::ROOT])
}

/// G76
pub fn thread_passes(cnc: &mut Interpreter, words: &Words) -> Outcome {
    read_lead(cnc, words)?;
    let Some(end) = threads::end_point(cnc, words) else {
        // No finishing allowance is whole millimetres, so a bare R counts increments under either reading.
        let allowance =
            if words.peek('R').is_some_and(|word| word.is_bare()) { words.steps('R') } else { words.length('R') };
        return threads::set_form(cnc, words, allowance, false);
    };
    let (cycle, infeed) = if words.has('D') { one_block(cnc, words, end)? } else { second_block(cnc, words, end)? };
    threads::run(cnc, &cycle, &infeed.passes()?)
}

fn second_block(cnc: &Interpreter, words: &Words, end: Vector) -> Outcome<(ThreadCycle, Infeed)> {
    let height = words.thread_steps('P').ok_or_else(|| alarms::NO_THREAD_HEIGHT.raise(""))?;
    let cut = words.thread_steps('Q').ok_or_else(|| THREAD_CUT.raise("Q is missing"))?.abs();
    let depths = Depths::RootRunning { cut, least: cnc.recall(threads::LEAST_CUT) };
    Ok((plan(cnc, end, words.length('R').unwrap_or(0.0))?, threads::infeed(cnc, height, depths)))
}

/// Height K, first cut D, angle A, taper I, start angle Q. P is the pattern.
fn one_block(cnc: &Interpreter, words: &Words, end: Vector) -> Outcome<(ThreadCycle, Infeed)> {
    let height = words.length('K').ok_or_else(|| alarms::NO_THREAD_HEIGHT.raise("in one block it is K"))?;
    let (cut, least) = (words.thread_steps('D').unwrap_or(0.0).abs(), cnc.recall(threads::LEAST_CUT));
    let (depths, flank) = threads::pattern(words.whole('P', 1..=4)?.unwrap_or(1), cut, least);
    let angle = words.number('A').unwrap_or(0.0).to_radians();
    let plan = plan(cnc, end, words.length('I').unwrap_or(0.0))?;
    let cycle = ThreadCycle { start_angle: threads::start_angle(words)?, ..plan };
    Ok((cycle, Infeed { angle, flank, ..threads::infeed(cnc, height, depths) }))
}
