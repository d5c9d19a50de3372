//! Chip breaking by oscillation, judged by the chip's thickness.

use model::command::{Command, Feed, Move, Rotation, Speed, SpindleOrder};
use model::config::Machine;
use model::geometry::{Axis, Spindle, Vector};
use motion::follow::{Orders, Stop};

use crate::judge::{on_the_path, within_limits};
use crate::parts::Part;
use crate::rig::{RUN, Rig, lathe, tag};

const FEED: f64 = 0.2;

fn oscillating(frequency: f64) -> Machine {
    let mut machine = lathe(0.01);
    (machine.motion.oscillation.on, machine.motion.oscillation.frequency) = (true, frequency);
    machine
}

fn turning(machine: &Machine, moves: &[Move], spindle_speed: f64) -> Rig {
    let mut rig = Rig::new(machine, moves[0].start);
    let stopped = SpindleOrder::stopped(Spindle::Main);
    let order = SpindleOrder { rotation: Rotation::Forward, speed: Speed::Fixed(spindle_speed), ..stopped };
    rig.planner.push(tag(0), &Command::Spindle(order)).unwrap();
    rig.plan(moves);
    rig
}

/// Cuts `step`, and returns the turns that each chip lasts, away from the cut's ends. `along`
/// measures the tool's progress.
fn chips(machine: &Machine, step: &Move, spindle_speed: f64, length: f64, along: impl Fn(Vector) -> f64) -> Vec<f64> {
    let moves = [step.clone()];
    let mut rig = turning(machine, &moves, spindle_speed);
    rig.finish(&Orders { spindle_speed, ..RUN });
    within_limits(machine, &rig.trace);
    on_the_path(machine, &moves, &rig.trace);
    let (progress, turn) =
        (rig.trace.iter().map(|row| along(row.position)).collect::<Vec<_>>(), 1000.0 / spindle_speed);
    assert!(progress.iter().all(|at| (-1e-9..length + 1e-9).contains(at)), "it passes an end of the block");
    assert!((rig.last().position - step.end).feed_length() < 1e-9);
    let late = rig.moving_cycles() as f64 - length / FEED * turn;
    assert!((0.0..250.0).contains(&late), "{late} cycles later than at an even feed");
    let cutting = |cycle: usize| progress[cycle] > progress[cycle - turn as usize];
    let breaks = (turn as usize + 1..progress.len()).filter(|&cycle| cutting(cycle - 1) && !cutting(cycle));
    let breaks: Vec<usize> = breaks.collect();
    assert!(breaks.len() as f64 > length / FEED / 12.0, "only {} breaks", breaks.len());
    breaks[1..breaks.len() - 1].windows(2).map(|pair| (pair[1] - pair[0]) as f64 / turn).collect()
}

fn straight() -> Move {
    Move::line(Vector::xz(20.0, 0.0), Vector::xz(20.0, -30.0), Feed::PerTurn(FEED))
}

#[test]
fn the_chip_parts_in_every_oscillation_at_the_programmed_mean_feed() {
    for (frequency, spindle_speed) in [(0.5, 10.0), (1.5, 5.0), (0.2, 20.0)] {
        let chips = chips(&oscillating(frequency), &straight(), spindle_speed, 30.0, |at| -at[Axis::Z]);
        assert!(chips.iter().all(|turns| (turns * frequency - 1.0).abs() < 0.05), "{frequency}: {chips:?}");
    }
}

#[test]
fn a_fast_spindle_gets_longer_chips_and_not_a_slower_feed() {
    let chips = chips(&oscillating(1.5), &straight(), 50.0, 30.0, |at| -at[Axis::Z]);
    assert!(chips.iter().all(|turns| (5.0..11.0).contains(turns)), "{chips:?}");
}

#[test]
fn an_arc_oscillates_along_itself() {
    let arc = Part::at(20.0, 0.0).arc(30.0, -10.0, 10.0, Feed::PerTurn(FEED)).moves[0].clone();
    let along = |at: Vector| 10.0 * (at[Axis::X] - 20.0).atan2(at[Axis::Z] + 10.0);
    let chips = chips(&oscillating(0.5), &arc, 10.0, along(arc.end), along);
    assert!(chips.iter().all(|turns| (turns - 2.0).abs() < 0.1), "{chips:?}");
}

#[test]
fn keys_and_corners_keep_the_limits_and_rapids_do_not_swing() {
    let (machine, feed, mut part) = (oscillating(0.5), Feed::PerTurn(FEED), Part::at(20.0, 5.0));
    part.rapid(20.0, 1.0).line(20.0, -6.0, feed).arc(23.0, -9.0, -3.0, feed).line(28.0, -11.0, feed).rapid(40.0, -11.0);
    let mut rig = turning(&machine, &part.moves, RUN.spindle_speed);
    for orders in [RUN, Orders { feed_scale: 1.5, spindle_speed: 30.0, ..RUN }].iter().cycle().take(8) {
        rig.run(orders, 333);
        assert!(rig.run_until(&Orders { stop: Some(Stop::OnPath), ..*orders }, |row| row.at_rest) < 400);
    }
    rig.finish(&RUN);
    within_limits(&machine, &rig.trace);
    on_the_path(&machine, &part.moves, &rig.trace);
    assert!(rig.trace.iter().filter(|row| row.rapid).all(|row| row.velocity[Axis::Z] < 1e-9));
}
