//! The words of the turning, roughing and pecking cycles.

use language::kit::cycles::{self, Drilling, FACING, Hole, Pecks, Retreat, Roughing};
use language::kit::ops::profile::{self, Profile};
use language::kit::ops::{self, holes, roughing, threads};
use language::kit::program::{Block, SkipSwitches};
use language::kit::{Interpreter, Outcome, Required, Slot, Words};
use model::alarm::catalogue::language as alarms;
use model::geometry::{Axis, Plane};

use super::machine::seconds;

/// Set for a cycle that began with G41 or G42 in its own block.
const COMPENSATED: Slot = Slot("compensated cycle");

/// G93 and G94
pub fn single(cnc: &mut Interpreter, words: &Words, plane: Plane) -> Outcome {
    let asked = words.has_g(41.0) || words.has_g(42.0);
    let (side, compensated) = (cnc.modes().side, cnc.keep_cycle_word(COMPENSATED, asked.then_some(1.0)).is_some());
    cnc.modes_mut().side = side.filter(|_| compensated);
    ops::single::run(cnc, words, plane, words.length('R'))?;
    cnc.set(|modes| modes.side = side)
}

/// The label of the next block that holds anything.
fn next_label(cnc: &Interpreter) -> Option<u32> {
    let (source, mut cursor, mut block) = (cnc.this_source(), cnc.next_block().cursor, Block::default());
    while !source.is_end(cursor) && block.is_empty() && block.label.is_none() {
        // A faulty block keeps its label, and alarms when it is run.
        source.read_block(&cnc.dialect().syntax, SkipSwitches::OFF, &mut cursor, &mut block).ok();
    }
    block.label
}

fn trace(cnc: &mut Interpreter, words: &Words) -> Outcome<Profile> {
    let adjacent = next_label(cnc).map(f64::from) == words.number('P');
    let profile = profile::trace(cnc, words)?;
    if adjacent { Ok(profile) } else { Err(words.refuse('P', &alarms::PROFILE_ORDER, "P is not the next block")) }
}

/// G71 and G72
pub fn rough(cnc: &mut Interpreter, words: &Words, plane: Plane) -> Outcome {
    if roughing::is_first_block(words) {
        return roughing::set_depth(cnc, words, if plane == FACING { 'W' } else { 'U' });
    }
    let cycle = Roughing { monotonic: true, ..roughing::plan(cnc, words, plane)? };
    let profile = trace(cnc, words)?;
    roughing::run(cnc, &profile, &cycle)
}

/// G73
pub fn pattern(cnc: &mut Interpreter, words: &Words) -> Outcome {
    if roughing::is_first_block(words) {
        return roughing::set_pattern(cnc, words.length('U'), words.length('W'), words.number('R'));
    }
    let profile = trace(cnc, words)?;
    roughing::run_pattern(cnc, words, &profile, 2)
}

/// G74
pub fn drill(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let size = |letter| words.length(letter).map(f64::abs);
    let retreat = match (size('J'), size('K')) {
        (Some(_), Some(_)) => return Err(words.refuse('K', &alarms::NOT_ALONE, "J and K")),
        (Some(clearance), _) if size('I').is_some_and(|peck| clearance > peck) => {
            return Err(words.refuse('J', &alarms::OUT_OF_RANGE, "J cannot be more than I"));
        }
        (clearance, back) => clearance.map(|clearance| Retreat::Out { clearance }).or(back.map(Retreat::Back)),
    };
    plunge(cnc, words, Axis::Z, size('I'), retreat)
}

/// G75
pub fn groove(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let size = |letter| words.across(letter).map(f64::abs);
    plunge(cnc, words, Axis::X, size('I'), size('K').map(Retreat::Back))
}

fn plunge(cnc: &mut Interpreter, words: &Words, axis: Axis, peck: Option<f64>, retreat: Option<Retreat>) -> Outcome {
    if let Some(other) = Axis::ALL.into_iter().find(|other| *other != axis && cnc.names(words, *other)) {
        return Err(words.refuse(other.letter(), &alarms::STRAY_AXIS, format!("this cycle moves {axis} alone")));
    }
    let end = threads::end_point(cnc, words).required(&format!("{axis}, the bottom"))?;
    if peck.is_some() && retreat.is_none() {
        cnc.doubt(words, "no back-off is given, so the tool only stops between the pecks");
    }
    let pecks = peck.map(|peck| Pecks::even(peck, retreat.unwrap_or(Retreat::Back(0.0))));
    let hole = Hole { pecks, ..holes::plain_hole(cnc.position(), end, axis, seconds(words, 'R')?.unwrap_or(0.0)) };
    cnc.emit_cycle(cycles::drill(cnc.position(), &hole, &Drilling::at(cnc.feed()?))?)
}
