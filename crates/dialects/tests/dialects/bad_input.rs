//! Files as people save them, typos, and programs that are out to do harm.

use dialects::dialect;
use language::Dry;
use language::program::Source;
use model::command::Command;
use model::text::decode;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{commands, machine, started};

const CLEAN: &str = "O0001\nG00 X40. Z2. (NOTE)\nG01 Z-20.5 F120.\nG02 X50. Z-25.5 R5.\nM30\n";

#[test]
fn every_way_of_saving_gives_the_same_commands() {
    let machine = machine(&[]);
    let full_width = |c: char| if c.is_ascii_graphic() { char::from_u32(c as u32 + 0xfee0).unwrap() } else { c };
    let files: [Vec<u8>; 9] = [
        CLEAN.replace('\n', "\r").into(),
        CLEAN.to_lowercase().trim_end().into(),
        CLEAN.replace(' ', "").replace('\n', ";").into(),
        CLEAN.replace(' ', "\u{a0}").replace('-', "\u{2212}").into(),
        CLEAN.replace('X', "X ").replace('-', "- ").into(),
        CLEAN.replace('\n', ";\n").chars().map(full_width).collect::<String>().into(),
        format!("\0\0\0\x12%\r\n{CLEAN}%\x14\x1a").into(),
        format!("\u{feff}{CLEAN}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        encoding_rs::SHIFT_JIS.encode(&CLEAN.replace("NOTE", "表面仕上げ")).0.into(),
    ];
    let clean = commands(started(&machine, CLEAN)).unwrap();
    assert_eq!(clean.iter().filter(|command| matches!(command, Command::Move(_))).count(), 3);
    for text in files.map(decode) {
        assert_eq!(commands(started(&machine, &text)).as_ref(), Ok(&clean), "{text:?}");
    }
}

#[test]
fn a_typo_is_pointed_at_with_its_likely_fix() {
    let typos = [
        ("GO1 Z-5", "GO1", "`G01`"),
        ("G00 X5 TO303", "TO303", "`T0303`"),
        ("G01 X1O.5", "X1O.5", "`X10.5`"),
        ("G01 X5 F.1.5", "F.1.5", "`F1.5`"),
        ("G00 X40,5 Z2", "X40,5", "`X40.5`"),
        ("01000", "01000", "`O1000`"),
        ("G00 \u{425}5", "\u{425}", "`X`"),
        ("G00 X(1+2)", "X", "[ ]"),
        ("G01 X Z5", "X", "needs a number"),
        ("#1=SINE[30]", "SINE", "no such function"),
        ("(A) G00 X5)", ")", "closes no comment"),
        ("G00 X5 G47", "G47", "szgh"),
    ];
    for (line, word, fix) in typos {
        let alarm = commands(started(&machine(&[]), &format!("G21\n{line}\nM30"))).unwrap_err();
        let place = alarm.place.as_ref().unwrap();
        assert!(place.line == 2 && alarm.message().contains(fix), "{line}: {alarm}");
        let marked = place.word.clone().unwrap();
        assert_eq!(&place.text[marked.start..place.text.ceil_char_boundary(marked.end)], word);
    }
}

#[test]
fn the_editor_hears_of_every_faulty_line() {
    let source = Source::new("part.nc", "G00 X1\nGO1\nM30\n#1=[2\nG01 Z5\nX1,5");
    let lines: Vec<_> =
        source.syntax_errors(&dialect(&machine(&[]).program).syntax).map(|alarm| alarm.line()).collect();
    assert_eq!(lines, [Some(2), Some(4), Some(6)]);
}

#[test]
fn what_would_never_end_meets_a_limit() {
    let programs = [
        (format!("N1 #100=#100+1 ({})\nGOTO1", "x".repeat(4000)), 1102),
        (format!("#1={}1", "[".repeat(100_000)), 118),
        (format!("#1={}1", "-#".repeat(100_000)), 118),
        (format!("#1=1{}", "+1".repeat(100_000)), 118),
        ("M08".repeat(100_000), 343),
        ("G71 U1\nG71 P1 Q2\nN1 G00 X9\nN3 G01 W-1\nGOTO3\nN2 X200".to_owned(), 1103),
        ("#1=2\nN1 #1=#1*#1\nGOTO1".to_owned(), 111),
        (String::new(), 1104),
    ];
    for (text, number) in programs {
        assert_eq!(commands(started(&machine(&[]), &text)).unwrap_err().kind.number, number, "{:.40}", text);
    }
}

fn block() -> impl Strategy<Value = String> {
    let codes = "G(0|1|1|1|2|3|4|5|6.2|7.3|7.1|10|12.1|13.1|17|18|28|31|32|33|40|41|42|50|51.1|52|70|71|73|74|76|80|83|84|90|92|94|104)";
    let words = "( [XZXZUWRIKFPQLDCAS]-?[0-9]{1,2}\\.?){0,4}( T010[12]| M(3|5|14|0))?";
    proptest::string::string_regex(&format!("(N[1-4] )?({codes})?{words}|[ -~]{{0,6}}")).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..ProptestConfig::default() })]

    /// A jump between two moves would be a step in the set-points.
    #[test]
    fn any_text_alarms_or_gives_moves_that_join_up(blocks in prop::collection::vec(block(), 1..8), fanuc: bool) {
        static MACHINES: std::sync::LazyLock<[model::config::Machine; 2]> =
            std::sync::LazyLock::new(|| [machine(&[]), machine(&["dialect=fanuc"])]);
        let machine = &MACHINES[usize::from(fanuc)];
        let text = format!("G10 P1 X1 R0.8 Q3\nT0101\nG98 F100 S500\n{}\nM30", blocks.join("\n"));
        let mut at = machine.reference_point();
        for step in Dry::new(started(machine, &text)) {
            match step.map(|step| step.command) {
                Ok(Command::Move(cut)) => {
                    prop_assert!((cut.start + cut.offset - at).feed_length() < 1e-6, "{text}\n{cut:?}");
                    at = cut.landing() + cut.offset;
                }
                Ok(Command::SpindleAsAxis { .. }) => break,
                Ok(_) => {}
                Err(alarm) => prop_assert!(alarm.line().is_some(), "{alarm}"),
            }
        }
    }
}
