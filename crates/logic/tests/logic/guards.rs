//! The guard door, the hold switch, wired keys, axis switches and brakes.

use crate::rig::*;

pub const PANEL: &str = r#"
[equipment.panel]
cycle_start = "i_start"
feed_hold = "i_hold"
reset = "i_reset"
hold_feed = "i_second"
hold_spindle = "i_third"
block_skip = "i_slash"
edit_lock = "i_locked"
handwheel_multipliers = ["i_x1", "i_x10", "i_x100"]
feed_override = { inputs = ["i_f0", "i_f1", "i_f2"], gray = true, percents = [0, 25, 50, 75, 100, 150] }
spindle_override = { inputs = ["i_s0", "i_s1"], percents = [50, 80, 100, 120] }
[equipment.axes.X]
handwheel = "i_wheel_x"
[equipment.axes.Z]
handwheel = "i_wheel_z"
"#;

fn cutting(mut rig: Rig) -> Rig {
    rig.start();
    rig.spin(Spindle::Main, 20.0);
    rig.function(Function::Coolant(true));
    rig
}

#[test]
fn the_door_stops_a_run_and_only_cycle_start_takes_it_up() {
    let mut rig = cutting(Rig::reference());
    rig.befall(Failure::DoorOpen(true));
    rig.raised(&DOOR_OPENED);
    assert!(!rig.permits().feed && !rig.permits().spindle[0] && !rig.output("coolant"));
    assert_eq!(rig.status().external.feed_holds, 1);
    rig.ask(Request::Order(Order::Tool(2)));
    rig.run.program = Program::Paused;
    rig.refuses(START, &DOOR_OPEN);
    rig.refuses(Request::ManualSpindle(Spindle::Main), &DOOR_OPEN);
    rig.befall(Failure::DoorOpen(false));
    rig.wait(3.0);
    assert!(rig.speed() == 0.0 && !rig.output("coolant") && rig.equipment.station(0) == Some(1));
    rig.start();
    assert!(rig.output("coolant"));
    about(rig.until(|rig| rig.permits().feed), 2.0);
    assert!(rig.speed() == 20.0 && rig.equipment.station(0) == Some(2));
}

#[test]
fn a_reset_with_the_door_open_restarts_nothing() {
    let mut rig = cutting(Rig::with(
        "[equipment.door]\nclosed = \"i_door\"\n[equipment.coolant]\npump = \"o_pump\"\nkeep_on_reset = true",
    ));
    rig.befall(Failure::DoorOpen(true));
    rig.run.program = Program::Idle;
    rig.ask(Request::Reset);
    rig.wait(1.0);
    assert!(rig.speed() == 0.0 && !rig.output("o_pump"));
}

#[test]
fn an_open_door_allows_setting_up_unless_the_builder_says_always() {
    let mut rig = Rig::reference();
    rig.befall(Failure::DoorOpen(true));
    rig.refuses(START, &DOOR_OPEN);
    rig.ask(START_MDI);
    rig.run.program = Program::Running;
    rig.spin(Spindle::Main, 5.0);
    assert!(rig.permits().feed && rig.status().devices.door_open);

    let mut rig = Rig::with("[equipment.door]\nclosed = \"i_door\"\ninterlock = \"always\"");
    rig.spin(Spindle::Main, 5.0);
    rig.befall(Failure::DoorOpen(true));
    for request in [START_MDI, Request::ManualSpindle(Spindle::Live), Request::Key(Key::NextTool)] {
        rig.refuses(request, &DOOR_OPEN);
    }
    rig.befall(Failure::DoorOpen(false));
    rig.wait(1.0);
    assert!(rig.speed() == 0.0 && rig.permits().feed);
    rig.refuses(START, &SPINDLE_ARRESTED);
    rig.stop_spindles();
    rig.start();
}

#[test]
fn the_door_can_leave_the_spindle_turning_or_be_bolted() {
    let mut rig = cutting(Rig::with("[equipment.door]\nclosed = \"i_door\"\nstops_spindle = false"));
    rig.befall(Failure::DoorOpen(true));
    assert!(!rig.permits().feed && rig.permits().spindle[0]);

    let mut rig = cutting(Rig::with("[equipment.door]\nclosed = \"i_door\"\nlock = \"o_bolt\""));
    rig.befall(Failure::DoorOpen(true));
    rig.reset();
    rig.until(|rig| !rig.output("o_bolt"));
    assert!(rig.speed() < 0.04 && !rig.equipment.door_is_open());
}

