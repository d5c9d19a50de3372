//! Prove-out, restart, and the commissioning tabs.

use crate::rig::*;

fn selected(text: &str) -> Rig {
    let mut rig = Rig::new();
    rig.store("a.nc", text);
    rig.call(Request::Select { name: "a.nc".into() });
    rig.frames(2);
    rig
}

#[test]
fn prove_out_finds_a_rapid_through_the_bar_and_measures_the_work() {
    let mut rig = selected("T0101\nG98 M03 S1000\nG00 X36 Z2\nG01 Z-20 F3000\nG00 Z-30\nG00 X60\nM30\n");
    rig.press(&["Graphics", "Prove-out tab", "Prove out"]);
    rig.write("40x60\n");
    rig.press(&["Tool path"]);
    rig.sees("Ø 36.000");
    let finding = rig.texts().into_iter().find(|text| text.starts_with("Line 5: ")).unwrap();
    rig.press(&[&finding]);
    rig.sees("Line 5 of 8");
}

#[test]
fn a_restart_is_shown_first_and_then_skips_what_lies_before_it() {
    let mut rig = selected("G98 G00 X100 Z50\nG04 P90000\nG01 Z40 F3000\nG01 Z30\nM30\n");
    rig.press(&["More", "At a line"]);
    rig.write("4\n\n");
    rig.sees("Restart a.nc at line 4");
    assert_eq!(rig.machine_position(Axis::Z), 100.0);
    rig.press(&["Cycle start"]);
    rig.until(|status| status.state == RunState::Ready);
    assert_eq!(rig.machine_position(Axis::Z), 30.0);
    assert!(rig.status().counters.cycle_seconds < 60.0);
}

#[test]
fn counters_objects_and_the_scope_come_from_the_bus() {
    let mut rig = Rig::new();
    rig.press(&["Diagnosis", "Bus tab"]);
    rig.wait(|rig| rig.shows("0 / 0"));
    rig.press(&["Scope tab", "Length"]);
    rig.write("0.1\n");
    rig.press(&["Capture"]);
    rig.wait(|rig| rig.shows("0.0000 .. 0.0000"));
    rig.press(&["Parameter", "Drives tab", "Read"]);
    rig.write("0x1018:02\n");
    rig.wait(|rig| rig.shows("Write 0x1018:02"));
}

#[test]
fn a_test_move_needs_a_key_of_its_own() {
    let mut rig = Rig::new();
    rig.press(&["MDI mode key", "Diagnosis", "Tuning tab", "Z: test move"]);
    rig.write("-2\n");
    rig.frames(20);
    assert_eq!(rig.machine_position(Axis::Z), 100.0);
    rig.press(&["Move now"]);
    rig.until(|status| !status.busy);
    assert_eq!(rig.machine_position(Axis::Z), 98.0);
}

#[test]
fn a_tool_gets_its_shape_once_that_is_possible() {
    let mut rig = Rig::new();
    rig.press(&["Offset", "Shape tab", "Offset 3: shape", "Grooving"]);
    rig.sees("needs `width`");
    rig.press(&["Width"]);
    rig.write("3\n");
    rig.press(&["Set"]);
    rig.sees("Grooving, width 3");
    let Reply::Offsets(offsets) = rig.call(Request::Offsets) else { unreachable!() };
    assert_eq!(offsets.tools[2].shape.unwrap().width, Some(3.0));
}
