//! Pattern repeating, for castings and forgings: the whole profile again and again, each time nearer.

use model::alarm::Alarm;
use model::alarm::catalogue::cycles::{BAD_PROFILE, PATTERN_PASSES};
use model::command::{Command, Feed, Move, Shape};
use model::geometry::Vector;

use super::MAX_PASSES;
use super::limits::limit_moves;
use super::route::Route;
use super::way_back::return_past;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pattern {
    /// How far the first pass lies from the last.
    pub relief: Vector,
    /// How far the last pass lies from the profile.
    pub allowance: Vector,
    pub passes: u32,
    pub feed: Feed,
}

/// By how many mm a return clears the pass just cut, where it cannot go straight.
const CLEARANCE: f64 = 0.5;

pub fn repeat_pattern(start: Vector, profile: &[Move], pattern: &Pattern) -> Result<Vec<Command>, Alarm> {
    if !(1..MAX_PASSES as u32).contains(&pattern.passes) {
        return Err(PATTERN_PASSES.raise(pattern.passes.to_string()));
    }
    if profile.len() < 2 {
        return Err(BAD_PROFILE.raise("it has nothing after its first move"));
    }
    let size = |step: &Move| if let Shape::Curve(points) = &step.shape { 1 + points.len() / 8 } else { 1 };
    limit_moves(profile.iter().map(size).sum::<usize>() * pattern.passes as usize)?;
    let shift = |to_come: u32| {
        pattern.allowance + pattern.relief * (f64::from(to_come) / f64::from(pattern.passes - 1).max(1.0))
    };
    let feed = |step: &Move| if step.feed == Feed::Rapid { Feed::Rapid } else { pattern.feed };
    let mut route = Route::new(start);
    route.rapid(start + shift(pattern.passes - 1));
    for to_come in (0..pattern.passes).rev() {
        let pass: Vec<Move> = profile.iter().map(|step| roughing_move(step, shift(to_come), feed(step))).collect();
        pass.iter().for_each(|step| route.follow(step.clone()));
        let next = to_come.checked_sub(1).map_or(start, |to_come| start + shift(to_come));
        return_past(&mut route, &pass, next, CLEARANCE)?;
    }
    route.finish()
}

/// A move of the profile as a cycle makes it: shifted, at `feed`, and never a dog-leg.
pub(super) fn roughing_move(step: &Move, shift: Vector, feed: Feed) -> Move {
    let Move { start, end, shape, .. } = step.shifted(shift);
    Move { shape: if shape == Shape::DogLeg { Shape::Line } else { shape }, ..Move::line(start, end, feed) }
}
