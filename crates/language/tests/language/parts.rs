//! Random parts. They are drawn with the cut going toward +x and the air toward +y, and mostly on a
//! half-millimetre grid, so that walls and floors fall exactly on pass levels.

use std::f64::consts::FRAC_PI_2;

use model::command::{Arc, Move, Shape};
use model::geometry::{Plane, Point, Vector};
use proptest::prelude::*;

use crate::FEED;

/// A step from one vertex to the next, and the sweep of the arc that makes it, if any.
pub type Edge = (Point, f64);

pub fn edges(pockets: bool) -> impl Strategy<Value = Vec<Edge>> {
    let size = || prop_oneof![3 => (1..12).prop_map(|n| f64::from(n) / 2.0), 1 => 0.05..6.0];
    let nudge = || prop_oneof![6 => Just(0.0), 1 => Just(0.001), 1 => Just(-0.001)];
    let edge =
        (0..7, size(), size(), any::<bool>(), nudge(), nudge()).prop_map(move |(kind, run, rise, down, dx, dy)| {
            let sign = if pockets && down { -1.0 } else { 1.0 };
            let (step, sweep) = match kind {
                0 | 1 => (Point::new(run, 0.0), 0.0),
                2 => (Point::new(0.0, rise * sign), 0.0),
                3 => (Point::new(run, rise * sign), 0.0),
                4 => (Point::new(run, run * sign), FRAC_PI_2),
                5 => (Point::new(run, run * sign), -FRAC_PI_2),
                _ => (Point::new(run, run * sign), if pockets { 1.2 * sign } else { -0.7 }),
            };
            (step + Point::new(dx, dy), sweep)
        });
    prop::collection::vec(edge, 1..10).prop_map(|mut edges| {
        // Two walls in a row could enclose a fin or a slot of no width.
        edges.dedup_by(|a, b| a.0.x < 0.01 && b.0.x < 0.01);
        edges
    })
}

/// One of the eight ways to lay a drawing on the lathe.
#[derive(Clone, Copy, Debug)]
pub struct Lay {
    pub facing: bool,
    pub signs: Point,
}

pub fn lays() -> impl Strategy<Value = Lay> {
    let sign = || prop_oneof![Just(1.0), Just(-1.0)];
    (any::<bool>(), sign(), sign()).prop_map(|(facing, x, y)| Lay { facing, signs: Point::new(x, y) })
}

impl Lay {
    pub fn real(self, point: Point) -> Vector {
        let point = point * self.signs;
        if self.facing { Vector::xz(point.x, point.y) } else { Vector::xz(point.y, point.x) }
    }

    pub fn drawn(self, real: Vector) -> Point {
        let point = Plane::ZX.project(real);
        self.signs * if self.facing { Point::new(point.y, point.x) } else { point }
    }

    /// 1 if anticlockwise on the drawing is anticlockwise on the lathe.
    pub fn handedness(self) -> f64 {
        self.signs.x * self.signs.y * if self.facing { -1.0 } else { 1.0 }
    }

    pub fn moves(self, mut from: Point, edges: &[Edge]) -> Vec<Move> {
        let step = |&(step, sweep): &Edge| {
            let mut line = Move::line(self.real(from), self.real(from + step), FEED);
            if sweep != 0.0 {
                let centre = Plane::ZX.project(self.real(from + step / 2.0 + step.perp() / 2.0 / (sweep / 2.0).tan()));
                line.shape = Shape::Arc(Arc { plane: Plane::ZX, centre, sweep: sweep * self.handedness() });
            }
            from += step;
            line
        };
        edges.iter().map(step).collect()
    }

    /// A move as short chords on the drawing.
    pub fn chords(self, step: &Move) -> Vec<[Point; 2]> {
        let points: Vec<Point> = step.polyline(0.0001).into_iter().map(|point| self.drawn(point)).collect();
        points.windows(2).map(|pair| [pair[0], pair[1]]).collect()
    }
}

pub fn distance(point: Point, chords: &[[Point; 2]]) -> f64 {
    let to = |&[a, b]: &[Point; 2]| {
        point.distance(a.lerp(b, ((point - a).dot(b - a) / a.distance_squared(b)).clamp(0.0, 1.0)))
    };
    chords.iter().map(to).fold(f64::MAX, f64::min)
}
