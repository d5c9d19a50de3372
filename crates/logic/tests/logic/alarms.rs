//! The emergency stop, alarm inputs, pumps and lamps.

use model::alarm::Faults;
use model::config::Machine;
use model::signals::{Points, Sensed};

use crate::rig::*;

#[test]
fn the_emergency_stop_acts_in_its_own_cycle_and_nothing_restarts() {
    let mut rig = Rig::reference();
    rig.start();
    rig.spin(Spindle::Main, 20.0);
    rig.function(Function::Coolant(true));
    rig.function(Function::Output { port: 1, on: true, seconds: None });
    rig.ask(Request::Order(Order::Tool(5)));
    rig.wait(0.1);
    rig.input("emergency_stop", true);
    assert_eq!(severity(rig.raised(&EMERGENCY_STOP).kind), Severity::Emergency);
    let idle = |rig: &Rig| {
        ["coolant", "out_1", "turret_forward"].iter().all(|name| !rig.output(name)) && !rig.permits().spindle[0]
    };
    assert!(idle(&rig) && !rig.output("oiler") && rig.status().order == Progress::Failed && !rig.permits().feed);
    rig.ask(Request::Reset);
    rig.raised(&EMERGENCY_STOP);
    rig.input("emergency_stop", false);
    rig.wait(0.5);
    rig.refuses(START_MDI, &EMERGENCY_STOP);
    rig.ask(Request::Reset);
    rig.wait(0.5);
    rig.quiet();
    assert!(idle(&rig) && !rig.status().emergency);
}

#[test]
fn a_button_that_is_released_just_as_the_reset_comes_leaves_no_silent_stop() {
    let mut rig = Rig::reference();
    rig.input("emergency_stop", true);
    rig.raised(&EMERGENCY_STOP);
    rig.hold("emergency_stop", false);
    rig.reset();
    rig.start();
}

#[test]
fn the_panels_emergency_stop_does_the_same() {
    let mut rig = Rig::reference();
    rig.function(Function::Coolant(true));
    rig.run.emergency = true;
    rig.step();
    rig.refuses(Request::Key(Key::Coolant(true)), &EMERGENCY_STOP);
    assert!(!rig.output("coolant") && !rig.permits().feed);
}

#[test]
fn nothing_is_concluded_before_the_first_exchange() {
    let (mut logic, mut faults, mut outputs) = (Logic::new(&Machine::reference(), None), Faults::default(), Points(1));
    let stale = Sensed { inputs: Points(u128::MAX), ..Sensed::default() };
    let permits = logic.update(&stale, &Default::default(), RunState::default(), &mut outputs, &mut faults);
    assert!(!permits.feed && faults.drain().next().is_none() && outputs == Points(0));
}

#[test]
fn each_severity_of_an_alarm_input_does_what_it_says() {
    let cases = [
        ("warning", &BUILDER_WARNING, true, true),
        ("block_start", &BUILDER_BLOCK, true, false),
        ("stop", &BUILDER_STOP, false, false),
        ("emergency", &BUILDER_EMERGENCY, false, false),
    ];
    for (name, kind, runs_on, starts) in cases {
        let mut rig = Rig::with(&format!(
            r#"alarms = [{{ input = "i_hot", message = "Too hot", remedy = "Wait.", severity = "{name}", delay = 0.2 }}]"#
        ));
        rig.start();
        rig.push("i_hot");
        rig.hold("i_hot", true);
        about(rig.until(|rig| !rig.faults.is_empty()), 0.2);
        rig.wait(0.5);
        assert!(rig.raised(kind).message().ends_with("Too hot (input i_hot). Wait."));
        assert_eq!((severity(kind).to_string(), rig.permits().feed), (name.to_owned(), runs_on));
        rig.reset();
        rig.raised(kind);
        assert_eq!(rig.logic.request(START).is_ok(), starts);
        rig.input("i_hot", false);
        rig.reset();
        rig.start();
        rig.quiet();
    }
}

#[test]
fn low_pressure_stops_the_machine_and_low_oil_lets_the_part_finish() {
    let mut rig = Rig::with("[equipment.pressure]\nlow = \"i_low\"");
    rig.spin(Spindle::Main, 10.0);
    rig.befall(Failure::LowPressure(true));
    about(rig.until(|rig| !rig.permits().spindle[0]), 1.0);
    rig.raised(&LOW_PRESSURE);

    let mut rig = Rig::reference();
    rig.start();
    rig.befall(Failure::LowOil(true));
    rig.raised(&LOW_OIL);
    rig.run.program = Program::Paused;
    rig.step();
    rig.start();
    rig.does(Order::Tool(2));
    rig.run.program = Program::Idle;
    rig.step();
    rig.refuses(START, &LOW_OIL);
}

#[test]
fn an_input_is_debounced() {
    let mut file = machine_file("skip = \"i_probe\"");
    file.set("io.inputs.i_probe.debounce", "0.05").unwrap();
    let mut rig = Rig::of(file.machine().unwrap(), None);
    for on in [true, false, true] {
        rig.hold("i_probe", on);
        rig.wait(0.04);
        assert!(!rig.permits().skip);
    }
    rig.wait(0.012);
    assert!(rig.permits().skip);
}

#[test]
fn the_oiler_keeps_its_times_whatever_resets_come() {
    let mut rig = Rig::with("[equipment.lubrication]\npump = \"o_oil\"\nrun_time = 0.5\ninterval = 2.0");
    about(rig.until(|rig| !rig.output("o_oil")), 0.5);
    rig.wait(1.0);
    rig.reset();
    rig.function(Function::Lubrication(false));
    about(rig.until(|rig| rig.output("o_oil")), 1.0);
    rig.function(Function::Lubrication(false));
    assert!(!rig.output("o_oil"));
    rig.function(Function::Lubrication(true));
    about(rig.until(|rig| !rig.output("o_oil")), 0.5);
}

#[test]
fn pumps_stop_at_a_reset_unless_they_are_kept() {
    for keep in [false, true] {
        let mut rig = Rig::with(&format!(
            "coolant = {{ pump = \"o_water\", keep_on_reset = {keep} }}\nlubrication = {{ pump = \"o_oil\", keep_on_reset = {keep} }}"
        ));
        assert!(!rig.output("o_water") && !rig.output("o_oil"));
        rig.start();
        rig.ask(Request::Key(Key::Coolant(true)));
        rig.ask(Request::Key(Key::Lubrication(true)));
        rig.reset();
        assert_eq!([rig.output("o_water"), rig.output("o_oil")], [keep; 2]);
        rig.does(Order::End);
        assert!(!rig.output("o_water"));
    }
}

#[test]
fn the_lamps_tell_the_state() {
    let mut rig = Rig::with(
        r#"lamps = { green = "o_g", yellow = "o_y", red = "o_r", hold = "o_h", work_light = "o_w", flash = 0.25 }"#,
    );
    let lit = |rig: &Rig| "gyrhw".chars().filter(|lamp| rig.output(&format!("o_{lamp}"))).collect::<String>();
    assert_eq!(lit(&rig), "yw");
    rig.start();
    assert_eq!(lit(&rig), "gw");
    rig.run.program = Program::Paused;
    rig.ask(Request::Key(Key::WorkLight(false)));
    assert_eq!(lit(&rig), "yh");
    rig.run = RunState { alarm: true, ..RunState::default() };
    rig.step();
    assert_eq!(lit(&rig), "r");
    rig.until(|rig| !rig.output("o_r"));
    about(rig.until(|rig| rig.output("o_r")), 0.25);
}
