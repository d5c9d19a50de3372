//! What a drive and its mechanics are, from a recording of what the bus carried.
//!
//! A model is run on the recorded set-points, and its unknowns are moved until it makes the recorded following error. With
//! the set-point r, the position x, the velocity offset f and the torque offset t, the model is
//!
//! ```text
//! w = K (lagged(r) − x) + β f − x′        x″ = lagged((w + ∫w ÷ Tᵢ) ÷ τ + Γ t) − friction
//! ```
//!
//! Only positions are compared. The reported torque, which is sampled at one instant of the cycle, just gives the scale.

use std::f64::consts::TAU;

use glam::DVec2;
use model::config::tuning::Tuning;

use super::least_squares::{Unknown, fit};

const STEPS: u32 = 4;
/// Less than these is the measurement's own scatter: seconds, shares of the rated torque, and 1 ÷ seconds.
const LEAST_DELAY: f64 = 1e-4;
const LEAST_LOAD: f64 = 0.002;
const LEAST_INTEGRAL: f64 = 0.5;
/// An offset acts, or does not, if its effect is within this share of the whole, or of none.
const CLEARLY: f64 = 0.15;
/// The share of the following error that the model may leave unexplained.
const MOST_UNEXPLAINED: f64 = 0.35;

/// One cycle: what was sent, and the report that answers it.
#[derive(Clone, Copy, Debug)]
pub struct Exchange {
    pub sent: f64,
    pub velocity_sweep: f64,
    pub torque_sweep: f64,
    pub reported: f64,
    pub torque: f64,
}

/// Made with the plain velocity feed-forward, if any, and no compensation.
pub struct Recording {
    pub cycles: Vec<Exchange>,
    /// How many of them only bring the friction into a known state.
    pub lead_in: usize,
    pub period: f64,
    /// A count, and a typical pre-sliding, in mm or turns.
    pub resolution: f64,
    pub presliding: f64,
    pub max_acceleration: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Identified {
    pub tuning: Tuning,
    /// Of the following error's root mean square.
    pub unexplained: f64,
    current_lag: f64,
}

const INTEGRAL: usize = 2;
const VELOCITY_OFFSET: usize = 3;
const TORQUE_OFFSET: usize = 4;

impl Recording {
    /// `known` is where the search begins, and says whether the velocity offset was sent.
    pub fn identify(&self, known: &Tuning) -> Result<Identified, String> {
        let mut unknowns = self.first_guess(known);
        let residuals = |values| self.judged(values, |cycle, position, _| position - cycle.reported);
        fit(&mut unknowns, residuals);
        let [_, _, integral, acting, torque_gain, ..] = unknowns.map(|unknown| unknown.value);
        if (acting - acting.round()).abs() > CLEARLY || acting > 1.5 {
            return Err(format!(
                "its velocity offset has {acting:.2} times the effect that it should. Check `velocity_unit`, and the drive's own feed-forward gain"
            ));
        }
        let by_torque = self.torque_scale(unknowns.map(|unknown| unknown.value)).map(|(rated, _)| rated);
        let torque_offset = torque_gain > CLEARLY * by_torque.unwrap_or(self.max_acceleration);
        unknowns[VELOCITY_OFFSET].fix(acting.round());
        for (index, _) in
            [(TORQUE_OFFSET, !torque_offset), (INTEGRAL, integral < LEAST_INTEGRAL)].iter().filter(|it| it.1)
        {
            unknowns[*index].fix(0.0);
        }
        let left = fit(&mut unknowns, residuals);
        let error: f64 = self.cycles[self.lead_in..].iter().map(|cycle| (cycle.sent - cycle.reported).powi(2)).sum();
        match (left / error).sqrt() {
            unexplained if unexplained <= MOST_UNEXPLAINED => Ok(self.read(unknowns.map(|it| it.value), unexplained)),
            _ => {
                Err("it does not follow as a position loop over a velocity loop does. Tune its own loops first".into())
            }
        }
    }

    fn first_guess(&self, known: &Tuning) -> [Unknown; 9] {
        let unknown = |value, typical, least, most| Unknown { value, typical, least, most };
        let logarithm = |value: f64, least: f64, most: f64| unknown(value.ln(), 1.0, least.ln(), most.ln());
        let (sent, most) = (f64::from(known.feed_forward), self.max_acceleration);
        [
            logarithm(known.position_gain.clamp(20.0, 80.0), 1.0, 2000.0),
            logarithm(known.velocity_lag.clamp(0.003, 0.01), 0.0003, 1.0),
            unknown(10.0, 10.0, 0.0, 1000.0),
            unknown(sent, 1.0, -sent, 100.0 * sent),
            unknown(most, most, 0.0, 1000.0 * most),
            unknown(most / 50.0, most / 10.0, 0.0, 10.0 * most),
            logarithm(self.presliding, self.presliding / 20.0, self.presliding * 20.0),
            unknown(0.0, 0.001, 0.0, 0.05),
            unknown(0.0003, 0.001, 0.0, 0.005),
        ]
    }

