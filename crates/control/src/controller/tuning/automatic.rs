//! `tune`: measures each drive, runs the circle test with the old settings and with the new, and saves those.

use cycle::{Order, Sample};
use model::command::Feed;
use model::config::Machine;
use model::config::tuning::Tuning;
use model::geometry::{Axis, Plane, Point, Servo, Spindle, Vector};
use motion::Request;
use protocol::{Reply, Switch, Tuned};

use super::moves::Moves;
use super::{Answer, Controller, Refusal, SETTLE, Trial, both_ways, findings, refuse, require, travel};
use crate::measure;

/// The circle's speed at a radius of 10 mm, in mm a second. Other radii have the same acceleration.
const CIRCLE_SPEED: f64 = 2000.0 / 60.0;
/// New settings are kept unless they make the circle worse by this share and this many mm.
const WORSE: (f64, f64) = (0.2, 0.001);
const SLIDES: [Servo; 2] = [Servo::Axis(Axis::X), Servo::Axis(Axis::Z)];

enum Stage {
    Measuring { servo: Servo, moves: Moves, swept: usize },
    Circle { centre: Point },
}

struct Tuner {
    servos: Vec<Servo>,
    distance: f64,
    /// The machine with what has been found so far, and what that changes in its file.
    tuned: Machine,
    changes: Vec<(String, String)>,
    report: Tuned,
}

impl Controller {
    pub(in crate::controller) fn tune(&mut self, name: Option<&str>, distance: f64) -> Result<Answer, Refusal> {
        require((5.0..=50.0).contains(&distance.abs()), "The distance is 5 to 50 mm or degrees, either way.")?;
        require(!self.panel.is_on(Switch::DryRun), "Switch dry run off first.")?;
        self.require_standstill()?;
        let servos = match name {
            Some(name) => vec![self.tunable(self.servo_named(name)?)?],
            None => SLIDES.into_iter().chain([Servo::Spindle(Spindle::Main)]).flat_map(|it| self.tunable(it)).collect(),
        };
        let mut tuner =
            Tuner { servos, distance, tuned: self.machine().clone(), changes: Vec::new(), report: Tuned::default() };
        tuner.require_room(self)?;
        let Some((mut stage, mut trial)) = tuner.next(self)? else { return refuse("No drive can be tuned.") };
        Ok(Answer::polled(move |controller| {
            let outcome = tuner.poll(controller, &mut stage, &mut trial);
            if !matches!(outcome, Ok(None)) {
                // Whatever the end was, the drives go on by what the machine now holds.
                for &servo in &tuner.servos {
                    controller.machine().tuning(servo).into_iter().for_each(|tuning| controller.retune(servo, tuning));
                }
            }
            outcome
        }))
    }

    fn tunable(&self, servo: Servo) -> Result<Servo, Refusal> {
        self.drive(servo)?;
        if let Servo::Spindle(spindle) = servo {
            let geared = spindle == Spindle::Main && self.machine().equipment.gearbox.is_some();
            require(self.machine().spindles[&spindle].servo, "Only a servo spindle has loops to measure.")?;
            require(!geared, "A spindle with gears has another inertia in each range. Use `measure-lag`.")?;
        }
        Ok(servo)
    }

    fn retune(&mut self, servo: Servo, tuning: Tuning) {
        self.machinery.iter_mut().for_each(|machinery| machinery.send(Order::Motion(Request::Retune(servo, tuning))));
    }
}

impl Tuner {
    fn has_circle(&self) -> bool {
        SLIDES.iter().any(|it| self.servos.contains(it)) && SLIDES.iter().all(|it| self.tuned.tuning(*it).is_some())
    }

    /// Each move is checked too, but by then half the measuring would have been in vain.
    fn require_room(&self, controller: &Controller) -> Result<(), Refusal> {
        for (axis, settings) in &self.tuned.axes {
            let servo = Servo::Axis(*axis);
            let moves = self.servos.contains(&servo) || self.has_circle() && SLIDES.contains(&servo);
            let end = controller.position()[*axis] * axis.scale() + self.distance;
            if moves && !(settings.min.unwrap_or(f64::MIN)..=settings.max.unwrap_or(f64::MAX)).contains(&end) {
                return refuse(format!("{axis} has no room for {}. Jog it, or give another distance.", self.distance));
            }
        }
        Ok(())
    }

