//! Forcing points, for commissioning. While any is forced no program, spindle or device starts.

use model::alarm::Fault;
use model::alarm::catalogue::logic::{FORCE_FORBIDDEN, FORCE_OPPOSED, FORCE_WHILE_MOVING};
use model::config::Machine;
use model::signals::Points;

use super::points::{Output, Wiring};
use super::watch::Watch;
use super::{Logic, Point, Program, refuse};

/// The forces on the inputs, or on the outputs.
#[derive(Default)]
pub struct Forced {
    pub mask: Points,
    values: Points,
    allowed: u128,
}

impl Forced {
    fn new(count: usize, protected: u128) -> Forced {
        Forced { allowed: (0..count).fold(0, |all, index| all | 1 << index) & !protected, ..Forced::default() }
    }

    pub fn apply(&self, points: Points) -> Points {
        Points(points.0 & !self.mask.0 | self.values.0 & self.mask.0)
    }
}

pub struct Forces {
    pub inputs: Forced,
    pub outputs: Forced,
}

impl Forces {
    pub fn new(machine: &Machine, watches: &[Watch]) -> Forces {
        let (wiring, equipment) = (Wiring(&machine.io), &machine.equipment);
        let limits = equipment.axes.values().flat_map(|axis| axis.negative_limit.iter().chain(&axis.positive_limit));
        let guards = wiring.input(limits.chain(equipment.door.iter().map(|door| &door.closed)));
        let safety = watches.iter().filter_map(Watch::safety_input).fold(guards.0, |all, input| all | input.0);
        let brakes = equipment.axes.values().flat_map(|axis| &axis.brake_release);
        let dangerous = wiring.output(brakes.chain(machine.run_contacts()));
        Forces {
            inputs: Forced::new(machine.io.inputs.len(), safety),
            outputs: Forced::new(machine.io.outputs.len(), dangerous.0),
        }
    }

    pub fn any(&self) -> bool {
        self.inputs.mask.0 | self.outputs.mask.0 != 0
    }

    pub fn release(&mut self) {
        (self.inputs.mask, self.outputs.mask) = Default::default();
    }

    fn of(&mut self, point: Point) -> (&mut Forced, usize) {
        match point {
            Point::Input(index) => (&mut self.inputs, index),
            Point::Output(index) => (&mut self.outputs, index),
        }
    }
}

impl Logic {
    pub(super) fn force(&mut self, point: Point, value: Option<bool>) -> Result<(), Fault> {
        let (forced, index) = self.forces.of(point);
        refuse(index >= u128::BITS as usize || forced.allowed >> index & 1 == 0, &FORCE_FORBIDDEN)?;
        if let Some(on) = value {
            self.check_not_emergency()?;
            refuse(!self.is_at_rest(), &FORCE_WHILE_MOVING)?;
            refuse(on && matches!(point, Point::Output(_)) && self.is_opposed(Output(1 << index)), &FORCE_OPPOSED)?;
        }
        let (forced, _) = self.forces.of(point);
        forced.mask.set(index, value.is_some());
        forced.values.set(index, value == Some(true));
        Ok(())
    }

    fn is_at_rest(&self) -> bool {
        let spindles_stand = self.spindles.iter().all(|spindle| spindle.has_stood(0.0, self.now));
        let axes_stand = !self.activity.moving.0.contains(&true);
        self.run.program == Program::Idle && self.job.is_none() && !self.is_busy() && spindles_stand && axes_stand
    }

    /// Whether an output that must never be on together with this one is on.
    fn is_opposed(&self, output: Output) -> bool {
        let mut own = Points(self.status.outputs.0 & !self.status.forced_outputs.0);
        self.holding.actuators().for_each(|actuator| actuator.drive(&mut own, self.now));
        let others = Points(self.forces.outputs.apply(own).0 & !output.0);
        let valves = self.holding.actuators().map(|actuator| actuator.valves());
        let mut groups = valves.chain(self.turrets.motors()).chain(self.gearbox.iter().map(|it| it.selectors()));
        groups.any(|group| group.0 & output.0 != 0 && group.on(others))
    }

    /// A device whose output was overruled no longer knows where it is, and stays put when the force ends.
    pub(super) fn apply_forces(&mut self, own: Points) -> Points {
        let forced = self.forces.outputs.apply(own);
        let disturbed = Points(own.0 ^ forced.0);
        if disturbed.0 != 0 {
            self.holding.actuators_mut().filter(|it| it.valves().on(disturbed)).for_each(|it| it.forget());
            self.gearbox.iter_mut().filter(|it| it.selectors().on(disturbed)).for_each(|it| it.forget());
            self.turrets.forget(disturbed);
        }
        forced
    }
}
