//! Ladder files as people type and save them, and wrong ones.

use logic::ladder::{MAX_CONTACTS, MAX_NESTING, MAX_RUNGS, MAX_TIMERS};
use model::alarm::Alarm;
use model::config::{Machine, MachineFile};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::rig::*;

const EXAMPLE: &str = include_str!("../../../../config/example.ladder");

fn parse(machine: &Machine, body: &str) -> Result<Ladder, Alarm> {
    Ladder::parse("a.ladder", &format!("version 1\n{body}"), machine)
}

#[test]
fn each_mistake_names_its_line_and_cause() {
    let machine = Machine::reference();
    let cases = [
        ("in_0 conveyor", 2, "expected `and`, `or` or `->`, found `conveyor`"),
        ("in_0\nin_1 -> conveyor", 2, "found the end of the line"),
        ("in_0 and\n-> conveyor", 3, "expected a contact's name"),
        ("in_0 ->", 2, "expected a coil's name"),
        ("in_0 -> conveyor,", 2, "expected a coil's name"),
        ("in_0 -> conveyor air_blast", 2, "expected the end of the line"),
        ("(in_0 or in_1 -> conveyor", 2, "or `)`"),
        ("not (in_0 or in_1) -> conveyor", 2, "expected a contact's name, found `(in_0`"),
        ("in_0 & in_1 -> conveyor", 2, "found `&`"),
        ("\nin_0 -> convayor", 3, "did you mean `conveyor`?"),
        ("machine.runing -> conveyor", 2, "did you mean `machine.running`?"),
        ("in_0 -> in_1", 2, "can only be read"),
        ("in_0 -> chuck_open", 2, "belongs to `equipment.chuck.open`"),
        ("in_0 -> set out_1", 2, "belongs to `equipment.output_ports.1.output`"),
        ("in_0 -> port.in.3", 2, "belongs to `equipment.input_ports`"),
        ("port.out.128 -> conveyor", 2, "is not known"),
        ("in_0 -> conveyor\nin_1 -> conveyor", 3, "already driven in line 2"),
        ("in_0 -> conveyor\nin_1 -> reset conveyor", 3, "already driven in line 2"),
        ("machine.tool -> conveyor", 2, "is a number"),
        ("in_0 > 1 -> conveyor", 2, "`in_0` is not a number"),
        ("machine.tool > 1,5 -> conveyor", 2, "found `,5`"),
        ("machine.tool > nan -> conveyor", 2, "is not known"),
        ("machine.feed_hold -> conveyor", 2, "cannot be read"),
        ("bit b\nbit b", 3, "is taken"),
        ("bit coolant", 2, "is taken"),
        ("bit 5", 2, "begin with a letter"),
        ("bit and", 2, "expected a name"),
        ("bit b\nin_0 -> reset b", 2, "no rung drives `b`"),
        ("timer t on_delay 5", 2, "expected a time"),
        ("timer t on_delay 1,5 s", 2, "expected a time"),
        ("timer t on_delay 999 h", 2, "expected a time"),
        ("timer t delay 5 s", 2, "`on_delay`"),
        ("timer t pulse 5 s\nin_0 -> set t", 3, "cannot be set"),
        ("counter n 99999999999", 2, "expected a preset"),
        ("M60 -> conveyor", 2, "is not declared"),
        ("code M60\nM60 -> conveyor", 2, "no rung says `done M60`"),
        ("code M60\nin_0 -> M60", 3, "say `done M60`"),
        ("code M60\ncode M060", 3, "declared twice"),
        ("code G60", 2, "expected an M code"),
        ("in_0 -> alarm 3", 2, "alarm 3 is not declared"),
        ("alarm 3 stop \"Hot", 2, "a closing `\"`"),
        ("alarm 3 halt \"Hot\"", 2, "`block_start`"),
        ("alarm 3 stop \"Hot\"", 2, "no rung raises"),
        ("alarm 1000 stop \"Hot\"", 2, "from 1 to 999"),
    ];
    for (body, line, cause) in cases {
        let alarm = parse(&machine, body).unwrap_err();
        assert!(
            alarm.is(&BAD_LADDER) && alarm.line() == Some(line) && alarm.message().contains(cause),
            "{body}: {alarm}"
        );
    }
}

