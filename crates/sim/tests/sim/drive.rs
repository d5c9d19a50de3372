//! The CiA402 drive and its dynamics.

use model::geometry::{Servo, Spindle};
use sim::{Cut, Injection};

use crate::master::*;
use crate::servo::*;

const MAIN: Servo = Servo::Spindle(Spindle::Main);
const TURN: i32 = 1 << 20;

fn slide(mode: u8) -> Rig {
    Rig::new(X, &[]).enabled(mode)
}

fn spindle(turns_a_second: i32) -> Rig {
    let mut rig = Rig::new(S, &[]).enabled(9);
    rig.outputs.speed = turns_a_second * TURN;
    rig.run(400);
    rig
}

#[test]
fn the_state_machine_takes_its_steps_in_order() {
    let mut rig = Rig::new(X, &[]);
    let steps = [(0x0F, 0x40), (0x06, 0x21), (0x07, 0x23), (0x0F, 0x27), (0x07, 0x23), (0x02, 0x40)];
    for (control, state) in steps {
        assert_eq!(rig.command(control), state, "after {control:#x}");
    }
}

#[test]
fn a_fault_needs_its_cause_gone_and_an_edge_of_reset() {
    let mut rig = slide(8);
    rig.inject(Injection::Trip { servo: SLIDE, code: 0x2310 });
    assert_eq!((rig.command(0x80), rig.inputs.error), (0x08, 0x2310));
    rig.inject(Injection::ClearTrip(SLIDE));
    assert_eq!([0x80, 0x00, 0x80].map(|control| rig.command(control)), [0x08, 0x08, 0x40]);
    assert_eq!(rig.master.fetch(X).unwrap()[..4], [0, 0x10, 0x10, 0x23]);
}

#[test]
fn without_mains_a_drive_trips_and_stays_off() {
    let mut rig = slide(8);
    rig.inject(Injection::Mains { on: false });
    assert_eq!(rig.run(2).error, 0x3220);
    assert_eq!([0x80, 0x06, 0x0F].map(|control| rig.command(control)), [0x40, 0x21, 0x21]);
}

#[test]
fn enabling_away_from_the_actual_position_trips() {
    let mut rig = Rig::new(X, &[]);
    rig.outputs.mode = 8;
    assert_eq!(([0x06, 0x0F].map(|control| rig.command(control)), rig.inputs.error), ([0x21, 0x08], 0x8612));
    assert_eq!(rig.inputs.position, HOME);
}

#[test]
fn a_jump_or_a_dead_stop_of_the_set_point_trips() {
    assert_eq!(slide(8).follow([MM / 10, 0, 0], false).error, 0x8612);
    assert_eq!(slide(8).follow(to_full_speed(120).chain([0, 0]), true).error, 0x8612);
}

#[test]
fn a_set_point_first_shows_two_frames_later() {
    let mut rig = slide(8);
    let moved = [1000, 0, 0].map(|step| rig.follow([step], false).position != HOME);
    assert_eq!(moved, [false, false, true]);
}

#[test]
fn the_lag_is_that_of_the_two_loops() {
    // The position in a reply is held against the set-point of two frames before.
    let lag = |settings: &[&str], cycles, feed_forward| {
        let mut rig = Rig::new(X, settings).enabled(8);
        let position = rig.follow(to_full_speed(cycles), feed_forward).position;
        f64::from(HOME + to_full_speed(cycles - 2).sum::<i32>() - position) / f64::from(MM)
    };
    assert_near(lag(&[], 400, false), 200.0 / 100.0, 1e-4);
    assert_near(lag(&[], 400, true), 0.0, 1e-4);
    assert_near(lag(&[], 100, true), 0.002 * 2000.0 / 100.0, 5e-4);
    assert_near(lag(&["simulator.axes.X.position_gain=50"], 500, false), 4.0, 1e-4);
    assert_near(lag(&["axes.X.drive.position_gain=50"], 400, false), 2.0, 1e-4);
}

#[test]
fn the_spindle_answers_in_8_ms_within_its_torque_and_its_counts_wrap() {
    let mut rig = spindle(0);
    let start = rig.inputs.position;
    rig.outputs.speed = TURN / 2;
    assert_near(f64::from(rig.run(2 + 8).speed) / f64::from(TURN / 2), 1.0 - (-1.0_f64).exp(), 1e-3);
    rig.outputs.speed = 60 * TURN;
    let (before, after) = (rig.run(50), rig.run(150));
    assert_near(f64::from(after.speed - before.speed) / f64::from(TURN) / 0.15 * 60.0, 8000.0, 1.0);
    assert!(after.torque == 3000 && start > 0 && after.position < 0, "{after:?}");
}

#[test]
fn a_quick_stop_brakes_on_its_ramp_and_switches_off() {
    let mut rig = slide(8);
    rig.follow(to_full_speed(300), true);
    let last_target = rig.outputs.target;
    assert_eq!((rig.command(0x0B), rig.run(50).status & 0x6F), (0x07, 0x40));
    assert_near(f64::from(rig.inputs.position - last_target) / f64::from(MM), 200.0 * 200.0 / 2.0 / 4000.0, 0.01);
}

