//! Each kind of turret, and each way that a tool change can go wrong.

use crate::rig::*;

pub const ELECTRIC: &str = r#"
[[equipment.turrets]]
kind = "electric"
sensors = ["i_t1", "i_t2", "i_t3", "i_t4"]
forward = "o_wind"
reverse = "o_unwind"
locked = "i_wound"
lock_time = 0.4
timeout = 3.0
"#;

const ONE_WAY: &str = r#"
[[equipment.turrets]]
kind = "hydraulic"
stations = 6
sensors = ["i_a", "i_b", "i_c"]
codes = [5, 1, 3, 2, 6, 4]
forward = "o_turn"
unlock = "o_lift"
"#;

#[test]
fn every_kind_reaches_every_station_from_every_other() {
    for (mut rig, stations) in
        [(Rig::reference(), 8), (Rig::with(ELECTRIC), 4), (Rig::with(ONE_WAY), 6), (Rig::with(SERVO), 12)]
    {
        assert_eq!(rig.status().devices.tool, Some(1));
        rig.start();
        for tool in (1..=stations).flat_map(|from| (1..=stations).flat_map(move |to| [from, to])) {
            rig.does(Order::Tool(tool));
            assert_eq!((rig.equipment.station(0), rig.status().devices.tool), (Some(tool), Some(tool)));
        }
    }
}

#[test]
fn it_goes_the_short_way_and_not_at_all_for_the_tool_in_place() {
    let mut rig = Rig::reference();
    assert!(rig.does(Order::Tool(1)) < 0.002 && rig.does(Order::Tool(0)) < 0.002);
    let (back_one, on_one, half_round) = (rig.does(Order::Tool(8)), rig.does(Order::Tool(1)), rig.does(Order::Tool(5)));
    about(back_one, on_one);
    about(half_round - on_one, 0.3);
    assert!(half_round < 0.6);

    let mut rig = Rig::with(SERVO);
    assert!(rig.permits().clamped[Axis::B]);
    rig.does(Order::Tool(11));
    assert!((rig.activity.position[Axis::B] + 2.0 / 12.0).abs() < 1e-9);
}

#[test]
fn a_second_turret_continues_the_numbers_and_gang_tools_move_nothing() {
    let mut rig = Rig::with(&format!("{ELECTRIC}[[equipment.turrets]]\nstations = 3"));
    rig.start();
    rig.does(Order::Tool(3));
    assert!(rig.does(Order::Tool(7)) < 0.002);
    assert_eq!((rig.status().devices.tool, rig.equipment.station(0)), (Some(7), Some(3)));
    assert!(rig.fails(Order::Tool(8), &NO_SUCH_STATION).0.ends_with("tool 8, of 7"));

    let mut bare = Rig::with("");
    bare.does(Order::Tool(99));
    assert_eq!(bare.status().devices.tool, Some(99));
}

#[test]
fn the_key_steps_round_the_turret_but_not_during_a_program() {
    let mut rig = Rig::with(ELECTRIC);
    for expected in [2, 3, 4, 1] {
        rig.ask(Request::Key(Key::NextTool));
        rig.refuses(Request::Key(Key::NextTool), &DEVICE_BUSY);
        rig.refuses(START, &DEVICE_BUSY);
        rig.until(|rig| rig.status().devices.tool.is_some());
        assert_eq!(rig.equipment.station(0), Some(expected));
    }
    rig.run.program = Program::Paused;
    rig.step();
    rig.refuses(Request::Key(Key::Tool(2)), &NOT_WHILE_RUNNING);
}

#[test]
fn a_seized_turret_times_out_and_bars_programs_until_a_change_succeeds() {
    let mut rig = Rig::with(ELECTRIC);
    rig.befall(Failure::Jam(Mechanism::Turret));
    about(rig.fails(Order::Tool(3), &TOOL_CHANGE_TIMEOUT).1, 3.0);
    assert!(!rig.output("o_wind") && !rig.output("o_unwind"));
    rig.befall(Failure::Free(Mechanism::Turret));
    rig.reset();
    rig.wait(1.0);
    rig.refuses(START, &TOOL_CHANGE_UNFINISHED);
    rig.ask(START_MDI);
    rig.does(Order::Tool(1));
    assert_eq!(rig.equipment.station(0), Some(1));
    rig.start();
}

