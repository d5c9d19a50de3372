//! Lost frames, lost devices and tripped drives, and the way back from each.

use model::signals::{Power, Target};
use sim::Injection;

use crate::rig::{Pc, Rig, S, X, Z, assert_near, assert_says};

fn assert_works_again(rig: &mut Rig) {
    rig.recover();
    rig.power_on();
    let (from, before) = (rig.truth(Z).position, rig.counters("Z"));
    rig.travel(Z, -5.0, 200, |_, _| {});
    assert_near(rig.truth(Z).position, from - 5.0, 1e-3);
    assert_near(rig.feedback(Z).position, from - 5.0, 1e-3);
    let after = rig.counters("Z");
    assert_eq!((after.missed, after.doubled), (before.missed, before.doubled));
    assert_near(after.phase_ns as f64, 300_000.0, 25_000.0);
    rig.assert_no_alarm();
}

#[test]
fn each_lost_frame_costs_one_exchange() {
    let mut rig = Rig::powered(&[]);
    let mut stale = 0;
    rig.travel(Z, -50.0, 1000, |rig, cycle| {
        stale += u64::from(!rig.sensed.fresh);
        if cycle % 100 == 50 {
            rig.inject(Injection::DropFrames(3));
        }
    });
    assert_eq!((stale, rig.bus.health().missed), (30, 30));
    assert_near(rig.truth(Z).position, 50.0, 1e-4);
    rig.assert_no_alarm();
}

#[test]
fn a_late_reply_is_not_taken_for_the_next_one() {
    let mut rig = Rig::powered(&[]);
    rig.spin(S, 10.0);
    rig.pc().late_every = Some(4);
    for _ in 0..1000 {
        rig.run(1);
        assert_near(rig.feedback(S).velocity, 10.0, 0.01);
    }
    assert_eq!(rig.bus.health().missed, 250);
    rig.assert_no_alarm();
}

#[test]
fn one_lost_frame_too_many_is_an_alarm_and_no_drive_leaps_when_frames_return() {
    for lost in [4, 30, 500] {
        let mut rig = Rig::powered(&[]);
        let mut struck_at = 0.0;
        rig.travel(Z, -50.0, 1500, |rig, cycle| match cycle {
            700 => {
                struck_at = rig.truth(Z).position;
                rig.inject(Injection::DropFrames(lost));
            }
            703 => rig.assert_no_alarm(),
            704 => assert!(rig.bus.health().silent && !rig.feedback(Z).enabled),
            _ => {}
        });
        assert_says(&rig.alarm(), &["242", "EtherCAT", "4 cycles in a row"]);
        assert!(!rig.truth(Z).powered && struck_at - rig.truth(Z).position < 15.0);
        assert_works_again(&mut rig);
    }
}

#[test]
fn a_reset_while_the_bus_is_still_silent_raises_the_alarm_again() {
    let mut rig = Rig::powered(&[]);
    rig.inject(Injection::Unplug { device: 0 });
    for _ in 0..2 {
        rig.run(3000);
        assert_says(&rig.alarm(), &["242"]);
        rig.bus.reset_faults();
    }
    rig.run(5);
    rig.alarm();
    rig.inject(Injection::Replug { device: 0 });
    rig.run(5);
    assert_works_again(&mut rig);
}

#[test]
fn an_unplugged_drive_is_named_with_those_after_it_while_the_others_are_served() {
    let mut rig = Rig::powered(&[]);
    let (device, coolant) = (rig.device("Z"), rig.machine.io.output_index("coolant").unwrap());
    rig.commanded.outputs.set(coolant, true);
    rig.travel(X, 20.0, 400, |rig, cycle| match cycle {
        200 => rig.inject(Injection::Unplug { device }),
        202 => {
            assert_says(&rig.alarm(), &["450", ": Z (device 5, Z axis), and after it Y (device 6", "live (device 7"])
        }
        _ => {}
    });
    assert_near(rig.truth(X).position, 120.0, 1e-4);
    assert!(rig.feedback(Z).lost && rig.feedback(X).enabled && rig.sensed.fresh);

    rig.bus.reset_faults();
    rig.run(20);
    assert_says(&rig.alarm(), &["450", ": Z (device 5", "live (device 7"]);
    rig.commanded.servos[X].power = Power::Off;
    rig.run(20);
    rig.commanded.servos[X].power = Power::On;
    rig.run(50);
    assert!(!rig.truth(X).powered, "switched on with a device missing");

    rig.inject(Injection::Replug { device });
    rig.bus.reset_faults();
    rig.run_until(5000, |rig| {
        assert!(rig.pc().sim.lathe().truth().outputs.get(coolant), "the terminal before the break was disturbed");
        rig.bus.health().ready
    });
    assert_works_again(&mut rig);
}

