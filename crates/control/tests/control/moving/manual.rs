//! Jog, step, handwheel, homing and the run switches.

use control::job::Action;
use model::alarm::catalogue::motion::*;
use model::geometry::{Axis, PerAxis, Servo, Vector};
use motion::Request;
use protocol::Switch;
use sim::Injection;

use super::rig::*;

const SWITCHES: &str = r#"equipment.axes.Z={negative_limit="in_5",positive_limit="in_6",home="in_7"}"#;

/// Holds the key down, renewing the request as a panel does, until it is refused or the time is up.
fn jog(rig: &mut Rig, axis: Axis, positive: bool, rapid: bool, tenths: usize) {
    for _ in 0..tenths {
        if rig.ask(Request::Jog { axis, positive, rapid }).is_err() {
            break;
        }
        rig.run(100);
    }
}

#[test]
fn a_jog_stops_when_it_is_not_renewed() {
    let mut rig = Rig::idle(lathe(&[]));
    jog(&mut rig, Axis::Z, false, false, 5);
    assert_near(rig.last().speed[Z], -21.0, 0.01);
    rig.run(100);
    assert!(rig.status().at_rest);
}

#[test]
fn a_rapid_jog_ends_on_the_soft_limit_and_can_leave_it() {
    let mut rig = Rig::idle(lathe(&[]));
    jog(&mut rig, Axis::Z, true, true, 20);
    assert_near(extent(rig.rows.iter().map(|row| row.sent[Z])).1, 300.0, 1e-9);
    assert!(rig.ask(Request::Jog { axis: Axis::Z, positive: true, rapid: false }).unwrap_err().is(&END_OF_TRAVEL));
    jog(&mut rig, Axis::Z, false, false, 1);
    assert!(rig.last().sent[Z] < 299.0);
}

/// The chuck: below X60 as a radius, and behind Z50.
const CHUCK: &str = "motion.zone={on=true,forbidden='inside',max={X=60.0,Z=50.0}}";

fn at(settings: &[&str], x: f64, z: f64) -> Rig {
    let places = [format!("simulator.axes.X.position={x}"), format!("simulator.axes.Z.position={z}")];
    Rig::idle(lathe(&[settings, &[&places[0], &places[1]]].concat()))
}

#[test]
fn every_move_by_hand_ends_on_the_zone_and_can_leave_it() {
    let moves: [fn(&mut Rig); 3] = [
        |rig| jog(rig, Axis::Z, false, true, 5),
        |rig| rig.ask(Request::Step { axis: Axis::Z, distance: -20.0 }).unwrap(),
        |rig| {
            rig.ask(Request::Handwheel(Some((Axis::Z, 1.0)))).unwrap();
            rig.inject(Injection::Handwheel(-80));
            rig.run(10);
        },
    ];
    for zone in [CHUCK, "motion.zone={on=true,min={Z=50.0}}"] {
        for by_hand in moves {
            let mut rig = at(&[zone, "manual.handwheel_keeps_clicks=true"], 30.0, 60.0);
            assert!(rig.ask(Request::MoveTo { axis: Axis::Z, position: 40.0 }).unwrap_err().is(&ZONE_IN_THE_WAY));
            by_hand(&mut rig);
            rig.until_still();
            assert_near(extent(rig.rows.iter().map(|row| row.sent[Z])).0, 50.0, 1e-9);
            assert!(rig.ask(Request::Step { axis: Axis::Z, distance: -0.1 }).unwrap_err().is(&ZONE_IN_THE_WAY));
            for axis in [Axis::X, Axis::Z] {
                rig.ask(Request::Step { axis, distance: 1.0 }).unwrap();
                rig.until_still();
            }
            assert_near(rig.last().sent[X] + rig.last().sent[Z], 82.0, 1e-4);
        }
    }
}

#[test]
fn a_jog_passes_beside_the_zone_and_from_inside_it_goes_no_deeper() {
    let mut rig = at(&[CHUCK], 60.0, 55.0);
    jog(&mut rig, Axis::Z, false, false, 4);
    assert!(rig.last().sent[Z] < 49.0);

    let mut rig = at(&[CHUCK], 30.0, 49.0);
    assert!(rig.ask(Request::Jog { axis: Axis::Z, positive: false, rapid: false }).unwrap_err().is(&ZONE_IN_THE_WAY));
    jog(&mut rig, Axis::Z, true, false, 2);
    assert!(rig.last().sent[Z] > 51.0);
}

