//! Stock removal along a profile: G71, G72 and G73.

use model::alarm::catalogue::cycles::{DEPTH_OF_CUT, PATTERN_PASSES as BAD_PASSES, RETRACT as BAD_RETRACT};
use model::command::Move;
use model::geometry::{Plane, Vector};

use super::profile::Profile;
use crate::cycles::{Pattern, Roughing, repeat_pattern, rough};
use crate::memory::Slot;
use crate::{Interpreter, Outcome, Words};

pub const DEPTH: Slot = Slot("roughing depth");
pub const RETRACT: Slot = Slot("roughing retract");
pub const PATTERN_X: Slot = Slot("pattern X");
pub const PATTERN_Z: Slot = Slot("pattern Z");
pub const PATTERN_PASSES: Slot = Slot("pattern passes");

/// In mm. A larger depth or retract is a misread unit.
pub const LARGEST_STEP: f64 = 100.0;

/// Of a two-block cycle, the second names the profile.
pub fn is_first_block(words: &Words) -> bool {
    !words.has_any("PQ")
}

/// The first block: the depth of cut under `letter`, and the retract R.
pub fn set_depth(cnc: &mut Interpreter, words: &Words, letter: char) -> Outcome {
    let (depth, retract) = (words.length(letter), words.length('R'));
    let too_large =
        |mm: f64| format!("it reads as {mm:.3} mm; is a decimal point missing, or program.bare_integers wrong?");
    match (depth, retract) {
        (Some(..=0.0), _) => Err(words.refuse(letter, &DEPTH_OF_CUT, "")),
        (Some(depth), _) if depth > LARGEST_STEP => Err(words.refuse(letter, &DEPTH_OF_CUT, too_large(depth))),
        (_, Some(..0.0)) => Err(words.refuse('R', &BAD_RETRACT, "")),
        (_, Some(retract)) if retract > LARGEST_STEP => Err(words.refuse('R', &BAD_RETRACT, too_large(retract))),
        _ => {
            cnc.remember(DEPTH, depth);
            cnc.remember(RETRACT, retract);
            Ok(())
        }
    }
}

/// U and W of the second block.
fn allowance(words: &Words) -> Vector {
    Vector::xz(words.across('U').unwrap_or(0.0), words.length('W').unwrap_or(0.0))
}

/// The cycle as most controls run it; a dialect changes what it does otherwise.
pub fn plan(cnc: &Interpreter, words: &Words, plane: Plane) -> Outcome<Roughing> {
    Ok(Roughing {
        plane,
        depth: cnc.recall(DEPTH),
        retract: cnc.recall(RETRACT),
        allowance: allowance(words),
        spare: Vector::ZERO,
        feed: cnc.feed()?,
        pockets: false,
        contour_pass: true,
        monotonic: false,
        nose: None,
    })
}

pub fn run(cnc: &mut Interpreter, profile: &Profile, cycle: &Roughing) -> Outcome {
    profile.note_roughing(cnc, Some(cycle.plane));
    cnc.emit_cycle(rough(cnc.position, &profile.moves, cycle)?)
}

/// Remembers the stock that G73 removes, in X as a radius and in Z, and in how many passes.
pub fn set_pattern(cnc: &mut Interpreter, x: Option<f64>, z: Option<f64>, passes: Option<f64>) -> Outcome {
    if passes.is_some_and(|passes| !(1.0..=9999.0).contains(&passes.round())) {
        return Err(BAD_PASSES.raise(""));
    }
    for (slot, value) in [(PATTERN_X, x), (PATTERN_Z, z), (PATTERN_PASSES, passes.map(f64::round))] {
        cnc.remember(slot, value);
    }
    Ok(())
}

pub fn run_pattern(cnc: &mut Interpreter, words: &Words, profile: &Profile, fewest_passes: u32) -> Outcome {
    profile.note_roughing(cnc, None);
    run_pattern_along(cnc, words, &profile.moves, fewest_passes)
}

/// The same along a path of the tip that the dialect has worked out.
pub fn run_pattern_along(cnc: &mut Interpreter, words: &Words, path: &[Move], fewest_passes: u32) -> Outcome {
    let pattern = Pattern {
        relief: Vector::xz(cnc.recall(PATTERN_X), cnc.recall(PATTERN_Z)),
        allowance: allowance(words),
        passes: (cnc.recall(PATTERN_PASSES) as u32).max(fewest_passes),
        feed: cnc.feed()?,
    };
    cnc.emit_cycle(repeat_pattern(cnc.position, path, &pattern)?)
}
