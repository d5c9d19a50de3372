//! Roughing under G41 or G42: the cycle works to the path of the tip, not to the contour.

use language::kit::nose::{Nose, StartUp, compensate};
use language::kit::ops::profile::Profile;
use language::kit::{Interpreter, Outcome, Words};
use model::command::{Move, Shape};
use model::geometry::{Axis, NOISE, Plane, Vector};

/// A roughing insert is often too large for the profile's fillets. Older controls do not compensate
/// roughing at all, so such a program is sound, and is roughed as they would do it.
pub fn compensated(cnc: &mut Interpreter, words: &Words, profile: Profile, plane: Plane) -> Profile {
    if profile.noses.iter().all(Option::is_none) {
        return profile;
    }
    let why = match tip_path(&profile, plane) {
        _ if cnc.modes().frame.is_mirrored() => "a mirror is on".to_owned(),
        Ok(moves) => return Profile { moves, ..profile },
        Err(alarm) => alarm.message(),
    };
    cnc.doubt(words, format!("the profile is roughed without compensation ({why})"));
    profile
}

fn tip_path(profile: &Profile, plane: Plane) -> Outcome<Vec<Move>> {
    let approach = &profile.moves[0];
    // A start-up of type A ends at the same point wherever it comes from, but it must have a length.
    let from_afar = Move { start: approach.end + Vector::xz(1e3, 1e3), ..approach.clone() };
    let steps = [from_afar].into_iter().chain(profile.moves[1..].iter().cloned());
    let noses = profile.noses.iter().map(|nose| nose.map(|nose| Nose { start_up: StartUp::A, ..nose }));
    let mut moves = compensate(steps.zip(noses))?;
    moves[0] = Move { end: moves[0].end, ..approach.clone() };
    square_the_cancel(profile, &mut moves, plane.first);

    // A first move straight in stays so, and the cut is drawn out to meet it.
    let first = moves[0].end;
    let along = |point: Vector| (point - approach.start)[plane.first];
    let farthest = profile.moves.iter().map(|step| along(step.end)).max_by(|a, b| a.abs().total_cmp(&b.abs()));
    if along(approach.end).abs() < NOISE && farthest.is_some_and(|far| along(first) * far > NOISE) {
        moves[0].end[plane.first] = approach.end[plane.first];
        moves.insert(1, Move::line(moves[0].end, first, moves.get(1).map_or(approach.feed, |next| next.feed)));
    }
    Ok(moves)
}

/// Before G40 the tip runs on by the nose radius. Where the cancel goes straight out, that is no undercut to rough.
fn square_the_cancel(profile: &Profile, moves: &mut [Move], along: Axis) {
    let ([.., Some(_), None], [.., programmed], [.., before, cancel]) = (&profile.noses[..], &profile.moves[..], moves)
    else {
        return;
    };
    let (travel, overrun) = (before.end - before.start, cancel.start[along] - cancel.end[along]);
    let is_level = before.shape == Shape::Line && travel.with(along, 0.0).feed_length() < NOISE;
    let is_square = (programmed.end - programmed.start)[along].abs() < NOISE;
    if is_level && is_square && (0.0..1.0).contains(&(overrun / travel[along])) {
        (before.end[along], cancel.start[along]) = (cancel.end[along], cancel.end[along]);
    }
}
