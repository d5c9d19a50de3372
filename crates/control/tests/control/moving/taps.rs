//! Tapping, judged on where the simulated slides and spindles really are.

use model::alarm::catalogue::motion::*;
use model::geometry::{Axis, Servo};
use motion::Request;
use sim::Injection;

use super::rig::*;

fn tap(rpm: u32, words: &str) -> String {
    format!("G00 X0 Z5\nM29 S{rpm}\nG84 {words}\nG80\nM30\n")
}

/// How far the slide strays from the thread, in mm, while it is below Z4.99.
fn sync_error(rig: &Rig, spindle: Servo, lead: f64) -> f64 {
    spread(rig.rows.iter().filter(|row| row.real[Z] < 4.99).map(|row| row.real[Z] + lead * row.real[spindle]))
}

fn depth(rig: &Rig) -> f64 {
    extent(rig.rows.iter().map(|row| row.real[Z])).0
}

#[test]
fn rigid_taps_keep_in_step_and_reach_their_depth() {
    for (rpm, lead, bottom) in [(2000, 1.0, -20.0), (3000, 3.5, -200.0), (500, -1.25, -7.0), (2000, 0.5, 4.0)] {
        let rig = Rig::new(&tap(rpm, &format!("Z{bottom} F{lead}")), &[]).finished();
        figure(&format!("tap {lead} at {rpm} rpm, sync"), sync_error(&rig, S, lead), 10.0);
        figure(&format!("tap {lead} at {rpm} rpm, depth"), (depth(&rig) - bottom).abs(), 5.0);
        assert_eq!(rig.last().sent[Z], 5.0);
        if bottom < 0.0 {
            assert_near(extent(rig.rows.iter().map(|row| row.speed[S] * 60.0)).1, rpm.into(), 10.0);
        }
    }
}

#[test]
fn pecks_load_and_unlike_loops_do_not_upset_it() {
    let rig = Rig::new(&tap(1500, "Z-20 F1 Q8 P200"), &[]).finished();
    figure("pecking", sync_error(&rig, S, 1.0), 10.0);
    let rig = Rig::new(&tap(2000, "Z-40 F1"), &["L3+0.5:sag=10"]).finished();
    figure("tap, 10 % sag", sync_error(&rig, S, 1.0), 10.0);
    let machine = lathe(&["spindles.main.drive.feed_forward=false", "axes.Z.drive.feed_forward=false"]);
    figure("tap, no feed-forward", sync_error(&Rig::on(machine, &tap(2000, "Z-20 F1"), &[]).finished(), S, 1.0), 10.0);
}

#[test]
fn a_turning_spindle_is_stopped_first_and_a_hole_can_be_tapped_twice() {
    let rig =
        Rig::new("M03 S1234\nG00 X0 Z5\nG84 Z-10 F1\nG80\nM03 S900\nG04 P170\nG84 Z-15 F1\nG80\nM30\n", &[]).finished();
    let in_the_hole = rig.rows.iter().filter(|row| row.real[Z] < 4.99);
    assert!(angle_spread(in_the_hole.map(|row| row.real[Z] + row.real[S])) < 0.005);
}

#[test]
fn a_live_tool_taps_while_the_c_axis_holds() {
    let rig = Rig::new("M14\nG00 X40 Z5 C90\nM63 S1500\nG84 Z-10 F1\nG80\nM30\n", &[]).finished();
    figure("live tool", sync_error(&rig, LIVE, 1.0), 10.0);
    assert!(spread(rig.line(4).map(|row| row.real[S])) < 0.001);
}

#[test]
fn a_rotary_axis_taps() {
    let rig = Rig::on(with_rotary(Axis::A), "G00 X0 Z5\nG69.1 Z-3 F1 Q200\nG80\nM30\n", &[]).finished();
    let turns = extent(rig.rows.iter().map(|row| row.real[Servo::Axis(Axis::A)]));
    assert_near(turns.1 - turns.0, 8.0, 0.001);
    figure("rotary axis", sync_error(&rig, Servo::Axis(Axis::A), 1.0), 10.0);
}

