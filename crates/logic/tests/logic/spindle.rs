//! Gear ranges, the spindle's brake and its clamp.

use crate::rig::*;

pub const BRAKE: &str = "[equipment.spindle_brakes.main]\napply = \"o_brake\"\ndelay = 0.1\ntime = 0.5\n";
pub const CLAMP: &str =
    "[equipment.spindle_clamp]\nclamp = \"o_clamp\"\nclamped = \"i_clamped\"\ntravel_time = 0.12\ntimeout = 1.0\n";

#[test]
fn a_shift_creeps_and_then_gives_the_spindle_back() {
    let mut rig = Rig::with(GEARBOX);
    assert_eq!((rig.status().devices.gear, rig.output("o_low")), (Some(1), true));
    assert!(rig.function(Function::Gear(1)) < 0.002);
    rig.spin(Spindle::Main, -9.0);
    for (range, ratio, top_speed) in [(2, 1.0, 40.0), (3, 1.5, 60.0), (1, 0.25, 10.0)] {
        rig.ask(Request::Order(Order::Function(Function::Gear(range))));
        rig.wait(0.3);
        assert!((rig.speed() + 20.0 / 60.0).abs() < 1e-9);
        rig.until(|rig| rig.status().order == Progress::Done);
        let gear = rig.permits().gear.unwrap();
        assert_eq!((rig.equipment.gear(), gear.ratio, gear.top_speed), (Some(range), ratio, top_speed));
        rig.until(|rig| rig.speed() == -9.0);
    }
    rig.fails(Order::Function(Function::Gear(4)), &NO_SUCH_GEAR);
}

#[test]
fn a_program_can_retime_the_shifts() {
    let mut rig = Rig::with(GEARBOX);
    let usual = rig.function(Function::Gear(3));
    rig.function(Function::GearTiming { release: Some(0.4), engage: None, creep: Some(45.0) });
    rig.function(Function::Gear(1));
    assert!((rig.function(Function::Gear(3)) - usual - 0.3).abs() < 0.01);
    rig.spin(Spindle::Main, 9.0);
    rig.ask(Request::Order(Order::Function(Function::Gear(2))));
    rig.wait(0.3);
    assert!((rig.speed() - 45.0 / 60.0).abs() < 1e-9);
}

#[test]
fn without_a_gearbox_the_codes_do_nothing() {
    let mut rig = Rig::reference();
    assert!((1..=4).all(|range| rig.function(Function::Gear(range)) < 0.002));
    assert_eq!(rig.permits().gear, None);
}

#[test]
fn a_shift_that_sticks_times_out_and_bars_the_spindle() {
    let mut rig = Rig::with(GEARBOX);
    rig.befall(Failure::Slip(Mechanism::Gearbox));
    let (message, seconds) = rig.fails(Order::Function(Function::Gear(2)), &SHIFT_TIMEOUT);
    about(seconds, 2.0);
    assert!(message.ends_with("range 2") && rig.permits().creep.is_none() && !rig.output("o_high"));
    rig.reset();
    rig.refuses(Request::ManualSpindle(Spindle::Main), &NOT_IN_GEAR);
    rig.befall(Failure::Free(Mechanism::Gearbox));
    rig.function(Function::Gear(2));
    rig.spin(Spindle::Main, 10.0);
    rig.befall(Failure::Slip(Mechanism::Gearbox));
    rig.raised(&NOT_IN_GEAR);
}

#[test]
fn gears_are_shifted_at_rest_with_the_chuck_open_and_never_as_an_axis() {
    let mut rig = Rig::with(&format!("{GEARBOX}[equipment.chuck]\nclose = \"o_close\""));
    rig.ask(Request::Key(Key::Gear(2)));
    assert_eq!(rig.permits().creep, Some(0.0));
    rig.until(|rig| rig.status().devices.gear == Some(2));
    rig.activity.spindle_positioning[0] = true;
    rig.fails(Order::Function(Function::Gear(1)), &SHIFT_WHILE_POSITIONING);
}

#[test]
fn a_lever_is_read_and_waited_for() {
    let mut rig =
        Rig::with("[equipment.gearbox]\nranges = [{ engaged = \"i_low\" }, { ratio = 3.0, engaged = \"i_high\" }]");
    rig.befall(Failure::Lever(2));
    assert_eq!(rig.permits().gear.map(|gear| gear.ratio), Some(3.0));
    rig.ask(Request::Order(Order::Function(Function::Gear(1))));
    rig.wait(3.0);
    assert_eq!((rig.status().order, rig.permits().creep), (Progress::Busy, Some(0.0)));
    rig.befall(Failure::Lever(1));
    assert_eq!((rig.status().order, rig.status().devices.gear), (Progress::Done, Some(1)));
}

#[test]
fn the_brake_follows_a_stop_and_lets_go_for_a_start() {
    let mut rig = Rig::with(BRAKE);
    rig.wait(0.2);
    assert!(!rig.output("o_brake"));
    rig.spin(Spindle::Main, 30.0);
    rig.stop_spindles();
    about(rig.until(|rig| rig.output("o_brake")), 0.1);
    about(rig.until(|rig| !rig.output("o_brake")), 0.5);
    rig.spin(Spindle::Main, 30.0);
    rig.stop_spindles();
    rig.wait(0.2);
    rig.orders[0] = 30.0;
    rig.wait(2.0 * CYCLE);
    assert!(!rig.output("o_brake"));
}

#[test]
fn the_clamp_holds_the_c_axis_and_excludes_turning() {
    let (clamp, release) =
        (Order::Function(Function::SpindleClamp(true)), Order::Function(Function::SpindleClamp(false)));
    let mut rig = Rig::with(CLAMP);
    rig.does(clamp);
    assert!(rig.equipment.spindle_is_clamped() && rig.permits().clamped[Axis::C]);
    rig.refuses(Request::ManualSpindle(Spindle::Main), &SPINDLE_CLAMPED);
    rig.spin(Spindle::Live, 10.0);
    rig.does(release);
    assert!(!rig.equipment.spindle_is_clamped() && !rig.permits().clamped[Axis::C]);
    rig.spin(Spindle::Main, 10.0);
    rig.fails(clamp, &CLAMP_WHILE_TURNING);
    rig.reset();
    rig.befall(Failure::Jam(Mechanism::SpindleClamp));
    rig.fails(clamp, &CLAMP_TIMEOUT);
}
