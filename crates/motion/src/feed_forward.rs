//! What a drive is sent beside its set-point, so that its loops have nothing left to correct.
//!
//! The axis needs an acceleration, and as much again as friction takes away. The best way to ask for that load is the
//! torque offset. A velocity offset w has the same effect if the velocity loop makes the load of it: w + ∫w ÷ Tᵢ = τ × load.
//! A position offset of w ÷ K has the same effect as w.

use model::config::tuning::Tuning;

use super::tracker::State;

/// Far below a count a second. Decay stops here, before the numbers get denormal and slow.
const NEGLIGIBLE: f64 = 1e-12;

/// In mm or turns, seconds, and shares of the rated torque.
#[derive(Clone, Copy, Debug, Default)]
pub struct Offsets {
    pub position: f64,
    pub velocity: f64,
    pub torque: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct FeedForward {
    tuning: Tuning,
    /// Takes over once the set-point rests, since the offsets would jump.
    next: Option<Tuning>,
    period: f64,
    /// The friction, from -1 to 1. It goes by travel and not by speed, so it is steady at a standstill and deaf to ripple.
    strain: f64,
    acceleration: f64,
    /// What the velocity loop's integral part has been given.
    carried: f64,
}

impl FeedForward {
    pub fn new(tuning: Tuning, period: f64) -> FeedForward {
        FeedForward { tuning, next: None, period, strain: 0.0, acceleration: 0.0, carried: 0.0 }
    }

    pub fn retune(&mut self, tuning: Tuning) {
        self.next = Some(tuning);
    }

    /// Leaves nothing but the set-point's speed.
    pub fn strip(&mut self) {
        let tuning = self.next.unwrap_or(self.tuning);
        self.retune(Tuning { velocity_lag: 0.0, rated_acceleration: None, lead: false, ..tuning });
    }

    /// Seconds by which the drive trails a steady set-point.
    pub fn lag(&self) -> f64 {
        match self.tuning {
            Tuning { lead: true, .. } => 0.0,
            Tuning { feed_forward: true, delay, .. } => delay,
            Tuning { position_gain, delay, .. } => 1.0 / position_gain + delay,
        }
    }

    /// For a drive that follows no set-point.
    pub fn rest(&mut self, takes_torque: bool) -> Offsets {
        (self.strain, self.acceleration, self.carried) = (0.0, 0.0, 0.0);
        self.update(State::default(), true, takes_torque)
    }

    /// One cycle. Out of position mode only the torque is of use.
    pub fn update(&mut self, set_point: State, positioning: bool, takes_torque: bool) -> Offsets {
        if let Some(tuning) = self.next.take_if(|_| set_point.at_rest()) {
            *self = FeedForward::new(tuning, self.period);
        }
        let tuning = self.tuning;
        let (speed, acceleration) = (set_point.velocity / self.period, set_point.acceleration / self.period.powi(2));
        let load = self.load(set_point.velocity, acceleration);
        let (torque, push) = match tuning.rated_acceleration.filter(|_| tuning.torque_offset && takes_torque) {
            Some(rated) => (tuning.gravity + load / rated, 0.0),
            None => (0.0, self.through_the_velocity_loop(load)),
        };
        let mut offsets = Offsets { position: 0.0, velocity: speed, torque };
        if positioning && tuning.feed_forward {
            offsets.velocity += push;
        }
        if tuning.lead {
            // The step to this set-point is half a cycle old when the drive gets there.
            let speed = speed + acceleration * self.period / 2.0;
            let pulling = if tuning.feed_forward { 0.0 } else { (speed + push) / tuning.position_gain };
            offsets.position = tuning.delay * speed + pulling;
        }
        offsets
    }

    /// The acceleration that the motor's torque must be good for, after a `step` of the set-point.
    fn load(&mut self, step: f64, acceleration: f64) -> f64 {
        let Tuning { rated_acceleration, friction, presliding, feed_forward, lead, .. } = self.tuning;
        let Some(rated) = rated_acceleration else { return acceleration };
        if !feed_forward && !lead {
            // The motor is a lag behind its set-point, so anything sent now would come too early.
            return 0.0;
        }
        if step != 0.0 {
            self.strain += (step.signum() - self.strain) * (1.0 - (-step.abs() / presliding).exp());
        }
        // A second difference is half a cycle old, and a current loop takes about as long again.
        let coming = 2.0 * acceleration - std::mem::replace(&mut self.acceleration, acceleration);
        coming + self.strain * friction * rated
    }

    fn through_the_velocity_loop(&mut self, load: f64) -> f64 {
        let share = self.tuning.integral_time.map_or(0.0, |time| self.period / time);
        let push = (self.tuning.velocity_lag * load - self.carried) / (1.0 + share / 2.0);
        if push.abs() < NEGLIGIBLE {
            return 0.0;
        }
        self.carried += push * share;
        push
    }
}
