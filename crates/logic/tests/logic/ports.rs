//! Numbered ports, user keys and the machine file's own M codes.

use model::alarm::catalogue::language::PROGRAM_ALARMS;

use crate::rig::*;

fn output(port: u16, on: bool, seconds: Option<f64>) -> Function {
    Function::Output { port, on, seconds }
}

fn feeder(tries: u16) -> Order {
    Order::Function(Function::Feeder { output: 2, input: 3, on: true, wait: 0.3, pause: 0.2, tries, stays_on: false })
}

#[test]
fn an_output_is_switched_for_good_or_for_a_time() {
    let mut rig = Rig::reference();
    rig.function(output(3, true, None));
    assert_eq!((rig.output("out_3"), rig.status().output_ports), (true, 1 << 3));
    rig.ask(Request::Order(Order::Function(output(3, false, Some(0.25)))));
    about(rig.until(|rig| rig.output("out_3")), 0.25);
    assert_eq!(rig.status().order, Progress::Done);
    assert!(rig.function(Function::Pulse { port: 4, on: true, seconds: 0.5 }) < 0.002);
    about(rig.until(|rig| !rig.output("out_4")), 0.5);
    rig.reset();
    assert_eq!(rig.status().output_ports, 0);
}

#[test]
fn a_reset_ends_a_pulse_and_never_switches_anything_on() {
    let mut rig = Rig::with(
        r#"reset_clears_outputs = false
        keep_outputs = ["o_c"]
        output_ports = [{ number = 0, output = "o_a" }, { number = 1, output = "o_b" }, { number = 127, output = "o_c" }, { number = 5, output = "o_d" }]"#,
    );
    [1, 127, 5].into_iter().for_each(|port| _ = rig.function(output(port, true, None)));
    rig.function(Function::Pulse { port: 0, on: true, seconds: 1.0 });
    rig.function(Function::Pulse { port: 1, on: false, seconds: 1.0 });
    rig.reset();
    rig.wait(2.0);
    assert_eq!(rig.status().output_ports, 1 << 127 | 1 << 5);
    rig.input("emergency_stop", true);
    assert_eq!(rig.status().output_ports, 1 << 127);
}

#[test]
fn a_wait_ends_with_its_input_or_its_time() {
    let mut rig = Rig::reference();
    assert!(rig.function(Function::Await { port: 2, on: false, timeout: Some(0.0), alarm: None }) < 0.003);
    rig.ask(Request::Order(Order::Function(Function::Await { port: 2, on: true, timeout: None, alarm: None })));
    rig.wait(30.0);
    assert_eq!(rig.status().order, Progress::Busy);
    rig.input("in_2", true);
    assert_eq!((rig.status().order, rig.status().input_ports), (Progress::Done, 1 << 2));
    assert_eq!(rig.permits().input_ports, 1 << 2);
    let (message, seconds) = rig.fails(
        Order::Function(Function::Await { port: 2, on: false, timeout: Some(0.4), alarm: None }),
        &INPUT_TIMEOUT,
    );
    about(seconds, 0.4);
    assert!(message.ends_with("input port 2 (in_2)"));
}

#[test]
fn a_wait_can_end_in_the_programs_own_alarm() {
    let wait = Function::Await { port: 2, on: true, timeout: Some(0.1), alarm: Some(17) };
    let (message, _) = Rig::reference().fails(Order::Function(wait), &PROGRAM_ALARMS[17]);
    assert!(message.ends_with("input port 2 (in_2)"), "{message}");
}

#[test]
fn a_feeder_that_stays_on_never_lets_go() {
    let mut rig = Rig::reference();
    let feeder = Function::Feeder { output: 2, input: 3, on: true, wait: 0.3, pause: 0.2, tries: 1, stays_on: true };
    rig.ask(Request::Order(Order::Function(feeder)));
    rig.wait(0.1);
    rig.input("in_3", true);
    assert_eq!((rig.status().order, rig.output("out_2")), (Progress::Done, true));
    rig.wait(1.0);
    assert!(rig.output("out_2"));
}

