//! The emergency retract: the program is stopped as by a fault, and then one slide goes to a set position.

use model::alarm::catalogue::motion::RETRACTED;
use model::alarm::{Faults, Subject};
use model::config::Machine;
use model::config::axis::Limits;
use model::geometry::Axis;
use model::signals::Sensed;

use super::{Halt, Motion};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Stage {
    Idle,
    /// The job in hand is coming to its end.
    Stopping {
        in_step: bool,
    },
    Going(f64),
}

#[derive(Clone, Copy, Debug)]
pub struct Retract {
    pub asked: bool,
    input: Option<usize>,
    was_on: bool,
    goal: Option<(Axis, f64)>,
    stage: Stage,
}

impl Retract {
    pub fn new(machine: &Machine) -> Retract {
        let settings = &machine.motion.retract;
        Retract {
            asked: false,
            input: settings.input.as_ref().and_then(|name| machine.io.input_index(name)),
            was_on: false,
            goal: settings.axis.map(|axis| (axis, settings.position.unwrap_or(machine.reference_point()[axis]))),
            stage: Stage::Idle,
        }
    }

    fn is_under_way(&self) -> bool {
        self.stage != Stage::Idle
    }

    pub fn cancel(&mut self) {
        (self.asked, self.stage) = (false, Stage::Idle);
    }
}

impl Motion {
    pub(super) fn watch_for_retract(&mut self, sensed: &Sensed, faults: &mut Faults) {
        let on = self.retract.input.is_some_and(|input| sensed.inputs.get(input));
        let pressed = on & !std::mem::replace(&mut self.retract.was_on, on);
        if !(std::mem::take(&mut self.retract.asked) || pressed) || self.retract.is_under_way() {
            return;
        }
        // An open door, say, withholds the feed.
        if self.is_ready() && self.plant.permits.feed && self.retract.goal.is_some() {
            self.retract.stage = Stage::Stopping { in_step: self.program.is_synchronised() };
        }
        faults.raise(RETRACTED.fault(Subject::Machine));
        self.halt(Halt::Stop);
    }

    pub(super) fn go_on_retracting(&mut self) {
        let Some((axis, position)) = self.retract.goal.filter(|_| self.retract.is_under_way()) else { return };
        let plant = &mut self.plant;
        let Ok(slide) = plant.slide(axis) else { return };
        let direction = position - slide.position();
        let may_go = slide.homed && plant.can_move(axis, direction);
        self.retract.stage = match self.retract.stage {
            _ if !may_go => Stage::Idle,
            stage @ Stage::Stopping { .. } if !self.program.lets_take_up() || !plant.at_rest() => stage,
            // Sideways, a tap would break; and a tool that has left a bore's thread would go back into it.
            Stage::Stopping { in_step: true } if !self.program.pass.has_left_towards(axis, direction) => Stage::Idle,
            Stage::Stopping { .. } if self.program.tap_left_in_hole() => Stage::Idle,
            Stage::Stopping { .. } => Stage::Going(self.manual.fence.without_stops().limit(plant, slide, position)),
            stage => stage,
        };
        if let Stage::Going(to) = self.retract.stage
            && plant.slide_mut(axis).is_ok_and(|slide| slide.tracker.go_to(to, Limits::NONE))
        {
            self.retract.stage = Stage::Idle;
        }
    }
}
