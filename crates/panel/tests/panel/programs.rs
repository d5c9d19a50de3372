//! The Program page.

use egui::{Key, Modifiers};

use crate::rig::*;

fn editing(text: &str) -> Rig {
    let mut rig = Rig::new();
    rig.store("a.nc", text);
    rig.press(&["Program", "Choose a.nc", "Select to run", "Open"]);
    rig
}

#[test]
fn a_program_is_written_corrected_and_run() {
    let mut rig = Rig::new();
    rig.home();
    rig.press(&["Program", "New"]);
    rig.write("O0007\n");
    rig.frames(5);
    rig.write("G00 X150\nG777");
    rig.frames(30);
    rig.sees("Line 2: ");
    (0..3).for_each(|_| rig.strike(Modifiers::NONE, Key::Backspace));
    rig.press(&["Keypad"]);
    rig.tap("0 Z40");
    rig.press(&["Key Enter"]);
    rig.tap("M30");
    rig.frames(30);
    rig.sees("No mistakes found");
    rig.press(&["Directory tab", "Select to run", "Auto mode key", "Cycle start"]);
    rig.sees("unsaved edits");
    rig.press(&["Editor tab", "Save", "Cycle start"]);
    assert_eq!(rig.stored("O0007.nc"), "G00 X150\nG0 Z40\nM30");
    rig.until(|status| status.counters.parts == 1);
    assert_eq!((rig.machine_position(Axis::X), rig.machine_position(Axis::Z)), (150.0, 40.0));
}

#[test]
fn mdi_waits_for_cycle_start_runs_once_and_is_remembered() {
    let mut rig = Rig::new();
    rig.home();
    rig.press(&["Quick MDI"]);
    rig.write("G00 W-5\n");
    rig.frames(20);
    assert_eq!(rig.machine_position(Axis::Z), 100.0);
    for _ in 0..2 {
        rig.press(&["Cycle start"]);
        rig.until(|status| !status.busy);
        assert_eq!(rig.machine_position(Axis::Z), 95.0);
    }
    rig.press(&["Program", "MDI tab", "Use G00 W-5", "Cycle start"]);
    rig.until(|status| !status.busy);
    assert_eq!(rig.machine_position(Axis::Z), 90.0);
}

#[test]
fn unsaved_edits_survive_another_program_a_closed_window_and_a_crash() {
    let mut rig = editing("M30\n");
    rig.store("b.nc", "M02\n");
    rig.write("(KEEP)\n");
    rig.press(&["Directory tab", "Choose b.nc", "Open"]);
    rig.sees("a.nc has unsaved edits");
    rig.press(&["Cancel"]);
    rig.screen.input_mut().viewports.entry(egui::ViewportId::ROOT).or_default().events.push(egui::ViewportEvent::Close);
    rig.frames(3);
    rig.sees("a.nc has unsaved edits");

    let draft = rig.folder.path().join("panel/unsaved.json");
    rig.wait(|_| std::fs::read_to_string(&draft).is_ok_and(|text| text.contains("(KEEP)\\n")));
    rig.restart_panel();
    rig.sees("a.nc (not saved)");
    rig.sees("were recovered");
    rig.press(&["Save"]);
    assert_eq!(rig.stored("a.nc"), "(KEEP)\nM30\n");
    assert!(!draft.exists());
}

#[test]
fn a_change_from_elsewhere_is_followed_and_never_overwritten_unasked() {
    let mut rig = editing("M30\n");
    rig.store("a.nc", "M02\n");
    rig.frames(5);
    rig.write("N1 ");
    rig.store("a.nc", "M99\n");
    rig.press(&["Save"]);
    assert_eq!(rig.stored("a.nc"), "M99\n");
    rig.press(&["Overwrite it"]);
    assert_eq!(rig.stored("a.nc"), "N1 M02\n");
}

#[test]
fn search_renumbering_and_undo() {
    let mut rig = editing("N1 G00 X50\nN2 GOTO 3\nN3 M30\n");
    rig.strike(Modifiers::COMMAND, Key::F);
    rig.write("x50\n");
    rig.write("X60");
    rig.press(&["Tools", "Renumber the numbered blocks", "Save"]);
    assert_eq!(rig.stored("a.nc"), "N10 G00 X60\nN20 GOTO 30\nN30 M30\n");
    rig.press(&["Undo", "Save"]);
    assert_eq!(rig.stored("a.nc"), "N1 G00 X60\nN2 GOTO 3\nN3 M30\n");
}

#[test]
fn a_long_program_draws_no_more_than_a_short_one() {
    let shapes = |lines: usize| {
        let mut rig = editing(&"(A LINE)\n".repeat(lines));
        rig.strike(Modifiers::COMMAND, Key::End);
        rig.sees(&format!("Line {0} of {0}", lines + 1));
        rig.screen.output().shapes.len()
    };
    assert!(shapes(200_000).abs_diff(shapes(100)) < 10);
}

#[test]
fn programs_are_copied_renamed_exported_deleted_and_imported() {
    let mut rig = editing("(PART)\nM30\n");
    let stick = rig.folder.path().join("stick");
    std::fs::create_dir(&stick).unwrap();
    rig.press(&["Directory tab", "Copy"]);
    rig.write("b\n");
    rig.press(&["Choose b.nc", "Rename"]);
    rig.write("c\n");
    rig.press(&["Export", "Folder"]);
    rig.write(&format!("{}\n", stick.display()));
    rig.press(&["Write here"]);
    rig.wait(|rig| rig.shows("Written"));
    assert_eq!(std::fs::read_to_string(stick.join("c.nc")).unwrap(), "(PART)\nM30\n");
    rig.press(&["Delete", "Delete it"]);
    assert!(!rig.shows("Choose c.nc") && !rig.shows("Choose b.nc"));
    rig.press(&["Import"]);
    rig.wait(|rig| rig.shows("Open c.nc"));
    rig.press(&["Open c.nc"]);
    rig.wait(|rig| rig.shows("Choose c.nc"));
    assert_eq!(rig.stored("c.nc"), "(PART)\nM30\n");
}

#[test]
fn an_import_offers_the_dialect_that_the_program_needs() {
    let mut rig = editing("M30\n");
    let stick = rig.folder.path().join("stick");
    std::fs::create_dir(&stick).unwrap();
    std::fs::write(stick.join("pin.ngc"), "G7 G21\nT9 M6 G43\nG0 X30 Z2\nM2\n").unwrap();
    rig.press(&["Directory tab", "Import", "Folder"]);
    rig.write(&format!("{}\n", stick.display()));
    rig.wait(|rig| rig.shows("Open pin.ngc"));
    rig.press(&["Open pin.ngc"]);
    rig.wait(|rig| rig.shows("Before you run pin.ngc"));
    rig.sees("no such station");
    rig.press(&["Read it as linuxcnc"]);
    rig.wait(|rig| rig.shows("[linuxcnc]"));
}

#[test]
fn one_line_of_mdi_says_how_many_more_will_run() {
    let mut rig = Rig::new();
    rig.press(&["Program", "MDI tab"]);
    rig.write("G00 W-5\n\nW-5\nU-2");
    rig.press(&["Position"]);
    rig.sees("(+2) G00 W-5");
}