    /// Runs the model, and shows `judge` its position and its motor's effort at each report.
    fn judged<T>(&self, values: [f64; 9], judge: impl Fn(&Exchange, f64, f64) -> T) -> Vec<T> {
        let [gain, lag, integral, acting, torque_gain, friction, presliding, delay, current_lag] = values;
        let (gain, quickness, step) = (gain.exp(), (-lag).exp(), self.period / f64::from(STEPS));
        let (sliding, following) = (step / presliding.exp(), step / (step + current_lag));
        let mut position = self.cycles.first().map_or(0.0, |cycle| cycle.reported);
        let (mut demand, taking) = (position, step / (step + delay));
        let [mut velocity, mut acceleration, mut carried, mut effort, mut strain] = [0.0; 5];
        let run = self.cycles.windows(2).map(|pair| {
            let (cycle, speed) = (&pair[1], (pair[1].sent - pair[0].sent) / self.period);
            let offset = acting * (speed + cycle.velocity_sweep);
            for done in 0..STEPS {
                // Everything is taken at the middle of the step.
                demand += (pair[0].sent + speed * step * (f64::from(done) + 0.5) - demand) * taking;
                let halfway = velocity + acceleration * step / 2.0;
                let error = gain * (demand - position - velocity * step / 2.0) + offset - halfway;
                let wanted = (error * (1.0 + integral * step / 2.0) + carried) * quickness;
                carried += error * integral * step;
                effort += (wanted + torque_gain * cycle.torque_sweep - effort) * following;
                strain = (strain + halfway * sliding) / (1.0 + halfway.abs() * sliding);
                acceleration = effort - friction * strain;
                position += (velocity + acceleration * step / 2.0) * step;
                velocity += acceleration * step;
            }
            judge(cycle, position, effort)
        });
        run.skip(self.lead_in).collect()
    }

    /// The rated acceleration and gravity, by a straight line through the reported torques. `None` if there are none.
    fn torque_scale(&self, values: [f64; 9]) -> Option<(f64, f64)> {
        let points = self.judged(values, |cycle, _, effort| DVec2::new(effort, cycle.torque));
        let mean = points.iter().sum::<DVec2>() / points.len() as f64;
        let moments: DVec2 = points.iter().map(|point| (*point - mean) * (point.x - mean.x)).sum();
        let rated = moments.x / moments.y;
        (rated.is_finite() && rated > 0.0).then_some((rated, mean.y - mean.x / rated))
    }

    fn read(&self, values: [f64; 9], unexplained: f64) -> Identified {
        let [gain, lag, integral, acting, torque_gain, friction, presliding, delay, current_lag] = values;
        // With no torque either way any scale will do, since the friction is given against it.
        let (rated, gravity) = self.torque_scale(values).unwrap_or((self.max_acceleration, 0.0));
        let rated = if torque_gain > 0.0 { torque_gain } else { rated };
        let beyond = |value: f64, least: f64| if value.abs() > least { value } else { 0.0 };
        let (friction, delay) = (beyond(friction / rated, LEAST_LOAD), beyond(delay, LEAST_DELAY));
        let tuning = Tuning {
            position_gain: gain.exp(),
            velocity_lag: lag.exp(),
            delay,
            feed_forward: acting > 0.0,
            rated_acceleration: Some(rated),
            integral_time: (integral > 0.0).then(|| 1.0 / integral),
            friction,
            presliding: if friction > 0.0 { presliding.exp() } else { self.presliding },
            gravity: beyond(gravity, 5.0 * LEAST_LOAD),
            torque_offset: torque_gain > 0.0,
            lead: acting == 0.0 || delay > 0.0,
        };
        Identified { tuning, unexplained, current_lag }
    }
}

impl Identified {
    /// The frequency at which it rocks on its contacts while it stands, in Hz.
    pub fn rocking(&self) -> f64 {
        let Tuning { friction, rated_acceleration, presliding, .. } = self.tuning;
        (friction * rated_acceleration.unwrap_or(0.0) / presliding).sqrt() / TAU
    }

    /// How much of a sine in its set-points the position loop passes on by itself.
    pub fn loop_gain(&self, hertz: f64) -> f64 {
        let (Tuning { position_gain, velocity_lag, integral_time, .. }, w) = (self.tuning, TAU * hertz);
        // Rotating a vector by another is multiplying complex numbers.
        let speed_loop = DVec2::new(1.0, integral_time.map_or(0.0, |time| -1.0 / (w * time))) / velocity_lag;
        let inertia = DVec2::new(1.0, w * self.current_lag) * (-w * w);
        position_gain * speed_loop.length() / (inertia + speed_loop.rotate(DVec2::new(position_gain, w))).length()
    }
}
