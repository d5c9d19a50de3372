//! Prove-out, restart, and the keys that watch a cut.

use crate::rig::*;

pub fn selected(text: &str) -> Rig {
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
    rig.write("40\n60\n");
    rig.press(&["Prove it out"]);
    let on_the_cut = rig.place_of("Tool path") + egui::vec2(60.0, 0.0);
    [true, false].into_iter().for_each(|down| rig.pointer(on_the_cut, down));
    rig.frames(5);
    rig.sees("Ø 36.000");
    let finding = rig.texts().into_iter().find(|text| text.starts_with("Line 5: ")).unwrap();
    rig.press(&[&finding]);
    rig.sees("Line 5 of 8");
}

#[test]
fn a_restart_is_shown_first_and_then_skips_what_lies_before_it() {
    let mut rig = selected("G98 G00 X100 Z50\nG04 P90000\nG01 Z40 F3000\nG01 Z30\nM30\n");
    rig.press(&["Start at...", "At a line"]);
    rig.write("4\n\n");
    rig.frames(5);
    rig.sees("Restart a.nc at line 4");
    assert_eq!(rig.machine_position(Axis::Z), 100.0);
    rig.press(&["Cycle start"]);
    rig.until(|status| status.state == RunState::Ready);
    assert_eq!(rig.machine_position(Axis::Z), 30.0);
    assert!(rig.status().counters.cycle_seconds < 60.0);
}

#[test]
fn loads_are_learned_a_thread_is_picked_up_and_the_speed_varied() {
    let mut rig = selected("M03 S1000\nG04 X3\nG98 G01 W-5 F3000\nM30\n");
    rig.press(&["More", "Learn next part", "Pick up thread"]);
    assert_eq!((rig.status().load_watch, rig.status().thread_learned), (LoadWatchState::Learning, true));
    rig.press(&["Vary speed"]);
    rig.write("20\n1\n");
    rig.press(&["Cycle start"]);
    rig.until(|status| status.spindles[0].rpm > 1150.0);
    rig.until(|status| status.load_watch == LoadWatchState::Watching);
}

#[test]
fn a_finding_in_a_subprogram_names_it_and_opens_it() {
    let mut rig = selected("T0101\nG98 M03 S1000\nG00 X36 Z2\nM98 P100\nM30\n");
    rig.store("O0100.nc", "O0100\nG00 Z-30\nG00 X60\nM99\n");
    rig.press(&["Graphics", "Prove-out tab", "Prove out"]);
    rig.write("40\n60\n");
    rig.press(&["Prove it out"]);
    rig.wait(|rig| rig.shows("O0100.nc, line 2: "));
    let finding = rig.texts().into_iter().find(|text| text.starts_with("O0100.nc, line 2: ")).unwrap();
    rig.press(&[&finding]);
    rig.sees("Line 2 of 5");
}
