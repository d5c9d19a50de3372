//! CiA402: switching on, the modes, and positions.

use link::Link;
use model::geometry::Servo;
use model::signals::{Latch, Power, Target};
use sim::Injection;

use crate::rig::{Rig, S, X, Z, assert_near, assert_says};

fn assert_switches_on_without_moving(rig: &mut Rig) {
    let before = rig.truth(Z).position;
    rig.power_on();
    for _ in 0..100 {
        rig.run(1);
        assert_near(rig.truth(Z).position, before, 1e-4);
    }
    rig.assert_no_alarm();
}

fn assert_brakes_to_rest(rig: &mut Rig, servo: Servo) {
    rig.commanded.servos[servo].power = Power::QuickStop;
    rig.run_until(2000, |rig| !rig.truth(servo).powered);
    assert_near(rig.truth(servo).velocity, 0.0, 0.3);
    rig.power_on();
    rig.assert_no_alarm();
}

#[test]
fn the_target_equals_the_actual_position_before_every_enable() {
    let mut rig = Rig::new(&["axes.Z.drive.zero_counts=2147000000", "axes.X.drive.counts_per_unit=-8192"]);
    assert_near(rig.feedback(Z).position, 100.0, 1e-4);
    assert_near(rig.feedback(X).position, 100.0, 1e-3);
    // A stale target from the rest of the controller counts for nothing while the drive is off.
    rig.commanded.servos[Z].target = Target::Position { position: 0.0, velocity: 50.0 };
    rig.run(5);
    assert_switches_on_without_moving(&mut rig);

    rig.inject(Injection::Trip { servo: Z, code: 0x2310 });
    rig.run(5);
    rig.alarm();
    rig.inject(Injection::ClearTrip(Z));
    rig.recover();
    assert_switches_on_without_moving(&mut rig);

    // Switched off at speed, the slide comes to rest far from its last target.
    rig.travel(Z, -100.0, 1000, |rig, cycle| {
        rig.commanded.servos[Z].power = if cycle < 500 { Power::On } else { Power::Off }
    });
    rig.run_until(5000, |rig| rig.truth(Z).velocity.abs() < 1e-4);
    assert_switches_on_without_moving(&mut rig);
}

#[test]
fn feed_forward_takes_away_most_of_the_following_error() {
    let lag_at_speed = |feed_forward: &str| {
        let (mut rig, mut lag) = (Rig::powered(&[feed_forward]), 0.0);
        rig.travel(Z, -50.0, 1000, |rig, cycle| {
            if let (500, Target::Position { position, .. }) = (cycle, rig.commanded.servos[Z].target) {
                lag = rig.truth(Z).position - position;
            }
        });
        assert_near(rig.truth(Z).position, 50.0, 1e-4);
        lag
    };
    // At 78.5 mm/s and a gain of 100 1/s.
    assert_near(
        lag_at_speed("axes.Z.drive.feed_forward=false") - lag_at_speed("axes.Z.drive.feed_forward=true"),
        0.785,
        0.02,
    );
}

#[test]
fn a_spindle_counts_on_through_many_wraps_in_any_velocity_unit() {
    for unit in ["counts/s", "rpm", "0.1rpm"] {
        let mut rig = Rig::powered(&[
            "spindles.main.drive.counts_per_unit=-16777216",
            &format!("devices.2.velocity_unit={unit}"),
        ]);
        let offset = rig.feedback(S).position - rig.truth(S).position;
        rig.spin(S, 60.0);
        rig.run(12_000);
        assert_near(rig.feedback(S).velocity, 60.0, 0.01);
        rig.spin(S, 0.0);
        assert!(rig.truth(S).position > 750.0);
        assert_near(rig.feedback(S).position - rig.truth(S).position, offset, 1e-4);
        rig.assert_no_alarm();
    }
}

#[test]
fn the_change_between_speed_and_position_mode_is_bumpless_at_speed() {
    let mut rig = Rig::powered(&[]);
    rig.spin(S, 20.0);
    // Feedback is two cycles older than the moment at which the set-point acts.
    let mut position = rig.feedback(S).position + 20.0 * 0.002;
    for cycle in 0..400 {
        let positioning = cycle < 200;
        rig.commanded.servos[S].target =
            if positioning { Target::Position { position, velocity: 20.0 } } else { Target::Velocity(20.0) };
        position += 0.02;
        rig.run(1);
        assert_near(rig.truth(S).velocity, 20.0, 0.6);
        assert!(cycle % 200 < 3 || rig.feedback(S).positioning == positioning);
    }
    rig.assert_no_alarm();
}

