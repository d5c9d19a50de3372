//! The words of the drilling, boring and tapping cycles.

use language::kit::cycles::{self, Drilling, Hole, Pecks};
use language::kit::ops::holes::{self, HoleWords};
use language::kit::ops::target::Given;
use language::kit::ops::{feeds, spindle};
use language::kit::{Group, Interpreter, Outcome, Slot, Words};
use model::command::{Feed, Rotation};
use model::geometry::Axis;

/// Not zero from M29 until the first hole of its cycle.
pub const RIGID: Slot = Slot("M29");
/// For the holes of one cycle: whether it is rigid, and the way that the spindle turned before it.
const CYCLE_IS_RIGID: Slot = Slot("rigid cycle");
const HAND: Slot = Slot("tap hand");

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Peck,
    BreakChip,
    Bore,
    Plain,
}

/// In system A, R is a distance from the level that the cycle began at; in B and C it follows G90 and G91.
fn hole_words(cnc: &Interpreter, words: &Words, axis: Axis, kind: Kind) -> Outcome<HoleWords> {
    let is_position = cnc.modes().code(Group::Distance).is_some() && !cnc.modes().incremental;
    let approach = if is_position { words.along('R', axis).map(Given::At) } else { words.length('R').map(Given::By) };
    // With I, the block is written the Haas way, and K is the least peck.
    let repeats = if words.has('I') { None } else { words.whole('K', 0..=9999)? };
    Ok(HoleWords {
        axis,
        approach,
        depth_from_approach: true,
        peck: words.steps('Q').or(words.length('I')),
        backs_off: kind == Kind::BreakChip,
        dwell: words.thousandths('P'),
        repeats: repeats.or(words.whole('L', 0..=9999)?),
    })
}

pub fn drill(cnc: &mut Interpreter, words: &Words, axis: Axis, kind: Kind) -> Outcome {
    let given = hole_words(cnc, words, axis, kind)?;
    let shrinking = words.has('I').then(|| (words.length('J').unwrap_or(0.0), words.length('K')));
    holes::run(cnc, words, &given, |cnc, hole| {
        let feed = cnc.feed()?;
        let exit_feed = if kind == Kind::Bore { feeds::scaled(feed, 2.0) } else { Feed::Rapid };
        let shrink = |pecks: Pecks| {
            shrinking.map_or(pecks, |(shrink, least)| Pecks { shrink, least: least.unwrap_or(pecks.first), ..pecks })
        };
        let pecks = hole.pecks.filter(|_| matches!(kind, Kind::Peck | Kind::BreakChip)).map(shrink);
        cnc.emit_cycle(cycles::drill(
            cnc.position(),
            &Hole { pecks, ..*hole },
            &Drilling { exit_feed, ..Drilling::at(feed) },
        )?)
    })
}

/// Every tap is run rigid. Without M29 the program expects its spindle to be turning again afterwards.
pub fn tap(cnc: &mut Interpreter, words: &Words, axis: Axis) -> Outcome {
    let kind = if cnc.settings().cycles.tap_backs_off { Kind::BreakChip } else { Kind::Peck };
    let given = hole_words(cnc, words, axis, kind)?;
    holes::run(cnc, words, &given, |cnc, hole| {
        let spindle = cnc.modes().spindles.addressed;
        let rotation = cnc.modes().spindles.rotation[spindle as usize];
        let turning = holes::hand(cnc, spindle);
        let hand = cnc.keep_cycle_word(HAND, turning).unwrap_or(1.0);
        let rigid =
            cnc.keep_cycle_word(CYCLE_IS_RIGID, Some(cnc.recall(RIGID)).filter(|armed| *armed != 0.0)).is_some();
        cnc.keep(RIGID, 0.0)?;
        let speed = holes::spindle_tapping(cnc, 1.0)?.speed;
        let lead = match cnc.feed()? {
            Feed::PerSecond(rate) => rate / speed,
            _ => cnc.modes().feeds.per_turn,
        };
        let tapping = holes::spindle_tapping(cnc, lead * hand)?;
        holes::tap_hole(cnc, hole, &tapping)?;
        spindle::restart(cnc, spindle, if rigid { Rotation::Stop } else { rotation })
    })
}
