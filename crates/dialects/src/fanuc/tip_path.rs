//! Roughing under G41 or G42: the cycle works to the path of the tip, not to the contour.

use language::kit::cycles::{self, NoseCircle};
use language::kit::nose::{Nose, StartUp, compensate};
use language::kit::ops::profile::Profile;
use language::kit::{Interpreter, Outcome, Words};
use model::command::{Feed, Move};
use model::geometry::{Axis, NOISE, Plane, Vector, tip_toward};

/// The nose that G71 and G72 make room for. They do so along the whole profile, wherever compensation starts and ends.
pub fn nose(cnc: &mut Interpreter, words: &Words, profile: &Profile) -> Option<NoseCircle> {
    let (nose, moves) = (profile.nose()?, profile.compensated());
    let is_slanted = |step: &Move| [Axis::X, Axis::Z].iter().all(|axis| (step.end - step.start)[*axis].abs() > NOISE);
    let before = profile.moves.get(1..moves.start - 1).unwrap_or_default();
    let after = profile.moves.get(moves.end + 1..).unwrap_or_default();
    if before.iter().chain(after).any(|step| is_slanted(step) && step.feed != Feed::Rapid) {
        cnc.doubt(words, "G41 or G42 covers only a part of the profile, and roughing compensates all of it");
    }
    Some(cnc.nose_circle(&nose))
}

/// The path that G73 repeats. A profile that turns back along both axes is compensated move by move, as in G70.
pub fn of_pattern(cnc: &mut Interpreter, words: &Words, profile: &Profile) -> Outcome<Vec<Move>> {
    let Some(circle) = nose(cnc, words, profile) else { return Ok(profile.moves.clone()) };
    if let Some(moves) = cycles::tip_path(cnc.position(), &profile.moves, &circle)? {
        return Ok(moves);
    }
    let (approach, tip) = (&profile.moves[0], tip_toward((Plane::ZX.project(circle.tip) / circle.radius).round()));
    // A start-up of type A ends at the same point wherever it comes from, but it must have a length.
    let from_afar = Move { start: approach.end + Vector::xz(1e3, 1e3), ..approach.clone() };
    let steps = [from_afar].into_iter().chain(profile.moves[1..].iter().cloned());
    let noses = profile.noses.iter().map(|nose| nose.map(|nose| Nose { start_up: StartUp::A, tip, ..nose }));
    let mut moves = compensate(steps.zip(noses))?;
    moves[0] = Move { end: moves[0].end, ..approach.clone() };
    Ok(moves)
}
