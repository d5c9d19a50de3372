//! A program on the simulator, with every set-point judged against the limits as it is sent.

use control::job::{Action, Job, Outcome};
use cycle::Order;
use language::program::Source;
use model::alarm::{Alarm, Kind};
use model::config::axis::Limits;
use model::config::bus::{DeviceKind, DeviceSettings};
use model::config::{Machine, MachineFile};
use model::geometry::{Axis, Servo, Spindle};
use model::signals::PerServo;
use motion::{Request, Status};
use protocol::{RunState, Switch};
pub use rigs::lathe;
use sim::link::SimLink;
use sim::{Injection, Truth};

pub const X: Servo = Servo::Axis(Axis::X);
pub const Z: Servo = Servo::Axis(Axis::Z);
pub const C: Servo = Servo::Axis(Axis::C);
pub const S: Servo = Servo::Spindle(Spindle::Main);
pub const LIVE: Servo = Servo::Spindle(Spindle::Live);

const LONGEST_SECONDS: f64 = 90.0;

/// One cycle. `real` is where the simulator's slides and spindles truly are.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub line: u32,
    pub sent: PerServo<f64>,
    pub real: PerServo<f64>,
    pub speed: PerServo<f64>,
}

pub struct Rig {
    pub job: Job,
    pub rows: Vec<Row>,
    limits: Vec<(Servo, Limits)>,
    /// The last set-point and its differences.
    history: PerServo<[f64; 3]>,
    outcome: Option<Outcome>,
}

/// The reference lathe with a rotary axis that has a drive of its own.
pub fn with_rotary(axis: Axis) -> Machine {
    let mut machine = lathe(&[]);
    let mut settings = machine.axes[&Axis::C].clone();
    let mut drive = machine.axes[&Axis::X].drive.clone().unwrap();
    (drive.device, drive.counts_per_unit) = ("rotary".into(), 1_048_576.0);
    (settings.spindle, settings.drive) = (None, Some(drive));
    machine.axes.insert(axis, settings);
    machine.devices.push(DeviceSettings { name: "rotary".into(), ..Default::default() });
    machine
}

/// The reference lathe with an inverter and a 1,024-line encoder for its main spindle.
pub fn with_inverter() -> Machine {
    let mut machine = lathe(&[]);
    machine.axes.remove(&Axis::C);
    let position = machine.device_index("S").unwrap();
    machine.devices[position] = DeviceSettings { name: "S".into(), kind: DeviceKind::Inverter, ..Default::default() };
    machine.devices.push(DeviceSettings { name: "counter".into(), kind: DeviceKind::Encoder, ..Default::default() });
    let main = machine.spindles.get_mut(&Spindle::Main).unwrap();
    (main.drive.encoder, main.drive.counts_per_unit, main.drive.velocity_lag) = (Some("counter".into()), 4096.0, 0.05);
    main.max_acceleration = 1500.0;
    machine
}

fn machine_in(file: &str, settings: &[&str]) -> Machine {
    MachineFile::read(&rigs::project(file)).unwrap().machine_with(settings).unwrap()
}

pub fn shop_lathe(settings: &[&str]) -> Machine {
    machine_in("config/shop-lathe.toml", settings)
}

/// With an encoder of so many counts a turn.
pub fn inverter_lathe(counts: u32) -> Machine {
    let counts = format!("spindles.main.drive.counts_per_unit={counts}");
    machine_in("config/inverter-lathe.toml", &[&counts, "simulator.spindles.main.start_counts=0"])
}

impl Rig {
    pub fn on(machine: Machine, program: &str, cues: &[&str]) -> Rig {
        let axes = machine.axes.iter().map(|(axis, it)| {
            let limits = Limits { velocity: it.max_velocity, acceleration: it.max_acceleration, jerk: it.max_jerk };
            (Servo::Axis(*axis), limits.times(1.0 / axis.scale()))
        });
        let spindles = machine.spindles.iter().map(|(spindle, it)| (Servo::Spindle(*spindle), it.limits()));
        let limits = axes.chain(spindles).collect();
        let job = rigs::job(machine, program, cues);
        let status = job.machinery().snapshot().motion;
        let mut history = PerServo::default();
        Axis::ALL.into_iter().for_each(|axis| history[Servo::Axis(axis)] = [status.sent[axis], 0.0, 0.0]);
        Spindle::ALL
            .into_iter()
            .for_each(|it| history[Servo::Spindle(it)] = [status.spindles[it as usize].sent, 0.0, 0.0]);
        Rig { job, rows: Vec::new(), limits, history, outcome: None }
    }

    pub fn new(program: &str, cues: &[&str]) -> Rig {
        Rig::on(lathe(&[]), program, cues)
    }

    /// Powered, with no program running.
    pub fn idle(machine: Machine) -> Rig {
        Rig::on(machine, "M30\n", &[]).finished()
    }

    pub fn status(&self) -> Status {
        self.job.machinery().snapshot().motion
    }

    pub fn last(&self) -> Row {
        *self.rows.last().unwrap()
    }

    pub fn ask(&mut self, request: Request) -> Result<(), Alarm> {
        self.job.controller.machinery().unwrap().ask(Order::Motion(request))
    }

    pub fn switch(&mut self, switch: Switch, on: bool) {
        self.job.controller.call(protocol::Request::Switch { switch, on }).unwrap();
    }

    pub fn inject(&mut self, injection: Injection) {
        self.job.act(Action::Inject(injection));
    }