#[test]
fn a_jammed_slide_saturates_and_then_leaves_the_window() {
    let mut rig = slide(8);
    rig.inject(Injection::Jam(SLIDE));
    let pushing = rig.follow([MM / 20; 95], true);
    assert_eq!((pushing.position, pushing.torque, pushing.error), (HOME, 3000, 0));
    assert_eq!(rig.follow([MM / 20; 10], true).error, 0x8611);
}

#[test]
fn a_sag_is_a_raised_cosine() {
    let mut rig = spindle(10);
    rig.inject(Injection::Sag { spindle: Spindle::Main, share: 0.05 });
    for wanted in [9.75, 9.5, 9.75, 10.0, 10.0] {
        assert_near(f64::from(rig.run(125).speed) / f64::from(TURN), wanted, 0.005);
    }
}

#[test]
fn the_probe_latches_the_index_once() {
    let mut rig = spindle(10);
    rig.outputs.probe = 0x15;
    let caught = rig.run(105);
    assert_eq!((caught.probe, caught.latch % TURN), (0x03, 0));
    assert_eq!(rig.run(200).latch, caught.latch);
    rig.outputs.probe = 0;
    assert_eq!(rig.run(2).probe, 0);
}

#[test]
fn the_skip_input_trips_the_probe() {
    let mut rig = slide(9);
    (rig.outputs.speed, rig.outputs.probe) = (10 * MM, 0x11);
    let before = rig.run(50);
    rig.inject(Injection::Input { index: machine(&[]).io.input_index("skip").unwrap(), on: Some(true) });
    let after = rig.run(50);
    assert_eq!((before.probe, after.probe, after.latch), (0x01, 0x03, before.position));
}

#[test]
fn homing_on_a_switch_backs_off_it_to_the_index() {
    let mut master = Master::new(&["io.inputs.skip.device=X", "io.inputs.skip.bit=2", "simulator.axes.X.position=47"]);
    master.pre_op(X);
    master.download(X, 0x6098, 0, 1, 3).unwrap();
    let mut rig = Rig::of(master, X).enabled(6);
    let index = machine(&[]).io.input_index("skip").unwrap();
    rig.outputs.control = 0x1F;
    for _ in 0..3000 {
        rig.inject(Injection::Input { index, on: Some(rig.truth(SLIDE).position > 63.0) });
        rig.run(1);
    }
    assert_eq!(rig.inputs.status & 0x3400, 0x1400);
    assert_near(rig.truth(SLIDE).position - f64::from(rig.inputs.position) / f64::from(MM), 60.0, 1e-5);
}

#[test]
fn homing_on_the_index_zeroes_an_incremental_encoder() {
    let mut master = Master::new(&["simulator.axes.X.absolute=false", "simulator.axes.X.position=47"]);
    master.pre_op(X);
    master.download(X, 0x6098, 0, 1, 34).unwrap();
    let mut rig = Rig::of(master, X).enabled(6);
    rig.command(0x1F);
    assert_eq!(rig.run(100).status & 0x3400, 0);
    assert_eq!(rig.run(700).status & 0x3400, 0x1400);
    assert_near(rig.truth(SLIDE).position - f64::from(rig.inputs.position) / f64::from(MM), 50.0, 1e-5);
}

#[test]
fn backlash_and_a_count_error_show_only_in_the_truth() {
    let mut rig = Rig::new(X, &["simulator.axes.X.backlash=0.04", "simulator.axes.X.count_error=0.25"]).enabled(8);
    for (step, wanted) in [(1250, 101.0 - 0.02), (-1250, 100.0 + 0.02)] {
        let arrived = rig.follow([step; 100].into_iter().chain([0; 200]), false);
        assert_eq!(arrived.position, rig.outputs.target);
        assert_near(rig.truth(SLIDE).position, wanted, 1e-5);
    }
}

#[test]
fn a_load_shows_as_torque_until_it_overcomes_the_motor() {
    let mut rig = spindle(10);
    rig.inject(Injection::Load { servo: MAIN, torque: 0.8 });
    let carried = rig.run(50);
    assert_eq!((carried.torque, carried.speed), (800, 10 * TURN));
    rig.inject(Injection::Load { servo: MAIN, torque: 4.0 });
    assert!(rig.run(100).speed < 6 * TURN);
}

#[test]
fn a_cut_loads_the_spindle_by_its_chip_and_radius() {
    let mut rig = Rig::new(X, &[]).enabled(9);
    let master = &mut rig.master;
    master.set_up_drive(S);
    master.request(S, 4);
    master.request(S, 8);
    for cycle in 0..500 {
        master.lathe.inject(Injection::Cut(Cut { depth: if cycle < 200 { 0.0 } else { 1.5 }, specific_force: 2000.0 }));
        let outputs = |control, speed| Outputs { control, mode: 9, speed, ..Outputs::default() }.bytes();
        master.cycle(X, &outputs(0x0F, -2 * MM));
        master.now -= MS;
        master.cycle(S, &outputs(if cycle < 5 { 0x06 } else { 0x0F }, 10 * TURN));
    }
    // 0.2 mm a turn gives 600 N, at a radius of 99 mm.
    assert_near(rig.truth(MAIN).torque, 600.0 * 0.099 / 100.0, 1e-3);
    assert_near(rig.truth(SLIDE).torque, -0.4 * 600.0 / 5000.0, 1e-3);
}
