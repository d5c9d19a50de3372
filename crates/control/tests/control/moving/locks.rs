//! What a program locks, how closely it has the spindle watched, and pecks that only stop.

use model::alarm::catalogue::motion::{SPEED_FLUCTUATION, THREAD_FLUCTUATION};
use protocol::{RunState, Switch};

use super::rig::*;

fn fanuc(program: &str, cues: &[&str]) -> Rig {
    Rig::on(lathe(&["program.dialect=fanuc"]), program, cues)
}

fn cycles_of(rig: &Rig, line: u32) -> f64 {
    rig.rows.iter().filter(|row| row.line == line).count() as f64
}

#[test]
fn the_feed_override_is_locked_until_the_program_frees_it() {
    for (lock, free) in [("G63", "G64"), ("#3004=2", "#3004=0")] {
        let rig = fanuc(&format!("{lock}\nG98 G01 W-5. F600\n{free}\nW-5.\nM30\n"), &["0:feed=50"]).finished();
        assert_near(cycles_of(&rig, 2), 500.0, 50.0);
        assert_near(cycles_of(&rig, 4), 1000.0, 50.0);
    }
}

#[test]
fn tapping_mode_locks_the_spindle_override_and_a_reset_frees_it() {
    let mut rig = fanuc("G63\nM03 S600\nG99 G01 W-50. F1.\nM30\n", &["0:spindle=50"]);
    rig.run(600);
    assert_near(rig.last().speed[S], 10.0, 0.1);
    rig.job.controller.call(protocol::Request::Reset).unwrap();
    rig.until(|rig| rig.job.executive().state() == RunState::Ready && rig.status().standstill);
    let (spindle, rotation) = (model::geometry::Spindle::Main, model::command::Rotation::Forward);
    rig.ask(motion::Request::Spindle { spindle, rotation, speed: None }).unwrap();
    rig.run(500);
    assert_near(rig.last().speed[S], 5.0, 0.1);
}

#[test]
fn a_hold_or_a_single_block_waits_until_the_tap_is_out() {
    let program = "M03 S600\nG63\nG99 G01 W-4. F1.\nM04\nW4.\nG64\nG00 U-20.\nM30\n";
    for by_hold in [true, false] {
        let mut rig = fanuc(program, &[]);
        rig.until(|rig| rig.last().sent[Z] < 99.0);
        if by_hold {
            rig.job.act(control::job::Action::Hold)
        } else {
            rig.switch(Switch::SingleBlock, true)
        }
        rig.until(|rig| rig.status().held);
        assert!(rig.rows.iter().any(|row| row.sent[Z] < 96.001), "by hold: {by_hold}");
        assert_near(rig.last().sent[Z], 100.0, 1e-6);
        assert_near(rig.last().sent[X], 100.0, 1e-6);
    }
}

#[test]
fn g26_tightens_the_speed_watch_and_g25_ends_it_except_in_a_thread() {
    let turning = |code: &str, sag: &str| fanuc(&format!("M03 S1000\n{code}\nG04 P1200\nM30\n"), &[sag]);
    turning("G26 P100 Q2 R3", "0.5:sag=10").alarmed(&SPEED_FLUCTUATION);
    turning("G26 P100 Q2 R15", "0.5:sag=10").finished();
    turning("G25", "0.5:sag=60").finished();
    fanuc("M03 S1000\nG25\nG32 Z0 F2.\nM30\n", &["1:sag=60"]).alarmed(&THREAD_FLUCTUATION);
}

#[test]
fn pecks_with_no_back_off_stop_the_feed() {
    let rig = Rig::new("M03 S500\nG83.1 W-6 Q2 F600\nG80\nM30\n", &[]).finished();
    for depth in [98.0, 96.0] {
        let slow = |pair: &[Row]| {
            (pair[0].sent[Z] - depth).abs() < 0.01 && (-1e-4..=0.0).contains(&(pair[1].sent[Z] - pair[0].sent[Z]))
        };
        assert!(rig.rows.windows(2).any(slow), "at Z{depth}");
    }
}
