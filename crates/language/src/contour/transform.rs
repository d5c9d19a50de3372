//! Scaling, rotation and tilting of moves.

use glam::{DAffine3, DQuat, DVec3};
use model::alarm::Alarm;
use model::command::{CurvePoint, Move, Shape};
use model::geometry::{Axis, Plane, Point, Vector};

use super::limit::limit_chords;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stage {
    /// The factors are positive.
    Scale { centre: Vector, factors: Vector },
    /// In radians, from the plane's first axis toward its second.
    Turn { plane: Plane, centre: Point, angle: f64 },
}

impl Stage {
    fn apply(&self, point: Vector) -> Vector {
        match *self {
            Stage::Scale { centre, factors } => {
                Vector::from_fn(|axis| centre[axis] + (point[axis] - centre[axis]) * factors[axis])
            }
            Stage::Turn { plane, centre, angle } => {
                plane.place(centre + Point::from_angle(angle).rotate(plane.project(point) - centre), point)
            }
        }
    }

    fn map(&self) -> DAffine3 {
        let origin = spatial(self.apply(Vector::ZERO));
        let column = |axis| spatial(self.apply(Vector::ZERO.with(axis, 1.0))) - origin;
        DAffine3::from_cols(column(Axis::X), column(Axis::Y), column(Axis::Z), origin)
    }
}

/// Each stage works within the coordinates that those before it have made.
#[derive(Clone, Debug, PartialEq)]
pub struct Transform {
    stages: Vec<Stage>,
    pub map: Affine,
}

/// A linear map of X, Y and Z, and a shift.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Affine(DAffine3);

fn spatial(point: Vector) -> DVec3 {
    DVec3::new(point[Axis::X], point[Axis::Y], point[Axis::Z])
}

fn placed(at: DVec3, base: Vector) -> Vector {
    base.with(Axis::X, at.x).with(Axis::Y, at.y).with(Axis::Z, at.z)
}

impl Transform {
    pub fn new(stages: Vec<Stage>) -> Transform {
        Transform { map: Affine(stages.iter().fold(DAffine3::IDENTITY, |map, stage| map * stage.map())), stages }
    }

    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }
}

impl Affine {
    /// A system with its origin at `centre`, turned right-handed about `axis` by radians; `None` if that has no length.
    pub fn tilt(centre: Vector, axis: Vector, angle: f64) -> Option<Affine> {
        let turn = DQuat::from_axis_angle(spatial(axis).try_normalize()?, angle);
        Some(Affine(DAffine3::from_rotation_translation(turn, spatial(centre))))
    }

    pub fn apply(&self, point: Vector) -> Vector {
        // Rounding would leave a trace of travel on an axis that the machine may not have.
        placed(self.0.transform_point3(spatial(point)).map(|at| if at.abs() < 1e-12 { 0.0 } else { at }), point)
    }

    pub fn undo(&self, point: Vector) -> Vector {
        placed(self.0.inverse().transform_point3(spatial(point)), point)
    }

    /// What becomes of one millimetre along `axis`.
    fn image(&self, axis: Axis) -> Vector {
        placed(self.0.transform_vector3(spatial(Vector::ZERO.with(axis, 1.0))), Vector::ZERO)
    }

    /// Whether left and right change places in `plane`, as when it is turned over.
    pub fn flips(&self, plane: Plane) -> bool {
        plane.project(self.image(plane.first)).perp_dot(plane.project(self.image(plane.second))) < -1e-20
    }

    /// Whether the circles and helices of `plane` stay such, and in it.
    fn keeps_circles(&self, plane: Plane) -> bool {
        let [first, second] = [plane.first, plane.second].map(|axis| self.image(axis));
        let noise = 1e-9 * first.feed_length();
        let mut normal = [Axis::X, Axis::Y, Axis::Z].into_iter().filter(|axis| !plane.holds(*axis));
        let upright = normal
            .all(|axis| first[axis].abs() + second[axis].abs() + plane.project(self.image(axis)).length() < noise);
        let square = plane.project(first).perp() * if self.flips(plane) { -1.0 } else { 1.0 };
        upright && square.distance(plane.project(second)) < noise
    }

    /// An arc that is stretched or tilted becomes a curve.
    pub fn carry(&self, cut: &mut Move) -> Result<(), Alarm> {
        match &mut cut.shape {
            Shape::Line | Shape::DogLeg => cut.shape = Shape::Line,
            Shape::Arc(arc) if self.keeps_circles(arc.plane) => {
                arc.sweep *= if self.flips(arc.plane) { -1.0 } else { 1.0 };
            }
            Shape::Arc(_) | Shape::Curve(_) => cut.shape = self.chords(cut)?,
        }
        cut.map_points(|point| self.apply(point));
        Ok(())
    }

    /// The move's chords, as fine and as long as they must be once they are mapped.
    fn chords(&self, cut: &Move) -> Result<Shape, Alarm> {
        let growth = Axis::ALL.map(|axis| self.image(axis).feed_length()).into_iter().fold(0.0, f64::hypot);
        let tolerance = Move::CURVE_TOLERANCE / growth;
        limit_chords(cut.chord_count(tolerance))?;
        let link = |last: &mut Vector, at| {
            let image = self.apply(at);
            Some(CurvePoint { at, chord: (image - std::mem::replace(last, image)).feed_length() })
        };
        Ok(Shape::Curve(cut.chord_ends(tolerance).into_iter().scan(self.apply(cut.start), link).collect()))
    }
}