#[test]
fn the_hold_switch_stops_the_feed_then_the_spindle_and_resumes_in_reverse() {
    let mut rig = cutting(Rig::with(PANEL));
    rig.input("i_second", true);
    assert!(!rig.permits().feed && rig.permits().spindle[0]);
    rig.refuses(START, &HOLD_SWITCH);
    rig.input("i_second", false);
    rig.wait(0.05);
    assert!(!rig.permits().feed, "between two positions");
    rig.input("i_third", true);
    rig.until(|rig| rig.speed() == 0.0);
    rig.refuses(Request::ManualSpindle(Spindle::Main), &HOLD_SWITCH);
    rig.input("i_third", false);
    about(rig.until(|rig| rig.permits().feed), 2.1);
    assert_eq!(rig.speed(), 20.0);
}

#[test]
fn wired_keys_count_once_and_a_stuck_one_is_reported() {
    let mut rig = Rig::with(PANEL);
    rig.input("i_start", true);
    rig.input("i_start", false);
    ["i_start", "i_hold", "i_hold", "i_reset"].into_iter().for_each(|key| rig.push(key));
    let external = rig.status().external;
    assert_eq!((external.cycle_starts, external.feed_holds, external.resets), (1, 2, 1));
    rig.input("i_hold", true);
    rig.refuses(START, &HOLD_SWITCH);
    rig.hold("i_start", true);
    rig.power_cycle();
    rig.wait(11.0);
    rig.raised(&START_KEY_STUCK);
    assert_eq!(rig.status().external.cycle_starts, 0);
}

#[test]
fn switches_are_read_once_they_have_settled() {
    let mut rig = Rig::with(PANEL);
    for (code, percent) in [(0b000, 0), (0b001, 25), (0b011, 50), (0b010, 75), (0b110, 100), (0b111, 150), (0b101, 150)]
    {
        let before = rig.status().external.feed_override;
        (0..3).for_each(|bit| rig.hold(&format!("i_f{bit}"), code >> bit & 1 == 1));
        rig.wait(0.01);
        assert_eq!(rig.status().external.feed_override, before);
        rig.wait(0.02);
        assert_eq!(rig.status().external.feed_override, Some(percent));
    }
    ["i_s1", "i_slash", "i_locked", "i_x10", "i_wheel_z"].into_iter().for_each(|input| rig.hold(input, true));
    rig.wait(0.03);
    let external = rig.status().external;
    assert_eq!((external.spindle_override, external.rapid_override), (Some(100), None));
    assert_eq!((external.handwheel_axis, external.handwheel_multiplier), (Some(Axis::Z), Some(10)));
    assert!(external.block_skip && external.edit_lock);
    rig.input("i_wheel_x", true);
    assert_eq!(rig.status().external.handwheel_axis, None);
}

#[test]
fn limit_home_and_skip_switches_reach_motion() {
    let mut rig = Rig::with(
        r#"skip = "i_probe"
        axes.X = { negative_limit = "i_minus", positive_limit = "i_plus", home = "i_dog" }
        axes.Z = { negative_limit = "i_minus" }"#,
    );
    for (x, expected) in [
        (-103.0, [true, false, false]),
        (50.0, [false; 3]),
        (101.0, [false, true, false]),
        (253.0, [false, true, true]),
    ] {
        rig.place(Axis::X, x);
        let switches = rig.permits().switches[Axis::X];
        assert_eq!([switches.negative_limit, switches.home, switches.positive_limit], expected);
    }
    assert!(!rig.permits().skip);
    rig.input("i_probe", true);
    assert!(rig.permits().skip);
}

#[test]
fn an_axis_brake_lifts_only_while_the_drive_holds() {
    let mut rig = Rig::with("axes.X = { brake_release = \"o_lift\", brake_delay = 0.2, brake_time = 0.1 }");
    about(rig.until(|rig| rig.output("o_lift")), 0.2);
    assert!(!rig.permits().feed);
    about(rig.until(|rig| rig.permits().feed), 0.1);
    rig.activity.enabled[Axis::X] = false;
    rig.step();
    assert!(!rig.output("o_lift") && rig.permits().clamped[Axis::X] && rig.permits().feed);
    (rig.activity.enabled[Axis::X], rig.activity.moving[Axis::X]) = (true, true);
    rig.wait(0.4);
    rig.input("emergency_stop", true);
    assert!(rig.output("o_lift"), "the drive is still braking");
    rig.activity.moving[Axis::X] = false;
    rig.step();
    assert!(!rig.output("o_lift"));
}
