//! The selected program's foretold alarms, the survey of a text, and LinuxCNC's tool table.

use protocol::{Reply, Request, RunState, ToolField};
use rigs::Shop;

fn foretold(shop: &mut Shop) -> Vec<(String, u32)> {
    (0..5).for_each(|_| shop.controller.tick(|_| {}));
    shop.status().program.foretold.iter().map(|row| (row.file.clone().unwrap(), row.line.unwrap())).collect()
}

#[test]
fn foretold_alarms_follow_all_that_they_rest_on() {
    let (mut shop, at) = (Shop::new(), |file: &str, line| (file.to_owned(), line));
    shop.store("part.nc", "G00 X190 Z95\n/T1212\nM98 P7\nM30\n").unwrap();
    shop.ask("select part.nc");
    assert_eq!(foretold(&mut shop), [at("part.nc", 2), at("part.nc", 3)]);
    shop.store("O0007.nc", "M77\nM99\n").unwrap();
    assert_eq!(shop.controller.status().program.foretold, []);
    assert_eq!(foretold(&mut shop), [at("part.nc", 2), at("O0007.nc", 1)]);
    shop.ask("switch block-skip on");
    assert_eq!(foretold(&mut shop), [at("O0007.nc", 1)]);
    shop.ask("set-origin 1 Z 250");
    assert_eq!(foretold(&mut shop), [at("part.nc", 1), at("O0007.nc", 1)]);
}

#[test]
fn they_follow_the_tool_and_last_through_the_run() {
    let mut shop = Shop::new();
    shop.store("part.nc", "G00 W199\nT1212\nM30\n").unwrap();
    shop.ask("select part.nc");
    assert_eq!(foretold(&mut shop).len(), 1);
    shop.mdi("G00 W2");
    assert_eq!(foretold(&mut shop).len(), 2);
    shop.mdi("G00 W-2");
    shop.press("mode auto");
    assert_eq!(foretold(&mut shop).len(), 1);
    shop.ask("start");
    let status = shop.until(|status| status.axes[1].machine > 110.0);
    assert!(status.state == RunState::Running && status.program.foretold.len() == 1);
}

#[test]
fn a_survey_advises_and_changes_nothing() {
    let (mut shop, text) = (Shop::new(), "G7 G21\nT9 M6 G43\nG0 X30 Z2\nM2\n".to_owned());
    let Ok(Reply::Survey(survey)) = shop.controller.call(Request::Survey { name: "a.nc".into(), text }) else {
        panic!()
    };
    assert_eq!((survey.dialect.as_str(), &survey.stations[..], survey.alarms[0].line), ("linuxcnc", &[9][..], Some(2)));
    assert_eq!(survey.draft, "[program]\ndialect = \"linuxcnc\"\n");
    assert_eq!(shop.controller.machine().program.dialect.to_string(), "szgh");
}

#[test]
fn a_tool_table_is_imported_whole_or_not_at_all() {
    let mut shop = Shop::new();
    let mut import =
        |text: &str| shop.controller.call(Request::ImportTools { text: text.into(), units: "inch".into() });
    assert!(import("T1 P1 X9\nT2 Q12\n").is_err());
    import("T2 P2 X0.5 Q2\n").unwrap();
    let Reply::Offsets(offsets) = shop.after_a_power_cut().ask("offsets") else { panic!() };
    let values = |row: usize| [ToolField::X, ToolField::Tip].map(|field| offsets.tools[row].values[&field]);
    assert_eq!([values(0), values(1)], [[0.0, 0.0], [25.4, 3.0]]);
}
