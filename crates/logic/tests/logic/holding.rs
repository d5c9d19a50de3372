//! The chuck and the tailstock.

use crate::rig::*;

const CLAMP: Order = Order::Function(Function::Chuck(true));
const RELEASE: Order = Order::Function(Function::Chuck(false));
const VALVES: &str = "[equipment.chuck]\nclose = \"o_close\"\nopen = \"o_open\"\ntravel_time = 0.2\n";
const SWITCHES: &str = "closed = \"i_closed\"\nopened = \"i_opened\"\n";

fn tailstock(interlock: &str) -> Rig {
    Rig::with(&format!(
        r#"[equipment.tailstock]
        advance = "o_out"
        retract = "o_back"
        advanced = "i_out"
        retracted = "i_back"
        pedal = "i_pedal"
        travel_time = 0.1
        timeout = 1.0
        interlock = "{interlock}""#
    ))
}

#[test]
fn every_wiring_of_a_chuck_grips_and_releases() {
    let spring = "[equipment.chuck]\nopen = \"o_open\"\nclosed = \"i_closed\"\ntravel_time = 0.2\n";
    for wiring in [VALVES, &format!("{VALVES}{SWITCHES}"), &format!("{VALVES}{SWITCHES}pulse = 0.05\n"), spring] {
        for grip in ["outside", "inside"] {
            let mut rig = Rig::with(&format!("{wiring}grip = \"{grip}\""));
            for (order, grips) in [(RELEASE, false), (CLAMP, true), (RELEASE, false), (CLAMP, true)] {
                assert!(rig.does(order) < 0.21);
                assert_eq!(rig.equipment.grips_work(), grips, "{wiring} {grip}");
            }
            assert_eq!(rig.output("o_open"), grip == "inside" && !wiring.contains("pulse"));
            rig.spin(Spindle::Main, 10.0);
        }
    }
}

#[test]
fn the_spindle_needs_a_chuck_that_is_known_to_be_clamped() {
    let mut rig = Rig::reference();
    assert_eq!(rig.status().devices.chuck, Some(Stroke::Engaged));
    assert!(rig.does(M03) < 0.002 && rig.does(CLAMP) < 0.002);
    rig.does(RELEASE);
    rig.refuses(Request::ManualSpindle(Spindle::Main), &CHUCK_OPEN);
    rig.ask(Request::ManualSpindle(Spindle::Live));
    assert!(rig.fails(M03, &CHUCK_OPEN).0.contains("chuck"));

    let mut blind = Rig::with(VALVES);
    blind.refuses(Request::ManualSpindle(Spindle::Main), &CHUCK_UNCONFIRMED);
}

#[test]
fn an_order_that_nobody_asked_about_never_turns_an_open_chuck() {
    let mut rig = Rig::reference();
    rig.does(RELEASE);
    rig.orders[0] = 20.0;
    rig.wait(0.1);
    rig.raised(&CHUCK_OPEN);
    rig.ask(Request::Reset);
    rig.does(CLAMP);
    rig.wait(0.5);
    assert_eq!(rig.speed(), 0.0);
}

#[test]
fn it_does_not_release_until_the_spindle_has_stood() {
    let mut rig = Rig::with(&format!("{VALVES}{SWITCHES}stop_delay = 0.5"));
    rig.spin(Spindle::Main, 30.0);
    rig.refuses(Request::Key(Key::Chuck(false)), &CHUCK_WHILE_TURNING);
    rig.stop_spindles();
    rig.refuses(Request::Key(Key::Chuck(false)), &CHUCK_WHILE_TURNING);
    about(rig.does(RELEASE), 0.5 + 0.5 + 0.2);
    rig.does(CLAMP);
    rig.spin(Spindle::Main, 30.0);
    rig.fails(RELEASE, &CHUCK_WHILE_TURNING);
    assert!(rig.equipment.grips_work());
}

#[test]
fn a_spindle_that_will_not_stop_times_out() {
    let mut rig = Rig::with(&format!("standstill_timeout = 0.3\n{VALVES}{SWITCHES}"));
    rig.spin(Spindle::Main, 60.0);
    rig.stop_spindles();
    about(rig.fails(RELEASE, &SPINDLE_STILL_TURNING).1, 0.3);
}