#[test]
fn the_version_comes_first() {
    for (text, cause) in [("", "`version 1`"), ("# A\nin_0 -> conveyor", "`version 1`"), ("version 2", "this release")]
    {
        assert!(Ladder::parse("a", text, &Machine::reference()).unwrap_err().message().contains(cause), "{text}");
    }
}

#[test]
fn a_name_that_is_both_an_input_and_an_output_must_say_which() {
    let machine = MachineFile::reference().machine_with(&["io.inputs.conveyor={ device = \"io\", bit = 20 }"]).unwrap();
    assert!(parse(&machine, "conveyor -> air_blast").unwrap_err().message().contains("say `input.conveyor`"));
    assert!(parse(&machine, "input.conveyor or output.conveyor -> conveyor").is_ok());
}

#[test]
fn each_limit_holds_exactly() {
    type Body = fn(usize) -> String;
    let cases: [(usize, Body); 4] = [
        (MAX_RUNGS, |count| "in_0 -> set conveyor\n".repeat(count)),
        (MAX_CONTACTS, |count| format!("{}in_0 -> conveyor", "rise in_1 or ".repeat(count - 1))),
        (MAX_NESTING, |count| format!("{}in_0{} -> conveyor", "(in_1 and ".repeat(count), ")".repeat(count))),
        (MAX_TIMERS, |count| (0..count).map(|n| format!("timer t{n} pulse 1 s\nin_0 -> t{n}\n")).collect()),
    ];
    let machine = Machine::reference();
    for (most, body) in cases {
        Rig::of(machine.clone(), Some(parse(&machine, &body(most)).unwrap())).step();
        for count in [most + 1, 20_000] {
            assert!(parse(&machine, &body(count)).unwrap_err().is(&LADDER_TOO_LARGE));
        }
    }
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let folder = tempfile::tempdir().unwrap();
    let file = MachineFile { path: Some(folder.path().join("lathe.toml")), ..MachineFile::reference() };
    let machine = file.machine_with(&["equipment.ladder=a.ladder"]).unwrap();
    assert!(Ladder::load(&file, &machine).unwrap_err().is(&LADDER_MISSING));
    let load = |bytes: Vec<u8>| {
        std::fs::write(folder.path().join("a.ladder"), bytes).unwrap();
        Ladder::load(&file, &machine).unwrap().unwrap()
    };
    let plain = load(EXAMPLE.into());
    let utf16 = "\u{feff}".encode_utf16().chain(EXAMPLE.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    assert_eq!(load(utf16), plain);
    let saved = [
        format!("\u{feff}{}\u{1a}", EXAMPLE.replace('\n', "\r\n")),
        EXAMPLE.replace('\n', " \t\n\t"),
        EXAMPLE.replace(" -> ", "->").replace(", swing", ",swing").replace(" >= ", ">=").replace("30 s", "30s"),
        EXAMPLE.replace(" and not", " AND\u{a0}NOT").replace(" \"", " “").replace("\"", "”"),
    ];
    saved.into_iter().for_each(|text| assert_eq!(load(text.into()), plain));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_damaged_file_runs_or_is_refused_with_its_line(
        edits in prop::collection::vec((0..EXAMPLE.len(), 0..12usize, "[ \n(),.#\"=<>a-z0-9Mé卡-]{0,3}"), 1..4)
    ) {
        static MACHINE: std::sync::LazyLock<Machine> = std::sync::LazyLock::new(Machine::reference);
        let mut text = EXAMPLE.to_owned();
        for (at, length, new) in edits {
            text.replace_range(text.floor_char_boundary(at)..text.floor_char_boundary(at + length), &new);
        }
        match Ladder::parse("a.ladder", &text, &MACHINE) {
            Ok(ladder) => Rig::of(MACHINE.clone(), Some(ladder)).wait(0.01),
            Err(alarm) => {
                prop_assert!(!alarm.detail.is_empty() && alarm.line().is_some(), "{alarm}");
                prop_assert!(alarm.render("alarm", false).contains("a.ladder"));
            }
        }
    }
}

#[test]
fn the_manuals_example_is_a_valid_ladder() {
    let example =
        include_str!("../../../../docs/ladder.md").split("```").find(|block| block.starts_with("\nversion 1")).unwrap();
    assert_eq!(Ladder::parse("ladder.md", example, &Machine::reference()).unwrap().rungs.len(), 4);
}
