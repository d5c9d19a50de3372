//! A straight move of several slides that needs no planner.

use model::config::axis::Limits;
use model::geometry::Vector;

use super::plant::Plant;
use super::tracker::Tracker;

#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub length: f64,
    start: Vector,
    /// For each mm along it.
    direction: Vector,
    tracker: Tracker,
}

impl Line {
    /// From where the slides are; `None` if it has no length.
    pub fn new(plant: &Plant, travel: Vector) -> Option<Line> {
        let length = travel.feed_length();
        (length > 1e-9).then(|| {
            let direction = travel * (1.0 / length);
            let tracker = Tracker::new(plant.limits_along(direction), plant.period);
            Line { length, start: plant.position(), direction, tracker }
        })
    }

    pub fn at_rest(&self) -> bool {
        self.tracker.at_rest()
    }

    pub fn rests_at_start(&self) -> bool {
        self.at_rest() && self.tracker.position() == 0.0
    }

    /// One cycle toward the point `along` it; `true` once there. At no `speed` the slides stop on the line.
    pub fn go_to(&mut self, plant: &mut Plant, along: f64, speed: f64) -> bool {
        let arrived = self.tracker.go_to(along, Limits::NONE.no_faster_than(speed));
        self.tracker.finish_cycle();
        let position = self.start + self.direction * self.tracker.position();
        let moved = plant.slides.iter_mut().filter(|slide| self.direction[slide.axis] != 0.0);
        moved.for_each(|slide| slide.tracker.place(position[slide.axis]));
        arrived
    }
}
