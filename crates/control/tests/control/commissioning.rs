//! The scope, the flight recorder, drive objects, cables, and the test moves.

use std::sync::mpsc;

use model::geometry::{Axis, Spindle};
use protocol::{Capture, ObjectRow, Reply};
use sim::Injection;

use rigs::{Shop, near, request};

fn capture(reply: Reply) -> Capture {
    if let Reply::Capture(capture) = reply { capture } else { panic!("{reply:?}") }
}

fn objects(reply: Reply) -> Vec<ObjectRow> {
    if let Reply::Objects(rows) = reply { rows } else { panic!("{reply:?}") }
}

#[test]
fn the_scope_triggers_on_a_crossing_and_keeps_what_came_before() {
    let mut shop = Shop::new();
    shop.refuses("scope Q.act", "no channel");
    let (answer, answered) = mpsc::channel();
    let shot =
        request("scope Z.act Z.speed out.coolant --trigger Z.act --level 90 --falling --length 0.2 --before 0.05");
    shop.controller.submit(shot, Box::new(move |outcome| answer.send(outcome).unwrap()));
    shop.run("M08\nG01 Z60 F3000\nM30\n");
    let capture = capture(answered.try_recv().unwrap().unwrap());
    let at_trigger = capture.rows.iter().find(|row| row[0] == 0.0).unwrap();
    assert!(
        capture.rows.len() == 200 && (89.95..90.0).contains(&at_trigger[1]) && at_trigger[3] == 1.0,
        "{at_trigger:?}"
    );
    near(at_trigger[2], -50.0, 0.1);
    near(capture.rows[0][0], -0.049, 1e-9);
    assert!(capture.csv().starts_with("t,Z.act,Z.speed,out.coolant\n-0.049,"));
}

#[test]
fn an_alarm_leaves_a_recording_that_shows_its_cause() {
    let mut shop = Shop::new();
    shop.start("G01 Z0 F3000\nM30\n");
    shop.wait(0.5);
    shop.ask("inject jam=Z");
    shop.wait(1.2);
    let Reply::Names(names) = shop.ask("recordings") else { panic!("no names") };
    let rows = capture(shop.ask(&format!("recording {} Z.error", names[0]))).rows;
    let error_at = |time: f64| rows.iter().find(|row| row[0] >= time).unwrap()[1].abs();
    assert!(names.len() == 1 && error_at(-0.2) < 0.01 && error_at(0.0) > 0.3, "{} {}", error_at(-0.2), error_at(0.0));
    shop.refuses("recording ../tools.toml", "no such");
}

#[test]
fn a_drives_objects_are_read_written_backed_up_and_compared() {
    let mut shop = Shop::new();
    let read = objects(shop.ask("read-objects X 0x1018:02 0x5999"));
    assert!(
        read[0].value.as_deref() == Some("1") && read[1].error.as_ref().unwrap().contains("no such object"),
        "{read:?}"
    );
    shop.refuses("write-object X 0x607A 0", "cycle owns");
    std::os::unix::fs::symlink(rigs::project("esi"), shop.folder.path().join("esi")).unwrap();
    let Reply::Text(backup) = shop.ask("backup-objects X") else { panic!("no backup") };
    assert!(objects(shop.ask("write-object X 0x6065 123456"))[0].written);
    let mut compare = |restore| {
        let request = protocol::Request::CompareObjects { device: "X".into(), backup: backup.clone(), restore };
        objects(shop.controller.call(request).unwrap())
    };
    let changed = compare(false);
    assert!(
        matches!(&changed[..], [row] if row.object == "0x6065:00" && row.value.as_deref() == Some("123456")),
        "{changed:?}"
    );
    assert!(compare(true)[0].written && compare(false).is_empty());
    assert_eq!(shop.status().bus.missed_cycles, 0);
}

#[test]
fn the_error_counters_point_at_the_bad_cable() {
    let mut shop = Shop::new();
    shop.inject(Injection::CrcErrors { device: 4, frames: 2 });
    shop.wait(0.05);
    let Reply::Cables(cables) = shop.ask("cables") else { panic!("no cables") };
    assert!(matches!(&cables.suspects[..], [one] if one.contains('X') && one.contains('Z')), "{:?}", cables.suspects);
}

#[test]
fn a_drive_that_follows_already_keeps_its_settings() {
    let mut shop = Shop::new();
    shop.press("mode mdi; measure-lag Z -10; apply-parameters; measure-lag S; apply-parameters");
    let (machine, reference) = (shop.controller.machine(), model::config::Machine::reference());
    assert_eq!((&machine.axes, &machine.spindles), (&reference.axes, &reference.spindles));
}

#[test]
fn a_drives_lag_is_measured_whatever_the_file_said() {
    for feed_forward in ["true", "false"] {
        let mut shop = Shop::new();
        for table in ["axes.Z", "spindles.main"] {
            shop.press(&format!(
                "set-parameter {table}.drive.position_gain 60; set-parameter {table}.drive.velocity_lag 0.0"
            ));
            shop.press(&format!("set-parameter {table}.drive.feed_forward {feed_forward}"));
        }
        shop.press("apply-parameters; mode mdi; measure-lag Z -10; apply-parameters; measure-lag S; apply-parameters");
        let machine = shop.controller.machine();
        let (slide, spindle) =
            (machine.axes[&Axis::Z].drive.as_ref().unwrap(), &machine.spindles[&Spindle::Main].drive);
        near(slide.position_gain, 100.0, 5.0);
        near(slide.velocity_lag, 0.002, 0.0002);
        near(spindle.position_gain, 30.0, 1.5);
        near(spindle.velocity_lag, 0.008, 0.0004);
        assert_eq!(machine.axes[&Axis::Z].command_delay, 0.0);
    }
}

#[test]
fn the_circle_test_shows_axes_that_do_not_match() {
    let roundness = |overrides: &[&str]| {
        let mut shop = Shop::with(overrides);
        shop.press("mode mdi");
        let Reply::Circle(circle) = shop.ask("circle-test 5 3000") else { panic!("no circle") };
        shop.shows(200.0, 100.0);
        circle.roundness
    };
    assert!(roundness(&[]) < 0.01);
    // Z alone trails by 50 mm/s ÷ 100/s, which makes an ellipse of that width.
    near(roundness(&["axes.Z.drive.feed_forward=false"]), 0.5, 0.05);
}

#[test]
fn test_moves_and_dial_readings_set_direction_scale_and_backlash() {
    let mut shop = Shop::new();
    let counts = |shop: &mut Shop| shop.controller.machine().axes[&Axis::Y].drive.as_ref().unwrap().counts_per_unit;
    shop.refuses("calibrate 1", "test move");
    shop.press("mode mdi; test-move Y 0.1; calibrate -0.1");
    shop.refuses("test-move Y 0.1", "Apply");
    shop.press("apply-parameters; test-move Y 0.1; test-move Y 1; calibrate 0.8; apply-parameters");
    assert_eq!(counts(&mut shop), -125_000.0);
    shop.press("test-move Y 0.1; test-move Y -0.5");
    shop.refuses("calibrate 0.47", "opposite sign");
    shop.press("calibrate -0.47; apply-parameters");
    assert_eq!(shop.controller.machine().axes[&Axis::Y].backlash, 0.03);
}
