//! Spindles in speed mode.

use control::job::Action;
use model::alarm::catalogue::motion::*;
use model::command::Rotation;
use model::geometry::{Axis, Servo, Spindle};
use motion::{Request, Waiting};

use super::rig::*;

fn rpm(row: &Row) -> f64 {
    row.speed[S] * 60.0
}

fn key(rotation: Rotation) -> Request {
    Request::Spindle { spindle: Spindle::Main, rotation, speed: None }
}

#[test]
fn rapids_go_on_while_cutting_waits_for_the_speed() {
    let rig = Rig::new("M03 S3000\nG00 Z95\nG01 Z90 F600\nM04\nZ85\nM30\n", &[]).finished();
    assert!(rig.line(2).all(|row| rpm(row) < 1000.0));
    let cutting = rig.rows.iter().filter(|row| row.line > 2 && row.real[Z] < 94.99 && row.speed[Z] < -0.5);
    assert!(extent(cutting.map(|row| rpm(row).abs())).0 > 2900.0);
}

#[test]
fn a_surface_speed_is_clamped_through_the_centre_with_or_without_g50() {
    for (clamp, top) in [("G50 S2000", 2000.0), ("", 4000.0)] {
        let rig = Rig::new(&format!("{clamp}\nG96 S150 M03\nG00 X80 Z0\nG99 G01 X-10 F0.5\nM30\n"), &[]).finished();
        let at_50 = rig.line(4).find(|row| row.real[X] < 25.0).unwrap();
        assert_near(rpm(at_50), 954.9, 10.0);
        assert_near(at_50.speed[X] / at_50.speed[S], -0.5, 0.005);
        assert_near(extent(rig.rows.iter().map(rpm)).1, top, 1.0);
    }
}

#[test]
fn a_feed_per_turn_follows_the_real_speed_and_needs_a_turning_spindle() {
    let rig = Rig::new("M03 S1000\nG99 G01 Z90 F0.3\nM30\n", &["L2+0.8:sag=20"]).finished();
    let slowest = rig.line(2).skip(700).take(800).min_by(|a, b| rpm(a).total_cmp(&rpm(b))).unwrap();
    assert_near(rpm(slowest), 800.0, 2.0);
    assert_near(slowest.speed[Z] / slowest.speed[S], -0.3, 0.003);
    let rig = Rig::new("G99 G01 Z90 F0.3\nM30\n", &[]).alarmed(&SPINDLE_STANDS);
    assert_near(rig.last().real[Z], 100.0, 0.001);
}

#[test]
fn a_spindle_stopped_in_a_hold_comes_back_to_its_surface_speed_before_the_cut_goes_on() {
    let mut rig = Rig::new("G50 S1500\nG96 S170 M03\nG00 X60 Z0\nG01 X10 F1200\nM30\n", &["L4+0.5:hold", "60:start"]);
    rig.until(|rig| rig.status().held);
    rig.ask(key(Rotation::Stop)).unwrap();
    rig.until_still();
    let x = rig.last().sent[X];
    rig.job.act(Action::Start);
    rig.run(200);
    assert_eq!((rig.last().sent[X], rig.status().waiting), (x, Some(Waiting::Spindle)));
    rig.ask(key(Rotation::Forward)).unwrap();
    rig.until(|rig| rig.last().sent[X] < x - 0.01);
    assert_near(rpm(&rig.last()), 170_000.0 / (std::f64::consts::TAU * x), 25.0);
    assert_near(extent(rig.finished().rows.iter().map(rpm)).1, 1500.0, 1.0);
}

#[test]
fn a_speed_that_strays_or_never_comes_is_an_alarm() {
    Rig::new("M03 S1000\nG04 P2000\nM30\n", &["1:sag=60"]).alarmed(&SPEED_FLUCTUATION);
    Rig::new("M03 S1000\nG32 Z0 F2\nM30\n", &["1:sag=60"]).alarmed(&THREAD_FLUCTUATION);
    let slipping = lathe(&["simulator.spindles.main.count_error=-0.2", "spindles.main.speed_timeout=0.5"]);
    let mut machine = with_inverter();
    (machine.simulator, machine.spindles.get_mut(&Spindle::Main).unwrap().speed_timeout) = (slipping.simulator, 0.5);
    Rig::on(machine, "M03 S500\nG01 Z90 F600\nM30\n", &[]).alarmed(&SPEED_NOT_REACHED);
}