    pub fn input(&mut self, name: &str, on: bool) {
        let index = self.job.machinery().setup.machine.io.input_index(name).unwrap();
        self.inject(Injection::Input { index, on: Some(on) });
    }

    pub fn truth(&mut self) -> Truth {
        *self.job.controller.machinery().unwrap().cycle().unwrap().bus.link::<SimLink>().unwrap().lathe().truth()
    }

    pub fn step(&mut self) {
        let mut samples = Vec::new();
        self.outcome = self.job.step(|sample| samples.push(*sample));
        let speed = PerServo(self.truth().servos.0.map(|it| it.velocity));
        for sample in samples {
            self.judge(sample.sent, sample.reported);
            let real = sample.real;
            self.rows.push(Row { line: sample.line, sent: sample.sent, real, speed });
        }
    }

    fn judge(&mut self, sent: PerServo<f64>, reported: PerServo<f64>) {
        let period = self.job.machinery().setup.machine.cycle_seconds();
        for &(servo, limits) in &self.limits {
            let [position, velocity, acceleration] = self.history[servo];
            let step = sent[servo] - position;
            // Taking up a drive's position, or homing, renames it: the reported position jumps too, and nothing moves.
            let (jump, gap) = ((step - velocity).abs(), (sent[servo] - reported[servo]).abs());
            let at_rest = velocity == 0.0 && acceleration == 0.0;
            let least =
                if at_rest { 4.0 * limits.jerk * period.powi(3) } else { 100.0 * limits.acceleration * period.powi(2) };
            if at_rest && gap < 1e-12 || jump > least && gap < jump / 2.0 && (at_rest || servo == S) {
                self.history[servo][0] = sent[servo];
                continue;
            }
            let next = [sent[servo], step, step - velocity];
            let shares = [
                next[1] / period / limits.velocity,
                next[2] / period.powi(2) / limits.acceleration,
                (next[2] - acceleration) / period.powi(3) / limits.jerk,
            ];
            assert!(shares.iter().all(|share| share.abs() < 1.001), "{servo} in cycle {}: {shares:?}", self.rows.len());
            self.history[servo] = next;
        }
    }

    pub fn run(&mut self, cycles: usize) {
        (0..cycles).for_each(|_| self.step());
    }

    #[track_caller]
    pub fn until(&mut self, done: impl Fn(&Rig) -> bool) {
        let began = self.job.seconds();
        self.step();
        while !done(self) {
            assert!(self.job.seconds() - began < LONGEST_SECONDS, "{:?} {:#?}", self.job.alarm, self.status());
            self.step();
        }
    }

    #[track_caller]
    pub fn until_still(&mut self) {
        self.until(|rig| rig.status().standstill && !rig.status().manual && !rig.status().stopping);
    }

    #[track_caller]
    pub fn ended(mut self) -> Rig {
        self.until(|rig| rig.outcome.is_some());
        self
    }

    #[track_caller]
    pub fn finished(self) -> Rig {
        let rig = self.ended();
        assert_eq!(rig.outcome, Some(Outcome::Finished), "{:?}", rig.job.alarm);
        rig
    }

    #[track_caller]
    pub fn alarmed(self, kind: &Kind) -> Rig {
        let rig = self.ended();
        assert!(rig.job.alarm.as_ref().is_some_and(|(alarm, _)| alarm.is(kind)), "{:?}", rig.job.alarm);
        rig
    }

    /// Resets, and waits until the machine is ready again.
    #[track_caller]
    pub fn reset(&mut self) {
        self.job.controller.call(protocol::Request::Reset).unwrap();
        self.until(|rig| rig.job.executive().state() == RunState::Ready && rig.status().standstill);
        self.job.alarm = None;
    }

    pub fn start(&mut self, program: &str) {
        self.rows.clear();
        self.job.controller.start_unlisted(Source::new("again.nc", program)).unwrap();
    }

    /// Runs another program to its end, with fresh rows.
    #[track_caller]
    pub fn again(&mut self, program: &str) {
        self.start(program);
        self.until(|rig| !rig.job.executive().is_active() && rig.status().standstill);
        assert!(self.job.alarm.is_none(), "{:?}", self.job.alarm);
    }

    pub fn line(&self, line: u32) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(move |row| row.line == line)
    }
}

#[track_caller]
pub fn extent(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    values.into_iter().map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).expect("no rows")
}

#[track_caller]
pub fn spread(values: impl IntoIterator<Item = f64>) -> f64 {
    let (low, high) = extent(values);
    high - low
}

/// How wide a band, in turns, holds all these angles.
#[track_caller]
pub fn angle_spread(turns: impl IntoIterator<Item = f64>) -> f64 {
    let mut first = None;
    spread(turns.into_iter().map(|angle| angle - *first.get_or_insert(angle)).map(|angle| angle - angle.round()))
}

#[track_caller]
pub fn assert_near(found: f64, wanted: f64, tolerance: f64) {
    assert!((found - wanted).abs() <= tolerance, "{found} is not within {tolerance} of {wanted}");
}

/// Prints a figure in µm, and holds it to its goal.
#[track_caller]
pub fn figure(name: &str, mm: f64, goal_um: f64) {
    println!("{name}: {:.1} µm", mm * 1e3);
    assert!(mm * 1e3 <= goal_um, "{name}: {:.1} µm, where the goal is {goal_um}", mm * 1e3);
}
