//! Finding an axis's machine position.

use model::alarm::Fault;
use model::alarm::catalogue::motion::HOMING_FAILED;
use model::config::axis::{AxisSettings, HomingMethod, Limits};
use model::geometry::Axis;
use model::signals::Latch;

use crate::servo::Link;
use crate::slide::Slide;

const DRIVE_SECONDS: f64 = 120.0;
/// The longest search for an axis with no stated travel, and the longest creep, in mm. A rotary axis
/// gets a turn and a half for each.
const SEARCH: f64 = 2000.0;
const CREEP: f64 = 100.0;

/// An axis's homing settings, in mm or turns.
#[derive(Clone, Copy, Debug)]
pub struct Route {
    pub speed: f64,
    pub reference: f64,
    method: HomingMethod,
    direction: f64,
    creep_speed: f64,
    /// The machine position of what the search finds.
    mark: f64,
    search: f64,
    creep: f64,
}

impl Route {
    pub fn new(axis: Axis, settings: &AxisSettings) -> Route {
        let (homing, scale) = (&settings.homing, axis.scale());
        let travel = settings.max.zip(settings.min).map_or(SEARCH, |(max, min)| (max - min) * 1.1);
        let (search, creep) = if axis.is_rotary() { (1.5, 1.5) } else { (travel, CREEP) };
        Route {
            speed: homing.speed / scale,
            reference: settings.reference / scale,
            method: homing.method,
            direction: if homing.negative { -1.0 } else { 1.0 },
            creep_speed: homing.creep_speed / scale,
            mark: (settings.reference - homing.offset) / scale,
            search,
            creep,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Step {
    Seek,
    /// Creeping back. A short cam may have been overrun, so the switch must first be seen on.
    Leave {
        seen: bool,
    },
    Index,
    /// Braking; the mark was found at this position.
    Found(f64),
    Drive {
        seconds: f64,
    },
    /// The drive has homed, and its position is being taken up.
    TakeUp,
}

#[derive(Clone, Copy, Debug)]
pub struct Homing {
    step: Step,
    /// Where this step began.
    from: f64,
}

impl Homing {
    pub fn start(slide: &mut Slide, route: &Route) -> Homing {
        let step = match route.method {
            HomingMethod::Switch | HomingMethod::SwitchAndIndex => Step::Seek,
            HomingMethod::Absolute | HomingMethod::Floating => Step::Found(slide.position()),
            HomingMethod::Drive => {
                slide.drive.iter_mut().for_each(|drive| drive.link = Link::Homing);
                Step::Drive { seconds: 0.0 }
            }
        };
        Homing { step, from: slide.position() }
    }

    /// Leaves the drive as it is outside homing.
    pub fn cancel(slide: &mut Slide) {
        for drive in slide.drive.iter_mut() {
            drive.latch = None;
            if drive.link == Link::Homing {
                drive.link = Link::Enabling;
            }
        }
    }

    /// One cycle; `true` once the position is known.
    pub fn update(&mut self, slide: &mut Slide, route: &Route, switch: bool, period: f64) -> Result<bool, Fault> {
        let failed = HOMING_FAILED.fault(slide.axis);
        let (correction, leaving) = (slide.correction(), slide.tracker.speed() * route.direction < 0.0);
        let Some(drive) = &mut slide.drive else { return Err(failed) };
        let step = match self.step {
            Step::Seek if switch => Step::Leave { seen: false },
            Step::Leave { seen: false } if switch && leaving => Step::Leave { seen: true },
            Step::Leave { seen: true } if !switch && route.method == HomingMethod::SwitchAndIndex => {
                drive.latch = Some(Latch::Index);
                Step::Index
            }
            Step::Leave { seen: true } if !switch => Step::Found(drive.actual() - correction),
            Step::Index => drive.latched().map_or(Step::Index, |index| Step::Found(index - correction)),
            Step::Drive { seconds } if seconds > DRIVE_SECONDS => return Err(failed),
            Step::Drive { .. } if drive.feedback.homed => {
                drive.link = Link::Enabling;
                Step::TakeUp
            }
            Step::Drive { seconds } => Step::Drive { seconds: seconds + period },
            // The drive counts from its own home point now.
            Step::TakeUp if drive.is_live() => Step::Found(drive.origin()),
            step => step,
        };
        if std::mem::discriminant(&step) != std::mem::discriminant(&self.step) {
            self.from = slide.position();
        }
        self.step = step;
        let (speed, farthest) = match step {
            Step::Seek => (route.speed, route.search),
            Step::Leave { .. } | Step::Index => (-route.creep_speed, route.creep),
            Step::Found(at) if slide.stands() => {
                Homing::cancel(slide);
                slide.shift(route.mark - at);
                slide.homed = true;
                return Ok(true);
            }
            _ => return Ok(false),
        };
        slide.tracker.run(speed * route.direction, Limits::NONE);
        if (slide.position() - self.from).abs() > farthest { Err(failed) } else { Ok(false) }
    }
}
