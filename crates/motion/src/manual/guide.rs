//! The Z handwheel as a compound slide or a ball turner: its clicks go along a taper or a radius.
//!
//! A guide is a shape and not a place. Whatever else moves the tool takes the guide with it, so X is the infeed.

use std::f64::consts::FRAC_PI_2;

use model::alarm::Fault;
use model::alarm::catalogue::motion::NOT_NOW;
use model::config::axis::Limits;
use model::geometry::{Axis, Vector};

use super::fence::Fence;
use super::{BACKLOG_SECONDS, Manual};
use crate::plant::Plant;
use crate::tracker::Tracker;

/// Enough to land within a nanometre of a stop.
const HALVINGS: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Guide {
    /// Radians from the Z axis; positive grows toward the chuck.
    Taper { angle: f64 },
    /// A quarter circle toward the chuck. It sets off along X, or along Z if `concave`; `inside`, X falls.
    Radius { radius: f64, concave: bool, inside: bool },
}

impl Guide {
    /// The travel from the guide's start after `along` mm, which is positive away from the chuck.
    pub fn at(self, along: f64) -> Vector {
        match self {
            Guide::Taper { angle } => Vector::xz(-angle.sin(), angle.cos()) * along,
            Guide::Radius { radius, concave, inside } => {
                let (sine, cosine) = (-along / radius).sin_cos();
                let (x, z) = if concave { (1.0 - cosine, sine) } else { (sine, 1.0 - cosine) };
                Vector::xz(if inside { -x } else { x }, -z) * radius
            }
        }
    }

    /// Within a quarter circle neither axis turns back, so a way is clear if its ends are.
    fn clamp(self, along: f64) -> f64 {
        match self {
            Guide::Taper { .. } => along,
            Guide::Radius { radius, .. } => along.clamp(-FRAC_PI_2 * radius, 0.0),
        }
    }

    fn limits(self, plant: &Plant) -> Limits {
        let along = |travel| plant.limits_along(plant.kinematics.slides(travel));
        let Guide::Radius { radius, .. } = self else { return along(self.at(1.0)) };
        // Speeding up takes a quarter of each limit. Turning takes v²/r of the acceleration, and v³/r² + 3va/r of the jerk.
        let share = along(Vector::xz(1.0, 0.0)).min(along(Vector::xz(0.0, 1.0))).times(0.25);
        let Limits { acceleration, jerk, .. } = share;
        let turning =
            [(acceleration * radius).sqrt(), (jerk * radius * radius).cbrt(), jerk * radius / (3.0 * acceleration)];
        turning.into_iter().fold(share, Limits::no_faster_than)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Guided {
    guide: Guide,
    tracker: Tracker,
    /// The slides' positions at the guide's start.
    anchor: Vector,
    /// How far along the clicks have asked for; `None` brakes on the guide.
    goal: Option<f64>,
}

impl Guided {
    pub fn new(plant: &Plant, guide: Guide) -> Guided {
        Guided { guide, tracker: Tracker::new(guide.limits(plant), plant.period), anchor: Vector::ZERO, goal: None }
    }

    pub fn is_moving(&self) -> bool {
        self.goal.is_some() || !self.tracker.at_rest()
    }

    pub fn stop(&mut self) {
        self.goal = None;
    }

    /// Roughly where the slides go for a click, for its signs.
    pub fn heading(&self, plant: &Plant, click: f64) -> Vector {
        let here = self.tracker.position();
        plant.kinematics.slides(self.guide.at(self.guide.clamp(here + click)) - self.guide.at(here))
    }

    fn slides_at(&self, plant: &Plant, along: f64) -> Vector {
        self.anchor + plant.kinematics.slides(self.guide.at(along))
    }

    /// Adds clicks, and drops those that would leave the tool more than `backlog` mm behind the wheel.
    pub fn turn(&mut self, plant: &Plant, fence: &mut Fence, distance: f64, backlog: f64) {
        let here = self.tracker.position();
        if !self.is_moving() {
            self.anchor = plant.position() - plant.kinematics.slides(self.guide.at(here));
        }
        let backlog = backlog.min(self.tracker.limits().velocity * BACKLOG_SECONDS).max(distance.abs());
        let wanted = self.guide.clamp((self.goal.unwrap_or(here) + distance).clamp(here - backlog, here + backlog));
        let fenced = |along| fence.with_way_to(plant, self.slides_at(plant, along));
        let (mut clear, mut blocked) = (if fenced(wanted).is_some() { wanted } else { here }, wanted);
        for _ in 0..if clear == wanted { 0 } else { HALVINGS } {
            let middle = (clear + blocked) / 2.0;
            *(if fenced(middle).is_some() { &mut clear } else { &mut blocked }) = middle;
        }
        *fence = fenced(clear).unwrap_or(*fence);
        self.goal = Some(clear);
    }

    pub fn update(&mut self, plant: &mut Plant, speed: f64) {
        if !self.is_moving() {
            return;
        }
        if self.goal.is_some_and(|goal| self.tracker.go_to(goal, Limits::NONE.no_faster_than(speed))) {
            self.goal = None;
        }
        self.tracker.finish_cycle();
        let position = self.slides_at(plant, self.tracker.position());
        let moved = plant.slides.iter_mut().filter(|slide| is_guided(slide.axis));
        moved.for_each(|slide| slide.tracker.place(position[slide.axis]));
    }
}

/// Y is among them because an inclined axis makes X from two slides.
fn is_guided(axis: Axis) -> bool {
    matches!(axis, Axis::X | Axis::Z | Axis::Y)
}

impl Manual {
    pub fn set_guide(&mut self, plant: &Plant, guide: Option<Guide>) {
        self.guided = guide.map(|guide| Guided::new(plant, guide));
    }

    pub fn has_guide(&self) -> bool {
        self.guided.is_some()
    }

    pub fn follows_guide(&self) -> bool {
        self.guided.is_some_and(|guided| guided.is_moving())
    }

    pub fn turn_along_guide(&mut self, plant: &Plant, distance: f64) -> Result<(), Fault> {
        let free = self.follows_guide() || !self.is_active() && plant.at_rest();
        let Some(mut guided) = self.guided.filter(|_| free) else { return Err(NOT_NOW.fault(Axis::Z)) };
        for (axis, way) in guided.heading(plant, distance).iter().filter(|(_, way)| **way != 0.0) {
            self.admit(plant, axis, *way, false)?;
        }
        guided.turn(plant, &mut self.fence, distance, self.settings.handwheel_speed * BACKLOG_SECONDS);
        self.guided = Some(guided);
        Ok(())
    }
}
