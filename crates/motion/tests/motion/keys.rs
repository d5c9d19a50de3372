//! Hold, overrides, single block, reset and a starving planner.

use model::command::{Feed, Move};
use model::geometry::{Axis, Vector};
use motion::follow::{Orders, Stop};

use crate::judge::{judge, within_limits};
use crate::parts::{self, Part, per_minute};
use crate::rig::{RUN, Rig, lathe};

const HOLD: Orders = Orders { stop: Some(Stop::OnPath), ..RUN };
const SINGLE: Orders = Orders { stop: Some(Stop::AtBlockEnd), ..RUN };

fn long_cut(feed: Feed) -> Vec<Move> {
    vec![Move::line(Vector::xz(20.0, 0.0), Vector::xz(20.0, -300.0), feed)]
}

#[test]
fn a_hold_on_a_line_brakes_at_once_and_as_hard_as_the_axis_can() {
    let mut rig = Rig::with_moves(&lathe(0.01), &long_cut(Feed::Rapid));
    rig.run(&RUN, 300);
    assert!(rig.run(&HOLD, 1).speed < 200.0);
    assert!(rig.run_until(&HOLD, |row| row.at_rest) <= 140);
    assert_eq!(rig.last().position, rig.run(&HOLD, 50).position);
    assert!(rig.run(&RUN, 1).speed > 0.0);
}

#[test]
fn a_hold_anywhere_in_a_fitted_run_or_a_blend_acts_at_once() {
    let programs = [(parts::wave(), 150), (parts::zigzag(30.0, 1.0, per_minute(2000.0)), 75)];
    for (moves, longest) in programs {
        let (machine, moves) = (lathe(0.005), &moves[..moves.len() / 2]);
        let mut rig = Rig::with_moves(&machine, moves);
        for delay in (150..250).step_by(9).cycle().take(if longest > 100 { 5 } else { 30 }) {
            rig.run(&RUN, delay);
            let cycles = rig.run_until(&HOLD, |row| row.at_rest);
            assert!(cycles <= longest, "stops after {cycles} cycles");
        }
        rig.finish(&RUN);
        judge(&machine, moves, &rig.trace, 1.0);
    }
}

#[test]
fn overrides_reach_their_feed_inside_a_fitted_run() {
    let (machine, moves) = (lathe(0.005), parts::sine(2000, 0.05, 10.0, per_minute(2000.0)));
    let mut rig = Rig::with_moves(&machine, &moves);
    for feed_scale in [1.0, 0.3, 1.5, 0.0, 1.2, 1.0] {
        let speed = rig.run(&Orders { feed_scale, ..RUN }, 200).speed;
        assert!((speed - feed_scale * 2000.0 / 60.0).abs() < 0.3, "{speed} mm/s at {feed_scale}");
    }
    rig.finish(&RUN);
    judge(&machine, &moves, &rig.trace, 1.5);
}

#[test]
fn feed_per_turn_follows_the_spindle_and_a_dry_run_ignores_it() {
    let mut rig = Rig::with_moves(&lathe(0.01), &long_cut(Feed::PerTurn(0.2)));
    for spindle_speed in [20.0, -50.0, 0.0, 5.0] {
        let row = rig.run(&Orders { spindle_speed, ..RUN }, 60);
        assert!(row.per_turn && (row.velocity[Axis::Z] + 0.2 * spindle_speed.abs()).abs() < 1e-9, "{row:?}");
    }
    assert_eq!(rig.run(&Orders { spindle_speed: 0.0, dry_run: Some(40.0), ..RUN }, 100).speed, 40.0);
}

#[test]
fn at_zero_feed_rapids_go_on_and_the_cut_waits_at_its_start() {
    let mut part = Part::at(20.0, 10.0);
    part.rapid(20.0, 1.0).line(20.0, -5.0, per_minute(600.0));
    let mut rig = Rig::with_moves(&lathe(0.01), &part.moves);
    let row = rig.run(&Orders { feed_scale: 0.0, ..RUN }, 400);
    assert!(row.at_rest && !row.rapid && row.tag.serial == 1 && (row.position[Axis::Z] - 1.0).abs() < 1e-9, "{row:?}");
}

#[test]
fn single_block_stops_at_the_end_of_each_block_in_turn() {
    let (machine, shaft) = (lathe(0.01), parts::shaft());
    for moves in [&shaft[shaft.len() - 16..], &parts::wave()[..30]] {
        let mut rig = Rig::with_moves(&machine, moves);
        for (index, step) in moves.iter().enumerate() {
            rig.follower.next_block();
            rig.run_until(&SINGLE, |row| row.at_block_end);
            let row = rig.run(&SINGLE, 20);
            assert!(row.at_block_end && row.tag.serial == index as u64, "block {index}: {row:?}");
            assert!(
                (row.position - step.end).feed_length() <= 0.01 && (row.block_end - step.end).feed_length() < 1e-9,
                "{row:?}"
            );
        }
        judge(&machine, moves, &rig.trace, 1.0);
    }
}

#[test]
fn single_block_at_speed_stops_at_the_first_end_that_it_can() {
    let moves = parts::wave();
    let mut rig = Rig::with_moves(&lathe(0.005), &moves);
    rig.run(&RUN, 500);
    assert!(rig.run_until(&SINGLE, |row| row.at_block_end) < 200);
    let row = rig.run(&SINGLE, 50);
    assert!(row.at_rest && (row.position - moves[row.tag.serial as usize].end).feed_length() < 0.005, "{row:?}");
}

#[test]
fn a_starved_follower_stops_on_the_path_and_goes_on_when_fed() {
    let (machine, moves) = (lathe(0.005), parts::wave());
    let mut rig = Rig::with_moves(&machine, &moves);
    rig.run(&RUN, 5);
    (0..1000).for_each(|_| _ = rig.cycle(&RUN, 0));
    assert!(rig.follower.is_idle() && rig.last().at_rest && rig.last().tag.serial < 400);
    rig.finish(&RUN);
    judge(&machine, &moves, &rig.trace, 1.0);
}

#[test]
fn after_a_reset_the_next_program_starts_from_where_the_axes_stand() {
    let machine = lathe(0.005);
    let mut rig = Rig::with_moves(&machine, &parts::wave());
    rig.run(&RUN, 700);
    rig.run_until(&HOLD, |row| row.at_rest);
    rig.abandon();
    rig.plan(&[Move::line(rig.last().position, Vector::xz(50.0, 5.0), Feed::Rapid)]);
    rig.finish(&RUN);
    within_limits(&machine, &rig.trace);
    assert!((rig.last().position - Vector::xz(50.0, 5.0)).feed_length() < 1e-12);
}
