//! A day's jobs, and how few presses they take.

use egui::{Key, Modifiers};

use crate::proving::selected;
use crate::rig::*;

const ROUGHING: &str = "G99 M03 S2000\nG00 X42 Z2\nG71 U2 R0.5 F0.3\nG71 P1 Q2\nN1 G00 X30\nN2 G01 Z-20\nM30\n";

#[test]
fn a_program_is_selected_and_run_in_three_presses_and_its_passes_are_counted() {
    let mut rig = Rig::new();
    rig.store("a.nc", ROUGHING);
    rig.call(Request::Mode { mode: Mode::Jog });
    rig.press(&["Choose a program", "Select a.nc", "Cycle start"]);
    rig.until(|status| status.program.pass == 2 && status.feed_per_turn == Some(0.3));
    for text in ["2 of ", "0.300", "Feed mm/rev", "G01 G80"] {
        rig.sees(text);
    }
}

#[test]
fn a_run_is_restarted_after_an_alarm_in_two_presses() {
    let mut rig = selected("G98 G00 X100 Z50\nG01 Z40 F3000\nG01 Z30 F600\nM30\n");
    rig.press(&["Cycle start"]);
    rig.until(|status| status.program.line == 3);
    rig.call(Request::Inject { action: "fault=Z".into() });
    rig.until(|status| status.state == RunState::Alarm && !status.busy);
    rig.press(&["Diagnosis", "Bus tab"]);
    rig.wait(|rig| rig.shows("a drive has tripped: Z"));
    rig.call(Request::Inject { action: "mend".into() });
    rig.call(Request::Mode { mode: Mode::Jog });
    rig.press(&["Restart at line 3"]);
    rig.wait(|rig| rig.shows("Restart a.nc at line 3"));
    rig.press(&["Cycle start"]);
    rig.until(|status| status.counters.parts == 1);
    assert_eq!(rig.machine_position(Axis::Z), 30.0);
}

#[test]
fn a_jog_feed_is_entered_in_mm_a_minute_and_a_user_key_has_its_label() {
    let mut rig = Rig::with(&[r#"equipment.user_keys=[{label="Air",output="key_1"}]"#], false);
    rig.press(&["Jog mode key", "Jog feed, mm/min"]);
    rig.write("60\n");
    rig.press(&["More", "Air"]);
    assert!(rig.status().user_keys[0].on);
    let (before, _) = (rig.machine_position(Axis::Z), rig.hold_down("Z-"));
    rig.frames(100);
    assert!((before - rig.machine_position(Axis::Z) - 2.0).abs() < 0.1);
}

#[test]
fn an_insert_code_fills_in_the_shape_and_names_the_tool() {
    let mut rig = Rig::new();
    rig.press(&["Offset", "Tools tab", "Offset 2: shape", "Insert code"]);
    rig.write("dnmg 150604\n");
    rig.press(&["Set"]);
    let tool = rig.offsets().tools.remove(1);
    assert_eq!((tool.name.as_str(), tool.values[&ToolField::Radius]), ("DNMG 150604", 0.4));
    assert_eq!(tool.shape.map(|shape| (shape.angle, shape.edge)), Some((Some(55.0), Some(15.0))));
}

#[test]
fn the_editor_explains_copies_replaces_and_draws_by_touch() {
    let mut rig = selected("G00 X40 Z0\nM30\n");
    rig.press(&["Open in the editor"]);
    rig.strike(Modifiers::COMMAND, Key::Home);
    rig.wait(|rig| rig.shows("G00 ") && rig.shows("Rapid"));
    rig.press(&["Copy", "Paste", "Paste", "Tools", "Replace"]);
    rig.write("g00 x40 z0\n");
    rig.write("G98 G01 Z-40 F100\n");
    rig.press(&["Save"]);
    assert_eq!(rig.clipboard, "G00 X40 Z0\n");
    assert_eq!(rig.stored("a.nc"), "G98 G01 Z-40 F100\nG00 X40 Z0\nM30\n");
    rig.press(&["Path"]);
    rig.frames(40);
    rig.sees("Path of the text");
}

#[test]
fn a_new_program_has_no_mistake_yet() {
    let mut rig = Rig::new();
    rig.press(&["Program", "New"]);
    rig.write("O1\n");
    rig.frames(40);
    rig.sees("Type the first block");
}

#[test]
fn parameters_are_found_by_a_machinists_words() {
    let mut rig = Rig::new();
    rig.press(&["Parameter"]);
    for (words, found) in [("soft limit x", "X axis: Soft limit, minus"), ("mpg direction", "Handwheel counts a click")]
    {
        rig.press(&["Search the parameters"]);
        rig.write(&format!("{words}\n"));
        rig.sees(found);
        assert!(!rig.shows("Z axis: Soft") && !rig.shows("mm or") && !rig.shows("`"));
    }
}

#[test]
fn a_proof_is_played_and_goes_out_of_date() {
    let mut rig = selected(&format!("(FROM 40 MM BAR, 60 MM OUT OF THE CHUCK)\n{ROUGHING}"));
    rig.wait(|rig| rig.shows("Passed"));
    rig.press(&["Passed", "Play"]);
    rig.wait(|rig| rig.shows("line 5   0:02 / "));
    rig.call(Request::SetOrigin { origin: 1, axis: Axis::Z, value: 1.0, measure: false });
    rig.wait(|rig| rig.shows("Out of date"));
}
