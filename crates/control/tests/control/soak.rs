//! The examples over and over on one controller, with lost frames, drifting clocks and counters that wrap.
//!
//! What is judged is where the simulated slides and spindle really are. `SOAK_HOURS` sets the machine time.

use std::collections::BTreeMap;

use model::alarm::catalogue::bus::{BUS_SILENT, EMERGENCY_MESSAGE};
use model::geometry::{Axis, Servo, Spindle};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use protocol::{Reply, RunState};
use sim::Injection;

use rigs::Shop;

const SETTINGS: [&str; 5] = [
    concat!("equipment.ladder=", env!("CARGO_MANIFEST_DIR"), "/../../config/example.ladder"),
    "simulator.drift_ppm=-180",
    "simulator.clock_bits=32",
    "simulator.frame_jitter_us=60",
    "operation.time_remaining=true",
];
/// The reference spindle's encoder has 20 bits to the turn, in a counter of 32.
const TURNS_A_WRAP: f64 = 4096.0;
const MOST_ERROR_MM: f64 = 0.002;
/// Every so many rounds the bus is cut in the middle of a part.
const ROUNDS_A_CUT: u32 = 10;

/// A place where the spindle's angle matters: the last time that the line with `block` passes `z`.
struct Mark {
    block: &'static str,
    z: f64,
    /// The error in mm that a whole turn would be.
    mm_a_turn: f64,
    is_thread: bool,
}

const fn thread(block: &'static str, z: f64, lead: f64) -> Option<Mark> {
    Some(Mark { block, z, mm_a_turn: lead, is_thread: true })
}

const HOLE: Mark = Mark { block: "H120", z: -7.0, mm_a_turn: 14.0 * std::f64::consts::PI, is_thread: false };
const PARTS: [(&str, Option<Mark>); 6] = [
    (include_str!("../../../../examples/shaft.nc"), thread("G76 X", -10.0, 1.5)),
    (include_str!("../../../../examples/bush.nc"), None),
    (include_str!("../../../../examples/fitting.nc"), thread("G76 X", -8.0, 25.4 / 14.0)),
    (include_str!("../../../../examples/hexagon.nc"), Some(HOLE)),
    (include_str!("../../../../examples/knob.nc"), None),
    (include_str!("../../../../examples/pulley.nc"), None),
];

struct Soak {
    shop: Shop,
    random: TestRng,
    cycles: u64,
    next_loss: u64,
    lost_frames: u64,
    cuts: usize,
    /// Each marked part's angle when it was first made, in turns.
    first_angles: BTreeMap<usize, f64>,
    worst_position: f64,
    worst_phase: f64,
}

impl Soak {
    /// Returns the line being executed. As many as three frames in a row are lost, which the bus rides out.
    fn cycle(&mut self) -> u32 {
        if self.cycles >= self.next_loss {
            let frames = 1 + self.random.next_u32() % 3;
            self.shop.inject(Injection::DropFrames(frames));
            self.lost_frames += u64::from(frames);
            self.next_loss = self.cycles + 10 + u64::from(self.random.next_u32() % 4000);
        }
        let mut line = 0;
        self.shop.controller.tick(|sample| line = sample.line);
        self.cycles += 1;
        line
    }

    fn spindle(&mut self) -> f64 {
        self.shop.lathe().truth().servos[Servo::Spindle(Spindle::Main)].position
    }

    /// Returns the angle at the mark.
    fn machine(&mut self, text: &str, mark: Option<&Mark>) -> Option<f64> {
        let marked =
            mark.and_then(|mark| Some((mark, 1 + text.lines().position(|it| it.contains(mark.block))? as u32)));
        let (mut angle, mut z_before) = (None, 0.0);
        self.shop.start(text);
        for cycle in 0..600_000 {
            let (line, z) = (self.cycle(), self.shop.slide(Axis::Z));
            if let Some((mark, _)) = marked.filter(|(mark, at)| *at == line && (z..z_before).contains(&mark.z)) {
                angle = Some(self.spindle() + if mark.is_thread { z / mark.mm_a_turn } else { 0.0 });
            }
            z_before = z;
            if cycle % 500 == 499 && !self.shop.status().busy {
                break;
            }
        }
        angle
    }

