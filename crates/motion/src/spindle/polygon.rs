//! Polygon turning.

use model::config::axis::Limits;

use super::Rotor;
use crate::tracker::State;

/// The live spindle makes `ratio` turns for each real turn of the main spindle.
#[derive(Clone, Copy, Debug)]
pub struct Polygon {
    ratio: f64,
    phase: f64,
    /// The cutter's target, once it has run up; `phase` then includes the whole turns between the two.
    target: Option<State>,
}

impl Polygon {
    pub fn new(ratio: f64, phase: f64, main: &mut Rotor, cutter: &mut Rotor) -> Polygon {
        cutter.seize(true, None);
        // The cutter must be able to follow the main spindle's ramps.
        main.cap = Limits { velocity: f64::INFINITY, ..cutter.tracker.limits().times(0.8 / ratio.abs().max(1e-6)) };
        Polygon { ratio, phase, target: None }
    }

    pub fn is_locked(&self, cutter: &Rotor) -> bool {
        self.target.is_some_and(|target| (target.position - cutter.tracker.position()).abs() < 1e-4)
    }

    /// The speed that the cutter will need.
    pub fn needs(&self, main: &Rotor) -> f64 {
        (self.ratio * main.target).abs()
    }

    pub fn update(&mut self, main: &Rotor, cutter: &mut Rotor) {
        if !cutter.is_led() || !cutter.permitted {
            self.target = None;
            return;
        }
        let forecast = main.forecast();
        let speed = self.ratio * forecast.speed;
        let angle = self.ratio * forecast.after(cutter.drive.lag) + self.phase;
        if let Some(target) = &mut self.target {
            *target = target.then(angle);
            cutter.tracker.follow(*target, Limits::NONE, None);
            return;
        }
        cutter.tracker.run(speed, Limits::NONE);
        if (cutter.tracker.speed() - speed).abs() < 0.1 && main.index.angle_is_known() {
            let whole_turns = (cutter.tracker.position() - angle).round();
            self.phase += whole_turns;
            self.target =
                Some(State { position: angle + whole_turns, velocity: speed * main.period, acceleration: 0.0 });
        }
    }
}
