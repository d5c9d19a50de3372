//! Run times, in cycles of the reference lathe.

use model::command::{Feed, Move};
use model::config::Machine;

use crate::judge::cut;
use crate::parts::{self, Part, per_minute};
use crate::rig::lathe;

fn cycles_stopping(machine: &Machine, moves: &[Move]) -> usize {
    let stopping: Vec<Move> = moves.iter().map(|step| Move { exact_stop: true, ..step.clone() }).collect();
    cut(machine, &stopping).moving_cycles()
}

fn race(name: &str, moves: &[Move], tolerance: f64, goal: usize) {
    let machine = lathe(tolerance);
    let (cycles, stopping) = (cut(&machine, moves).moving_cycles(), cycles_stopping(&machine, moves));
    println!("{name}: {cycles} cycles, {stopping} with exact stops");
    assert!(cycles <= goal && cycles < stopping, "{name}: {cycles} cycles, goal {goal}, stopping {stopping}");
}

#[test]
fn shaft() {
    race("shaft", &parts::shaft(), 0.01, 48_000);
}

#[test]
fn wave() {
    race("wave", &parts::wave(), 0.005, 2300);
}

#[test]
fn zigzag() {
    race("zigzag", &parts::zigzag(30.0, 1.0, per_minute(2000.0)), 0.01, 15_000);
}

#[test]
fn corners_of_any_angle_are_quicker_than_stopping() {
    for degrees in [1.0, 5.0, 15.0, 45.0, 70.0, 90.0, 110.0, 150.0] {
        for (leg, feed) in [(0.2, per_minute(600.0)), (1.0, per_minute(3000.0)), (2.5, Feed::Rapid)] {
            let (machine, moves) = (lathe(0.01), &parts::zigzag(degrees, leg, feed)[..20]);
            let (cycles, stopping) = (cut(&machine, moves).moving_cycles(), cycles_stopping(&machine, moves));
            println!("{degrees}° after {leg} mm: {cycles} cycles, {stopping} with exact stops");
            assert!(cycles < stopping, "{degrees}° after {leg} mm: {cycles} against {stopping}");
        }
    }
}

#[test]
fn a_square_corner_between_rapids_overlaps_the_ramps() {
    let mut part = Part::at(20.0, 0.0);
    part.rapid(30.0, 0.0).rapid(30.0, 10.0);
    // 187 cycles each, less twice the 9.4 ms in which 50,000 mm/s³ cover 7 µm.
    assert_eq!(cut(&lathe(0.01), &part.moves).moving_cycles(), 356);
}

#[test]
fn chords_of_any_length_run_at_feed() {
    for (chord, period, tolerance) in [(0.01, 10.0, 0.002), (0.2, 10.0, 0.005), (0.45, 10.0, 0.01), (1.0, 30.0, 0.01)] {
        let moves = parts::sine((40.0 / chord) as usize, chord, period, per_minute(2400.0));
        let cycles = cut(&lathe(tolerance), &moves).moving_cycles();
        println!("chords of {chord} mm: {cycles} cycles");
        assert!(cycles < 1160, "chords of {chord} mm take {cycles} cycles for 1,000 ms of feed");
    }
}

#[test]
fn a_feed_too_high_for_a_curve_still_gains_time() {
    let cycles = [3000.0, 3600.0, 4500.0, 12_000.0]
        .map(|feed| cut(&lathe(0.005), &parts::sine(2000, 0.05, 10.0, per_minute(feed))).moving_cycles());
    println!("wave at rising feeds: {cycles:?} cycles");
    assert!(cycles[1..].iter().all(|&faster| faster < cycles[0]), "{cycles:?}");
}