#[test]
fn neither_two_axes_at_once_nor_an_inclined_one_get_into_the_zone() {
    for angle in [0.0_f64, 30.0, -30.0] {
        let (sine, cosine) = angle.to_radians().sin_cos();
        let leaning = format!("motion.inclined_angle={angle}");
        let mut rig = at(&[CHUCK, "motion.inclined_axis=X", &leaning], 75.0 / cosine, 64.0 - 75.0 * sine / cosine);
        for _ in 0..6 {
            for axis in [Axis::X, Axis::Z] {
                rig.ask(Request::Jog { axis, positive: false, rapid: true }).ok();
            }
            rig.run(100);
        }
        rig.until_still();
        let clearance = |row: &Row| (row.sent[X] * cosine - 60.0).max(row.sent[Z] + row.sent[X] * sine - 50.0);
        let least = extent(rig.rows.iter().map(clearance)).0;
        assert!((-1e-6..10.0).contains(&least), "{least} at {angle}°");
    }
}

#[test]
fn a_limit_switch_alarms_and_only_lets_the_axis_leave() {
    let mut rig = Rig::idle(lathe(&[SWITCHES]));
    jog(&mut rig, Axis::Z, true, false, 1);
    rig.input("in_6", true);
    let mut rig = rig.alarmed(&LIMIT_Z_POSITIVE);
    rig.reset();
    let stood = rig.last().sent[Z];
    assert!(rig.ask(Request::Step { axis: Axis::Z, distance: 0.1 }).unwrap_err().is(&LIMIT_Z_POSITIVE));
    jog(&mut rig, Axis::Z, false, false, 2);
    assert!(rig.job.alarm.is_none() && rig.last().sent[Z] < stood - 3.0);
}

#[test]
fn steps_and_clicks_add_up_exactly_across_the_counters_wrap() {
    let mut rig = Rig::idle(lathe(&[]));
    rig.ask(Request::Handwheel(Some((Axis::X, 0.01)))).unwrap();
    for _ in 0..50 {
        rig.inject(Injection::Handwheel(6));
        rig.ask(Request::Step { axis: Axis::Z, distance: -0.1 }).unwrap();
        rig.run(3);
    }
    rig.until_still();
    assert_near(rig.last().sent[X], 100.75, 1e-9);
    assert_near(rig.last().sent[Z], 95.0, 1e-9);
}

#[test]
fn the_axis_stops_with_a_wheel_that_is_spun_too_fast() {
    let mut rig = Rig::idle(lathe(&[]));
    rig.ask(Request::Handwheel(Some((Axis::Z, 1.0)))).unwrap();
    rig.inject(Injection::Handwheel(-800));
    rig.run(10);
    rig.until_still();
    assert_near(rig.last().sent[Z], 95.0, 1e-9);
}

#[test]
fn each_way_of_homing_finds_the_same_machine_position_from_anywhere() {
    for method in ["switch", "switch_and_index", "drive"] {
        let found = [91.7, 96.1].map(|from| {
            let (method, from) =
                (format!("axes.Z.homing.method={method}"), format!("simulator.axes.Z.position={from}"));
            let on_index = "devices.4.startup=[{index=0x6098,bits=8,value=34}]";
            let fast = "axes.Z.homing.creep_speed=4";
            let mut rig =
                Rig::idle(lathe(&[SWITCHES, "simulator.axes.Z.absolute=false", fast, on_index, &method, &from]));
            assert!(!rig.status().homed[Axis::Z]);
            rig.ask(Request::Home(Axis::Z)).unwrap();
            rig.until_still();
            assert!(rig.status().homed[Axis::Z] && rig.job.alarm.is_none(), "{method}: {:?}", rig.job.alarm);
            assert_eq!(rig.last().sent[Z], 100.0);
            rig.last().real[Z]
        });
        figure(&format!("homing by {method}"), spread(found), if method == "switch" { 5.0 } else { 1.0 });
    }
}

#[test]
fn a_drive_that_loses_its_supply_while_it_is_off_loses_its_homing() {
    let mut rig = Rig::idle(lathe(&["axes.Z.homing.method=floating", "simulator.axes.Z.absolute=false"]));
    rig.ask(Request::Home(Axis::Z)).unwrap();
    rig.until_still();
    rig.inject(Injection::EmergencyStop { pressed: true });
    rig.until(|rig| !rig.status().powered);
    rig.run(100);
    assert!(rig.status().homed[Axis::Z]);
    rig.inject(Injection::PowerCycle { device: 4 });
    rig.run(100);
    assert!(!rig.status().homed[Axis::Z] && rig.status().homed[Axis::X]);
}

