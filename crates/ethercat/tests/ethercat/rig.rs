//! A bus on the simulator, with a link that can be made to misbehave as a PC and its network card do.

use std::any::Any;

use ethercat::bus::{Access, Bus, Request, Value, explain};
use link::{Link, MAX_FRAME};
use model::alarm::{Alarm, Fault, Faults};
use model::config::{Machine, MachineFile};
use model::geometry::{Axis, Servo, Spindle};
use model::signals::{Commanded, Feedback, Power, Sensed, Target};
use sim::link::SimLink;
use sim::{Counters, Injection, ServoTruth};

pub const X: Servo = Servo::Axis(Axis::X);
pub const Z: Servo = Servo::Axis(Axis::Z);
pub const S: Servo = Servo::Spindle(Spindle::Main);

pub fn machine(overrides: &[&str]) -> Machine {
    MachineFile::reference().machine_with(overrides).unwrap()
}

pub struct Pc {
    pub sim: SimLink,
    /// Each wake-up is late by up to this much.
    pub jitter_ns: u64,
    /// The next wake-up is late by this much.
    pub stall_ns: u64,
    /// Every so many replies one is held back, and turns up before the next.
    pub late_every: Option<u64>,
    /// A device sends an emergency message before every so many frames.
    pub emergency_every: Option<(u64, usize)>,
    /// A register, and what every lone read of it gives instead.
    pub stuck: Option<(u16, &'static [u8])>,
    frames: u64,
    seed: u64,
    held: Option<(u64, usize, Box<[u8; MAX_FRAME]>)>,
}

impl Pc {
    pub fn new(cabinet: &Machine) -> Pc {
        let sim = SimLink::virtual_time(cabinet).unwrap();
        Pc {
            sim,
            jitter_ns: 0,
            stall_ns: 0,
            late_every: None,
            emergency_every: None,
            stuck: None,
            frames: 0,
            seed: 1,
            held: None,
        }
    }
}

impl Link for Pc {
    fn now(&self) -> u64 {
        self.sim.now()
    }

    fn sleep_until(&mut self, deadline: u64) -> u64 {
        self.seed = self.seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        let late = std::mem::take(&mut self.stall_ns) + (self.seed >> 33) % (self.jitter_ns + 1);
        late + self.sim.sleep_until(deadline + late)
    }

    fn send(&mut self, frame: &[u8]) {
        self.frames += 1;
        if let Some((_, device)) = self.emergency_every.filter(|(every, _)| self.frames.is_multiple_of(*every)) {
            self.sim.inject(Injection::Emergency { device, code: 0x3220 });
        }
        self.sim.send(frame);
    }

    fn receive(&mut self, frame: &mut [u8; MAX_FRAME], deadline: u64) -> Option<usize> {
        if let Some((_, length, late)) = self.held.take_if(|(number, ..)| *number < self.frames) {
            *frame = *late;
            return Some(length);
        }
        let length = self.sim.receive(frame, deadline)?;
        if let Some((_, bytes)) =
            self.stuck.filter(|(register, _)| frame[16] == 4 && frame[20..22] == register.to_le_bytes())
        {
            frame[26..26 + bytes.len()].copy_from_slice(bytes);
        }
        if self.late_every.is_some_and(|every| self.frames.is_multiple_of(every)) {
            self.held = Some((self.frames, length, Box::new(*frame)));
            return self.sim.receive(frame, deadline);
        }
        Some(length)
    }

    fn transport(&mut self) -> &mut dyn Any {
        self
    }
}

pub struct Rig {
    pub machine: Machine,
    pub bus: Bus,
    pub access: Access,
    pub commanded: Commanded,
    pub sensed: Sensed,
    pub alarms: Vec<Alarm>,
}

impl Rig {
    pub fn new(overrides: &[&str]) -> Rig {
        let machine = machine(overrides);
        Rig::start(Pc::new(&machine), machine).unwrap()
    }

    pub fn start(pc: Pc, machine: Machine) -> Result<Rig, Alarm> {
        let mut bus = Bus::start(&machine, Box::new(pc))?;
        let access = bus.take_access().unwrap();
        let mut rig = Rig {
            machine,
            bus,
            access,
            commanded: Commanded::default(),
            sensed: Sensed::default(),
            alarms: Vec::new(),
        };
        rig.run(1);
        Ok(rig)
    }