    fn make(&mut self, part: usize) {
        let (text, mark) = &PARTS[part];
        let angle = self.machine(text, mark.as_ref());
        for _ in 0..100 {
            self.cycle();
        }
        let status = self.shop.status();
        assert!(status.state == RunState::Ready && status.alarms.is_empty(), "{:.1} h: {status:?}", self.hours());
        // Every example ends at X120 Z60.
        let off = (self.shop.slide(Axis::X) - 60.0).hypot(self.shop.slide(Axis::Z) - 60.0);
        self.worst_position = self.worst_position.max(off);
        if let Some(mark) = mark {
            let angle = angle.expect("the tool passes the mark");
            let drift = angle - *self.first_angles.entry(part).or_insert(angle);
            self.worst_phase = self.worst_phase.max((drift - drift.round()).abs() * mark.mm_a_turn);
        }
        assert!(self.worst_position.max(self.worst_phase) < MOST_ERROR_MM, "part {part}: {}", self.report());
    }

    /// An alarm with a cause, after which the positions must be as true as before.
    fn cut_the_bus(&mut self) {
        self.shop.start(PARTS[0].0);
        for _ in 0..3000 + self.random.next_u32() % 9000 {
            self.cycle();
        }
        self.shop.inject(Injection::DropFrames(60));
        assert_eq!(self.shop.wait(3.0).alarms[0].number, BUS_SILENT.number);
        self.cuts += 1;
        self.shop.ask("reset");
        self.shop.until(|status| status.state == RunState::Ready && !status.busy);
    }

    /// Returns by how many bytes the heap has grown.
    fn round(&mut self, number: u32) -> i64 {
        let counted = allocation_counter::measure(|| {
            if number % ROUNDS_A_CUT == 1 {
                self.cut_the_bus();
            }
            (0..PARTS.len()).for_each(|part| self.make(part));
        });
        counted.bytes_current
    }

    fn hours(&self) -> f64 {
        self.cycles as f64 / 3.6e6
    }

    fn report(&mut self) -> String {
        let (wraps, hours, lost, cuts) = (self.spindle() / TURNS_A_WRAP, self.hours(), self.lost_frames, self.cuts);
        let [position, phase] = [self.worst_position, self.worst_phase].map(|mm| mm * 1e3);
        format!(
            "{hours:.1} h, {lost} frames lost, {cuts} cuts, {wraps:.0} spindle wraps; at worst {position:.3} µm off, {phase:.3} µm out of phase"
        )
    }
}

#[test]
fn nothing_drifts_grows_or_alarms_without_cause() {
    let hours: f64 = std::env::var("SOAK_HOURS").map_or(0.0, |hours| hours.parse().unwrap());
    let mut soak = Soak {
        shop: Shop::with(&SETTINGS),
        random: TestRng::from_seed(RngAlgorithm::XorShift, &[7; 16]),
        cycles: 0,
        next_loss: 0,
        lost_frames: 0,
        cuts: 0,
        first_angles: BTreeMap::new(),
        worst_position: 0.0,
        worst_phase: 0.0,
    };
    // Buffers find their size in the first two rounds.
    let (settled, mut rounds, mut growth) = (soak.round(0) + soak.round(1), 2, 0);
    while rounds < 3 || soak.hours() < hours {
        growth += soak.round(rounds);
        rounds += 1;
    }
    println!("{}; {rounds} rounds; the heap grew by {settled} bytes, then by {growth}", soak.report());
    assert!(soak.spindle() > 2.0 * TURNS_A_WRAP && soak.lost_frames > 500 && soak.cuts > 0);
    // The history keeps each alarm, up to its own limit. At a cut each drive also sends an emergency message.
    assert!(growth < 4096 * soak.cuts as i64, "the heap grew by {growth} bytes");
    let Reply::Alarms(history) = soak.shop.ask("alarm-history") else { panic!("no history") };
    let alarms = history.iter().map(|row| row.number).filter(|number| *number != EMERGENCY_MESSAGE.number);
    assert_eq!(alarms.collect::<Vec<_>>(), [BUS_SILENT.number].repeat(soak.cuts));
}