#[test]
fn a_quick_stop_brakes_and_only_then_switches_off() {
    for settings in [&[][..], &["spindles.main.drive.counts_per_unit=400"]] {
        let mut rig = Rig::powered(settings);
        rig.spin(S, 30.0);
        assert_brakes_to_rest(&mut rig, S);
    }
}

#[test]
fn a_quick_stop_brakes_a_drive_that_is_homing_itself() {
    let fast_search = "devices.3.startup=[{index=0x6098,bits=8,value=21},{index=0x6099,sub=1,value=10000000}]";
    let mut rig = Rig::powered(&[fast_search]);
    rig.commanded.servos[X].target = Target::Home;
    rig.run_until(300, |rig| rig.truth(X).velocity < -99.0);
    assert_brakes_to_rest(&mut rig, X);
}

#[test]
fn the_index_is_latched_anew_each_time_it_is_armed() {
    let mut rig = Rig::powered(&[]);
    rig.spin(S, 7.0);
    let catches = [(); 2].map(|()| {
        rig.commanded.servos[S].latch = None;
        rig.run(1);
        rig.commanded.servos[S].latch = Some(Latch::Index);
        rig.run_until(160, |rig| rig.feedback(S).latched.is_some());
        rig.feedback(S).latched.unwrap()
    });
    assert_near(catches[1] - catches[0], 1.0, 1e-5);
}

#[test]
fn the_drive_homes_itself_and_then_follows_from_its_new_count() {
    let mut rig = Rig::powered(&["devices.3.startup=[{index=0x6098,bits=8,value=35}]"]);
    rig.commanded.servos[X].target = Target::Home;
    rig.run_until(200, |rig| rig.feedback(X).homed);
    assert_near(rig.feedback(X).position, 0.0, 1e-4);
    rig.travel(X, 5.0, 200, |_, _| {});
    assert_near(rig.truth(X).position, 105.0, 1e-4);
    rig.assert_no_alarm();
}

#[test]
fn a_set_point_that_would_jump_never_reaches_the_drive() {
    for position in [0.0, f64::NAN] {
        let mut rig = Rig::powered(&[]);
        rig.commanded.servos[X].target = Target::Position { position, velocity: 0.0 };
        rig.run(50);
        assert_says(&rig.alarm(), &["1712", "X axis"]);
        assert_eq!(rig.truth(X).error_code, 0);
        assert_near(rig.truth(X).position, 100.0, 1e-4);
    }
}

#[test]
fn named_points_and_the_handwheel_pass_through() {
    let mut rig = Rig::new(&["io.outputs.lamp={device='X',bit=16,invert=true}", "io.inputs.switch={device='Z',bit=2}"]);
    let io = rig.machine.io.clone();
    let inputs = ["emergency_stop", "switch"].map(|name| io.input_index(name).unwrap());
    for on in [true, false] {
        for name in ["coolant", "lamp"] {
            rig.commanded.outputs.set(io.output_index(name).unwrap(), on);
        }
        inputs.into_iter().for_each(|index| rig.inject(Injection::Input { index, on: Some(on) }));
        rig.run(4);
        assert_eq!(inputs.map(|index| rig.sensed.inputs.get(index)), [on; 2]);
        let driven = rig.pc().sim.lathe().truth().outputs;
        assert_eq!(driven, rig.commanded.outputs);
    }
    for turns in 1..=3 {
        rig.inject(Injection::Handwheel(-2_000_000_000));
        rig.run(3);
        assert_eq!(rig.sensed.handwheel, turns * -2_000_000_000);
    }
}

#[test]
fn shutting_down_stops_a_running_spindle_before_it_lets_go() {
    let mut rig = Rig::powered(&[]);
    rig.spin(S, 30.0);
    rig.bus.shut_down();
    let later = rig.pc().now() + 200_000_000;
    rig.pc().receive(&mut [0; _], later);
    let spindle = rig.truth(S);
    assert!(!spindle.powered && spindle.error_code == 0 && spindle.velocity.abs() < 0.3, "{spindle:?}");
}
