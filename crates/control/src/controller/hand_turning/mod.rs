//! Turning by hand: four stops, the handwheel's guide, and the cuts that a key begins.

mod cuts;
mod probe;

use cycle::Order;
use model::command::Command;
use model::geometry::{Axis, PerAxis, Vector};
use motion::{Request, Stops};
use protocol::{Direction, Guide, RunState, Switch};

use super::{Controller, Refusal, refuse, require};

const DIRECTIONS: [Direction; 2] = [Direction::Minus, Direction::Plus];

#[derive(Default)]
pub(super) struct HandTurning {
    /// Machine positions less the tool's offset, so that a shoulder is guarded from every tool.
    stops: Stops,
    /// What the cycle was last told, in machine coordinates.
    sent: Stops,
    /// The axes that were homed when their stops were set.
    homed: PerAxis<bool>,
    guide: Guide,
    cut: Cut,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Cut {
    #[default]
    Done,
    UnderWay,
    Stopping,
    BrokenOff,
}

impl HandTurning {
    pub fn forget_machine(&mut self) {
        *self = HandTurning { stops: self.stops, homed: self.homed, ..HandTurning::default() };
    }
}

fn side(direction: Direction) -> usize {
    usize::from(direction == Direction::Plus)
}

fn sign(direction: Direction) -> f64 {
    [-1.0, 1.0][side(direction)]
}

impl Controller {
    /// Of the tool in position, even if its offset has not been called.
    fn tip_offset(&self) -> Vector {
        if !self.offset_is_astray() {
            let frame = &self.executive.modes().frame;
            return frame.geometry + frame.wear;
        }
        let station = self.station().unwrap_or(self.executive.modes().tool.tool);
        self.executive.tables.tools.get(&station).map_or(Vector::ZERO, |tool| tool.geometry + tool.wear)
    }

    /// In machine coordinates.
    fn stops(&self) -> Stops {
        let stops = self.hand_turning.stops;
        if stops == Stops::default() {
            return stops;
        }
        let offset = self.tip_offset();
        PerAxis::from_fn(|axis| stops[axis].map(|stop| Some(stop? + offset[axis])))
    }

    pub(super) fn hand_turning_status(&self) -> protocol::HandTurning {
        let (stops, offset) = (self.stops(), self.executive.modes().offset());
        let row = |axis: Axis, way| Some((axis, way, (stops[axis][side(way)]? - offset[axis]) * self.scale(axis)));
        let rows = [Axis::X, Axis::Z].into_iter().flat_map(|axis| DIRECTIONS.map(|way| row(axis, way))).flatten();
        protocol::HandTurning { stops: rows.collect(), guide: self.hand_turning.guide }
    }

    /// Without `at`, where the tool stands.
    pub(super) fn set_stop(&mut self, axis: Axis, direction: Direction, at: Option<f64>) -> Result<(), Refusal> {
        require(matches!(axis, Axis::X | Axis::Z), "Stops are on X and Z.")?;
        let mut position = self.standing(axis)?;
        if let Some(at) = at {
            self.require_own_offset()?;
            position = self.inner(axis, at)? + self.executive.modes().offset()[axis];
        }
        let opposite = self.stops()[axis][1 - side(direction)];
        let in_order = opposite.is_none_or(|other| (position - other) * sign(direction) >= 0.0);
        require(in_order, "The minus stop cannot lie beyond the plus stop.")?;
        self.hand_turning.homed[axis] = self.parts()?.0.snapshot().motion.homed[axis];
        self.hand_turning.stops[axis][side(direction)] = Some(position - self.tip_offset()[axis]);
        self.send_stops();
        Ok(())
    }

    pub(super) fn clear_stop(&mut self, axis: Axis, direction: Direction) -> Result<(), Refusal> {
        self.require_fitted(axis)?;
        self.hand_turning.stops[axis][side(direction)] = None;
        self.send_stops();
        Ok(())
    }

    fn send_stops(&mut self) {
        let stops = self.stops();
        if let Some(machinery) = self.machinery.as_mut().filter(|_| stops != self.hand_turning.sent) {
            machinery.send(Order::Motion(Request::Stops(stops)));
            self.hand_turning.sent = stops;
        }
    }

    pub(super) fn set_guide(&mut self, wanted: Guide) -> Result<(), Refusal> {
        let Guide { concave, inside, .. } = wanted;
        let guide = match (wanted.taper, wanted.radius) {
            (None, None) => None,
            (Some(angle), None) if angle.abs() < 90.0 => Some(motion::Guide::Taper { angle: angle.to_radians() }),
            (None, Some(radius)) if (0.1..=1000.0).contains(&radius) => {
                Some(motion::Guide::Radius { radius, concave, inside })
            }
            _ => return refuse("Give a taper of less than 90 degrees, or a radius of 0.1 to 1000 mm."),
        };
        self.ask(Order::Motion(Request::Guide(guide)))?;
        self.hand_turning.guide = wanted;
        Ok(())
    }

    /// Whether a cut that a key began is under way, and can be stopped at once.
    pub(super) fn feeds_by_hand(&self) -> bool {
        let in_step = self.machinery.as_ref().is_some_and(|machinery| machinery.snapshot().motion.synchronised);
        self.hand_turning.cut == Cut::UnderWay && !in_step
    }

    fn begin_cut(&mut self, commands: Vec<Command>) -> Result<(), Refusal> {
        use Switch::*;
        let rehearsing = [DryRun, MachineLock, AuxiliaryLock, SingleBlock, HandwheelTrial];
        require(
            !rehearsing.iter().any(|switch| self.panel.is_on(*switch)),
            "Switch dry run, single block, the handwheel trial and the locks off first.",
        )?;
        let (machinery, executive) = self.parts()?;
        executive.cut_by_hand(machinery, commands)?;
        self.hand_turning.cut = Cut::UnderWay;
        Ok(())
    }

    pub(super) fn follow_hand_turning(&mut self) {
        let (Some(machinery), hand) = (&mut self.machinery, &mut self.hand_turning) else { return };
        hand.cut = match (hand.cut, self.executive.state()) {
            (Cut::UnderWay, RunState::Running) => Cut::UnderWay,
            (Cut::UnderWay, RunState::Ready) => Cut::Done,
            (Cut::UnderWay | Cut::Stopping, RunState::Held | RunState::Stopped) => {
                self.executive.give_up(machinery);
                self.manual.end_pause();
                if self.executive.is_active() { Cut::Stopping } else { Cut::BrokenOff }
            }
            (Cut::UnderWay | Cut::Stopping, _) => Cut::BrokenOff,
            (over, _) => over,
        };
        // Homing renames every position, and a stop in the wrong place is worse than none.
        for axis in [Axis::X, Axis::Z] {
            if self.executive.state() == RunState::Ready && hand.homed[axis] != machinery.snapshot().motion.homed[axis]
            {
                hand.stops[axis] = [None; 2];
            }
        }
        self.send_stops();
    }

    /// How many times `way` the tool can go from `start` before it meets a stop.
    fn room_to_stops(&self, start: Vector, way: Vector) -> f64 {
        motion::room_to_stops(&self.stops(), start, way)
    }
}
