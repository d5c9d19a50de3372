//! The drilling, boring and tapping cycles. They work square to the plane, so a lathe drills under G17.

use language::kit::cycles::{self, Drilling, Hole, Pecks, Retreat};
use language::kit::ops::holes::{self, APPROACH, AXIS, BOTTOM, DWELL, INITIAL, PECK};
use language::kit::ops::spindle;
use language::kit::{Group, Interpreter, Outcome, Required, Slot, Words};
use model::alarm::catalogue::cycles::BAD_HOLE;
use model::alarm::catalogue::linuxcnc::SPINDLE_NOT_STARTED;
use model::command::{Command, Feed, Move, Rotation, SpindleOrder};
use model::geometry::{Axis, Plane, Servo, Spindle};

use super::{motion, threading, tools};

/// The code that the remembered words belong to.
const CYCLE: Slot = Slot("hole cycle");
/// How far a peck backs off, or stops short on its return, in mm.
const GAP: f64 = 0.254;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Drill,
    Dwell,
    Peck,
    BreakChip,
    Ream,
    Bore,
    StopSpindle,
    Tap(Rotation),
}

fn drilling_axis(cnc: &Interpreter) -> Axis {
    match cnc.plane() {
        Plane::XY => Axis::Z,
        Plane::YZ => Axis::X,
        _ => Axis::Y,
    }
}

/// Words carry over while the cycle stays the same, and the level that it began at while any cycle is in force.
fn read_hole(cnc: &mut Interpreter, words: &Words, kind: Kind) -> Outcome<Hole> {
    let (axis, code) = (drilling_axis(cnc), cnc.block().g_code.map(|code| code.number()));
    let same_axis = cnc.cycle_word(AXIS) == Some(f64::from(axis as u8));
    let initial = cnc.cycle_word(INITIAL).filter(|_| same_axis).unwrap_or(cnc.position()[axis]);
    if !same_axis || cnc.cycle_word(CYCLE) != code {
        cnc.clear_cycle_words();
        for (slot, value) in [(CYCLE, code), (AXIS, Some(f64::from(axis as u8))), (INITIAL, Some(initial))] {
            cnc.keep_cycle_word(slot, value);
        }
    }
    let plane = if axis == Axis::Y { "; G18 drills along Y, and G17 along Z" } else { "" };
    let depth = cnc.keep_cycle_word(BOTTOM, words.along(axis.letter(), axis));
    let depth = depth.required(&format!("{axis}, the bottom of the hole{plane}"))?;
    let level = cnc.keep_cycle_word(APPROACH, words.length('R')).required("R, the level where the feed begins")?;
    let (approach, bottom) =
        if cnc.modes().incremental { (initial + level, initial + level + depth) } else { (level, depth) };
    if approach < bottom {
        return Err(words.refuse('R', &BAD_HOLE, "R lies below the bottom"));
    }
    let leave = if motion::is_in_force(cnc, Group::HoleReturn, 98.0) { initial.max(approach) } else { approach };
    let dwell = cnc.keep_cycle_word(DWELL, words.within('P', 0.0..=99_999.0)?);
    let dwell =
        if matches!(kind, Kind::Dwell | Kind::Bore) { dwell.required("P, the dwell")? } else { dwell.unwrap_or(0.0) };
    let peck = cnc.keep_cycle_word(PECK, words.length('Q')).filter(|peck| *peck > 0.0).required("Q, a peck above 0");
    let pecks = match kind {
        Kind::Peck => Some(Pecks::even(peck?, Retreat::Out { clearance: GAP })),
        Kind::BreakChip => Some(Pecks::even(peck?, Retreat::Back(GAP))),
        _ => None,
    };
    Ok(Hole { axis, approach, bottom, leave, pecks, dwell })
}

pub fn make(cnc: &mut Interpreter, words: &Words, kind: Kind) -> Outcome {
    if !cnc.names_an_axis(words) {
        return (!cnc.block().names_motion).then_some(()).required("an axis word");
    }
    tools::require_no_compensation(cnc)?;
    let (hole, feed) = (read_hole(cnc, words, kind)?, motion::cycle_feed(cnc, words)?);
    for _ in 0..words.whole('L', 1..=9999)?.unwrap_or(1) {
        cnc.rapid_to(cnc.position().with(hole.axis, cnc.position()[hole.axis].max(hole.leave)))?;
        let over = cnc.target(words, &[hole.axis]).unwrap_or(cnc.position());
        cnc.rapid_to(over)?;
        match kind {
            Kind::Tap(rotation) => tap(cnc, &hole, feed, rotation),
            Kind::StopSpindle => bore_and_stop(cnc, &hole, feed),
            Kind::Ream => drill(cnc, &hole, &Drilling { exit_feed: feed, ..Drilling::at(feed) }),
            Kind::Bore => bore(cnc, &hole, feed),
            _ => drill(cnc, &hole, &Drilling::at(feed)),
        }?;
    }
    Ok(())
}

fn drill(cnc: &mut Interpreter, hole: &Hole, drilling: &Drilling) -> Outcome {
    cnc.emit_cycle(cycles::drill(cnc.position(), hole, drilling)?)
}

/// G89 feeds all the way out.
fn bore(cnc: &mut Interpreter, hole: &Hole, feed: Feed) -> Outcome {
    drill(cnc, &Hole { leave: hole.bottom, ..*hole }, &Drilling::at(feed))?;
    cnc.emit(Command::Move(Move::line(cnc.position(), cnc.position().with(hole.axis, hole.leave), feed)))
}

fn bore_and_stop(cnc: &mut Interpreter, hole: &Hole, feed: Feed) -> Outcome {
    let rotation = holes::rotation(threading::hand(cnc)?);
    let at_bottom = vec![Command::Spindle(SpindleOrder::stopped(Spindle::Main))];
    drill(cnc, hole, &Drilling { at_bottom, ..Drilling::at(feed) })?;
    spindle::left_stopped(cnc, Spindle::Main);
    spindle::restart(cnc, Spindle::Main, rotation)
}

/// The program expects a floating holder, which a rigid tap suits as well.
fn tap(cnc: &mut Interpreter, hole: &Hole, feed: Feed, rotation: Rotation) -> Outcome {
    let (hand, speed) = (threading::hand(cnc)?, cnc.turns_a_second(Spindle::Main));
    if holes::rotation(hand) != rotation {
        return Err(SPINDLE_NOT_STARTED.raise("G84 follows M03, and G74 follows M04"));
    }
    let lead = if let Feed::PerSecond(rate) = feed { rate / speed } else { cnc.modes().feeds.per_turn };
    holes::tap_hole(cnc, hole, &holes::tapping(Servo::Spindle(Spindle::Main), speed, lead * hand)?)?;
    spindle::restart(cnc, Spindle::Main, rotation)
}
