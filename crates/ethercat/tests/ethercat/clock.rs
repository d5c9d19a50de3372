//! The lock to the distributed clock.

use link::Link;
use model::config::bus::StartupWrite;
use model::signals::Power;

use crate::rig::{Pc, Rig, X, assert_near, assert_says, machine};

#[test]
fn every_sync0_finds_exactly_one_set_point_through_drift_jitter_and_clock_wraps() {
    for (bits, drift, cycle_us) in [(64, 200, 1000), (32, -200, 1000), (32, 100, 250), (64, -100, 4000)] {
        let settings = [
            format!("simulator.clock_bits={bits}"),
            format!("simulator.drift_ppm={drift}"),
            format!("bus.cycle_us={cycle_us}"),
        ];
        let mut rig = Rig::powered(&settings.each_ref().map(String::as_str));
        let (period, before) = (rig.machine.cycle_ns(), rig.counters("Z"));
        rig.pc().jitter_ns = period * 4 / 10;
        // Long enough for two wraps of a 32-bit clock, and for the drift to add up to whole cycles.
        let cycles = 12_000_000u32 / cycle_us;
        for _ in 0..cycles {
            rig.run(1);
            assert!(rig.bus.health().phase_error_ns.unsigned_abs() < 5_000, "{:?}", rig.bus.health());
        }
        let after = rig.counters("Z");
        assert_eq!(after.sync_pulses - before.sync_pulses, u64::from(cycles));
        assert_eq!((after.missed, after.doubled, rig.bus.health().missed), (0, 0, 0));
        rig.assert_no_alarm();
    }
}

#[test]
fn the_locked_phase_is_the_same_whenever_the_bus_is_started() {
    for start in (0..1_000_000).step_by(83_333) {
        let machine = machine(&[]);
        let mut pc = Pc::new(&machine);
        pc.sleep_until(start);
        let mut rig = Rig::start(pc, machine).unwrap();
        rig.run(100);
        assert_near(rig.counters("X").phase_ns as f64, 300_000.0, 10_000.0);
    }
}

#[test]
fn after_a_long_silence_no_drive_is_enabled_until_the_clock_is_locked_again() {
    // These drives put up with any gap, so only the controller can refuse.
    let mut machine = machine(&["bus.watchdog_ms=6000"]);
    for device in &mut machine.devices[2..] {
        device.startup.push(StartupWrite::new(0x10F1, 2, 16, 0));
    }
    let mut rig = Rig::start(Pc::new(&machine), machine).unwrap();
    rig.pc().stall_ns = 1_000_000_000;
    rig.run(1);
    assert_says(&rig.alarm(), &["1707", "1000 cycles in a row"]);
    rig.bus.reset_faults();
    rig.commanded.servos[X].power = Power::On;
    rig.run_until(100, |rig| {
        assert!(!rig.truth(X).powered);
        rig.bus.health().ready
    });
    rig.run_until(20, |rig| rig.feedback(X).enabled);
    rig.assert_no_alarm();
}

#[test]
fn a_late_wake_up_costs_its_exchanges_and_never_doubles_a_set_point() {
    for (stall_us, missed) in [(550, 0), (750, 1), (1500, 1), (2750, 3)] {
        let mut rig = Rig::powered(&[]);
        rig.travel(X, 10.0, 300, |rig, cycle| rig.pc().stall_ns = if cycle == 150 { stall_us * 1000 } else { 0 });
        let counters = rig.counters("X");
        assert_eq!((rig.bus.health().missed, counters.missed, counters.doubled), (missed, missed, 0), "{stall_us} µs");
        assert_near(rig.truth(X).position, 110.0, 1e-4);
        rig.assert_no_alarm();
    }
}

#[test]
fn frames_that_reach_the_devices_at_any_phase_never_start_the_bus() {
    let machine = machine(&["simulator.frame_jitter_us=2000"]);
    assert_says(&Rig::start(Pc::new(&machine), machine).err().unwrap().to_string(), &["1706"]);
}
