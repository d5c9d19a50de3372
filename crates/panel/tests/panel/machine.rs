//! The machine panel.

use egui::{Key, Modifiers};
use panel::connection::Event;

use crate::rig::*;

/// Whether an axis moves in the next half second, after time to brake.
fn moves(rig: &mut Rig, axis: Axis) -> bool {
    rig.frames(6);
    let before = rig.machine_position(axis);
    rig.frames(25);
    rig.machine_position(axis) != before
}

#[test]
fn a_newcomer_cuts_a_part_with_one_touch() {
    let mut rig = Rig::with(&[], true);
    rig.sees("SIMULATION");
    rig.press(&["Cut hexagon.nc"]);
    rig.until(|status| status.state == RunState::Running && status.feed > 0.0 && status.tool == 7);
    rig.sees("Running hexagon.nc");
    rig.sees("RUNNING");
}

#[test]
fn homing_brings_the_axes_back_to_the_reference_point() {
    let mut rig = Rig::new();
    rig.home();
    rig.press(&["Step mode key", "Step size 1", "X-", "X-"]);
    rig.until(|status| !status.busy);
    assert!(rig.machine_position(Axis::X) < 199.5);
    rig.home();
    assert_eq!(rig.machine_position(Axis::X), 200.0);
    rig.sees("200.000");
}

#[test]
fn a_jog_lasts_only_while_its_key_is_held_and_the_window_has_the_focus() {
    let mut rig = Rig::new();
    rig.press(&["Jog mode key"]);
    let (start, key) = (rig.machine_position(Axis::Z), rig.hold_down("Z-"));
    assert!(moves(&mut rig, Axis::Z) && rig.machine_position(Axis::Z) < start);
    rig.pointer(key, false);
    assert!(!moves(&mut rig, Axis::Z));

    rig.hold_down("Z-");
    assert!(moves(&mut rig, Axis::Z));
    rig.screen.input_mut().focused = false;
    assert!(!moves(&mut rig, Axis::Z));
    rig.screen.input_mut().focused = true;
    assert!(!moves(&mut rig, Axis::Z), "it needs a fresh press");
    rig.pointer(key, false);

    rig.hold_down("Z-");
    rig.screen.hover_at(key + egui::vec2(0.0, 40.0));
    assert!(!moves(&mut rig, Axis::Z), "the finger slid off");
}

#[test]
fn the_keyboard_alone_jogs_and_turns_the_handwheel() {
    let mut rig = Rig::new();
    rig.strike(Modifiers::CTRL, Key::Num4);
    rig.screen.event(egui::Event::ModifiersChanged(Modifiers::ALT));
    rig.screen.event(egui::Event::Key {
        key: Key::ArrowLeft,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: Modifiers::ALT,
    });
    assert!(moves(&mut rig, Axis::Z));
    rig.screen.key_up(Key::ArrowLeft);
    assert!(!moves(&mut rig, Axis::Z));

    let before = rig.machine_position(Axis::X);
    rig.strike(Modifiers::CTRL, Key::Num6);
    rig.strike(Modifiers::ALT, Key::ArrowUp);
    (0..3).for_each(|_| rig.strike(Modifiers::ALT, Key::PageDown));
    rig.frames(20);
    assert!((rig.machine_position(Axis::X) - before + 0.03).abs() < 1e-4);
}

#[test]
fn hold_acts_as_the_finger_lands_even_with_a_dialog_open_and_start_resumes() {
    let mut rig = Rig::new();
    rig.home();
    rig.store("long.nc", "G98 G01 W-30 F600\nM30\n");
    rig.press(&["Program", "Choose long.nc", "Select to run", "Auto mode key", "Cycle start", "New"]);
    assert!(moves(&mut rig, Axis::Z));
    let key = rig.hold_down("Feed hold");
    assert!(!moves(&mut rig, Axis::Z));
    rig.sees("HOLD");
    rig.pointer(key, false);
    rig.press(&["Cancel", "Cycle start"]);
    rig.until(|status| status.state == RunState::Ready);
    assert_eq!(rig.machine_position(Axis::Z), 70.0);
}

#[test]
fn a_second_blow_on_the_emergency_stop_does_not_release_it() {
    let mut rig = Rig::new();
    rig.press(&["E-STOP", "Release E-stop"]);
    rig.strike(Modifiers::NONE, Key::F12);
    assert!(rig.status().emergency_stop && rig.status().state == RunState::Alarm);
    rig.press(&["Release it", "Reset"]);
    rig.until(|status| status.state == RunState::Ready && !status.emergency_stop);
}

#[test]
fn spindle_devices_overrides_and_switches_reach_the_machine() {
    let mut rig = Rig::new();
    rig.press(&["Jog mode key", "Spindle speed"]);
    rig.tap("500");
    rig.press(&["Set", "Spindle fwd", "Spindle -", "Coolant", "Single block", "Rapid -", "Rapid -"]);
    rig.until(|status| status.spindles[0].rpm == 450.0);
    let status = rig.status();
    assert!(status.devices[&Device::Coolant] && status.switches.contains(&Switch::SingleBlock));
    assert_eq!(status.overrides[&Override::Rapid], 50.0);
    rig.press(&["Spindle stop", "Turret", "Next tool"]);
    rig.until(|now| now.tool == status.tool + 1 && now.spindles[0].rpm == 0.0);
    rig.press(&["Chuck"]);
    assert!(rig.status().devices[&Device::Chuck], "it asks first");
    rig.press(&["Release the work"]);
    rig.until(|status| !status.devices[&Device::Chuck]);
}

#[test]
fn a_refused_key_says_why() {
    let mut rig = Rig::new();
    rig.press(&["Cycle start"]);
    rig.sees("No program is selected");
    rig.press(&["X+"]);
    rig.sees("need Jog, Step, Wheel or Home mode");
}

#[test]
fn a_silent_controller_is_sent_stops_and_nothing_else() {
    let mut rig = crate::proving::selected("G98 G01 W-30 F600\nM30\n");
    rig.press(&["Chuck"]);
    rig.post.take().unwrap().send(Event::Lost("no answer".into())).unwrap();
    rig.frames(2);
    rig.press(&["Release the work"]);
    rig.strike(Modifiers::SHIFT, Key::F9);
    rig.sees("that was not sent");
    rig.strike(Modifiers::CTRL, Key::Num4);
    let status = rig.status();
    assert_eq!((status.state, status.mode, status.devices[&Device::Chuck]), (RunState::Ready, Mode::Auto, true));
    rig.press(&["E-STOP"]);
    assert!(rig.status().emergency_stop);
}

#[test]
fn a_paused_program_gets_its_own_speed_back_and_not_that_of_the_s_key() {
    let mut rig = crate::proving::selected("M03 S300\nG98 G01 W-30 F60\nM30\n");
    rig.press(&["Spindle speed"]);
    rig.write("2000\n");
    rig.press(&["Cycle start"]);
    rig.until(|status| status.feed > 0.0);
    rig.press(&["Feed hold", "Spindle stop"]);
    rig.until(|status| status.spindles[0].rpm == 0.0);
    rig.press(&["Spindle fwd"]);
    rig.frames(100);
    assert_eq!(rig.status().spindles[0].rpm, 300.0);
}
