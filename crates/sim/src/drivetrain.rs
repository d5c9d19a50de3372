//! Real iron under a PI speed loop: a motor with friction and, for a slide, a second mass on a springy screw.
//!
//! Units are mm or turns, and seconds. Forces are shares of the rated one, so a mass is 1 ÷ what that accelerates it by.

use std::f64::consts::TAU;

use model::config::mechanics::{SimulatedRotor, SimulatedSlide};

use super::shaft::{Effort, Order, within};

/// A hundredth of the period of the shop lathe's resonance, and a seventh of the stiffest that can be set.
const STEP: f64 = 62.5e-6;
const GRAVITY: f64 = 9.81;
/// The damping ratio of a body that rocks on its contacts.
const CONTACT_DAMPING: f64 = 0.05;
/// A spindle's bearings give by this many turns before they roll.
const BEARING_PRESLIDING: f64 = 2e-5;
/// What a holding brake can hold.
const BRAKE_FORCE: f64 = 1.2;
/// Below this speed, and this change of torque in a cycle, nothing more happens until something else does.
const SETTLED: (f64, f64) = (1e-7, 1e-9);

/// Friction by the LuGre model: the contact is a spring that slips once it carries what the speed allows.
#[derive(Clone, Copy, Debug, Default)]
struct Body {
    mass: f64,
    coulomb: f64,
    viscous: f64,
    /// The share by which the friction is higher at rest, and the speed by which that fades.
    excess: (f64, f64),
    presliding: f64,
    contact_damping: f64,
    /// What the contact carries, against `coulomb`.
    strain: f64,
    position: f64,
    velocity: f64,
}

impl Body {
    fn damped(self) -> Body {
        Body { contact_damping: 2.0 * CONTACT_DAMPING * (self.coulomb / self.presliding * self.mass).sqrt(), ..self }
    }

    fn accelerate(&mut self, force: f64, seconds: f64) {
        let slowness = (self.velocity / self.excess.1).powi(2);
        let most = if slowness < 20.0 { 1.0 + self.excess.0 * (-slowness).exp() } else { 1.0 };
        // Implicit, since at speed the contact slips many times over in one step.
        let slid = self.velocity * seconds / self.presliding;
        let strain = (self.strain + slid) / (1.0 + slid.abs() / most);
        let giving = (strain - std::mem::replace(&mut self.strain, strain)) * self.presliding / seconds;
        let friction = self.coulomb * strain + self.contact_damping * giving + self.viscous * self.velocity;
        self.velocity += (force - friction) / self.mass * seconds;
    }
}

#[derive(Clone, Copy, Debug)]
struct Screw {
    slide: Body,
    stiffness: f64,
    damping: f64,
    play: f64,
    weight: f64,
    /// How far its weight lets the slide down. The encoder's zero was set with it hanging so.
    hang: f64,
}

impl Screw {
    fn thrust(&self, motor: &Body) -> f64 {
        let gap = motor.position - self.slide.position;
        if gap.abs() < self.play {
            return 0.0;
        }
        self.stiffness * (gap - self.play.copysign(gap)) + self.damping * (motor.velocity - self.slide.velocity)
    }
}

/// It neither holds nor lets go before its time is up.
#[derive(Clone, Copy, Debug)]
struct Brake {
    closing: f64,
    opening: f64,
    holds: bool,
    moving_for: f64,
}

impl Brake {
    fn update(&mut self, released: bool, seconds: f64) {
        self.moving_for = if released == self.holds { self.moving_for + seconds } else { 0.0 };
        if self.moving_for > if released { self.opening } else { self.closing } {
            (self.holds, self.moving_for) = (!released, 0.0);
        }
    }
}

/// All that acts on it from outside for one cycle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Forces {
    pub order: Order,
    pub effort: Effort,
    /// Towards the negative direction.
    pub load: f64,
    /// The share of its speed that a sag leaves it.
    pub grip: f64,
    pub jammed: bool,
    pub brake_released: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Drivetrain {
    motor: Body,
    screw: Option<Screw>,
    brake: Option<Brake>,
    /// In turns.
    eccentricity: f64,
    position_gain: f64,
    speed_gain: f64,
    integral_time: f64,
    current_lag: f64,
    integral: f64,
    /// The speed that a quick stop has ramped down to.
    ramp: Option<f64>,
    pub torque: f64,
    /// What it has come to rest under.
    settled: Option<Forces>,
}

