//! The drilling, boring and tapping cycles. They work along Z whatever the plane.

use language::kit::cycles::{self, Drilling, Hole, Tapping};
use language::kit::ops::boring::{self, WayOut};
use language::kit::ops::holes::{self, HoleWords};
use language::kit::ops::spindle;
use language::kit::ops::target::Given;
use language::kit::{Interpreter, Outcome, Required, Words, refuse};
use model::alarm::catalogue::language as alarms;
use model::alarm::catalogue::milling::WHILE_SCALED;
use model::command::Feed;
use model::geometry::{Axis, Servo, Spindle};

use super::{custom, tools, transforms};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    BreakChip,
    LeftTap,
    Drill,
    Spot,
    Peck,
    RightTap,
    Ream,
    StopAndLeave,
    Bore,
    /// The control names the cycle, but has it only if the library does.
    Unsupported,
}

pub fn approach(cnc: &Interpreter, words: &Words) -> Option<Given> {
    words.length('R').map(if cnc.modes().incremental { Given::By } else { Given::At })
}

pub fn repeats(words: &Words) -> Outcome<Option<u32>> {
    words.whole(if words.has('K') { 'K' } else { 'L' }, 0..=9999)
}

pub fn run(cnc: &mut Interpreter, words: &Words, kind: Kind) -> Outcome {
    let own = cnc.block().g_code.map_or(Ok(None), |code| custom::cycle(cnc, code))?;
    if own.is_none() && kind == Kind::Unsupported {
        return refuse(cnc, words);
    }
    if words.has_any("XYZR") {
        check_frame(cnc, words)?;
        tools::take_up_offset(cnc, |axis| axis == Axis::Z || words.has(axis.letter()))?;
    }
    let given = HoleWords {
        axis: Axis::Z,
        approach: approach(cnc, words),
        depth_from_approach: true,
        peck: words.length('Q'),
        backs_off: kind == Kind::BreakChip,
        dwell: words.thousandths('P'),
        repeats: repeats(words)?,
    };
    match (own, kind) {
        (Some(start), _) => match holes::wanted(cnc, words, &given)? {
            Some(hole) => custom::call_cycle(cnc, words, start, &hole),
            None => Ok(()),
        },
        (None, Kind::LeftTap) => holes::run(cnc, words, &given, |cnc, hole| tap(cnc, hole, -1.0)),
        (None, Kind::RightTap) => holes::run(cnc, words, &given, |cnc, hole| tap(cnc, hole, 1.0)),
        (None, _) => holes::run(cnc, words, &given, |cnc, hole| drill(cnc, hole, kind)),
    }
}

fn check_frame(cnc: &Interpreter, words: &Words) -> Outcome {
    if transforms::is_scaled(cnc, Axis::Z) {
        Err(WHILE_SCALED.raise("a hole cycle, with Z scaled"))
    } else if words.has_g(53.0) {
        Err(alarms::NOT_ALONE.raise("G53 and a hole cycle"))
    } else {
        Ok(())
    }
}

fn drill(cnc: &mut Interpreter, hole: &Hole, kind: Kind) -> Outcome {
    let feed = cnc.feed()?;
    let pecking = matches!(kind, Kind::Peck | Kind::BreakChip);
    let pecks = pecking.then(|| hole.pecks.required("Q, the depth of each peck")).transpose()?;
    let dwell = if matches!(kind, Kind::Spot | Kind::Bore) { hole.dwell } else { 0.0 };
    let exit_feed = if matches!(kind, Kind::Ream | Kind::Bore) { feed } else { Feed::Rapid };
    let hole = Hole { pecks, dwell, ..*hole };
    if kind == Kind::StopAndLeave {
        return boring::bore(cnc, &hole, Spindle::Main, WayOut::Stopped);
    }
    cnc.emit_cycle(cycles::drill(cnc.position(), &hole, &Drilling { exit_feed, ..Drilling::at(feed) })?)
}

/// The lead is F / S at whatever speed the tap runs. The spindle then turns as it did before.
fn tap(cnc: &mut Interpreter, hole: &Hole, hand: f64) -> Outcome {
    let (rotation, programmed) =
        (cnc.modes().spindles.rotation[Spindle::Main as usize], cnc.turns_a_second(Spindle::Main));
    let speed = cnc.settings().ncstudio.tapping_speed.map_or(programmed, |rpm| rpm / 60.0);
    let lead = cnc.modes().feeds.per_minute / 60.0 / if programmed > 0.0 { programmed } else { speed };
    let tapping =
        Tapping { dwell_at_top: hole.dwell, ..holes::tapping(Servo::Spindle(Spindle::Main), speed, lead * hand)? };
    holes::tap_hole(cnc, &Hole { pecks: None, ..*hole }, &tapping)?;
    spindle::restart(cnc, Spindle::Main, rotation)
}
