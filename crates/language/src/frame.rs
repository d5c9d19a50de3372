//! The offsets that lie between a programmed point and the slides.

use std::sync::Arc;

use model::command::{Feed, Move, Shape};
use model::geometry::{PerAxis, Plane, Vector};

use super::contour::{Affine, Transform};

/// Machine position = work position + [`Frame::offset`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Frame {
    /// The row of the origins table in force: 1 for G54.
    pub system: u16,
    /// That row and the common shift together.
    pub origin: Vector,
    /// From G50.
    pub shift: Vector,
    /// From G52.
    pub local: Vector,
    /// The tool's offsets, as they were when it was called.
    pub geometry: Vector,
    pub wear: Vector,
    /// Scaling and rotation, which come before the mirror.
    pub transform: Option<Arc<Transform>>,
    /// The work coordinate that each mirrored axis is reflected about.
    pub mirror: PerAxis<Option<f64>>,
    /// An offset that is added to the path after mirroring, and so shows in the work position.
    pub trim: Vector,
    /// Turns the compensated path in space.
    pub tilt: Option<Affine>,
    /// The machine position of the last G50, where program homing goes.
    pub program_zero: Option<Vector>,
}

impl Frame {
    pub fn offset(&self) -> Vector {
        self.origin + self.shift + self.local + self.geometry + self.wear
    }

    pub fn is_mirrored(&self) -> bool {
        self.mirror.0.iter().any(Option::is_some)
    }

    /// A mirror is its own inverse.
    pub fn reflect(&self, point: Vector) -> Vector {
        Vector::from_fn(|axis| self.mirror[axis].map_or(point[axis], |about| 2.0 * about - point[axis]))
    }

    /// With one axis of its plane mirrored, an arc turns the other way and the tool is on the other side.
    pub(super) fn flips(&self, plane: Plane) -> bool {
        self.mirror[plane.first].is_some() != self.mirror[plane.second].is_some()
    }

    pub(super) fn reflect_move(&self, cut: &mut Move) {
        let crosses_back = self.mirror[cut.cross_axis()].is_some();
        cut.map_points(|point| self.reflect(point));
        if let Shape::Arc(arc) = &mut cut.shape
            && self.flips(arc.plane)
        {
            arc.sweep = -arc.sweep;
        }
        if let Feed::Thread(thread) = &mut cut.feed
            && crosses_back
        {
            [&mut thread.run_out, &mut thread.screw_in].into_iter().flatten().for_each(|ramp| ramp.across *= -1.0);
        }
    }

    pub fn to_machine(&self, programmed: Vector) -> Vector {
        self.place(programmed) + self.offset()
    }

    /// The work position at which a programmed point ends up.
    pub fn place(&self, programmed: Vector) -> Vector {
        let shaped = self.transform.as_ref().map_or(programmed, |transform| transform.map.apply(programmed));
        let point = self.reflect(shaped) + self.trim;
        self.tilt.map_or(point, |tilt| tilt.apply(point))
    }

    pub fn unplace(&self, work: Vector) -> Vector {
        let shaped = self.reflect(self.tilt.map_or(work, |tilt| tilt.undo(work)) - self.trim);
        self.transform.as_ref().map_or(shaped, |transform| transform.map.undo(shaped))
    }

    pub fn to_programmed(&self, machine: Vector) -> Vector {
        self.unplace(machine - self.offset())
    }
}
