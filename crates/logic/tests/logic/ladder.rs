//! What a ladder does when it runs.

use logic::ladder::{ContactKind, Live, Network};
use model::config::MachineFile;
use model::ladder::Diagram;

use crate::rig::*;

pub fn example() -> Rig {
    let file = MachineFile::read(concat!(env!("CARGO_MANIFEST_DIR"), "/../../config/lathe.toml").as_ref()).unwrap();
    let machine = file.machine_with(&["equipment.ladder=example.ladder"]).unwrap();
    let ladder = Ladder::load(&file, &machine).unwrap();
    Rig::of(machine, ladder)
}

/// `o_q` for each cycle of a pattern on `i_a`; `#` is on.
fn response(rungs: &str, pattern: &str) -> String {
    let mut rig = Rig::with_ladder("", rungs);
    let cycle = |level| {
        rig.input("i_a", level == '#');
        if rig.output("o_q") { '#' } else { '.' }
    };
    pattern.chars().map(cycle).collect()
}

#[test]
fn and_binds_closer_than_or() {
    let mut rig = Rig::with_ladder("", "i_a or i_b and not i_c -> o_p\n(i_a or i_b) and not i_c -> o_q");
    for bits in 0..8 {
        let [a, b, c] = [1, 2, 4].map(|bit| bits & bit != 0);
        [("i_a", a), ("i_b", b), ("i_c", c)].into_iter().for_each(|(name, on)| rig.input(name, on));
        assert_eq!((rig.output("o_p"), rig.output("o_q")), (a || b && !c, (a || b) && !c));
    }
}

#[test]
fn edges_timers_and_counters_keep_to_the_cycle() {
    let input = ".#..#####......##.#.....";
    let cases = [
        (".#..#..........#..#.....", "rise i_a -> o_q"),
        ("..#......#.......#.#....", "fall i_a -> o_q"),
        (".......##...............", "timer t on_delay 3 ms\ni_a -> t\nt -> o_q"),
        (".###########...#######..", "timer t off_delay 3 ms\ni_a -> t\nt -> o_q"),
        (".##.##.........##.##....", "timer t pulse 2 ms\ni_a -> t\nt -> o_q"),
        ("......###...............", "timer t on_delay 1 s\ni_a -> t\nt >= 0.0015 -> o_q"),
        ("...............#########", "counter n 3\ni_a -> n\nn -> o_q"),
        (".###...........###......", "counter n 2\ni_a -> n\nn == 1 -> o_q\nn -> reset n"),
        (".....####.......#.......", "bit b\ni_a and b -> o_q\ni_a -> b"),
        (input, "rise i_a -> set o_q\nfall i_a -> reset o_q"),
    ];
    for (expected, rungs) in cases {
        assert_eq!(response(rungs, input), expected, "{rungs}");
    }
}

#[test]
fn an_input_that_is_on_at_power_on_is_no_edge() {
    let mut rig = Rig::with_ladder("", "counter n 1\nrise i_a or n -> set o_q\ni_a -> n, machine.cycle_start");
    rig.hold("i_a", true);
    rig.power_cycle();
    rig.wait(0.01);
    assert!(!rig.output("o_q") && rig.status().external.cycle_starts == 0);
    rig.input("i_a", false);
    rig.input("i_a", true);
    assert!(rig.output("o_q") && rig.status().external.cycle_starts == 1);
}

#[test]
fn comparisons_read_the_machine() {
    let mut rig =
        Rig::with_ladder("", "machine.Z < -12.5 and machine.spindle_speed > 590 and machine.tool != 1 -> o_q");
    rig.spin(Spindle::Main, -10.0);
    rig.place(Axis::Z, -13.0);
    assert!(!rig.output("o_q"));
    rig.does(Order::Tool(2));
    assert!(rig.output("o_q"));
    rig.place(Axis::Z, -12.5);
    assert!(!rig.output("o_q"));
}

#[test]
fn only_what_is_retained_outlives_the_power() {
    let rungs = "bit kept retained\nbit lost\ncounter n 9 retained\ncounter m 9\ni_a -> set kept, set lost, n, m\ni_b -> reset lost";
    let mut rig = Rig::with_ladder("", rungs);
    rig.push("i_a");
    rig.push("i_b");
    rig.push("i_a");

    // The builder adds a declaration above the others.
    rig.ladder = {
        let retained = logic::retained(rig.status(), rig.ladder.as_ref());
        let edited =
            Ladder::parse("edited", &format!("version 1\nbit new retained\ni_b -> new\n{rungs}"), &rig.machine)
                .unwrap();
        rig.logic = Logic::new(&rig.machine, Some(&edited));
        rig.logic.restore(&retained);
        Some(edited)
    };
    rig.power_cycle();
    let live = rig.status().ladder;
    assert_eq!(([0, 1, 2].map(|bit| live.bits.get(bit)), &live.counters[..2]), ([false, true, false], &[2, 0][..]));
}

#[test]
fn an_m_code_waits_for_its_rung_and_each_call_is_an_edge() {
    let mut rig = Rig::with_ladder("", "code M60 timeout 300 ms\ncounter n 9\nM60 -> n\nM060 and i_a -> done M60");
    let (message, seconds) = rig.fails(Order::Function(Function::Builder(60)), &M_CODE_TIMEOUT);
    about(seconds, 0.3);
    assert!(message.ends_with("M60"));
    rig.reset();
    rig.input("i_a", true);
    (0..3).for_each(|_| _ = rig.function(Function::Builder(60)));
    assert_eq!(rig.status().ladder.counters[0], 4);
    rig.fails(Order::Function(Function::Builder(61)), &UNKNOWN_M_CODE);
}

