//! Every fault stops the machine with a numbered alarm, nothing restarts by itself, and reset recovers.

use model::geometry::Axis::{X, Z};
use protocol::{Reply, Request, RunState};
use sim::Injection;
use sim::equipment::Failure;

use rigs::{Shop, near};

const CUT: &str = "M03 S1000\nG00 X60 Z0\nG01 X100 Z-100 F3000\nM30\n";

fn cutting() -> Shop {
    let mut shop = Shop::new();
    shop.start(CUT);
    shop.until(|status| status.axes[1].absolute < -10.0);
    shop
}

#[test]
fn each_fault_stops_the_cut_and_reset_recovers_once_the_cause_is_gone() {
    for (fault, named) in [
        ("estop", "mergency"),
        ("fault=X", "X"),
        ("fault=S", "spindle"),
        ("jam=Z", "Z"),
        ("unplug=Z", "Z"),
        ("drop=300", "EtherCAT"),
    ] {
        let mut shop = cutting();
        shop.ask(&format!("inject {fault}"));
        let alarm = shop.wait(0.2).alarms.remove(0);
        assert!(
            alarm.message.contains(named) && alarm.line == Some(3) && !alarm.remedy.is_empty(),
            "{fault}: {alarm:?}"
        );
        shop.wait(8.0);
        shop.ask("inject mend");
        let stood = (shop.slide(X), shop.slide(Z));
        shop.wait(1.0);
        shop.is(RunState::Alarm);
        shop.press("reset");
        shop.wait(0.5);
        shop.is(RunState::Ready);
        near(shop.slide(X), stood.0, 0.005);
        near(shop.slide(Z), stood.1, 0.005);
        near(shop.rpm(), 0.0, 1.0);
        shop.press("start");
        shop.shows(100.0, -100.0);
    }
}

#[test]
fn reset_does_not_clear_an_alarm_whose_cause_remains() {
    for fault in ["inject estop", "inject fault=X", "inject unplug=Z", "emergency-stop on"] {
        let mut shop = cutting();
        shop.press(fault);
        shop.wait(2.0);
        let status = shop.press("reset");
        assert!(status.state == RunState::Alarm && !status.alarms.is_empty(), "{fault}: {status:?}");
        shop.refuses("start", "alarm");
        assert_eq!(shop.press("inject mend; emergency-stop off; reset").state, RunState::Ready, "{fault}");
    }
}

#[test]
fn an_open_door_holds_the_program_until_it_is_shut_and_started_again() {
    let mut shop = cutting();
    shop.inject(Injection::Equipment(Failure::DoorOpen(true)));
    shop.wait(1.0);
    shop.is(RunState::Held);
    shop.refuses("start", "door");
    shop.inject(Injection::Equipment(Failure::DoorOpen(false)));
    shop.wait(1.0);
    near(shop.rpm(), 0.0, 1.0);
    shop.press("start");
    shop.shows(100.0, -100.0);
}

#[test]
fn a_bus_that_does_not_start_leaves_the_controller_there_to_mend_it() {
    let mut shop = Shop::new();
    shop.press("set-parameter devices.3.revision 77");
    let status = shop.press("apply-parameters");
    assert!(status.state == RunState::Alarm && status.alarms[0].message.contains('X'), "{status:?}");
    assert!(matches!(shop.ask("diagnosis"), Reply::Diagnosis(_)));
    shop.refuses("start", "alarm");
    shop.press("set-parameter devices.3.revision ; apply-parameters");
    shop.is(RunState::Ready);
}

#[test]
fn a_tap_left_in_its_hole_blocks_the_start_until_it_is_retracted() {
    let mut shop = Shop::new();
    shop.start("G00 X0 Z5\nM29 S600\nG84 Z-20 F1\nG80\nM30\n");
    shop.until(|status| status.axes[1].absolute < -10.0);
    assert!(shop.press("reset").tap_in_hole);
    shop.refuses("start", "tap");
    assert!(!shop.press("retract-tap").tap_in_hole);
    shop.shows(0.0, 5.0);
}

#[test]
fn a_forced_output_shows_in_the_diagnosis_and_ends_with_the_builders_login() {
    let forced = |shop: &mut Shop| {
        let Reply::Diagnosis(diagnosis) = shop.ask("diagnosis") else { panic!("no diagnosis") };
        diagnosis
            .outputs
            .into_iter()
            .filter(|point| point.forced && point.on)
            .map(|point| point.name)
            .collect::<Vec<_>>()
    };
    let mut shop = Shop::new();
    shop.refuses("force emergency_stop off", "");
    shop.press("force out_2 on");
    assert_eq!(forced(&mut shop), ["out_2"]);
    shop.press("login operator");
    assert_eq!(forced(&mut shop), [""; 0]);
}

#[test]
fn a_program_for_another_control_is_named_as_such_by_the_editor_and_the_alarm() {
    let (mut shop, text) = (Shop::new(), "G00 X190 Z95\nG93 X188 Z90 F3000\nG55 Z-5\nG26 Z\nM30\n");
    let check = Request::CheckProgram { name: "new.nc".into(), text: text.into() };
    let Ok(Reply::Alarms(rows)) = shop.controller.call(check) else { panic!("no alarms") };
    let advice = "reads cleanly in the dialect `yh990`";
    assert!(rows[0].message.contains(advice), "{rows:?}");
    shop.start(text);
    let status = shop.until(|status| !status.alarms.is_empty());
    assert!(status.alarms[0].line == Some(2) && status.alarms[0].message.contains(advice));
    shop.is(RunState::Alarm);
}

#[test]
fn the_chuck_waits_as_long_as_the_builder_says_that_a_lost_spindle_coasts() {
    let mut shop = Shop::with(&["spindles.main.coasting_time=40"]);
    shop.mdi("M03 S400");
    shop.wait(0.5);
    shop.ask("inject unplug=S");
    let speed = |shop: &mut Shop, seconds| shop.wait(seconds).spindles[0].rpm;
    rigs::near(speed(&mut shop, 2.0), 200.0, 10.0);
    shop.try_to("device chuck off").unwrap_err();
    rigs::near(speed(&mut shop, 2.1), 0.0, 0.1);
}

#[test]
fn no_search_begins_for_a_home_switch_that_is_not_wired() {
    let mut shop = Shop::with(&["axes.Y.homing.method=switch"]);
    shop.press("mode home");
    shop.refuses("home Y", "names no input");
}

#[test]
fn a_damaged_machine_file_can_be_set_aside() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("machine.toml"), "version = 1\n[axes.X").unwrap();
    let mut shop = Shop::open(folder, &[]);
    shop.is(protocol::RunState::Alarm);
    shop.press("set-aside machine.toml; reset");
    shop.is(protocol::RunState::Ready);
    assert!(shop.folder.path().join("kept/machine.toml.1").exists());
    shop.refuses("set-aside machine.toml", "not a damaged file");
}