    fn poll(
        &mut self,
        controller: &mut Controller,
        stage: &mut Stage,
        trial: &mut Trial,
    ) -> Result<Option<Reply>, Refusal> {
        if !trial.is_over(controller)? {
            if let Stage::Measuring { servo, moves, swept } = stage
                && let Some(&(line, sweep)) = moves.sweeps.get(*swept)
                && trial.samples.last().is_some_and(|sample| sample.line == line)
            {
                *swept += 1;
                controller.ask(Order::Motion(Request::Sweep(*servo, sweep)))?;
            }
            return Ok(None);
        }
        self.conclude(controller.machine(), stage, &trial.samples)?;
        match self.next(controller)? {
            Some(next) => (*stage, *trial) = next,
            None => return self.save(controller).map(Some),
        }
        Ok(None)
    }

    /// Sets the next stage going, if there is one.
    fn next(&self, controller: &mut Controller) -> Result<Option<(Stage, Trial)>, Refusal> {
        if let Some(&servo) = self.servos.get(self.report.drives.len()) {
            let mut moves = Moves::new(servo, controller.position(), self.distance);
            let trial = Trial::begin(controller, std::mem::take(&mut moves.commands))?;
            controller.ask(Order::Motion(Request::Measure(servo)))?;
            return Ok(Some((Stage::Measuring { servo, moves, swept: 0 }, trial)));
        }
        if !self.has_circle() || self.report.after.is_some() {
            return Ok(None);
        }
        for &servo in &self.servos {
            let Some((old, new)) = controller.machine().tuning(servo).zip(self.tuned.tuning(servo)) else { continue };
            // Without a lead these three only say what error to expect, and wrong ones would raise an alarm.
            let Tuning { position_gain, feed_forward, delay, .. } = if old.lead { old } else { new };
            let before = Tuning { position_gain, feed_forward, delay, ..old };
            controller.retune(servo, if self.report.before.is_none() { before } else { new });
        }
        self.circle(controller).map(Some)
    }

    /// It fills the square that the slides were measured along.
    fn circle(&self, controller: &mut Controller) -> Result<(Stage, Trial), Refusal> {
        let (here, radius) = (controller.position(), self.distance / 2.0);
        let (start, centre) = (here + Vector::xz(0.0, radius), Plane::ZX.project(here + Vector::xz(radius, radius)));
        // With the old settings, a drive may trail by all that its gain allows.
        let followable = [Axis::X, Axis::Z].map(|axis| {
            let gain = self.tuned.tuning(Servo::Axis(axis)).map_or(0.0, |tuning| tuning.position_gain);
            0.7 * gain * self.tuned.axes[&axis].max_following_error.unwrap_or(1.0)
        });
        let speed = followable.into_iter().fold(CIRCLE_SPEED * (radius.abs() / 10.0).sqrt(), f64::min);
        let ([there, back], feed) = (both_ways(start, centre, speed), Feed::PerSecond(speed));
        let commands = vec![SETTLE, travel(here, start, feed), SETTLE, there, back, travel(start, here, feed), SETTLE];
        Ok((Stage::Circle { centre }, Trial::begin(controller, commands)?))
    }

    fn conclude(&mut self, machine: &Machine, stage: &Stage, samples: &[Sample]) -> Result<(), Refusal> {
        match *stage {
            Stage::Measuring { servo, ref moves, .. } => {
                let Some(recording) = moves.recording(samples, servo, machine) else {
                    return refuse("Cycles are missing from the recording. Try again.");
                };
                let found = recording.identify(&machine.tuning(servo).unwrap_or_default());
                let found =
                    found.map_err(|why| Refusal::Words(format!("The drive of the {servo} was not tuned: {why}.")))?;
                self.changes.extend(findings::adopt(&mut self.tuned, servo, &found.tuning));
                self.report.drives.push(findings::report(machine, servo, &recording, &found));
            }
            Stage::Circle { centre } => {
                let around: Vec<Sample> = samples.iter().filter(|it| matches!(it.line, 4 | 5)).copied().collect();
                let test = if self.report.before.is_none() { &mut self.report.before } else { &mut self.report.after };
                *test = Some(measure::circle(&around, centre));
            }
        }
        Ok(())
    }

    fn save(&mut self, controller: &mut Controller) -> Result<Reply, Refusal> {
        let circles = self.report.before.as_ref().zip(self.report.after.as_ref());
        if circles.is_none_or(|(before, after)| after.roundness <= before.roundness * (1.0 + WORSE.0) + WORSE.1) {
            // The running machine changes first, so that the file does not seem to be ahead of it.
            let before = std::mem::replace(&mut controller.setup.machine, self.tuned.clone());
            let saved = self.changes.iter().try_for_each(|(key, value)| controller.set_parameter(key, value));
            saved.inspect_err(|_| controller.setup.machine = before)?;
            self.report.saved = std::mem::take(&mut self.changes);
        }
        Ok(Reply::Tuned(Box::new(std::mem::take(&mut self.report))))
    }
}