#[test]
fn any_device_comes_back_from_a_loss_of_power() {
    for (name, bits) in [("Z", "64"), ("Z", "32"), ("io", "64"), ("io", "32"), ("handwheel", "64")] {
        let mut rig = Rig::powered(&[&format!("simulator.clock_bits={bits}")]);
        rig.run(3000);
        rig.inject(Injection::Handwheel(77));
        rig.run(3);
        rig.inject(Injection::PowerCycle { device: rig.device(name) });
        rig.run(300);
        assert_says(&rig.alarms[0].to_string(), &[&format!(": {name} (device")]);
        rig.alarms.clear();
        assert_works_again(&mut rig);
        assert_eq!(rig.sensed.handwheel, 77);
    }
}

#[test]
fn a_terminal_with_no_firmware_comes_back_too() {
    let cabinet =
        sim::cabinet(&[concat!(env!("CARGO_MANIFEST_DIR"), "/tests/ethercat/plain-terminal.xml").into()]).unwrap();
    let mut rig = Rig::start(Pc::new(&cabinet), cabinet).unwrap();
    rig.inject(Injection::PowerCycle { device: 0 });
    rig.run(20);
    assert_says(&rig.alarm(), &["450"]);
    rig.recover();
    rig.assert_no_alarm();
}

#[test]
fn a_device_that_leaves_op_has_its_al_status_decoded() {
    // No gap is too long, but the drives count them all together.
    let mut rig = Rig::powered(&[]);
    for _ in 0..3 {
        rig.inject(Injection::DropFrames(3));
        rig.run(4);
    }
    rig.run(10);
    assert_says(
        &rig.alarms[0].to_string(),
        &["1703", "S (device 3, main spindle)", "SAFE-OP", "0x001A", "ynchronization"],
    );
    rig.alarms.clear();
    assert_works_again(&mut rig);
}

#[test]
fn a_trip_is_decoded_and_a_reset_clears_it_only_once_its_cause_has_gone() {
    let mut rig = Rig::powered(&[]);
    rig.inject(Injection::Trip { servo: X, code: 0x4310 });
    rig.run(3);
    assert_says(&rig.alarm(), &["451", "X (device 4, X axis)", "0x4310", "too hot"]);
    assert!(!rig.feedback(X).enabled && rig.feedback(Z).enabled);
    rig.bus.reset_faults();
    rig.run(600);
    assert_says(&rig.alarm(), &["451"]);
    rig.inject(Injection::ClearTrip(X));
    rig.run(600);
    assert!(!rig.truth(X).powered && !rig.bus.health().ready, "came back without a reset");
    assert_works_again(&mut rig);
}

#[test]
fn a_mode_that_the_pdos_cannot_carry_is_refused() {
    let mut rig = Rig::powered(&[]);
    rig.commanded.servos[X].target = Target::Velocity(1.0);
    rig.run(2);
    assert_says(&rig.alarm(), &["1710", "X axis"]);
}

#[test]
fn a_reset_during_a_recovery_also_brings_back_what_was_lost_meanwhile() {
    let mut rig = Rig::powered(&[]);
    for name in ["live", "Z"] {
        rig.inject(Injection::PowerCycle { device: rig.device(name) });
        rig.run(20);
        assert_says(&rig.alarm(), &["450", &format!(": {name} (device")]);
        rig.bus.reset_faults();
        rig.run(20);
        assert!(rig.bus.health().recovering);
    }
    rig.run_until(3000, |rig| rig.bus.health().ready);
    assert_works_again(&mut rig);
}
