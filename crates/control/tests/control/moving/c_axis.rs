//! The spindle in position mode.

use model::alarm::catalogue::motion::*;
use model::geometry::Axis;

use super::rig::*;

#[test]
fn a_turning_spindle_becomes_the_c_axis_at_zero_and_back() {
    let program = "M03 S1777\nG04 P500\nM14\nG00 C90\nG04 P200\nM15\nM03 S500\nG04 P333\nM14\nG00 C45\nG04 P200\nM30\n";
    let rig = Rig::new(program, &[]).finished();
    for (line, angle) in [(5, 0.25), (11, 0.125)] {
        let row = rig.line(line).last().unwrap();
        assert!(angle_spread([row.real[S], angle]) < 1e-5);
        assert_near(row.sent[C], angle, 1e-9);
    }
}

#[test]
fn an_incremental_encoder_finds_its_zero_at_the_index_pulse() {
    let machine = lathe(&["spindles.main.index=zero", "simulator.spindles.main.position=100"]);
    let rig = Rig::on(machine, "M14\nG00 C90\nG04 P200\nM30\n", &[]).finished();
    assert!(angle_spread([rig.last().real[S], 0.25]) < 1e-4);
}

#[test]
fn the_spindle_is_not_started_while_it_is_an_axis() {
    let mut rig = Rig::new("M14\nM30\n", &[]).finished();
    let (spindle, rotation) = Default::default();
    assert!(rig.ask(motion::Request::Spindle { spindle, rotation, speed: None }).is_ok());
    let rotation = model::command::Rotation::Forward;
    let refusal = rig.ask(motion::Request::Spindle { spindle, rotation, speed: Some(5.0) });
    assert!(refusal.unwrap_err().is(&SPINDLE_IS_AXIS));
}

#[test]
fn a_separate_c_drive_takes_over_from_a_spindle_that_is_switched_off() {
    let mut rig =
        Rig::on(with_rotary(Axis::C), "M03 S500\nG04 P200\nM14\nG01 C90 F9000\nM15\nM03 S500\nG04 P300\nM30\n", &[]);
    rig.until(|rig| rig.last().sent[C] > 0.1);
    assert!(!rig.truth().servos[S].powered && rig.last().speed[S] == 0.0);
    let rig = rig.finished();
    assert_near(rig.last().real[C], 0.25, 1e-4);
    assert_near(rig.line(7).last().unwrap().speed[S] * 60.0, 500.0, 1.0);
}

#[test]
fn a_separate_c_drive_waits_for_the_spindle_to_run_down_and_never_turns_with_it() {
    for turn in ["G00 W-1\nG00 C90", "M26 P20 Q5\nG04 P200\nM28"] {
        let rig = Rig::on(with_rotary(Axis::C), &format!("M03 S2000\nG04 P700\nM05\n{turn}\nM30\n"), &[]).finished();
        let first = rig.rows.iter().find(|row| row.sent[C] != rig.rows[0].sent[C]).unwrap();
        assert_near(first.speed[S], 0.0, 0.01);
    }
    let rig = Rig::on(with_rotary(Axis::C), "M03 S500\nG00 C90\nM30\n", &[]).alarmed(&NOT_AN_AXIS);
    assert_eq!(spread(rig.rows.iter().map(|row| row.sent[C])), 0.0);
    let rig = Rig::on(with_rotary(Axis::C), "M26 P20 Q5\nM03 S500\nM30\n", &[]).alarmed(&SPINDLE_IS_AXIS);
    assert_eq!(spread(rig.rows.iter().map(|row| row.sent[S])), 0.0);
}