#[test]
fn a_servo_spindle_that_is_jammed_in_its_run_up_alarms_within_a_second() {
    for (setting, jammed_at, wait) in
        [("servo=true", 0.0, 0.5), ("servo=true", 0.3, 0.5), ("speed_timeout=10", 0.0, 1.0)]
    {
        let machine = lathe(&[&format!("spindles.main.{setting}")]);
        let rig = Rig::on(machine, "M03 S3000\nG01 Z90 F600\nM30\n", &[&format!("{jammed_at}:jam=S")]);
        let delay = rig.alarmed(&SPEED_NOT_REACHED).job.alarm.unwrap().1 - jammed_at;
        assert!((wait - 0.01..wait + 0.15).contains(&delay), "{setting}: {delay}");
    }
    let rig = Rig::on(lathe(&["spindles.main.servo=false"]), "M03 S600\nG04 P900\nM30\n", &["0:jam=S"]);
    assert!(rig.finished().job.alarm.is_none());
}

#[test]
fn a_wrong_count_between_index_pulses_is_an_alarm() {
    let program = "M03 S3000\nG04 P1000\nM04\nG04 P2000\nM30\n";
    Rig::on(lathe(&["spindles.main.index=check"]), program, &[]).finished();
    // A 1,000-line encoder labelled 1,024, and one with twice the counts.
    for error in ["simulator.spindles.main.count_error=-0.0234", "simulator.spindles.main.count_error=1.0"] {
        Rig::on(lathe(&["spindles.main.index=check", error]), program, &[]).alarmed(&ENCODER_COUNT);
    }
}

#[test]
fn speed_variation_swings_the_speed_but_not_in_a_thread() {
    let machine = lathe(&["spindles.main.variation=10", "spindles.main.variation_period=1"]);
    let rig = Rig::on(machine, "M03 S1000\nG99 G01 Z90 F0.3\nG32 Z60 F2\nM30\n", &[]).finished();
    let (low, high) = extent(rig.line(2).skip(500).map(rpm));
    assert!((low - 900.0).abs() < 5.0 && (high - 1100.0).abs() < 5.0, "{low} {high}");
    assert!(rig.line(3).filter(|row| row.speed[Z] < -10.0).all(|row| (rpm(row) - 1000.0).abs() < 1.0));
}

#[test]
fn a_gear_sets_the_ratio_and_the_top_speed() {
    let gears = "equipment.gearbox={ranges=[{ratio=0.25,top_speed=600.0},{ratio=1.0,top_speed=4000.0}]}";
    let rig = Rig::on(lathe(&[gears]), "M41\nM03 S900\nG99 G01 Z95 F0.5\nM30\n", &[]).finished();
    let cutting = rig.line(3).find(|row| row.real[Z] < 97.0).unwrap();
    assert_near(rpm(cutting), 2400.0, 1.0);
    assert_near(cutting.speed[Z], -5.0, 0.02);
}

#[test]
fn a_polygon_cutter_keeps_its_ratio_and_phase_through_load_and_speed_changes() {
    let program = "M03 S600\nG24 P1 Q2 R90\nG01 Z90 F600\nS900\nZ80\nG25\nM30\n";
    let rig = Rig::new(program, &["L3+0.3:sag=5"]).finished();
    let cutting = || rig.rows.iter().filter(|row| (3..=5).contains(&row.line));
    let ratio = cutting().map(|row| (row.speed[LIVE] / row.speed[S] * 2.0).round() / 2.0).next().unwrap();
    let error = spread(cutting().map(|row| row.real[LIVE] - ratio * row.real[S])) * 360.0;
    println!("polygon, ratio {ratio}: {error:.3}°");
    assert!(ratio != 1.0 && error < 0.3);
    assert!(rig.last().speed[LIVE].abs() < 0.01);
}

#[test]
fn a_rotary_axis_runs_as_a_spindle_beside_the_path() {
    let a = Servo::Axis(Axis::A);
    let rig = Rig::on(with_rotary(Axis::A), "M26 P200 Q3\nG01 Z90 F600\nM28\nG00 A90\nM30\n", &[]).finished();
    assert!(rig.line(2).all(|row| (row.speed[a] * 60.0 - 200.0).abs() < 1.0));
    assert!(angle_spread([rig.last().real[a], 0.25]) < 1e-4);
    Rig::on(with_rotary(Axis::A), "M26 P200 Q3\nG00 A90\nM30\n", &[]).alarmed(&AXIS_NOT_FREE);
}
