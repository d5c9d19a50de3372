//! Canned cycles, contours and nose compensation, judged without the geometry that makes them.

mod canned;
mod contours;
mod nose;
mod parts;
mod roughing;

use model::command::{Command, Feed, Move};
use model::geometry::{Axis, Vector};

const FEED: Feed = Feed::PerTurn(0.2);

/// A point as a program gives it, with X as a diameter.
fn at(x: f64, z: f64) -> Vector {
    Vector::xz(x / 2.0, z)
}

/// Straight moves through the points; the first is a rapid.
fn profile(start: Vector, points: &[(f64, f64)]) -> Vec<Move> {
    let mut from = start;
    let step = |(index, &(x, z))| {
        Move::line(std::mem::replace(&mut from, at(x, z)), at(x, z), if index == 0 { Feed::Rapid } else { FEED })
    };
    points.iter().enumerate().map(step).collect()
}

/// The moves among the commands, which must follow on from one another.
fn moves(commands: &[Command]) -> Vec<&Move> {
    let moves: Vec<&Move> = commands
        .iter()
        .filter_map(|command| if let Command::Move(step) = command { Some(step) } else { None })
        .collect();
    for pair in moves.windows(2) {
        assert!((pair[0].landing() - pair[1].start).feed_length() < 1e-9, "a jump: {pair:?}");
    }
    moves
}

/// The ends of the moves, such as `G0 X50 Z2, G1 X50 Z-10`.
fn listing(commands: &[Command]) -> String {
    let row = |step: &Move| {
        let code = match step.feed {
            Feed::Rapid => "G0",
            Feed::Thread(_) => "G32",
            Feed::Tap(_) => "tap",
            _ => "G1",
        };
        let rounded = |value: f64| (value * 1000.0).round() / 1000.0 + 0.0;
        format!("{code} X{} Z{}", rounded(step.end[Axis::X] * 2.0), rounded(step.end[Axis::Z]))
    };
    moves(commands).into_iter().map(row).collect::<Vec<_>>().join(", ")
}

fn warnings(commands: &[Command]) -> Vec<u16> {
    let number = |command: &Command| if let Command::Warning(alarm) = command { Some(alarm.kind.number) } else { None };
    commands.iter().filter_map(number).collect()
}

fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(71);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