#[test]
fn a_lock_that_sticks_either_way_is_named() {
    let mut rig = Rig::reference();
    rig.befall(Failure::LowPressure(true));
    about(rig.fails(Order::Tool(2), &TURRET_NOT_UNLOCKED).1, 2.02);
    rig.befall(Failure::LowPressure(false));
    rig.reset();
    rig.wait(0.1);
    rig.befall(Failure::Jam(Mechanism::TurretLock));
    rig.fails(Order::Tool(2), &TURRET_NOT_LOCKED);
    assert_eq!(rig.status().devices.tool, None);
}

#[test]
fn a_turret_that_overshoots_is_not_locked() {
    let mut rig = Rig::reference();
    rig.ask(Request::Order(Order::Tool(3)));
    rig.until(|rig| rig.output("turret_forward"));
    rig.until(|rig| !rig.output("turret_forward"));
    rig.befall(Failure::Slip(Mechanism::Turret));
    rig.wait(1.0);
    rig.raised(&WRONG_STATION);
    assert!(rig.output("turret_unlock"));
}

#[test]
fn a_turret_that_is_knocked_during_a_program_stops_it() {
    for (mechanism, kind) in [(Mechanism::Turret, &WRONG_STATION), (Mechanism::TurretLock, &TURRET_NOT_LOCKED)] {
        let mut rig = Rig::reference();
        rig.start();
        rig.befall(Failure::Slip(mechanism));
        assert!(rig.raised(kind).message().ends_with("tool 1") && !rig.permits().feed);
    }
}

#[test]
fn a_reset_stops_it_between_stations_and_leaves_it_lifted() {
    let mut rig = Rig::reference();
    rig.ask(Request::Order(Order::Tool(4)));
    rig.wait(0.2);
    rig.reset();
    assert_eq!(rig.status().order, Progress::Failed);
    rig.wait(1.0);
    assert!(rig.output("turret_unlock") && !rig.output("turret_forward"));
    rig.ask(Request::Key(Key::NextTool));
    rig.until(|rig| rig.status().devices.tool == Some(4));
    rig.quiet();
}

#[test]
fn any_other_alarm_stops_it_too() {
    let mut rig = Rig::reference();
    rig.ask(Request::Order(Order::Tool(4)));
    rig.until(|rig| rig.output("turret_forward"));
    rig.run.alarm = true;
    rig.step();
    assert!(!rig.output("turret_forward") && rig.status().order == Progress::Failed);
    rig.refuses(Request::Key(Key::NextTool), &RESET_FIRST);
}

#[test]
fn an_unfinished_change_is_remembered_while_the_power_is_off() {
    // With no lock switch, the sensor alone shows a station that was never locked.
    let mut rig = Rig::with(&ELECTRIC.replace("locked = \"i_wound\"", ""));
    rig.ask(Request::Order(Order::Tool(2)));
    rig.wait(0.67);
    assert_eq!(rig.status().unfinished_turrets, 1);
    rig.power_cycle();
    rig.refuses(START, &TOOL_CHANGE_UNFINISHED);
    rig.does(Order::Tool(2));
    rig.power_cycle();
    assert_eq!((rig.status().devices.tool, rig.equipment.station(0)), (Some(2), Some(2)));
}

#[test]
fn the_live_tool_and_its_turret_never_turn_together() {
    let mut rig = Rig::with(SERVO);
    rig.spin(Spindle::Live, 30.0);
    rig.does(Order::Tool(1));
    rig.refuses(Request::Key(Key::Tool(2)), &TURRET_WHILE_TURNING);
    rig.stop_spindles();
    rig.ask(Request::Order(Order::Tool(2)));
    rig.until(|rig| rig.output("o_lift"));
    assert!(rig.activity.spindle_speed[1] < 0.04);
    rig.reset();
    rig.fails(Order::StartSpindle(Spindle::Live), &LIVE_TOOL_UNSEATED);
}
