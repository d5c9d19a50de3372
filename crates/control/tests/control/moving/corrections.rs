//! Backlash, pitch errors and skip moves.

use model::alarm::catalogue::motion::*;
use model::geometry::Axis;
use sim::Injection;

use super::rig::*;

#[test]
fn backlash_is_taken_up_within_the_limits() {
    let program = "G00 Z0\nG04 P150\nZ10\nG04 P150\nG01 Z9.999 F100\nG04 P150\nM03 S900\nG84 Z0 F1\nG80\nM30\n";
    let error = |settings: &[&str]| {
        let rig = Rig::on(lathe(settings), program, &[]).finished();
        spread([(2, 0.0), (4, 10.0), (6, 9.999)].map(|(line, z)| rig.line(line).last().unwrap().real[Z] - z))
    };
    assert!(error(&["simulator.axes.Z.backlash=0.05"]) > 0.045);
    figure("backlash of 50 µm", error(&["simulator.axes.Z.backlash=0.05", "axes.Z.backlash=0.05"]), 1.0);
}

#[test]
fn pitch_corrections_are_interpolated_within_the_limits() {
    let table = "axes.Z.pitch={start=-20.0,interval=10.0,corrections=[0.0,0.03,-0.02,0.04,0.01]}";
    let rig =
        Rig::on(lathe(&[table]), "G00 Z-100\nG04 P100\nZ-5\nG04 P100\nZ12.5\nG04 P100\nZ100\nM30\n", &[]).finished();
    for (line, wanted) in [(2, -100.0), (4, -4.995), (6, 12.5325)] {
        assert_near(rig.line(line).last().unwrap().real[Z], wanted, 1e-4);
    }
}

#[test]
fn a_skip_latches_where_the_signal_came_and_the_program_goes_on() {
    for (setting, tolerance) in [("axes.Z.probe_latch=false", 0.025), ("axes.Z.probe_latch=true", 0.011)] {
        let mut rig = Rig::on(lathe(&[setting]), "G31 Z0 F600\nG00 X150\nM30\n", &[]);
        rig.until(|rig| rig.last().real[Z] < 95.0);
        let touched = rig.last().real[Z];
        rig.input("skip", true);
        let rig = rig.finished();
        assert_near(rig.status().skipped_at.unwrap()[Axis::Z], touched, tolerance);
        assert!(rig.last().real[Z] > 94.7 && rig.last().sent[X] == 75.0);
    }
    let rig = Rig::new("G31 Z98 F600\nM30\n", &[]).finished();
    assert_eq!((rig.status().skipped_at, rig.last().sent[Z]), (None, 98.0));
}

#[test]
fn a_torque_skip_stops_at_the_contact_and_does_not_keep_pressing() {
    let mut rig = Rig::new("G160 W-20 P50 Q0.5 F300\nG04 P200\nM30\n", &[]);
    rig.until(|rig| rig.last().real[Z] < 97.0);
    rig.inject(Injection::Jam(Z));
    let rig = rig.finished();
    assert_near(rig.last().sent[Z], rig.last().real[Z], 0.001);
    assert_near(rig.status().skipped_at.unwrap()[Axis::Z], 97.0, 0.02);
}

#[test]
fn the_torque_watch_and_the_overload_alarm() {
    let loaded = |settings: &[&str], program: &str, torque| {
        let mut rig = Rig::on(lathe(settings), program, &[]);
        rig.run(100);
        rig.inject(Injection::Load { servo: S, torque });
        rig
    };
    loaded(&[], "G152 P60\nG04 P500\nM30\n", 0.5).finished();
    loaded(&[], "G152 P60\nG04 P500\nM30\n", 0.7).alarmed(&TORQUE_WATCH);
    loaded(&["spindles.main.overload_time=0.2"], "G04 P500\nM30\n", 1.7).alarmed(&OVERLOAD);
}
