//! Forcing points, and its guards.

use crate::rig::*;

fn force(rig: &Rig, name: &str, value: Option<bool>) -> Request {
    let io = &rig.machine.io;
    let point = io.input_index(name).map(Point::Input).or(io.output_index(name).map(Point::Output)).unwrap();
    Request::Force { point, value }
}

#[test]
fn a_force_holds_a_point_and_bars_every_start() {
    let mut rig = Rig::reference();
    rig.ask(force(&rig, "coolant", Some(true)));
    rig.ask(force(&rig, "in_1", Some(true)));
    assert!(rig.output("coolant") && rig.status().input_ports == 2);
    assert_eq!((rig.status().forced_inputs.0.count_ones(), rig.status().forced_outputs.0.count_ones()), (1, 1));
    for request in [START, START_MDI, Request::ManualSpindle(Spindle::Live), Request::Key(Key::NextTool)] {
        rig.refuses(request, &POINTS_FORCED);
    }
    rig.ask(force(&rig, "coolant", None));
    assert!(!rig.output("coolant"));
    rig.ask(Request::ReleaseForces);
    rig.start();
}

#[test]
fn a_reset_or_an_emergency_stop_ends_every_force() {
    let mut rig = Rig::reference();
    rig.ask(force(&rig, "coolant", Some(true)));
    rig.reset();
    assert!(!rig.output("coolant"));
    rig.ask(force(&rig, "coolant", Some(true)));
    rig.input("emergency_stop", true);
    rig.raised(&EMERGENCY_STOP);
    assert!(!rig.output("coolant"));
    rig.refuses(force(&rig, "coolant", Some(true)), &EMERGENCY_STOP);
}

#[test]
fn nothing_is_forced_on_a_moving_machine() {
    let disturbances: [fn(&mut Rig); 4] = [
        Rig::start,
        |rig| rig.spin(Spindle::Live, 1.0),
        |rig| rig.ask(Request::Key(Key::NextTool)),
        |rig| rig.activity.moving[Axis::X] = true,
    ];
    for disturb in disturbances {
        let mut rig = Rig::reference();
        disturb(&mut rig);
        rig.step();
        rig.refuses(force(&rig, "out_0", Some(true)), &FORCE_WHILE_MOVING);
    }
}

#[test]
fn safety_points_cannot_be_forced() {
    let mut rig = Rig::with(
        r#"door = { closed = "i_door" }
        pressure = { low = "i_low" }
        alarms = [{ input = "i_hot", message = "Hot" }]
        axes.X = { positive_limit = "i_limit", brake_release = "o_brake" }"#,
    );
    for name in ["emergency_stop", "i_door", "i_low", "i_hot", "i_limit", "o_brake"] {
        rig.refuses(force(&rig, name, Some(false)), &FORCE_FORBIDDEN);
    }
    for point in [Point::Input(100), Point::Output(usize::MAX)] {
        rig.refuses(Request::Force { point, value: Some(true) }, &FORCE_FORBIDDEN);
    }
}

#[test]
fn a_forced_valve_is_never_opposed_and_does_not_spring_back() {
    let mut rig = Rig::with("chuck = { close = \"o_close\", open = \"o_open\", travel_time = 0.2 }");
    rig.function(Function::Chuck(true));
    rig.refuses(force(&rig, "o_open", Some(true)), &FORCE_OPPOSED);
    rig.ask(force(&rig, "o_close", Some(false)));
    rig.ask(force(&rig, "o_open", Some(true)));
    rig.refuses(force(&rig, "o_close", Some(true)), &FORCE_OPPOSED);
    rig.wait(0.3);
    rig.ask(Request::ReleaseForces);
    rig.wait(0.3);
    assert!(!rig.equipment.grips_work());
    rig.refuses(Request::ManualSpindle(Spindle::Main), &CHUCK_UNCONFIRMED);
}
