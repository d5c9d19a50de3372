//! G33, G33.1 and G76.

use language::kit::cycles::{MAX_PASSES, Tapping};
use language::kit::ops::{holes, spindle, threads};
use language::kit::{Interpreter, Outcome, Required, Words};
use model::alarm::catalogue::cycles::{BAD_THREAD_FORM, THREAD_LENGTH, TOO_MANY_PASSES};
use model::alarm::catalogue::language as alarms;
use model::alarm::catalogue::linuxcnc::SPINDLE_NOT_STARTED;
use model::command::{Command, Feed, Move, RunOut, Thread};
use model::geometry::{Axis, NOISE, Servo, Spindle, Vector};

use super::tools;

/// 1 or -1, as the main spindle turns.
pub fn hand(cnc: &Interpreter) -> Outcome<f64> {
    holes::hand(cnc, Spindle::Main).ok_or_else(|| SPINDLE_NOT_STARTED.raise(""))
}

/// The block's end and its lead, once it is known that it can be cut.
fn synchronised(cnc: &mut Interpreter, words: &Words, letter: char) -> Outcome<Option<(Vector, f64)>> {
    let Some(end) = cnc.target(words, &[]) else {
        return if cnc.block().names_motion { Err(alarms::MISSING_WORD.raise("an axis word")) } else { Ok(None) };
    };
    if cnc.modes().side.is_some() {
        return Err(alarms::COMPENSATION_AT_THREAD.raise(""));
    }
    hand(cnc)?;
    tools::check_changed(cnc, words);
    words.within(letter, 0.0001..=threads::LONGEST_LEAD / words.scale().unit)?;
    Ok(Some((end, words.length(letter).required(&format!("{letter}, the lead"))?)))
}

/// G33. K is measured along the move, and a thread's lead along the slide that travels farthest.
pub fn thread(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let Some((end, along_move)) = synchronised(cnc, words, 'K')? else { return Ok(()) };
    let travel = end - cnc.position();
    let share = travel[Axis::X].abs().max(travel[Axis::Z].abs()) / travel.feed_length();
    if share.is_nan() {
        Ok(())
    } else {
        threads::cut(cnc, end, Thread { lead: along_move * share, ..Thread::default() })
    }
}

/// G33.1
pub fn tap(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let Some((end, lead)) = synchronised(cnc, words, 'K')? else { return Ok(()) };
    let (start, hand) = (cnc.position(), hand(cnc)?);
    let mut moving = Axis::ALL.into_iter().filter(|axis| (end[*axis] - start[*axis]).abs() > NOISE);
    let (Some(axis), None) = (moving.next().filter(|axis| !axis.is_rotary()), moving.next()) else {
        return Err(alarms::TAP_ACROSS.raise("G33.1 moves one slide"));
    };
    let retract_factor = words.within('I', 0.1..=100.0)?.unwrap_or(1.0);
    let tapping = holes::tapping(Servo::Spindle(Spindle::Main), cnc.turns_a_second(Spindle::Main), lead * hand)?;
    holes::tap_hole(cnc, &holes::plain_hole(start, end, axis, 0.0), &Tapping { retract_factor, ..tapping })?;
    spindle::restart(cnc, Spindle::Main, holes::rotation(hand))
}

/// The depth of each pass below the crest, in mm.
fn depths(words: &Words) -> Outcome<Vec<f64>> {
    let halving = if words.scale().diameter { 2.0 } else { 1.0 };
    let size = |letter, what| words.number(letter).map(|size| size / halving).required(what);
    let (crest, first, full) =
        (size('I', "I, the way to the crest")?, size('J', "J, the first cut")?, size('K', "K, the depth")?);
    if crest == 0.0 || first <= 0.0 || full <= first {
        return Err(BAD_THREAD_FORM.raise("I is not 0, J is above 0, and K is above J"));
    }
    let degression = words.within('R', 1.0..=100.0)?.unwrap_or(1.0);
    let springs = words.whole('H', 0..=100)?.unwrap_or(0) as usize;
    if (full / first).powf(degression) > MAX_PASSES as f64 {
        return Err(TOO_MANY_PASSES.raise(format!("the limit is {MAX_PASSES} passes")));
    }
    // Counted from the drive line in the program's units, a pass that all but reaches the root rounds as LinuxCNC's does.
    let roughing = (1..).map(|pass| first * f64::from(pass).powf(1.0 / degression));
    let roughing = roughing.take_while(|depth| crest.abs() + depth < crest.abs() + full);
    Ok(roughing.chain(std::iter::repeat_n(full, springs + 1)).map(|depth| depth * words.scale().unit).collect())
}

/// G76. Every pass is the last one, moved out along the flank. The tool ends at the far end of the drive line.
pub fn passes(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let Some((end, lead)) = synchronised(cnc, words, 'P')? else { return Ok(()) };
    let (start, depths) = (cnc.position(), depths(words)?);
    let (crest, full) = (words.across('I').unwrap_or(0.0), depths[depths.len() - 1]);
    let (inward, length) = (crest.signum(), end[Axis::Z] - start[Axis::Z]);
    let slope = words.within('Q', -80.0..=80.0)?.unwrap_or(0.0).to_radians().tan() * length.signum();
    let (taper, ends) = (words.length('E').unwrap_or(0.0), words.whole('L', 0..=3)?.unwrap_or(0));
    if taper < 0.0 || length.abs() - full * slope.abs() <= taper * f64::from(ends.count_ones()) + NOISE {
        return Err(THREAD_LENGTH.raise("it is shorter than its tapers and the infeed along its flank"));
    }
    let ramp = |bit: u32, across| (ends & bit != 0 && taper > 0.0).then_some(RunOut { along: taper, across });
    let (screw_in, run_out) = (ramp(1, full * inward), ramp(2, -full * inward));
    let sync = Feed::Thread(Thread { lead, screw_in, run_out, cycle_start: Some(start), ..Thread::default() });
    let (mut at, mut commands) = (start, Vec::new());
    let mut go = |to: Vector, feed| {
        let step = Move::line(at, to, feed);
        at = step.landing();
        commands.push(Command::Move(step));
    };
    for depth in depths {
        let back = Vector::xz(-inward, -slope) * (full - depth);
        let (from, to) = (start + Vector::xz(0.0, full * slope) + back, end + back);
        let root = Vector::xz(crest + full * inward, 0.0);
        go(from, Feed::Rapid);
        go(from + root - Vector::xz(screw_in.map_or(0.0, |ramp| ramp.across), 0.0), Feed::Rapid);
        go(to + root, sync);
        go(to, Feed::Rapid);
    }
    cnc.emit_cycle(commands)
}
