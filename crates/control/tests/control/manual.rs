//! Jog, step, handwheel, homing and the machine panel's keys.

use model::geometry::Axis::{X, Z};
use protocol::{Device, RunState};
use sim::Injection;

use rigs::{Shop, near};

#[test]
fn each_key_works_in_its_own_mode_only() {
    let mut shop = Shop::new();
    for mode in ["edit", "auto", "mdi", "home", "program-home", "jog", "step", "handwheel"] {
        shop.press(&format!("mode {mode}; handwheel-axis Z"));
        for (key, own) in
            [("jog Z plus", "jog"), ("step Z plus", "step"), ("handwheel 1", "handwheel"), ("home Z", "home")]
        {
            assert_eq!(shop.try_to(key).is_ok(), mode == own, "{key} in {mode}");
            shop.settle();
        }
    }
    shop.press("mode jog");
    shop.refuses("jog A plus", "no such axis");
}

#[test]
fn a_jog_stands_within_200_ms_of_its_last_request() {
    let mut shop = Shop::new();
    shop.press("mode jog");
    shop.ask("jog Z minus");
    assert!(shop.wait(0.1).axes[1].absolute < 99.9);
    let stopped = shop.wait(0.1).axes[1].absolute;
    assert_eq!(shop.wait(1.0).axes[1].absolute, stopped);
}

#[test]
fn a_jog_ends_at_the_soft_limit_and_can_leave_it() {
    let mut shop = Shop::new();
    shop.press("mode jog");
    let held = (0..40).take_while(|_| shop.try_to("jog X plus --rapid").is_ok() && shop.wait(0.05).busy).count();
    assert!(held > 10);
    shop.refuses("jog X plus", "travel");
    near(shop.axis(X).machine, 500.0, 1e-3);
    assert!(shop.jog("X minus", 0.3).axes[0].machine < 499.0);
}

#[test]
fn a_zone_holds_for_keys_and_programs_from_when_the_machine_reaches_its_block() {
    let mut shop = Shop::with(&["motion.zone.max.Z=100"]);
    shop.mdi("G12");
    shop.start("G01 U-50 F300\nG13\nU50\nM30\n");
    shop.wait(0.1);
    shop.press("reset; mode step");
    shop.refuses("step Z plus", "second stroke limit");
    assert_eq!(shop.mdi("G00 W1").alarms[0].number, 1501);
    shop.press("reset");
    shop.mdi("G13");
    assert!(shop.press("mode step; step Z plus").axes[1].machine > 100.0);
}

#[test]
fn a_step_and_a_click_change_the_readout_by_the_increment() {
    let mut shop = Shop::new();
    shop.refuses("increment 10", "from");
    shop.press("mode step; increment 0.1; step X minus; step Z plus; mode handwheel; handwheel-axis Z; handwheel -5");
    shop.shows(199.9, 99.6);
    shop.inject(Injection::Handwheel(40));
    shop.wait(0.5);
    assert!(shop.press("set-relative X 0").axes[1].absolute > 99.6);
    assert_eq!(shop.press("mode step; step X minus").axes[0].relative, -0.1);
}

#[test]
fn homing_takes_x_first_and_program_home_goes_to_the_last_g50() {
    let mut shop = Shop::new();
    shop.press("mode program-home");
    shop.refuses("home", "no program home");
    shop.mdi("G00 X150 Z80\nG50 X100 Z50\nG00 X80 Z40");
    shop.press("mode program-home; home");
    shop.shows(100.0, 50.0);
    shop.ask("mode home");
    shop.ask("home");
    assert_eq!(shop.until(|status| status.axes[1].machine > 80.001).axes[0].machine, 200.0);
    assert_eq!(shop.settle().axes[1].machine, 100.0);
}

