//! Threads and taps that a reset or a fault breaks off, and the emergency retract.

use model::alarm::catalogue::motion::RETRACTED;
use model::config::Machine;
use model::geometry::Servo;
use sim::Injection;

use super::rig::*;

const OUTSIDE: &str = "M03 S1000 G00 X24 Z6\nG92 X18.5 Z-40 F2\nM30\n";
const BORE: &str = "M03 S1000 G00 X25 Z6\nG92 X29.6 Z-40 F2\nM30\n";

/// A pass of lead 2 that is broken off 0.7 s after `line` began, and the row at which that happened.
fn broken_off(machine: Machine, program: &str, line: u32, action: &str) -> (Rig, usize) {
    let rig = Rig::on(machine, program, &[&format!("L{line}+0.7:{action}")]).ended();
    let struck = rig.rows.iter().position(|row| row.line == line).unwrap() + 700;
    (rig, struck)
}

/// How far the tool strays from its helix until it is 1.2 mm from the root, and for how many cycles it is that deep.
fn stray(rig: &Rig, struck: usize, [lead, cross]: [Servo; 2]) -> (f64, usize) {
    let (rows, before) = (&rig.rows[struck - 2..], rig.rows[struck - 2]);
    assert!(before.speed[lead].abs() > 10.0, "the tool was not cutting");
    let deep: Vec<&Row> = rows.iter().filter(|row| (row.real[cross] - before.real[cross]).abs() < 1.2).collect();
    (spread(deep.iter().map(|row| row.real[lead] - 2.0 * before.speed[lead].signum() * row.real[S])), deep.len())
}

#[track_caller]
fn leaves(machine: Machine, program: &str, line: u32, action: &str, axes: [Servo; 2], level: f64) -> f64 {
    let (rig, struck) = broken_off(machine, program, line, action);
    let (stray, cycles) = stray(&rig, struck, axes);
    assert!(stray < 0.05 && cycles < 80, "{action}: {stray} mm off, for {cycles} cycles, in {program}");
    let (low, high) = extent(rig.rows[struck..].iter().map(|row| row.sent[axes[1]]));
    assert_near((low - level).abs().min((high - level).abs()), 0.0, 0.01);
    assert_near(rig.last().sent[axes[1]], level, 0.01);
    stray
}

#[test]
fn whatever_trips_the_tool_stays_on_its_helix_until_it_is_out() {
    let actions = ["reset", "estop", "fault=S", "fault=Y", "unplug=Y", "drop=4"];
    for (name, machine) in [("reference", lathe(&[])), ("shop", shop_lathe(&[]))] {
        let strays = actions.map(|action| leaves(machine.clone(), OUTSIDE, 2, action, [Z, X], 12.0));
        figure(&format!("leaving a thread, {name} lathe"), extent(strays).1, 25.0);
    }
    let program = "M03 S600\nG00 X24 Z6\nG04 P900\nG92 X18.5 Z-40 F2\nM30\n";
    let strays = ["reset", "fault=S"].map(|action| leaves(inverter_lathe(400), program, 4, action, [Z, X], 12.0));
    figure("leaving a thread, inverter with 400 counts", extent(strays).1, 50.0);
}

#[test]
fn every_kind_of_pass_leaves_to_the_side_that_has_no_metal_and_no_farther_than_it_came() {
    let cases = [
        ("X25 Z6", "G92 X29.6 Z-40 F2", 12.5),
        ("X24 Z6\nG76 P010060 Q100 R0.05", "G76 X17.5 Z-40 P1250 Q400 F2", 12.0),
        ("X24 Z6\nX18.5", "G32 Z-40 F2", 12.0),
        ("X24 Z6\nX18.5", "G32 Z-40 F2\nG00 X100", 12.0),
        ("X24 Z6\nX18.5\nZ5", "G34 Z-40 F2 R0.00001", 12.0),
        ("X18.5 Z6", "G32 Z-40 F2\nM05\nG00 X22", 11.0),
        // From far outside straight to the depth of a bore's thread: back that way is through the wall.
        ("X29.6 Z6", "G32 Z-40 F2\nG00 X25", 12.5),
        ("X29.6 Z6", "G32 Z-40 F2\nX25 Z-41\nG00 Z6\nX29.9", 12.5),
    ];
    for (approach, pass, level) in cases {
        let (program, line) = (format!("M03 S1000 G00 {approach}\n{pass}\nM30\n"), approach.lines().count() as u32 + 1);
        leaves(lathe(&[]), &program, line, "reset", [Z, X], level);
    }
    leaves(lathe(&[]), "M03 S1000 G00 X120 Z2\nZ-1\nG32 X20 F2\nM30\n", 3, "reset", [X, Z], 2.0);
}

