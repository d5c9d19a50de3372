//! Spare axes that move in straight lines beside the program, as a loader does.

use super::plant::Plant;
use super::slide::Duty;
use super::tracker::Tracker;
use crate::alarm::catalogue::motion::{AXIS_NOT_FREE, END_OF_TRAVEL, NOT_NOW};
use crate::alarm::{Fault, Subject};
use crate::config::axis::Limits;
use crate::geometry::{PerAxis, Vector};

#[derive(Clone, Copy, Debug)]
struct Line {
    start: Vector,
    /// For each mm along it.
    direction: Vector,
    length: f64,
    tracker: Tracker,
    halted: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Aside {
    /// In mm a second.
    pub feed: f64,
    line: Option<Line>,
    releasing: bool,
}

impl Aside {
    pub fn is_moving(&self) -> bool {
        self.line.is_some()
    }

    /// Takes the named axes from the program, until [`Aside::release`].
    pub fn start(&mut self, plant: &mut Plant, to: PerAxis<Option<f64>>, feed: f64) -> Result<(), Fault> {
        let (start, mut travel) = (plant.position(), Vector::ZERO);
        for (axis, to) in to.iter().filter_map(|(axis, to)| Some((axis, (*to)?))) {
            let slide = plant.slide(axis)?;
            let unit = Vector::ZERO.with(axis, 1.0);
            if plant.kinematics.slides(unit) != unit || plant.kinematics.slides(start)[axis] != start[axis] {
                return Err(AXIS_NOT_FREE.fault(axis));
            }
            if slide.duty != Duty::Aside {
                plant.check_free(slide)?;
            }
            if !(to.is_finite() && slide.travel().0 <= to && to <= slide.travel().1) {
                return Err(END_OF_TRAVEL.fault(axis));
            }
            if !slide.tracker.at_rest() {
                return Err(NOT_NOW.fault(axis));
            }
            travel[axis] = to - start[axis];
        }
        if self.is_moving() || !feed.is_normal() {
            return Err(NOT_NOW.fault(Subject::Machine));
        }
        plant.slides.iter_mut().filter(|slide| to[slide.axis].is_some()).for_each(|slide| slide.duty = Duty::Aside);
        let length = travel.feed_length();
        self.feed = feed;
        self.line = (length > 1e-9).then(|| {
            let direction = travel * (1.0 / length);
            let tracker = Tracker::new(plant.limits_along(direction), plant.period);
            Line { start, direction, length, tracker, halted: false }
        });
        Ok(())
    }

    pub fn halt(&mut self) {
        self.line.iter_mut().for_each(|line| line.halted = true);
    }

    /// Halts, then gives the axes back.
    pub fn release(&mut self) {
        self.halt();
        self.releasing = true;
    }

    /// `share` is of the feed; at 0 the axes stop on their line and wait.
    pub fn update(&mut self, plant: &mut Plant, share: f64) {
        let Some(line) = &mut self.line else {
            if std::mem::take(&mut self.releasing) {
                let borrowed = plant.slides.iter_mut().filter(|slide| slide.duty == Duty::Aside);
                borrowed.for_each(|slide| slide.duty = Duty::Program);
            }
            return;
        };
        let speed = if line.halted { 0.0 } else { self.feed.max(0.0) * share };
        let arrived = line.tracker.go_to(line.length, Limits::NONE.no_faster_than(speed));
        line.tracker.finish_cycle();
        let position = line.start + line.direction * line.tracker.position();
        let moved = plant.slides.iter_mut().filter(|slide| line.direction[slide.axis] != 0.0);
        moved.for_each(|slide| slide.tracker.place(position[slide.axis]));
        if arrived || line.halted && line.tracker.at_rest() {
            self.line = None;
        }
    }
}