#[test]
fn a_floating_zero_is_set_once_and_reported_for_storing() {
    let mut rig =
        Rig::idle(lathe(&["axes.Z.homing={method=\"floating\",remembered=true}", "simulator.axes.Z.position=42"]));
    for distance in [0.0, 3.0] {
        rig.ask(Request::Step { axis: Axis::Z, distance }).unwrap();
        rig.until_still();
        rig.ask(Request::Home(Axis::Z)).unwrap();
        rig.until_still();
        assert_near(rig.last().real[Z], 42.0, 1e-3);
        assert_near(rig.status().zero[Axis::Z].unwrap(), 58.0, 1e-3);
    }
}

#[test]
fn after_jogging_away_in_a_hold_the_tool_returns_by_the_same_way() {
    let mut rig = Rig::new("G01 X180 Z80 F1200\nM30\n", &["0.5:hold", "60:start"]);
    rig.until(|rig| rig.status().held);
    let held = rig.last().sent;
    for axis in [Axis::X, Axis::Z] {
        jog(&mut rig, axis, true, false, 2);
        rig.until_still();
    }
    let away = rig.last().sent;
    rig.rows.clear();
    rig.job.act(Action::Start);
    rig.until(|rig| rig.last().sent[X] <= held[X]);
    assert!(rig.rows.iter().all(|row| row.sent[X] == away[X] || row.sent[Z] == held[Z]));
    assert_eq!(rig.finished().last().sent[Z], 80.0);
}

#[test]
fn a_back_off_is_retraced_on_its_line_whatever_keys_come() {
    let mut rig = Rig::new("G01 X180 Z80 F1200\nM30\n", &["0.5:hold", "60:start"]);
    rig.until(|rig| rig.status().held);
    rig.ask(Request::BackOff(Vector::xz(1.0, 2.0))).unwrap();
    for (cycles, action) in [(30, Action::Start), (130, Action::Hold), (100, Action::Start)] {
        rig.run(cycles);
        rig.job.act(action);
    }
    let rig = rig.finished();
    assert!(spread(rig.rows.iter().map(|row| 2.0 * row.sent[X] - row.sent[Z])) < 1e-4);
    assert_eq!(rig.last().sent[Z], 80.0);
}

#[test]
fn machine_lock_moves_only_the_readout_and_a_dry_run_needs_no_spindle() {
    let mut rig = Rig::idle(lathe(&[]));
    rig.switch(Switch::MachineLock, true);
    rig.switch(Switch::DryRun, true);
    rig.run(2);
    rig.again("G99 G01 Z50 F0.1\nG32 Z0 F2\nM30\n");
    assert!(rig.rows.iter().all(|row| row.sent[Z] == rig.rows[0].sent[Z]));
    assert_eq!(rig.status().activity.position[Axis::Z], 0.0);
    assert_near(rig.rows.len() as f64, 2150.0, 100.0);
    rig.switch(Switch::MachineLock, false);
    rig.run(2);
    assert_near(rig.status().activity.position[Axis::Z], 100.0, 1e-4);
}

#[test]
fn the_handwheel_paces_a_trial_run() {
    let mut rig = Rig::idle(lathe(&[]));
    rig.switch(Switch::HandwheelTrial, true);
    rig.start("G01 Z0 F600\nM30\n");
    rig.run(200);
    assert_near(rig.last().sent[Z], 100.0, 1e-4);
    for _ in 0..100 {
        rig.inject(Injection::Handwheel(4));
        rig.run(20);
    }
    rig.run(800);
    assert!(rig.status().at_rest);
    assert_near(rig.last().sent[Z], 90.0, 0.5);
}

#[test]
fn a_spare_axis_moves_beside_the_program_and_is_given_back() {
    let (mut rig, y) = (Rig::new("G01 Z80 F1200\nM30\n", &[]), Servo::Axis(Axis::Y));
    let to = |y| PerAxis::from_fn(|axis| (axis == Axis::Y).then_some(y));
    rig.run(100);
    assert!(rig.ask(Request::Aside { to: to(500.0), feed: 50.0 }).unwrap_err().is(&END_OF_TRAVEL));
    rig.ask(Request::Aside { to: to(20.0), feed: 50.0 }).unwrap();
    let mut rig = rig.finished();
    assert_eq!((rig.last().sent[y], rig.last().sent[Z]), (20.0, 80.0));
    rig.ask(Request::AsideRelease).unwrap();
    rig.run(2);
    rig.again("G00 Y0\nM30\n");
    assert_eq!(rig.last().sent[y], 0.0);
}
