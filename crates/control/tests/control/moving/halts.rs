//! Faults: how the machine stops, and how it comes back.

use link::Link;
use model::alarm::catalogue::logic::EMERGENCY_STOP;
use model::alarm::catalogue::motion::*;
use model::geometry::Axis;
use motion::Request;
use sim::Injection;
use sim::link::SimLink;

use super::rig::*;

const CUT: &str = "M03 S1000\nG00 X60 Z0\nG01 X100 Z-100 F3000\nM30\n";

fn keeps_to_the_cut(rig: &Rig) -> bool {
    rig.line(3).filter(|row| row.sent[Z] < -1.0).all(|row| (row.sent[X] - 30.0 + row.sent[Z] / 5.0).abs() < 1e-6)
}

#[test]
fn an_emergency_stop_brakes_on_the_path_then_switches_off_and_nothing_restarts() {
    let mut rig = Rig::new(CUT, &["L3+0.5:estop"]).alarmed(&EMERGENCY_STOP);
    assert!(keeps_to_the_cut(&rig));
    rig.run(30);
    assert!(rig.truth().servos.0.iter().all(|servo| !servo.powered));
    rig.inject(Injection::EmergencyStop { pressed: false });
    rig.run(50);
    let stood = rig.last();
    rig.reset();
    rig.run(200);
    for servo in [X, Z, S] {
        assert!(rig.truth().servos[servo].powered);
        assert_near(rig.last().real[servo], stood.real[servo], 1e-3);
    }
    rig.again(CUT);
}

#[test]
fn with_one_drive_dead_the_others_stop_on_the_path_and_a_reset_takes_its_position_up() {
    let mut rig = Rig::new(CUT, &["L3+0.5:fault=X"]).ended();
    assert!(rig.job.alarm.is_some() && keeps_to_the_cut(&rig));
    let stood = rig.last().real[X];
    rig.inject(Injection::ClearTrip(X));
    rig.reset();
    assert_near(rig.last().real[X], stood, 1e-3);
    assert_near(rig.last().sent[X], stood, 1e-3);
    rig.again(CUT);
}

#[test]
fn a_jam_alarms_within_60_ms_at_any_feed_and_the_drive_stops_pushing() {
    for feed in [30, 300, 3000, 12_000] {
        let mut rig = Rig::new(&format!("G01 Z-100 F{feed}\nM30\n"), &["0.3:jam=Z"]).alarmed(&FOLLOWING_ERROR);
        let delay = rig.job.alarm.as_ref().unwrap().1 - 0.3;
        println!("jam at F{feed}: alarm after {:.0} ms", delay * 1e3);
        assert!(delay <= 0.06);
        rig.run(100);
        assert!(!rig.truth().servos[Z].powered);
        rig.inject(Injection::Free(Z));
        rig.reset();
        rig.again("G00 Z50\nM30\n");
    }
}

#[test]
fn a_disabled_axis_cannot_be_moved_and_is_taken_up_where_it_is() {
    let y = model::geometry::Servo::Axis(Axis::Y);
    let mut rig = Rig::new("M110\nG00 Z90\nG04 P100\nM111\nG00 Y5\nM30\n", &[]);
    rig.until(|rig| rig.last().line == 3);
    assert!(!rig.truth().servos[y].powered);
    assert_near(rig.finished().last().real[y], 5.0, 1e-3);
    Rig::new("M110\nG00 Y5\nM30\n", &[]).alarmed(&AXIS_NOT_FREE);
}

#[test]
fn counters_that_start_just_below_their_wrap_cross_it_unseen() {
    let near_wrap =
        ["simulator.axes.Z.absolute=false", "simulator.axes.Z.start_counts=-2147000000", "simulator.clock_bits=32"];
    let mut rig = Rig::idle(lathe(&[&near_wrap[..], &["axes.Z.homing.method=floating"]].concat()));
    rig.ask(Request::Home(Axis::Z)).unwrap();
    rig.until_still();
    rig.again("M03 S1200\nG04 P1500\nG32 Z70 F2\nM30\n");
    let cutting = rig.line(3).filter(|row| (73.0..97.0).contains(&row.real[Z]));
    assert!(spread(cutting.map(|row| row.real[Z] + 2.0 * row.real[S])) < 0.002);
    rig.ask(Request::Step { axis: Axis::Z, distance: 30.0 }).unwrap();
    rig.until_still();
    assert_near(rig.last().real[Z], 100.0, 1e-3);
}

#[test]
fn the_drives_sit_out_every_gap_that_the_machine_file_allows() {
    for (allowed, cues) in [(3, &["0.6:drop=3", "0.605:drop=3"][..]), (10, &["0.6:drop=10"]), (50, &["0.6:drop=50"])] {
        let machine = lathe(&[&format!("bus.max_missed_cycles={allowed}")]);
        let rig = Rig::on(machine, "M03 S1000\nG01 W-1 F60\nM30\n", cues).finished();
        assert_near(rig.last().real[Z], 99.0, 1e-3);
    }
}

#[test]
fn time_that_the_cycle_skips_is_not_taken_for_a_change_of_spindle_speed() {
    for rpm in [20.0, 2000.0] {
        let machine = lathe(&["bus.max_missed_cycles=1000", "bus.watchdog_ms=6000"]);
        let mut rig = Rig::on(machine, &format!("M03 S{rpm}\nG04 P1500\nM30\n"), &[]);
        rig.run(700);
        for stall_ms in [5, 300, 40, 300] {
            let link = rig.job.controller.machinery().unwrap().cycle().unwrap().bus.link::<SimLink>().unwrap();
            link.sleep_until(link.now() + stall_ms * 1_000_000);
            for _ in 0..100 {
                rig.step();
                assert_near(rig.status().activity.spindle_speed[0] * 60.0, rpm, rpm * 0.01);
            }
        }
        rig.finished();
    }
}

#[test]
fn a_shut_down_holds_the_outputs_until_a_spindle_that_coasts_stands() {
    for cue in ["1:fault=S", "1:unplug=S"] {
        let mut rig = Rig::new("M03 S3000\nG04 P5000\nM30\n", &[cue]);
        rig.until(|rig| rig.job.alarm.is_some());
        let cycle = rig.job.controller.machinery().unwrap().cycle().unwrap();
        cycle.shut_down(0.001);
        assert_near(rig.truth().servos[S].velocity, 0.0, 0.02);
    }
}

#[test]
fn a_spindle_that_is_off_the_bus_does_not_count_as_standing_at_once() {
    let mut rig = Rig::new("M03 S3000\nG04 P5000\nM30\n", &["1:unplug=S"]);
    rig.run(2500);
    assert!(rig.status().activity.spindle_speed[0] > 10.0 && !rig.status().standstill);
    rig.until_still();
}
