//! Thousands of random key presses and faults, with the machine's promises checked in every cycle.

use cycle::Sample;
use model::geometry::{Axis, Servo};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use protocol::RunState;

use rigs::{Shop, near};

const PART: &str = "T0101\nG50 S2500\nG96 S180 M03\nG00 X60 Z2\nG99 G90 X54 Z-15 F0.5\nG01 X40 Z0\nG03 X50 Z-5 R5\n\
    G01 Z-12\nM01\nG97 S900\nG00 X60 Z6\nG92 X48 Z-10 F2\nX47\nG00 X100 Z40\nM05\nT0202\nG00 X0 Z5\nM29 S1200\n\
    G84 Z-6 F1\nG80\nG98 G00 X120 Z50\nM30\n";

const KEYS: &[&str] = &[
    "mode auto; start",
    "mode auto; start",
    "mode auto; start",
    "start",
    "start",
    "hold",
    "reset",
    "inject mend; reset",
    "inject mend; emergency-stop off; reset",
    "retract-tap",
    "mode jog",
    "mode jog; jog X plus",
    "jog Z minus --rapid",
    "jog X minus --rapid",
    "jog Y plus",
    "jog-stop",
    "mode step; increment 1; step Z plus",
    "step X minus",
    "mode handwheel; handwheel-axis X; handwheel 60",
    "handwheel -90",
    "mode home; home",
    "mode mdi; mdi G98G01W-9F5000",
    "override feed 0",
    "override feed 150",
    "override feed 100",
    "override rapid 25",
    "override rapid 100",
    "override spindle 50",
    "override spindle 120",
    "switch single-block on",
    "switch single-block off",
    "switch single-block off",
    "switch optional-stop on",
    "switch dry-run on",
    "switch dry-run off",
    "spindle forward 1500",
    "spindle reverse",
    "spindle stop",
    "device chuck off",
    "device chuck on",
    "device chuck on",
    "device tailstock on",
    "device tailstock off",
    "device coolant on",
    "turret",
    "set-tool 1 wear-x 0.01 --add",
    "inject drop=2",
    "inject sag=5",
];
const FAULTS: &[&str] = &[
    "inject estop",
    "emergency-stop on",
    "inject fault=X",
    "inject fault=S",
    "inject jam=Z",
    "inject unplug=Z",
    "inject drop=40",
];

/// Each slide's last set-points, newest first, as long as its drive was following them.
#[derive(Default)]
struct Watch {
    history: [Vec<f64>; 3],
}

impl Watch {
    const SLIDES: [(Axis, f64, f64); 3] =
        [(Axis::X, -100.0, 250.0), (Axis::Z, -600.0, 300.0), (Axis::Y, -100.0, 100.0)];

    fn cycle(&mut self, shop: &mut Shop, log: &[&str]) {
        let mut sample = Sample::default();
        shop.controller.tick(|it| sample = *it);
        let enabled = shop.controller.machinery().unwrap().snapshot().motion.activity.enabled;
        for (history, (axis, min, max)) in self.history.iter_mut().zip(Watch::SLIDES) {
            history.truncate(if enabled[axis] { 3 } else { 0 });
            history.extend(enabled[axis].then_some(sample.sent[Servo::Axis(axis)]));
            history.rotate_right(usize::from(enabled[axis]));
            let mut values = history.clone();
            assert!(values.iter().all(|at| (min - 0.1..=max + 0.1).contains(at)), "{axis} at {values:?} after {log:?}");
            for limit in [200.0, 2000.0, 50_000.0] {
                values = values.windows(2).map(|pair| (pair[0] - pair[1]) * 1000.0).collect();
                assert!(
                    values.iter().all(|it| it.abs() <= limit * 1.001),
                    "{axis}: {values:?} over {limit} after {log:?}"
                );
            }
        }
        assert_eq!(shop.lathe().equipment().abuse(), None, "after {log:?}");
    }

    fn wait(&mut self, shop: &mut Shop, cycles: u32, log: &[&str]) {
        (0..cycles).for_each(|_| self.cycle(shop, &log[log.len().saturating_sub(12)..]));
    }
}

/// With the causes mended, one reset makes the machine ready; it then stands until it is told to move.
fn recover(shop: &mut Shop, watch: &mut Watch, log: &[&str]) {
    shop.ask("inject mend");
    shop.ask("emergency-stop off");
    watch.wait(shop, 100, log);
    shop.ask("reset");
    for _ in 0..200 {
        watch.wait(shop, 100, log);
        if !shop.status().busy && shop.rpm().abs() < 1.0 {
            break;
        }
    }
    assert_eq!(shop.status().state, RunState::Ready, "{:?} after {:?}", shop.status().alarms, &log[log.len() - 12..]);
    watch.wait(shop, 200, log);
    let stood = [shop.slide(Axis::X), shop.slide(Axis::Z)];
    watch.wait(shop, 300, log);
    near(shop.slide(Axis::X), stood[0], 0.001);
    near(shop.slide(Axis::Z), stood[1], 0.001);
    near(shop.rpm(), 0.0, 1.0);
}

/// Returns how many cycles a program was running for.
fn monkey(seed: u8, presses: usize) -> u32 {
    let mut random = TestRng::from_seed(RngAlgorithm::XorShift, &[seed; 16]);
    let mut below = |count: usize| random.next_u32() as usize % count;
    let (mut shop, mut watch, mut log) = (Shop::new(), Watch::default(), Vec::new());
    let mut cycles_running = 0;
    shop.start(PART);
    for press in 1..=presses {
        let keys = if below(40) == 0 { FAULTS[below(FAULTS.len())] } else { KEYS[below(KEYS.len())] };
        log.push(keys);
        keys.split("; ").for_each(|key| drop(shop.try_to(key)));
        let running = shop.status().state == RunState::Running;
        let cycles = [0, 3, 40, if running { 4000 } else { 300 }][below(4)];
        let cycles = below(cycles + 1) as u32;
        cycles_running += cycles * u32::from(running);
        watch.wait(&mut shop, cycles, &log);
        if press % 50 == 0 {
            recover(&mut shop, &mut watch, &log);
        }
    }
    let _ = shop.try_to("retract-tap");
    shop.settle();
    shop.press(
        "override feed 100; override rapid 100; switch single-block off; switch optional-stop off; device chuck on",
    );
    shop.wait(2.0);
    // A reset may have caught the turret between two stations.
    shop.press("mode jog; turret");
    assert_eq!(shop.press("mode auto; start").state, RunState::Ready, "{:?}", shop.status().alarms);
    shop.shows(120.0, 50.0);
    cycles_running
}

#[test]
fn no_sequence_of_keys_and_faults_breaks_a_limit_or_an_interlock() {
    let seeds = std::env::var("MONKEY_SEEDS").map_or(3, |seeds| seeds.parse().unwrap());
    let cycles_running: u32 = (1..=seeds).map(|seed| monkey(seed, 1000)).sum();
    assert!(cycles_running > 10_000 * u32::from(seeds), "programs ran for {cycles_running} cycles only");
}
