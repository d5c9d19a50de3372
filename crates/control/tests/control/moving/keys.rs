//! Random key presses and faults. The rig holds every set-point to the limits.

use control::job::Action;
use model::command::Rotation;
use model::geometry::{Axis, Spindle};
use motion::Request;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use protocol::{RunState, Switch};
use sim::Injection;

use super::rig::*;

const PROGRAMS: [&str; 4] = [
    "M03 S1500\nG00 X40 Z5\nG92 X30 Z-15 R-2 F3 J2 K1\nG00 X34\nG32 Z-5 F2\nX40 Z-12 F4\nG00 X100 Z50\nM30\n",
    "M03 S900\nG00 X0 Z5\nG84 Z-6 F2 Q6\nG80\nM03 S700\nG33 Z-2 F2\nG00 X100 Z50\nM30\n",
    "G50 S2500\nG96 S200 M03\nG00 X50 Z0\nG99 G01 X-1 F1\nG98 G97 S500\nM14\nG01 X40 C120 F9000\nM15\nG00 X100 Z50\nM30\n",
    "M03 S500\nG24 P1 Q2 R0\nG31 Z70 F3000\nG25\nM14\nG32.1 W-9 F3 S400\nM15\nG00 X100 Z50\nM30\n",
];

fn press(rig: &mut Rig, key: u8, share: f64) {
    let axis = [Axis::X, Axis::Z, Axis::C][(share * 3.0) as usize];
    let rotation = [Rotation::Stop, Rotation::Forward, Rotation::Reverse][(share * 3.0) as usize];
    let request = match key {
        0 | 1 => return rig.job.act(Action::Hold),
        2..=4 => return rig.job.act(Action::Start),
        5 => return rig.job.act(Action::Feed(share * 1.5)),
        6 => return rig.job.act(Action::Rapid(share)),
        7 => return rig.job.act(Action::Spindle(0.5 + share * 0.7)),
        8 => return rig.inject(Injection::Sag { spindle: Spindle::Main, share: share / 4.0 }),
        9 => return rig.inject(Injection::DropFrames(1 + (share * 2.0) as u32)),
        10 => return rig.input("skip", share < 0.5),
        11 | 12 => Request::Jog { axis, positive: key == 11, rapid: share % 0.1 < 0.05 },
        13 => Request::Step { axis, distance: share - 0.5 },
        14 => Request::Spindle { spindle: Spindle::Main, rotation, speed: None },
        15 => Request::DryRun(share < 0.5),
        16 => Request::Home(axis),
        17 => Request::RetractTap,
        18 => Request::MachineLock(share < 0.2),
        _ => Request::StopAtBlockEnd,
    };
    rig.ask(request).ok();
}

fn mishap(rig: &mut Rig, kind: u8) {
    match kind {
        0 => rig.inject(Injection::EmergencyStop { pressed: true }),
        1..=3 => rig.inject(Injection::Trip { servo: [X, Z, S][usize::from(kind) - 1], code: 0x2310 }),
        4 | 5 => rig.inject(Injection::Jam([Z, S][usize::from(kind) - 4])),
        _ => return,
    }
    rig.run(300);
    rig.inject(Injection::EmergencyStop { pressed: false });
    for servo in [X, Z, S] {
        rig.inject(Injection::ClearTrip(servo));
        rig.inject(Injection::Free(servo));
    }
    rig.run(50);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 16, rng_seed: RngSeed::Fixed(3), failure_persistence: None, max_shrink_iters: 60, ..Default::default()
    })]

    #[test]
    fn no_key_or_fault_breaks_a_limit_and_a_reset_always_recovers(
        program in 0..PROGRAMS.len(),
        corrected in any::<bool>(),
        keys in prop::collection::vec((0..20u8, 0.0..1.0, 1..350usize), 4..24),
        fault in 0..9u8,
    ) {
        let settings = ["axes.Z.backlash=0.03", "axes.C.backlash=0.05", "spindles.main.thread_hold_retracts=true"];
        let mut rig = Rig::on(lathe(if corrected { &settings } else { &[] }), PROGRAMS[program], &["600:start"]);
        for (key, share, cycles) in keys {
            rig.run(cycles);
            press(&mut rig, key, share);
        }
        mishap(&mut rig, fault);
        for request in [Request::DryRun(false), Request::MachineLock(false)] {
            rig.ask(request).unwrap();
        }
        [Action::Feed(1.0), Action::Rapid(1.0), Action::Spindle(1.0)].into_iter().for_each(|action| rig.job.act(action));
        rig.reset();
        if rig.status().tap_in_hole {
            rig.ask(Request::RetractTap).unwrap();
            rig.until_still();
        }
        rig.again("M15\nG97 G98 G00 X120 Z60\nM30\n");
        prop_assert_eq!(rig.job.executive().state(), RunState::Ready);
        prop_assert!((rig.last().real[X] - 60.0).abs() < 1e-3 && (rig.last().real[Z] - 60.0).abs() < 0.02);
    }

    #[test]
    fn holds_and_overrides_change_no_end_point(
        program in 0..PROGRAMS.len(),
        keys in prop::collection::vec((0..10u8, 0.0..1.0, 1..300usize), 4..20),
    ) {
        let mut rig = Rig::on(lathe(&["spindles.main.thread_hold_retracts=true"]), PROGRAMS[program], &["600:start"]);
        for (key, share, cycles) in keys {
            rig.run(cycles);
            press(&mut rig, key, share);
        }
        [Action::Feed(1.0), Action::Rapid(1.0), Action::Start].into_iter().for_each(|action| rig.job.act(action));
        let rig = rig.finished();
        prop_assert!((rig.last().sent[X] - 50.0).abs() < 1e-9 && (rig.last().sent[Z] - 50.0).abs() < 1e-9);
    }
}

#[test]
fn single_block_stops_on_end_points_that_were_already_rounded() {
    let corners = [(100.0, 90.0), (99.0, 80.0), (99.0, 70.0)];
    let mut rig = Rig::new("G01 Z90 F3000\nX198 Z80\nZ70\nX196 Z60\nM30\n", &["100:start"]);
    rig.run(50);
    for (x, z) in corners {
        rig.job.act(Action::Start);
        rig.switch(Switch::SingleBlock, true);
        rig.until(|rig| rig.job.executive().state() == RunState::Stopped);
        assert_near(rig.last().sent[X], x, 1e-9);
        assert_near(rig.last().sent[Z], z, 1e-9);
    }
    rig.switch(Switch::SingleBlock, false);
    rig.job.act(Action::Start);
    assert_near(rig.finished().last().sent[Z], 60.0, 1e-9);
}