#[test]
fn what_does_not_exist_is_named() {
    let cases = [
        (output(9, true, None), &NO_SUCH_OUTPUT, "port 9"),
        (output(u16::MAX, true, None), &NO_SUCH_OUTPUT, "port 65535"),
        (Function::Await { port: 300, on: true, timeout: None, alarm: None }, &NO_SUCH_INPUT, "port 300"),
        (Function::UserKey { key: 0, on: true }, &NO_SUCH_KEY, "K0"),
        (Function::UserKey { key: 6, on: true }, &NO_SUCH_KEY, "K6"),
        (Function::Builder(77), &UNKNOWN_M_CODE, "M77"),
    ];
    for (function, kind, named) in cases {
        assert!(Rig::reference().fails(Order::Function(function), kind).0.ends_with(named));
    }
}

#[test]
fn the_feeder_tries_again_and_then_gives_up() {
    let mut rig = Rig::reference();
    rig.ask(Request::Order(feeder(3)));
    about(rig.until(|rig| !rig.output("out_2")), 0.3);
    about(rig.until(|rig| rig.output("out_2")), 0.2);
    rig.input("in_3", true);
    assert_eq!((rig.status().order, rig.output("out_2")), (Progress::Done, false));
    rig.input("in_3", false);
    for (tries, seconds) in [(3, 1.3), (0, 0.3)] {
        about(rig.fails(feeder(tries), &FEEDER_FAILED).1, seconds);
        assert!(!rig.output("out_2"));
        rig.reset();
    }
}

#[test]
fn a_background_program_has_its_own_order() {
    let mut rig = Rig::reference();
    rig.ask(Request::Order(Order::Tool(5)));
    rig.ask(Request::Background(output(1, true, None)));
    assert_eq!(
        (rig.status().background, rig.status().order, rig.output("out_1")),
        (Progress::Done, Progress::Busy, true)
    );
    rig.ask(Request::Background(Function::Await { port: 0, on: true, timeout: None, alarm: None }));
    rig.until(|rig| rig.status().order == Progress::Done);
    assert_eq!(rig.status().background, Progress::Busy);
    rig.reset();
    assert_eq!(rig.status().background, Progress::Failed);
    rig.ask(Request::Background(Function::Chuck(false)));
    rig.raised(&NOT_IN_BACKGROUND);
}

#[test]
fn a_user_key_answers_the_program_the_panel_and_its_button() {
    let mut rig = Rig::with(r#"user_keys = [{}, { output = "o_k", button = "i_k" }]"#);
    rig.function(Function::UserKey { key: 2, on: true });
    rig.ask(Request::Key(Key::User(1, true)));
    assert_eq!((rig.output("o_k"), rig.status().devices.user_keys), (true, 0b11));
    rig.push("i_k");
    assert_eq!((rig.output("o_k"), rig.status().devices.user_keys), (false, 0b01));
}

#[test]
fn own_m_codes_switch_wait_and_time_out() {
    let mut rig = Rig::with(
        r#"m_codes = [
            { code = 60, on = ["o_out"], off = ["o_in"], until = "i_out", timeout = 0.5, spindle_stopped = true },
            { code = 61, on = ["o_in"], off = ["o_out"], until_off = "i_out" },
            { code = 62, on = ["o_air"], time = 0.25, momentary = true },
        ]"#,
    );
    let m = |code| Order::Function(Function::Builder(code));
    rig.ask(Request::Order(m(62)));
    about(rig.until(|rig| !rig.output("o_air")), 0.25);
    rig.does(m(61));
    rig.ask(Request::Order(m(60)));
    rig.wait(0.3);
    assert!(rig.output("o_out") && !rig.output("o_in") && rig.status().order == Progress::Busy);
    rig.input("i_out", true);
    assert_eq!(rig.status().order, Progress::Done);
    rig.input("i_out", false);
    let (message, seconds) = rig.fails(m(60), &M_CODE_TIMEOUT);
    about(seconds, 0.5);
    assert!(message.ends_with("M60"));
    rig.reset();
    rig.spin(Spindle::Main, 5.0);
    rig.fails(m(60), &M_CODE_WHILE_TURNING);
}