    /// With every drive on.
    pub fn powered(overrides: &[&str]) -> Rig {
        let mut rig = Rig::new(overrides);
        rig.power_on();
        rig
    }

    pub fn run(&mut self, cycles: u32) {
        let mut faults = Faults::default();
        for _ in 0..cycles {
            self.bus.wait();
            self.bus.exchange(&self.commanded, &mut self.sensed, &mut faults);
            self.alarms.extend(faults.drain().map(|fault| explain(&self.machine, fault)));
        }
    }

    /// Returns how many cycles it took.
    #[track_caller]
    pub fn run_until(&mut self, most: u32, mut done: impl FnMut(&mut Rig) -> bool) -> u32 {
        for cycle in 1..=most {
            self.run(1);
            if done(self) {
                return cycle;
            }
        }
        panic!("not after {most} cycles: {:?} {:?}", self.alarms, self.bus.health());
    }

    #[track_caller]
    pub fn power_on(&mut self) {
        let servos: Vec<_> = self.machine.drives().map(|(servo, _)| servo).collect();
        for &servo in &servos {
            self.commanded.servos[servo].power = Power::On;
            self.commanded.servos[servo].target = Target::Rest;
        }
        self.run_until(500, |rig| servos.iter().all(|servo| rig.feedback(*servo).enabled));
    }

    /// Resets, and waits until the bus is ready.
    #[track_caller]
    pub fn recover(&mut self) {
        self.commanded.servos = Default::default();
        self.bus.reset_faults();
        self.run_until(20_000, |rig| rig.bus.health().ready);
        self.run(1);
    }

    /// Moves by `distance` along a raised cosine, and lets the drive settle. `each` runs before every cycle.
    pub fn travel(&mut self, servo: Servo, distance: f64, cycles: u32, mut each: impl FnMut(&mut Rig, u32)) {
        let (from, rate) = (self.feedback(servo).position, std::f64::consts::PI / f64::from(cycles));
        for cycle in 0..=cycles {
            let (sin, cos) = (rate * f64::from(cycle)).sin_cos();
            let velocity = distance / 2.0 * sin * rate / self.machine.cycle_seconds();
            self.commanded.servos[servo].target =
                Target::Position { position: from + distance / 2.0 * (1.0 - cos), velocity };
            each(self, cycle);
            self.run(1);
        }
        self.run(200);
    }

    /// Ramps a spindle to `speed` turns/s at 50 turns/s².
    pub fn spin(&mut self, servo: Servo, speed: f64) {
        let from = self.feedback(servo).velocity;
        let cycles = ((speed - from).abs() * 20.0) as u32 + 1;
        for cycle in 1..=cycles {
            self.commanded.servos[servo].target =
                Target::Velocity(from + (speed - from) * f64::from(cycle) / f64::from(cycles));
            self.run(1);
        }
        self.run(100);
    }

    pub fn ask(&mut self, request: Request) -> Result<Value, Fault> {
        assert!(self.access.send(request));
        let mut reply = None;
        self.run_until(6000, |rig| {
            reply = rig.access.receive();
            reply.is_some()
        });
        reply.unwrap()
    }

    pub fn pc(&mut self) -> &mut Pc {
        self.bus.link().unwrap()
    }

    pub fn inject(&mut self, injection: Injection) {
        self.pc().sim.inject(injection);
    }

    pub fn device(&self, name: &str) -> usize {
        self.machine.device_index(name).unwrap()
    }

    pub fn feedback(&self, servo: Servo) -> Feedback {
        self.sensed.servos[servo]
    }

    pub fn truth(&mut self, servo: Servo) -> ServoTruth {
        self.pc().sim.lathe().truth().servos[servo]
    }

    pub fn counters(&mut self, name: &str) -> Counters {
        let device = self.device(name);
        self.pc().sim.lathe().counters(device)
    }

    /// The one alarm since the last call, in words.
    #[track_caller]
    pub fn alarm(&mut self) -> String {
        assert_eq!(self.alarms.len(), 1, "{:?}", self.alarms);
        self.alarms.remove(0).to_string()
    }

    #[track_caller]
    pub fn assert_no_alarm(&self) {
        assert_eq!(self.alarms, []);
    }
}

#[track_caller]
pub fn assert_says(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no `{part}` in: {text}");
    }
}

#[track_caller]
pub fn assert_near(value: f64, wanted: f64, within: f64) {
    assert!((value - wanted).abs() <= within, "{value} is not {wanted} ± {within}");
}
