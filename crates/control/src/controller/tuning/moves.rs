//! The moves that a drive is identified from, and the recording that they give.

use cycle::Sample;
use model::command::{Command, Feed, Move, Pacing, SpindleOrder};
use model::config::Machine;
use model::config::tuning::TuningSettings;
use model::geometry::{Servo, Vector};
use motion::{LOOP_CYCLES, Sweep};

use crate::measure::{Exchange, Recording};

/// In mm or degrees a second: slow enough for a drive that ignores its feed-forward to stay within 1 mm.
const FASTEST: f64 = 15.0;
/// Each leg there and back: its share of the distance, and its speed.
const LEGS: [(f64, f64); 3] = [(0.2, FASTEST), (0.06, 6.0), (0.02, 2.0)];
const SETTLE: Command = Command::Dwell { seconds: 0.25 };
const SWEEP_SECONDS: f64 = Sweep::WAIT_SECONDS + Sweep::SECONDS + 0.2;
/// The lines before this one bring the friction, or the spindle's mode, into a known state.
const FIRST_JUDGED: u32 = 5;

pub struct Moves {
    pub commands: Vec<Command>,
    /// Each with the line that it runs in.
    pub sweeps: Vec<(u32, Sweep)>,
}

impl Moves {
    /// A slide stays between `here` and `distance` from it, and a spindle within half a turn of angle 0.
    pub fn new(servo: Servo, here: Vector, distance: f64) -> Moves {
        let mut moves = Moves { commands: Vec::new(), sweeps: Vec::new() };
        match servo {
            Servo::Axis(axis) => {
                let at = |share: f64| here + Vector::ZERO.with(axis, share * distance / axis.scale());
                let go = |from, to, speed| {
                    let line = Move::line(at(from), at(to), Feed::PerSecond(speed));
                    Command::Move(Move { exact_stop: true, pacing: Pacing::Fixed, ..line })
                };
                moves.commands.extend([SETTLE, go(0.0, 0.05, 6.0), go(0.05, 0.0, 6.0), SETTLE]);
                for (share, speed) in LEGS {
                    moves.commands.extend([go(0.0, share, speed), go(share, 0.0, speed), SETTLE]);
                }
                // The slide keeps moving one way meanwhile, so that its friction is steady.
                let speed = (distance.abs() / SWEEP_SECONDS).min(FASTEST);
                moves.sweep(go(0.0, 1.0, speed), Sweep::Velocity((speed / 4.0).min(2.0) / axis.scale()));
                moves.sweep(go(1.0, 0.0, speed), Sweep::Torque(0.05));
            }
            Servo::Spindle(spindle) => {
                let orient = |angle| [Command::Orient { spindle, angle }, SETTLE];
                moves.commands.extend([0.0, 0.05, 0.45, 0.05, 0.0].into_iter().flat_map(orient));
                for sweep in [Sweep::Velocity(0.1), Sweep::Torque(0.1)] {
                    moves.sweep(Command::Dwell { seconds: SWEEP_SECONDS }, sweep);
                }
                moves.commands.push(Command::Spindle(SpindleOrder::stopped(spindle)));
            }
        }
        moves
    }

    fn sweep(&mut self, during: Command, sweep: Sweep) {
        self.commands.push(during);
        self.sweeps.push((self.commands.len() as u32, sweep));
        self.commands.push(SETTLE);
    }

    /// `None` if cycles are missing.
    pub fn recording(&self, samples: &[Sample], servo: Servo, machine: &Machine) -> Option<Recording> {
        let first = samples.iter().position(|sample| sample.line == 2)?;
        // A spindle's last line takes it out of position mode.
        let last = samples.iter().rposition(|sample| Some(sample.line) == self.sweeps.last().map(|it| it.0 + 1))?;
        let samples = samples.get(first..last)?;
        let exchange = |(then, now): (&Sample, &Sample)| {
            let by_torque = self.sweeps.iter().any(|it| it.0 <= then.line && matches!(it.1, Sweep::Torque(_)));
            let (velocity_sweep, torque_sweep) =
                if by_torque { (0.0, then.sweep.into()) } else { (then.sweep.into(), 0.0) };
            let (sent, reported, torque) = (then.sent[servo], now.reported[servo], now.torque[servo].into());
            Exchange { sent, velocity_sweep, torque_sweep, reported, torque }
        };
        let drive = machine.drives().find(|(known, _)| *known == servo)?.1;
        samples.windows(2).all(|pair| pair[1].cycle == pair[0].cycle + 1).then_some(Recording {
            cycles: samples.iter().zip(samples.iter().skip(LOOP_CYCLES)).map(exchange).collect(),
            lead_in: samples.iter().position(|sample| sample.line >= FIRST_JUDGED)?,
            period: machine.cycle_seconds(),
            resolution: 1.0 / drive.counts_per_unit.abs(),
            presliding: TuningSettings::default().presliding / TuningSettings::scales(servo).0,
            max_acceleration: match servo {
                Servo::Axis(axis) => machine.limits(axis).acceleration,
                Servo::Spindle(spindle) => machine.spindles[&spindle].limits().acceleration,
            },
        })
    }
}