#[test]
fn programs_and_the_ladder_talk_through_ports() {
    let mut rig = Rig::with_ladder("", "timer t on_delay 200 ms\nport.out.40 -> t\nt -> port.in.127");
    rig.function(Function::Output { port: 40, on: true, seconds: None });
    about(rig.function(Function::Await { port: 127, on: true, timeout: None, alarm: None }), 0.2);
    assert_eq!((rig.status().output_ports, rig.status().input_ports), (1 << 40, 1 << 127));
}

#[test]
fn the_ladder_restrains_the_machine() {
    let rungs = "i_a -> machine.inhibit_feed\ni_b -> machine.inhibit_start\ni_c -> machine.inhibit_spindle\ni_d -> machine.feed_hold";
    let mut rig = Rig::with_ladder("", rungs);
    rig.input("i_a", true);
    assert!(!rig.permits().feed);
    rig.input("i_b", true);
    rig.refuses(START, &LADDER_INHIBIT);
    rig.push("i_d");
    assert_eq!(rig.status().external.feed_holds, 1);
    rig.spin(Spindle::Main, 10.0);
    rig.push("i_c");
    rig.raised(&LADDER_INHIBIT);
    rig.wait(1.0);
    assert_eq!(rig.speed(), 0.0);
}

#[test]
fn an_emergency_drops_its_outputs_for_good_unless_they_are_kept() {
    let rungs = "alarm 7 emergency \"Fire\"\ni_fire -> alarm 7\ni_a or o_sealed -> o_sealed\ni_a -> set o_set, set o_grip\nalways -> o_fan";
    let mut rig = Rig::with_ladder("keep_outputs = [\"o_grip\"]", rungs);
    let outputs = |rig: &Rig| ["o_sealed", "o_set", "o_grip", "o_fan"].map(|name| rig.output(name));
    rig.push("i_a");
    assert_eq!(outputs(&rig), [true; 4]);
    rig.input("i_fire", true);
    for _ in 0..2 {
        assert!(rig.raised(&BUILDER_EMERGENCY).message().ends_with("Fire (ladder alarm 7)"));
        assert_eq!(outputs(&rig), [false, false, true, false]);
        rig.reset();
    }
    rig.input("i_fire", false);
    rig.reset();
    assert_eq!(outputs(&rig), [false, false, true, true]);
}

#[test]
fn the_example_works_its_conveyor() {
    let mut rig = example();
    rig.start();
    rig.spin(Spindle::Main, 10.0);
    rig.stop_spindles();
    rig.run.program = Program::Idle;
    about(rig.until(|rig| !rig.output("conveyor")), 30.0);
    rig.hold("conveyor_overload", true);
    rig.wait(0.6);
    assert!(rig.raised(&BUILDER_STOP).message().contains("overloaded"));
    rig.hold("conveyor_overload", false);
    rig.power_cycle();
    rig.raised(&BUILDER_STOP);
    rig.reset();
    rig.start();
    rig.quiet();
}

#[test]
fn the_example_works_its_catcher_and_fills_its_bin() {
    let mut rig = example();
    about(rig.function(Function::Builder(73)), 0.8);
    rig.refuses(Request::Key(Key::NextTool), &LADDER_INHIBIT);
    (0..199).for_each(|_| _ = rig.function(Function::Builder(74)));
    assert!(!rig.output("parts_catcher") && rig.status().input_ports == 1 << 20);
    rig.ask(Request::Order(Order::Function(Function::Builder(74))));
    rig.raised(&BUILDER_BLOCK);
    rig.refuses(START, &BUILDER_BLOCK);
    rig.ask(Request::Key(Key::User(1, true)));
    rig.start();
    rig.function(Function::Chuck(false));
    about(rig.until(|rig| !rig.output("air_blast")), 1.5);
}

#[test]
fn the_panel_gets_rungs_and_live_bits_as_json() {
    let mut rig = Rig::with_ladder("", "\n# Seal in,\n// until stopped.\n(i_a or o_q) and not i_b -> o_q");
    rig.push("i_a");
    let drawn: Diagram = serde_json::from_value(serde_json::to_value(rig.ladder.as_deref()).unwrap()).unwrap();
    let live: Live = serde_json::from_value(serde_json::to_value(rig.status().ladder).unwrap()).unwrap();
    let rung = &drawn.rungs[0];
    assert_eq!((rung.line, rung.comment.as_str(), rung.coils[0].label.as_str()), (5, "Seal in, until stopped.", "o_q"));
    let Network::Series(parts) = &rung.network else { panic!("{rung:?}") };
    let [Network::Parallel(branches), Network::Contact(stop)] = &parts[..] else { panic!("{rung:?}") };
    assert_eq!((branches.len(), stop.kind, stop.label.as_str(), stop.id), (2, ContactKind::Closed, "i_b", 2));
    assert_eq!(([0, 1, 2].map(|id| live.contacts.get(id)), live.rungs.get(0)), ([false, true, true], true));
}