#[test]
fn codes_that_turn_y_turn_the_live_spindle() {
    let rig = Rig::new("G00 X0 Z5\nG69 Z-3 F1 Q900\nG80\nM30\n", &[]).finished();
    assert!(sync_error(&rig, LIVE, 1.0) < 0.005 && (depth(&rig) + 3.0).abs() < 0.005);
}

#[test]
fn g33_follows_a_spindle_that_has_no_position_mode() {
    let program = "G00 X0 Z5\nM03 S500\nG33 Z-15 F1.5\nM30\n";
    for (name, machine, goal) in [("servo", lathe(&[]), 10.0), ("inverter", with_inverter(), 300.0)] {
        let rig = Rig::on(machine, program, &[]).finished();
        figure(&format!("G33, {name}, sync"), sync_error(&rig, S, 1.5), goal);
        figure(&format!("G33, {name}, depth"), (depth(&rig) + 15.0).abs(), goal);
        assert_eq!(rig.last().sent[Z], 5.0);
    }
    Rig::on(with_inverter(), &tap(500, "Z-5 F1"), &[]).alarmed(&CANNOT_POSITION);
}

#[test]
fn a_tap_too_fast_is_refused_before_it_moves() {
    for program in [tap(3500, "Z-20 F1"), tap(2500, "Z-90 F6")] {
        assert!(depth(&Rig::new(&program, &[]).alarmed(&BAD_TAP)) > 4.99);
    }
}

#[test]
fn a_hold_waits_until_the_tap_is_out() {
    let mut rig = Rig::new(&tap(1500, "Z-15 F1 P100").replace("G80", "G00 Z50"), &["L3+0.3:hold", "60:start"]);
    rig.until(|rig| rig.status().held);
    assert_near(depth(&rig), -15.0, 0.005);
    assert_eq!(rig.last().sent[Z], 5.0);
}

#[test]
fn after_a_reset_in_any_phase_the_tap_backs_out_in_step_and_the_next_is_as_a_fresh_one() {
    let program = tap(1500, "Z-10 F1 P100");
    let mut rig = Rig::idle(lathe(&[]));
    assert!(rig.ask(Request::RetractTap).unwrap_err().is(&NO_TAP_IN_HOLE));
    for cycles in [1, 400, 880, 1000, 1400] {
        rig.start(&program);
        rig.until(|rig| rig.status().synchronised);
        rig.run(cycles);
        rig.reset();
        let entered = rig.last().sent[Z] < 4.999;
        assert!(rig.status().tap_in_hole || !entered);
        if rig.status().tap_in_hole {
            rig.ask(Request::RetractTap).unwrap();
            rig.until_still();
            assert!((!entered || sync_error(&rig, S, 1.0) < 0.005) && !rig.status().tap_in_hole);
        }
        assert_near(rig.last().real[Z], 5.0, 0.002);
    }
    rig.again(&program);
    assert!(sync_error(&rig, S, 1.0) < 0.005 && (depth(&rig) + 10.0).abs() < 0.005);
}

#[test]
fn the_slide_follows_a_spindle_that_trips_and_coasts() {
    let mut rig = Rig::new(&tap(600, "Z-30 F1"), &["L3+0.8:fault=S"]).ended();
    assert!(rig.job.alarm.is_some() && rig.status().tap_in_hole);
    rig.inject(Injection::ClearTrip(S));
    rig.reset();
    rig.ask(Request::RetractTap).unwrap();
    rig.until_still();
    figure("tap, spindle drive trips", sync_error(&rig, S, 1.0), 50.0);
    assert_near(rig.last().real[Z], 5.0, 0.002);
}

#[test]
fn an_emergency_stop_brakes_in_step() {
    let mut rig = Rig::new(&tap(2000, "Z-40 F1"), &["L3+0.7:estop"]).ended();
    rig.inject(Injection::EmergencyStop { pressed: false });
    rig.run(50);
    rig.reset();
    rig.ask(Request::RetractTap).unwrap();
    rig.until_still();
    figure("tap, emergency stop", sync_error(&rig, S, 1.0), 10.0);
}