#[test]
fn a_floating_zero_must_be_set_before_a_start_and_outlasts_the_power() {
    let mut shop = Shop::new();
    shop.press(
        "set-parameter axes.Z.homing.method floating; set-parameter axes.Z.homing.remembered true; apply-parameters",
    );
    shop.store("part.nc", "M30\n").unwrap();
    shop.press("select part.nc");
    shop.refuses("start", "not homed");
    shop.press("mode step; increment 1; step Z minus; mode home; home Z; mode auto; start");
    near(shop.axis(Z).machine, 100.0, 1e-3);
    // The simulated slide wakes at its usual place, 1 mm from the zero that was set.
    let shop = shop.after_a_power_cut();
    assert!(shop.axis(Z).homed);
    near(shop.axis(Z).machine, 101.0, 1e-3);
}

#[test]
fn the_chuck_and_the_spindle_keys_lock_each_other_out() {
    let mut shop = Shop::new();
    shop.refuses("spindle forward 500", "mode");
    shop.press("mode jog; device chuck off");
    assert!(!shop.wait(2.0).devices[&Device::Chuck]);
    shop.refuses("spindle forward 500", "chuck");
    shop.press("device chuck on");
    shop.wait(2.0);
    shop.press("spindle reverse 500");
    shop.wait(0.5);
    near(shop.rpm(), -500.0, 5.0);
    shop.refuses("device chuck off", "spindle");
    shop.is(RunState::Ready);
}

#[test]
fn the_turret_and_the_coolant_answer_their_keys() {
    let mut shop = Shop::new();
    assert_eq!(shop.press("mode jog; turret 8; turret").tool, 1);
    shop.refuses("turret 9", "ool");
    assert_eq!(shop.press("turret 4").tool, 4);
    assert_eq!(shop.lathe().equipment().station(0), Some(4));
    assert!(shop.press("device coolant on").devices[&Device::Coolant]);
}

#[test]
fn a_power_cut_just_after_the_turret_sets_off_bars_programs() {
    let mut shop = Shop::new();
    shop.store("part.nc", "M30\n").unwrap();
    shop.press("select part.nc; mode jog; reset");
    shop.ask("turret 5");
    shop.wait(0.01);
    shop.after_a_power_cut().refuses("start", "not locked");
}

#[test]
fn an_axis_that_is_enabled_again_takes_up_its_drives_position() {
    let mut shop = Shop::new();
    shop.mdi("M110 Q1");
    assert!(!shop.wait(0.1).axes[1].enabled);
    let servo = model::geometry::Servo::Axis(Z);
    shop.inject(Injection::Load { servo, torque: 0.3 });
    shop.wait(0.05);
    shop.inject(Injection::Load { servo, torque: 0.0 });
    shop.wait(3.0);
    let pushed_to = shop.slide(Z);
    assert_eq!(shop.mdi("M111 Q1\nG00 W1").state, RunState::Ready);
    shop.wait(0.2);
    near(shop.slide(Z), pushed_to + 1.0, 0.005);
}

#[test]
fn a_limit_switch_stops_a_jog_and_leaves_only_the_way_back() {
    let mut shop = Shop::with(&["equipment.axes.Z.positive_limit=in_7"]);
    shop.press("mode jog");
    shop.ask("jog Z plus");
    shop.wait(0.05);
    shop.press("inject on=in_7");
    assert!(shop.wait(0.1).alarms[0].message.contains('Z'));
    let stopped = shop.press("reset").axes[1].machine;
    shop.refuses("jog Z plus", "");
    assert!(shop.jog("Z minus", 0.2).axes[1].machine < stopped - 1.0);
}

#[test]
fn the_speed_varies_on_request() {
    let mut shop = Shop::new();
    shop.refuses("vary-speed 80 1", "0 to 50");
    shop.press("mode jog; spindle forward 1000; vary-speed 10 1");
    shop.wait(0.5);
    let speeds: Vec<f64> = (0..100).map(|_| shop.wait(0.01).spindles[0].rpm).collect();
    near(speeds.iter().copied().fold(0.0, f64::max), 1100.0, 10.0);
    near(speeds.iter().copied().fold(f64::MAX, f64::min), 900.0, 10.0);
}
