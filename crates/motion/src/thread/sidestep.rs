//! A run-out or screw-in. It starts where it is programmed to; if it is too steep for the axis it
//! catches up as fast as it can.

use model::config::axis::Limits;
use model::geometry::Vector;
use plan::sync::Ramp;

use super::helix::Block;
use crate::plant::Plant;
use crate::spindle::Forecast;
use crate::tracker::{State, Tracker};

#[derive(Clone, Copy, Debug)]
pub struct Sidestep {
    /// Turns since the start of the pass.
    pub begins: f64,
    ramp: Ramp,
    sideways: Vector,
    lag: f64,
    /// It has what the thread itself leaves of the limits.
    tracker: Tracker,
}

impl Sidestep {
    pub fn new(plant: &Plant, block: &Block, ramp: Ramp, begins: f64, speed: f64) -> Sidestep {
        let stroke = &block.stroke;
        let moved = plant.slides.iter().filter(|slide| stroke.sideways[slide.axis] != 0.0);
        let limits = moved.map(|slide| {
            let (axis, own) = (slide.axis, slide.tracker.limits());
            let taken = stroke.slope(0.0)[axis].abs().max(stroke.slope(stroke.turns)[axis].abs()) * speed;
            let left =
                own.times(block.spare(plant, axis)).no_faster_than((own.velocity - taken).max(own.velocity / 100.0));
            left.times(1.0 / stroke.sideways[axis].abs())
        });
        let tracker = Tracker::new(limits.fold(Limits::NONE, Limits::min), plant.period);
        let lag = plant.slide(stroke.cross_axis).map_or(0.0, |slide| slide.lag());
        Sidestep { begins, ramp, sideways: stroke.sideways, lag, tracker }
    }

    /// The latest that it can be over, in turns since the start of the pass.
    pub fn ends(&self, speed: f64) -> f64 {
        let (way, Limits { velocity, acceleration, jerk }) = (self.ramp.across.abs(), self.tracker.limits());
        let seconds = way / velocity + 2.0 * (way / acceleration).sqrt() + 4.0 * (way / jerk / 2.0).cbrt();
        self.begins + self.ramp.turns + seconds * speed
    }

    /// For sharing the slides with another.
    pub fn halve(&mut self, period: f64) {
        self.tracker = Tracker::new(self.tracker.limits().times(0.5), period);
    }

    /// How far it has moved the slides.
    pub fn step(&mut self, now: Forecast, period: f64) -> Vector {
        let across = self.ramp.across;
        let at = |seconds| across * ((now.after(seconds) - self.begins) / self.ramp.turns.max(1e-9)).clamp(0.0, 1.0);
        let position = at(self.lag);
        if position != 0.0 {
            let velocity = if position == across { 0.0 } else { position - at(self.lag - period) };
            let walls = (across.min(0.0), across.max(0.0));
            self.tracker.follow(State { position, velocity, acceleration: 0.0 }, Limits::NONE, Some(walls));
        }
        self.tracker.finish_cycle();
        self.sideways * self.tracker.position()
    }

    pub fn is_over(&self) -> bool {
        self.tracker.state() == State::at(self.ramp.across)
    }
}
