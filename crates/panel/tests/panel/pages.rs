//! The other pages.

use egui::{Key, Modifiers};
use panel::connection::Event;

use crate::rig::*;

#[test]
fn a_parameter_is_found_by_its_number_and_changed() {
    let mut rig = Rig::new();
    rig.press(&["Parameter", "Search the parameters"]);
    rig.write("n170\n");
    rig.press(&["Change Operation: Largest wear entry"]);
    rig.write("500\n");
    assert_eq!(rig.parameter("operation.wear_entry_limit").value, 1.0);
    rig.press(&["Change Operation: Largest wear entry"]);
    rig.write("2\n");
    assert_eq!(rig.controller.borrow().machine().operation.wear_entry_limit, 2.0);
    assert!(!rig.shows("Restart now"));

    rig.press(&["Pitch error tab", "Add a point", "Add a point", "Correction at X10"]);
    rig.write("0.004\n");
    assert!(rig.parameter("axes.X.pitch.corrections").pending);
    rig.press(&["Restart now", "Restart"]);
    rig.until(|status| status.state == RunState::Ready && !status.restart_needed);
    assert_eq!(rig.controller.borrow().machine().axes[&Axis::X].pitch.corrections, [0.0, 0.004]);
}

#[test]
fn a_password_guards_the_parameters() {
    let mut rig = Rig::new();
    rig.press(&["Parameter", "Access tab", "New password of the Builder"]);
    rig.write("lathe\nlathe\n");
    rig.press(&["Log in as Operator", "Pitch error tab", "Add a point"]);
    rig.sees("access level");
    rig.press(&["Access tab", "Log in as Builder"]);
    rig.write("lathe\n");
    assert_eq!(rig.status().level, Level::Builder);
}

#[test]
fn a_backup_goes_to_a_folder_and_comes_back() {
    let mut rig = Rig::new();
    rig.store("a.nc", "M30\n");
    rig.press(&["Parameter", "Backup tab", "Back up to a file", "Folder"]);
    rig.write(&format!("{}\n", rig.folder.path().display()));
    rig.press(&["Write here"]);
    rig.wait(|rig| rig.shows("Written"));
    rig.store("a.nc", "M02\n");
    rig.press(&["Restore from a file"]);
    rig.wait(|rig| rig.shows("Open headstock-"));
    let file = rig.texts().into_iter().find(|text| text.starts_with("Open headstock-")).unwrap();
    rig.press(&[&file]);
    rig.wait(|rig| rig.shows("Restore it"));
    rig.press(&["Restore it"]);
    assert_eq!(rig.stored("a.nc"), "M30\n");
}

#[test]
fn a_drive_fault_is_raised_shown_and_cleared() {
    let mut rig = Rig::new();
    rig.press(&["Diagnosis", "Faults tab", "Trip X"]);
    rig.until(|status| status.state == RunState::Alarm);
    let alarm = rig.status().alarms.remove(0);
    rig.press(&["Show the alarm"]);
    rig.sees(&alarm.message);
    rig.sees(&alarm.remedy);
    rig.press(&["Diagnosis", "Drives tab"]);
    rig.sees("0x2310");
    rig.press(&["Faults tab", "Mend everything", "Reset"]);
    rig.until(|status| status.state == RunState::Ready);
    rig.press(&["Alarm"]);
    rig.sees("No alarms");
    rig.press(&["History tab"]);
    rig.sees(&alarm.message);
}

#[test]
fn an_alarm_and_a_move_each_lead_to_their_line() {
    let mut rig = Rig::new();
    rig.home();
    rig.store("a.nc", "G00 X0 Z0\nG98 G01 Z-40 F3000\nG777\nM30\n");
    rig.call(Request::Select { name: "a.nc".into() });
    rig.press(&["Graphics"]);
    let on_the_axis = rig.rect_of("Tool path").center_bottom() - egui::vec2(0.0, 42.0);
    [true, false].into_iter().for_each(|down| rig.pointer(on_the_axis, down));
    rig.press(&["Go to line 2 of a.nc"]);
    rig.sees("Line 2 of 5");
    rig.press(&["Auto mode key", "Cycle start", "Start all the same"]);
    rig.until(|status| status.state == RunState::Alarm);
    rig.press(&["Alarm", "Go to the line"]);
    rig.sees("Line 3 of 5");
}

#[test]
fn forcing_asks_first_and_is_announced_on_every_page() {
    let mut rig = Rig::new();
    rig.press(&["Jog mode key", "Diagnosis", "I/O tab", "Force Coolant pump"]);
    assert!(!rig.status().forced);
    rig.press(&["Force on", "Position"]);
    rig.sees("I/O FORCED");
    rig.press(&["Diagnosis", "Free all"]);
    assert!(!rig.status().forced);
}

#[test]
fn without_a_controller_no_value_is_shown() {
    let mut rig = Rig::new();
    rig.home();
    rig.sees("200.000");
    let post = rig.post.take().unwrap();
    post.send(Event::Lost("gone".into())).unwrap();
    rig.frames(2);
    rig.sees("OFFLINE");
    assert!(!rig.shows("200.000") && !rig.shows("READY") && !rig.shows("100%"));
    rig.post = Some(post);
    rig.frames(2);
    rig.sees("200.000");
}

/// The harness fails on a letter that the built-in fonts lack, and on a key without a name.
#[test]
fn every_tab_opens_by_keyboard_and_then_asks_for_no_more_frames() {
    let mut rig = Rig::new();
    rig.store("a.nc", include_str!("../../../../examples/shaft.nc"));
    rig.call(Request::Select { name: "a.nc".into() });
    for page in [Key::F2, Key::F3, Key::F4, Key::F5, Key::F6, Key::F7, Key::F8, Key::F1] {
        let mut seen = Vec::new();
        for _ in 0..10 {
            rig.strike(Modifiers::NONE, page);
            let wakes = rig.screen.output().viewport_output[&egui::ViewportId::ROOT].repaint_delay;
            assert!(page == Key::F5 || wakes.as_secs() > 3600, "{page:?} wakes after {wakes:?}");
            seen.push(rig.texts());
        }
        assert!(
            matches!(page, Key::F1 | Key::F8) || seen.iter().any(|texts| *texts != seen[0]),
            "{page:?} does not turn its tabs"
        );
    }
}

#[test]
fn the_diagnosis_tabs_without_live_values_ask_for_no_more_frames() {
    let mut rig = Rig::new();
    for tab in ["Scope tab", "Tuning tab", "Versions tab", "Faults tab"] {
        rig.press(&["Position", "Diagnosis", tab]);
        let wakes = rig.screen.output().viewport_output[&egui::ViewportId::ROOT].repaint_delay;
        assert!(wakes.as_secs() > 3600, "{tab} wakes after {wakes:?}");
    }
    rig.sees("Trip X");
}

#[test]
fn a_surface_speed_is_shown_with_its_unit() {
    let mut rig = crate::proving::selected("G50 S1000\nG96 S122\nM00\nM30\n");
    rig.press(&["Cycle start"]);
    rig.until(|status| status.state == RunState::Stopped);
    rig.sees("S122 m/min");
    rig.press(&["Setup", "inch", "Position"]);
    rig.sees("S400 ft/min");
}

#[test]
fn chinese_without_a_font_says_what_to_install() {
    let mut rig = Rig::new();
    rig.press(&["Setup", "Chinese"]);
    rig.sees("fonts-noto-cjk");
}
