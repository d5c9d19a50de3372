//! The words of the tapping cycles. In all of them F is the lead, whatever the feed mode.

use language::kit::cycles::Tapping;
use language::kit::ops::{holes, spindle, threads};
use language::kit::{Interpreter, Outcome, Required, Slot, Words};
use model::alarm::catalogue::language as alarms;
use model::command::{Command, Feed, Move, Tap};
use model::geometry::{Axis, Servo, Spindle};

use super::cycles::hole_words;

/// Negative for a left-hand tap.
const LEAD: Slot = Slot("tap lead");
/// Of the axis that turns the tap, in rpm.
const AXIS_SPEED: Slot = Slot("tap speed");
/// The way that the spindle turned before G33 stopped it.
const HAND: Slot = Slot("tap hand");

fn lead(cnc: &mut Interpreter, words: &Words) -> Outcome<Option<f64>> {
    cnc.remember(LEAD, threads::given_lead(words, Some('I'))?);
    Ok(cnc.remembered(LEAD))
}

fn no_lead() -> model::alarm::Alarm {
    alarms::NO_FEED.raise("the tap has no lead")
}

/// G33
pub fn floating(cnc: &mut Interpreter, words: &Words) -> Outcome {
    threads::read_lead(cnc, words)?;
    let Some(end) = threads::end_point(cnc, words) else { return Ok(()) };
    if end[Axis::X] != cnc.position()[Axis::X] {
        return Err(words.refuse(if words.has('X') { 'X' } else { 'U' }, &alarms::TAP_ACROSS, ""));
    }
    let turning = holes::hand(cnc, Spindle::Main);
    let lead = threads::lead(cnc)? * cnc.keep_cycle_word(HAND, turning).unwrap_or(1.0);

    for run in 0..words.whole('L', 1..=99)?.unwrap_or(1) {
        if run > 0 {
            // Each run ends with the spindle stopped.
            spindle::restart(cnc, Spindle::Main, holes::rotation(lead))?;
        }
        holes::floating_tap(cnc, end, lead)?;
    }
    Ok(())
}

/// G84 and G88
pub fn rigid(cnc: &mut Interpreter, words: &Words, axis: Axis) -> Outcome {
    let lead = lead(cnc, words)?;
    let given = hole_words(words, axis, 'Q', cnc.settings().cycles.tap_backs_off, words.thousandths('P'))?;
    holes::run(cnc, words, &given, |cnc, hole| {
        let tapping = holes::spindle_tapping(cnc, lead.ok_or_else(no_lead)?)?;
        holes::tap_hole(cnc, hole, &tapping)
    })
}

fn axis_tapping(cnc: &mut Interpreter, words: &Words, turned_by: Axis) -> Outcome<Outcome<Tapping>> {
    let (lead, speed) = (lead(cnc, words)?, cnc.remember(AXIS_SPEED, words.within('Q', spindle::SPEEDS)?));
    Ok(lead.ok_or_else(no_lead).and_then(|lead| holes::tapping(Servo::Axis(turned_by), speed / 60.0, lead)))
}

/// G68, G69 and their .1 forms
pub fn by_axis(cnc: &mut Interpreter, words: &Words, axis: Axis, turned_by: Axis) -> Outcome {
    // A missing lead or speed matters only once there is a hole to tap.
    let tapping = axis_tapping(cnc, words, turned_by)?;
    let given = hole_words(words, axis, 'J', cnc.settings().cycles.tap_backs_off, words.number('P'))?;
    holes::run(cnc, words, &given, |cnc, hole| holes::tap_hole(cnc, hole, &tapping.clone()?))
}

/// G68.2 and G69.2: in along any line, and out again.
pub fn aslant(cnc: &mut Interpreter, words: &Words, turned_by: Axis) -> Outcome {
    let Tapping { lead, turned_by: servo, speed, .. } = axis_tapping(cnc, words, turned_by)??;
    let (start, end) = (cnc.position(), cnc.target(words, &[turned_by, Axis::C]).required("the bottom of the hole")?);
    let going_in = Tap { lead, turned_by: servo, speed, inward: true, rigid: true, clear: start };
    let coming_out = Tap { speed: -speed, inward: false, ..going_in };
    let mut commands = vec![Command::Move(Move::line(start, end, Feed::Tap(going_in)))];
    commands.extend(words.within('P', 0.0..=9999.0)?.map(|seconds| Command::Dwell { seconds }));
    commands.push(Command::Move(Move::line(end, start, Feed::Tap(coming_out))));
    cnc.emit_cycle(commands)
}
