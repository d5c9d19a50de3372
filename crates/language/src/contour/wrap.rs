//! Polar and cylindrical interpolation: moves drawn on the face, or on the unrolled cylinder.
//!
//! In flat coordinates the rotary axis's place in a [`Vector`] holds mm.

use std::f64::consts::TAU;

use model::alarm::Alarm;
use model::command::{CurvePoint, Feed, Move, Shape};
use model::geometry::{Axis, NOISE, Plane, Point, Vector, angle_between};

use super::limit::limit_chords;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Surface {
    Face { linear: Axis, rotary: Axis },
    Cylinder { rotary: Axis, radius: f64 },
}

/// One stay in polar or cylindrical mode. It follows the real axes, to keep count of whole turns.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wrap {
    surface: Surface,
    /// The real position on entering, which on the face is at angle 0.
    entry: Vector,
    real: Vector,
}

impl Wrap {
    pub fn enter(surface: Surface, real: Vector) -> Wrap {
        Wrap { surface, entry: real, real }
    }

    /// Puts the face's angle 0 where the rotary axis reads 0.
    pub fn count_from_zero(&mut self) {
        let (Surface::Face { rotary, .. } | Surface::Cylinder { rotary, .. }) = self.surface;
        self.entry[rotary] = 0.0;
    }

    /// Where the last rolled move ended.
    pub fn real(&self) -> Vector {
        self.real
    }

    /// The same place in flat coordinates.
    pub fn flat(&self) -> Vector {
        self.flatten(self.real)
    }

    /// The move that the real axes make. Moves must come in order.
    pub fn roll(&mut self, flat: &Move) -> Result<Move, Alarm> {
        // Only the end of a rapid is converted.
        if flat.feed == Feed::Rapid && flat.is_straight() {
            let end = self.unflatten(flat.end);
            return Ok(Move { start: std::mem::replace(&mut self.real, end), end, ..flat.clone() });
        }
        limit_chords(flat.chord_count(Move::CURVE_TOLERANCE / 2.0))?;
        let (start, mut from, mut points) = (self.real, flat.start, Vec::new());
        for to in flat.chord_ends(Move::CURVE_TOLERANCE / 2.0) {
            self.roll_line(from, to, &mut points)?;
            from = to;
        }
        let shape = if points.is_empty() { Shape::Line } else { Shape::Curve(points) };
        Ok(Move { start, end: self.real, shape, ..*flat })
    }

    /// Halves the line until the axes, each moving evenly, stay on it. At the pole that leaves a
    /// vanishing chord over which the rotary axis turns on the spot.
    fn roll_line(&mut self, mut from: Vector, to: Vector, points: &mut Vec<CurvePoint>) -> Result<(), Alarm> {
        let mut pending = vec![to];
        while let Some(&next) = pending.last() {
            let (real, middle, chord) = (self.unflatten(next), from.lerp(next, 0.5), self.length(next - from));
            let strays = self.length(self.flatten(self.real.lerp(real, 0.5)) - middle);
            limit_chords(points.len() + pending.len())?;
            if strays > Move::CURVE_TOLERANCE / 2.0 && chord > Move::CURVE_TOLERANCE / 2.0 {
                pending.push(middle);
                continue;
            } else if chord > NOISE {
                points.push(CurvePoint { at: real, chord });
                self.real = real;
            }
            from = next;
            pending.pop();
        }
        Ok(())
    }

    fn length(&self, flat: Vector) -> f64 {
        let (Surface::Face { rotary, .. } | Surface::Cylinder { rotary, .. }) = self.surface;
        flat.with(rotary, 0.0).feed_length().hypot(flat[rotary])
    }

    fn flatten(&self, real: Vector) -> Vector {
        match self.surface {
            Surface::Cylinder { rotary, radius } => real.with(rotary, real[rotary] * TAU * radius),
            Surface::Face { linear, rotary } => {
                let point = Point::from_angle((real[rotary] - self.entry[rotary]) * TAU) * real[linear];
                Plane { first: linear, second: rotary }.place(point, real)
            }
        }
    }

    /// The real position for `flat` that is the least turn away from the present one.
    fn unflatten(&self, flat: Vector) -> Vector {
        match self.surface {
            Surface::Cylinder { rotary, radius } => flat.with(rotary, flat[rotary] / (TAU * radius)),
            Surface::Face { linear, rotary } => {
                // A tool that entered behind the centre line stays behind it.
                let side = if self.entry[linear] < 0.0 { -1.0 } else { 1.0 };
                let point = Point::new(flat[linear], flat[rotary]);
                let facing = Point::from_angle((self.real[rotary] - self.entry[rotary]) * TAU) * side;
                let turn = if point.length() < NOISE { 0.0 } else { angle_between(facing, point) / TAU };
                flat.with(linear, point.length() * side).with(rotary, self.real[rotary] + turn)
            }
        }
    }
}
