//! Programs to run, as moves.

use std::f64::consts::TAU;

use model::command::{Arc, CurvePoint, Feed, Move, Shape};
use model::geometry::{Axis, Plane, Point, Vector};

pub fn per_minute(feed: f64) -> Feed {
    Feed::PerSecond(feed / 60.0)
}

/// As a program with four decimals has it.
pub fn rounded(point: Vector) -> Vector {
    Vector::from_fn(|axis| (point[axis] * 1e4).round() / 1e4)
}

pub struct Part {
    pub at: Vector,
    pub moves: Vec<Move>,
}

impl Part {
    pub fn at(x: f64, z: f64) -> Part {
        Part { at: Vector::xz(x, z), moves: Vec::new() }
    }

    pub fn add(&mut self, end: Vector, shape: Shape, feed: Feed) -> &mut Part {
        self.moves.push(Move { shape, ..Move::line(self.at, end, feed) });
        self.at = end;
        self
    }

    pub fn line(&mut self, x: f64, z: f64, feed: Feed) -> &mut Part {
        self.add(self.at.with(Axis::X, x).with(Axis::Z, z), Shape::Line, feed)
    }

    pub fn rapid(&mut self, x: f64, z: f64) -> &mut Part {
        self.line(x, z, Feed::Rapid)
    }

    /// The shorter way; a positive `radius` is G03.
    pub fn arc(&mut self, x: f64, z: f64, radius: f64, feed: Feed) -> &mut Part {
        let (from, to) = (Plane::ZX.project(self.at), Point::new(z, x));
        let rise = (radius * radius - from.distance_squared(to) / 4.0).sqrt() * radius.signum();
        let centre = from.midpoint(to) + (to - from).normalize().perp() * rise;
        let sweep = (from - centre).angle_to(to - centre).abs() * radius.signum();
        self.add(Plane::ZX.place(to, self.at), Shape::Arc(Arc { plane: Plane::ZX, centre, sweep }), feed)
    }

    /// A straight cut across the face, made by X and C.
    pub fn polar(&mut self, to: Point, feed: Feed) -> &mut Part {
        let from = Point::from_angle(self.at[Axis::C] * TAU) * self.at[Axis::X];
        let (mut points, mut at, mut place) = (Vec::new(), self.at, from);
        while place != to {
            let chord = (2.0 * Move::CURVE_TOLERANCE * place.length()).sqrt().min(place.length() / 4.0);
            let next = place.move_towards(to, chord);
            at = at.with(Axis::X, next.length()).with(Axis::C, at[Axis::C] + place.angle_to(next) / TAU);
            points.push(CurvePoint { at, chord: place.distance(next) });
            place = next;
        }
        self.add(at, Shape::Curve(points), feed)
    }
}

/// Facing, eleven roughing passes, and a finishing pass with four fillets.
pub fn shaft() -> Vec<Move> {
    let (rough, finish) = (per_minute(900.0), per_minute(600.0));
    let mut part = Part::at(27.0, 2.0);
    part.rapid(27.0, 0.0).line(0.0, 0.0, finish).rapid(0.0, 2.0);
    let radii = [23.5, 22.0, 20.5, 19.0, 17.5, 16.0, 14.5, 13.0, 11.5, 10.5, 9.5];
    let ends = [-69.5, -69.5, -69.5, -49.5, -46.0, -41.5, -21.0, -19.5, -19.0, -18.0, -0.3];
    for (x, z) in radii.into_iter().zip(ends) {
        part.rapid(x, 2.0).line(x, z, rough).line(x + 0.5, z + 0.5, rough).rapid(x + 0.5, 2.0);
    }
    part.rapid(7.0, 2.0).line(10.0, -1.0, finish).line(10.0, -18.0, finish).arc(12.0, -20.0, -2.0, finish);
    part.line(13.0, -20.0, finish).arc(15.0, -22.0, 2.0, finish).line(15.0, -40.0, finish).line(18.0, -50.0, finish);
    part.arc(20.0, -52.0, 2.0, finish).line(20.0, -68.0, finish).arc(22.0, -70.0, -2.0, finish);
    part.line(27.0, -70.0, finish).rapid(27.0, 2.0);
    part.moves
}

/// Equal chords along a sine of 1 mm amplitude, as CAM writes them.
pub fn sine(count: usize, chord: f64, period: f64, feed: Feed) -> Vec<Move> {
    let radius = |z: f64| 20.0 + (TAU * z / period).sin();
    let (mut part, mut z) = (Part::at(20.0, 0.0), 0.0);
    for _ in 0..count {
        z -= (0..4).fold(chord, |step, _| step * chord / step.hypot(radius(z - step) - radius(z)));
        part.add(rounded(Vector::xz(radius(z), z)), Shape::Line, feed);
    }
    part.moves
}

/// 100 mm in 2,000 blocks at F3000.
pub fn wave() -> Vec<Move> {
    sine(2000, 0.05, 10.0, per_minute(3000.0))
}

/// 200 legs that turn by `degrees` at every corner.
pub fn zigzag(degrees: f64, leg: f64, feed: Feed) -> Vec<Move> {
    let (across, along) = (degrees / 2.0).to_radians().sin_cos();
    let mut part = Part::at(20.0, 0.0);
    for i in 1..=200 {
        let point = Vector::xz(20.0 + leg * across * f64::from(i % 2), -leg * along * f64::from(i));
        part.add(rounded(point), Shape::Line, feed);
    }
    part.moves
}