#[test]
fn a_taper_is_left_even_where_it_has_risen_past_the_level_that_the_tool_came_from() {
    let (rig, struck) = broken_off(lathe(&[]), "M03 S1000 G00 X24 Z6\nX20\nG32 X40 Z-40 F2\nM30\n", 3, "reset");
    assert_near(rig.last().sent[X] - rig.rows[struck].sent[X], 2.0, 0.02);
}

#[test]
fn an_inclined_slide_leaves_square() {
    let machine = lathe(&["motion.inclined_axis=X", "motion.inclined_angle=30"]);
    let ((mut rig, struck), angle) = (broken_off(machine, OUTSIDE, 2, "reset"), 30f64.to_radians());
    for Row { real, .. } in &mut rig.rows {
        (real[X], real[Z]) = (real[X] * angle.cos(), real[Z] + real[X] * angle.sin());
    }
    assert!(stray(&rig, struck, [Z, X]).0 < 0.01);
    assert_near(rig.last().real[X], 12.0, 0.001);
}

#[test]
fn a_tool_that_cannot_leave_stays_in_its_groove_until_the_spindle_stands() {
    let unknown_side = "M03 S1000 G00 X18.5 Z6\nG32 Z-40 F2\nM30\n";
    for (program, action) in [(OUTSIDE, "fault=X"), (unknown_side, "reset"), (unknown_side, "estop")] {
        let (rig, struck) = broken_off(lathe(&[]), program, 2, action);
        assert!(stray(&rig, struck, [Z, X]).0 < 0.005, "{action}");
        assert_near(rig.last().real[X], 9.25, 0.001);
    }
}

#[test]
fn with_the_lead_axis_dead_the_tool_is_pulled_out_at_once() {
    for action in ["fault=Z", "jam=Z"] {
        let (rig, struck) = broken_off(lathe(&[]), OUTSIDE, 2, action);
        assert!(stray(&rig, struck, [Z, X]).1 < 110 && rig.last().sent[X] == 12.0, "{action}");
    }
}

#[test]
fn an_emergency_stop_keeps_the_brake_off_until_the_tool_is_out() {
    let brake = shop_lathe(&[]).io.output_index("x_brake").unwrap();
    let mut rig = Rig::on(shop_lathe(&[]), OUTSIDE, &["L2+0.7:estop"]);
    rig.until(|rig| rig.job.alarm.is_some());
    while rig.last().sent[X] < 11.9 {
        assert!(rig.truth().outputs.get(brake));
        rig.step();
    }
    rig.run(100);
    assert!(!rig.truth().outputs.get(brake));
}

#[test]
fn the_pass_that_a_spindle_trip_broke_off_is_cut_again_in_the_same_groove() {
    let (mut rig, struck) = broken_off(lathe(&[]), OUTSIDE, 2, "fault=S");
    let groove = |row: &Row| row.real[S] + row.real[Z] / 2.0;
    let before = groove(&rig.rows[struck - 5]);
    rig.inject(Injection::ClearTrip(S));
    rig.reset();
    rig.again(OUTSIDE);
    let cutting = rig.line(2).filter(|row| row.real[X] < 9.3 && (-30.0..0.0).contains(&row.real[Z]));
    assert!(angle_spread(cutting.map(groove).chain([before])) < 0.001);
}

#[test]
fn a_tap_stops_in_step_when_frames_come_back_before_the_drives_trip() {
    for frames in [4, 6] {
        let rig = Rig::new("G00 X0 Z5\nM29 S1000\nG84 Z-25 F1.5\nM30\n", &[&format!("L3+0.7:drop={frames}")]).ended();
        assert!(rig.job.alarm.is_some() && rig.status().tap_in_hole);
        let sync = rig.rows.iter().filter(|row| row.real[Z] < 0.0).map(|row| row.real[Z] + 1.5 * row.real[S]);
        figure(&format!("tap, {frames} frames lost"), spread(sync), 50.0);
    }
}

#[test]
fn the_emergency_retract_goes_to_its_position_unless_that_would_do_harm() {
    let machine = || lathe(&["motion.retract={input='in_0', axis='X', position=60.0}"]);
    leaves(machine(), OUTSIDE, 2, "on=in_0", [Z, X], 60.0);
    leaves(machine(), BORE, 2, "on=in_0", [Z, X], 12.5);
    let cases = [("M03 S900 G00 X40 Z0\nG01 Z-40 F900\n", 60.0), ("M29 S900 G00 X0 Z2\nG84 Z-30 F1\n", 0.0)];
    for (program, x) in cases {
        let mut rig = Rig::on(machine(), &format!("{program}M30\n"), &["L2+0.7:on=in_0"]).alarmed(&RETRACTED);
        assert_near(rig.last().real[X], x, 0.001);
        rig.reset();
    }
}