impl Drivetrain {
    /// `rated_force` is in N.
    pub fn slide(given: &SimulatedSlide, rated_force: f64, position_gain: f64, backlash: f64, position: f64) -> Self {
        let (newton, per_metre) = (1.0 / rated_force, 1e-3 / rated_force);
        let body = |mass: f64, coulomb: f64, viscous: f64| Body {
            mass: mass * per_metre,
            coulomb: coulomb * newton,
            viscous: viscous * per_metre,
            excess: (given.breakaway - 1.0, given.breakaway_speed),
            presliding: given.presliding,
            position,
            ..Body::default()
        };
        let motor = body(given.motor_mass, given.motor_friction, given.motor_viscous).damped();
        let mut slide = body(given.mass, given.friction, given.viscous).damped();
        let (stiffness, play) = (given.stiffness * 1e3 * newton, backlash / 2.0);
        let weight = given.mass * GRAVITY * given.slope.to_radians().sin() * newton;
        let hang = weight / stiffness + if weight == 0.0 { 0.0 } else { play.copysign(weight) };
        slide.position -= hang;
        let reduced_mass = motor.mass * slide.mass / (motor.mass + slide.mass);
        let damping = 2.0 * given.damping / 100.0 * (stiffness * reduced_mass).sqrt();
        let brake = Brake { closing: given.brake_closing, opening: given.brake_opening, holds: true, moving_for: 0.0 };
        Drivetrain {
            motor,
            screw: Some(Screw { slide, stiffness, damping, play, weight, hang }),
            brake: given.brake.then_some(brake),
            position_gain,
            speed_gain: TAU * given.speed_loop * (motor.mass + slide.mass),
            integral_time: given.integral_time,
            current_lag: given.current_lag,
            ..Drivetrain::default()
        }
    }

    pub fn rotor(given: &SimulatedRotor, rated_acceleration: f64, position_gain: f64, position: f64) -> Self {
        let (mass, coulomb) = (1.0 / rated_acceleration, given.friction / 100.0);
        let motor =
            Body { mass, coulomb, excess: (0.0, 1e-6), presliding: BEARING_PRESLIDING, position, ..Body::default() };
        Drivetrain {
            motor: motor.damped(),
            eccentricity: given.eccentricity * 1e-3 / TAU,
            position_gain,
            speed_gain: TAU * given.speed_loop * mass,
            integral_time: given.integral_time,
            current_lag: given.current_lag,
            ..Drivetrain::default()
        }
    }

    /// Where the slide or the spindle is.
    pub fn position(&self) -> f64 {
        self.screw.map_or(self.motor.position, |screw| screw.slide.position + screw.hang)
    }

    /// The motor's position and speed, as its encoder has them.
    pub fn encoder(&self) -> (f64, f64) {
        let Body { position, velocity, .. } = self.motor;
        if self.eccentricity == 0.0 {
            return (position, velocity);
        }
        let (sin, cos) = (TAU * position.fract()).sin_cos();
        (position + self.eccentricity * sin, velocity * (1.0 + self.eccentricity * TAU * cos))
    }

    pub fn run(&mut self, forces: Forces, seconds: f64) {
        self.brake.iter_mut().for_each(|brake| brake.update(forces.brake_released, seconds));
        let brake_rests = self.brake.is_none_or(|brake| brake.holds != forces.brake_released);
        if self.settled == Some(forces) {
            return;
        }
        let (steps, torque) = ((seconds / STEP + 0.99) as u32, self.torque);
        for done in 0..steps {
            let step = seconds / f64::from(steps);
            self.control(&forces, f64::from(done) / f64::from(steps), step);
            self.advance(&forces, step);
        }
        let speed = self.motor.velocity.abs() + self.screw.map_or(0.0, |screw| screw.slide.velocity.abs());
        let still = speed < SETTLED.0 && (self.torque - torque).abs() < SETTLED.1;
        self.settled = (still && brake_rests && steps > 0).then_some(forces);
    }

    /// The drive's three loops. `done` is a share of the cycle.
    fn control(&mut self, forces: &Forces, done: f64, seconds: f64) {
        let ((position, speed), effort) = (self.encoder(), forces.effort);
        let ramp = self.ramp.take().unwrap_or(speed);
        let (wanted, offset) = match forces.order {
            Order::Coast => return (self.torque, self.integral) = (0.0, 0.0),
            Order::Brake { deceleration } => {
                (*self.ramp.insert(ramp - within(ramp, deceleration * seconds)), effort.torque_offset)
            }
            Order::Speed(wanted) => (wanted, effort.torque_offset),
            Order::Follow { from, to, feed_forward } => {
                (self.position_gain * (from + (to - from) * done - position) + feed_forward, effort.torque_offset)
            }
        };
        let proportional = self.speed_gain * (within(wanted, effort.max_speed) - speed);
        let asked = proportional + self.integral + offset;
        if asked.abs() < effort.max_torque || asked * proportional < 0.0 {
            self.integral += proportional * seconds / self.integral_time;
        }
        self.torque += (within(asked, effort.max_torque) - self.torque) * seconds / (seconds + self.current_lag);
    }

    /// One step by the semi-implicit Euler rule, which neither feeds nor damps a resonance.
    fn advance(&mut self, forces: &Forces, seconds: f64) {
        let thrust = self.screw.as_ref().map_or(forces.load, |screw| screw.thrust(&self.motor));
        let motor = &mut self.motor;
        motor.accelerate(self.torque - thrust, seconds);
        if self.brake.is_some_and(|brake| brake.holds) {
            motor.velocity -= within(motor.velocity, BRAKE_FORCE / motor.mass * seconds);
        }
        match &mut self.screw {
            Some(screw) if forces.jammed => screw.slide.velocity = 0.0,
            Some(Screw { slide, weight, .. }) => {
                slide.accelerate(thrust - *weight - forces.load, seconds);
                slide.position += slide.velocity * seconds;
            }
            None if forces.jammed => motor.velocity = 0.0,
            None => {}
        }
        motor.position += motor.velocity * forces.grip * seconds;
    }
}

#[cfg(test)]
mod tests;