#[test]
fn without_its_interlock_a_collet_opens_on_the_fly() {
    let mut rig = Rig::with(&format!("{VALVES}interlock = false"));
    rig.spin(Spindle::Main, 10.0);
    rig.does(RELEASE);
    assert!(!rig.equipment.grips_work() && rig.speed() == 10.0);
}

#[test]
fn a_jammed_chuck_times_out_and_a_slipping_one_stops_the_spindle() {
    let mut rig = Rig::reference();
    rig.befall(Failure::Jam(Mechanism::Chuck));
    about(rig.fails(RELEASE, &CHUCK_TIMEOUT).1, 5.1);

    let mut rig = Rig::reference();
    rig.spin(Spindle::Main, 30.0);
    rig.befall(Failure::Slip(Mechanism::Chuck));
    rig.raised(&CHUCK_LOST);
    rig.befall(Failure::Free(Mechanism::Chuck));
    rig.wait(1.0);
    assert!(rig.equipment.grips_work() && rig.speed() == 0.0);
}

#[test]
fn the_pedal_alternates_and_says_why_when_it_is_dead() {
    let mut rig = Rig::reference();
    for grips in [false, true] {
        rig.push("chuck_pedal");
        rig.wait(0.2);
        assert_eq!(rig.equipment.grips_work(), grips);
    }
    rig.start();
    rig.push("chuck_pedal");
    let warning = rig.raised(&PEDAL_IGNORED);
    assert!(warning.message().ends_with(NOT_WHILE_RUNNING.cause) && severity(warning.kind) == Severity::Warning);
    assert!(rig.permits().feed && rig.equipment.grips_work());
    rig.run.program = Program::Paused;
    rig.push("chuck_pedal");
    assert_eq!(rig.status().devices.chuck, Some(Stroke::Releasing));
    rig.push("chuck_pedal");
    assert_eq!(rig.status().devices.chuck, Some(Stroke::Engaging));
}

#[test]
fn a_pedal_that_is_down_at_power_on_does_nothing() {
    let mut rig = Rig::reference();
    rig.hold("chuck_pedal", true);
    rig.power_cycle();
    rig.wait(0.5);
    assert!(rig.equipment.grips_work());
}

#[test]
fn neither_a_reset_nor_an_emergency_stop_lets_go_of_the_work() {
    let mut rig = Rig::reference();
    rig.does(CLAMP);
    rig.function(Function::Tailstock(true));
    rig.reset();
    rig.input("emergency_stop", true);
    rig.raised(&EMERGENCY_STOP);
    rig.refuses(Request::Key(Key::Chuck(false)), &EMERGENCY_STOP);
    rig.wait(0.5);
    assert!(rig.output("chuck_close") && rig.output("quill_advance") && rig.equipment.quill_is_out());
}

#[test]
fn the_tailstock_keeps_each_of_its_interlocks() {
    let retract = Order::Function(Function::Tailstock(false));
    let mut free = tailstock("none");
    free.spin(Spindle::Main, 10.0);
    about(free.function(Function::Tailstock(true)), 0.3);
    free.does(retract);

    let mut rig = tailstock("retract");
    rig.spin(Spindle::Main, 10.0);
    rig.does(retract);
    rig.refuses(Request::Key(Key::Tailstock(true)), &TAILSTOCK_WHILE_TURNING);
    rig.function(Function::Tailstock(true));
    rig.fails(retract, &TAILSTOCK_WHILE_TURNING);
    assert!(rig.equipment.quill_is_out());

    let mut full = tailstock("full");
    full.refuses(Request::ManualSpindle(Spindle::Main), &TAILSTOCK_NOT_ADVANCED);
    full.push("i_pedal");
    full.spin(Spindle::Main, 10.0);
    full.befall(Failure::Slip(Mechanism::Tailstock));
    full.raised(&TAILSTOCK_NOT_ADVANCED);
    full.reset();
    full.until(|rig| rig.speed() == 0.0);
    about(full.fails(retract, &TAILSTOCK_TIMEOUT).1, 1.1);
}

#[test]
fn what_is_not_fitted_is_named() {
    for (function, kind) in [
        (Function::Chuck(true), &NO_CHUCK),
        (Function::Tailstock(true), &NO_TAILSTOCK),
        (Function::SpindleClamp(true), &NO_SPINDLE_CLAMP),
    ] {
        Rig::with("").fails(Order::Function(function), kind);
    }
}
