//! The EtherCAT state machine, with its refusals.

use sim::Injection;

use crate::master::*;
use crate::servo::*;

#[test]
fn a_refusal_stands_until_it_is_acknowledged() {
    let mut master = Master::new(&[]);
    assert_eq!(master.request(X, 8), (0x11, 0x0011));
    assert_eq!(master.request(X, 2), (0x11, 0x0011));
    assert_eq!(master.request(X, 0x12), (0x11, 0x0016));
    assert_eq!(master.request(X, 0x13), (0x11, 0x0013));
    assert_eq!(master.request(X, 0x15), (0x11, 0x0012));
    assert_eq!(master.request(X, 0x11), (1, 0));
}

#[test]
fn safe_op_needs_the_right_buffers_and_sync0() {
    let mut master = Master::new(&[]);
    master.pre_op(X);
    for (lengths, code) in [([16, 26], 0x001D), ([18, 28], 0x001E), ([18, 26], 0x0030)] {
        master.map(X, 2, lengths);
        assert_eq!(master.request(X, 0x14), (0x12, code));
    }
    master.start_sync0(X, 500_000);
    master.download(X, 0x60C2, 1, 1, 2).unwrap();
    assert_eq!(master.request(X, 0x14), (0x12, 0x0035));
    master.download(X, 0x60C2, 1, 1, 1).unwrap();
    assert_eq!(master.cycle(X, &[]).unwrap().1, 0);
    assert_eq!(master.request(X, 0x14), (4, 0));
    assert_eq!(master.cycle(X, &[]).unwrap().1, 3);
}

#[test]
fn op_needs_outputs_and_pulses() {
    for (fed, delay, code) in [(false, 500_000, 0x001B), (true, -500_000, 0x002D)] {
        let mut master = Master::new(&[]);
        master.pre_op(X);
        master.map(X, 2, [18, 26]);
        master.start_sync0(X, delay);
        master.request(X, 4);
        master.request(X, 8);
        for _ in 0..3010 {
            if fed { drop(master.cycle(X, &[])) } else { master.wait(MS) }
        }
        assert_eq!(master.state(X), (0x14, code));
    }
}

#[test]
fn four_lost_frames_at_full_speed_are_bridged_and_five_are_not() {
    for (lost, state, error) in [(4, (8, 0), 0), (5, (0x14, 0x001A), 0x8100)] {
        let mut rig = Rig::new(X, &[]).enabled(8);
        rig.follow(to_full_speed(200), true);
        rig.inject(Injection::DropFrames(lost));
        let inputs = rig.follow([20_000; 80], true);
        assert_eq!((rig.master.state(X), inputs.error), (state, error));
        assert_eq!(rig.master.lathe.counters(3).missed, u64::from(lost));
        assert_near(rig.truth(SLIDE).velocity, if error == 0 { 200.0 } else { 0.0 }, 0.1);
    }
}

#[test]
fn set_points_are_counted_against_the_pulses() {
    let mut rig = Rig::new(X, &[]);
    rig.master.now -= MS;
    rig.run(3);
    let counters = rig.master.lathe.counters(3);
    assert_eq!((counters.missed, counters.doubled), (0, 1));
    assert_near(counters.phase_ns as f64, 500_000.0, 3000.0);
}

#[test]
fn a_drive_leaves_op_when_sync0_stops() {
    let mut rig = Rig::new(X, &[]).enabled(8);
    rig.master.write(X, 0x0981, &[0]);
    assert_eq!((rig.run(5).error, rig.master.state(X)), (0x8100, (0x14, 0x002C)));
}

#[test]
fn a_clock_set_past_its_next_pulse_gives_no_more() {
    let mut rig = Rig::new(X, &[]);
    rig.master.write(X, 0x0920, &(1_u64 << 60).to_le_bytes());
    rig.run(3);
    assert_eq!(rig.master.state(X), (0x14, 0x002C));
}
