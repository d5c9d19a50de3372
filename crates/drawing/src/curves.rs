//! Splines, and the chords that stand in for a curve.

use glam::DVec3;
use model::geometry::{Point, Span};

use super::Drawn;

const HIGHEST_DEGREE: usize = 11;
/// How often a piece is halved at most.
const DEEPEST: u32 = 14;

/// Points along a curve that runs from 0 to 1, with both its ends.
pub fn flatten(at: impl Fn(f64) -> Point, tolerance: f64) -> Vec<Point> {
    let (mut points, mut from, mut open) = (vec![at(0.0)], 0.0, vec![(1.0, 0)]);
    while let Some((to, depth)) = open.pop() {
        let chord = Span::line(at(from), at(to));
        // The middle alone would pass an S as straight. Between the samples the curve strays a little more.
        let strays = [0.25, 0.5, 0.75].into_iter().any(|share| {
            let point = at(from + (to - from) * share);
            let nearest = if chord.length() > tolerance { chord.nearest(point) } else { chord.from };
            point.distance(nearest) > 0.9 * tolerance
        });
        if strays && depth < DEEPEST {
            open.extend([(to, depth + 1), (f64::midpoint(from, to), depth + 1)]);
        } else {
            points.push(chord.to);
            from = to;
        }
    }
    points
}

/// A rational B-spline.
pub struct Spline {
    degree: usize,
    knots: Vec<f64>,
    /// Each control point times its weight, and the weight.
    weighted: Vec<DVec3>,
}

impl Spline {
    pub fn new(degree: f64, knots: Vec<f64>, points: &[Point], weights: &[f64]) -> Drawn<Spline> {
        let degree = degree as usize;
        if points.is_empty() {
            return Err("the SPLINE has only fit points; save it with its control points".into());
        } else if !(1..=HIGHEST_DEGREE).contains(&degree) {
            return Err(format!("a SPLINE's degree is from 1 to {HIGHEST_DEGREE}"));
        } else if points.len() <= degree || knots.len() != points.len() + degree + 1 || !knots.is_sorted() {
            return Err("the SPLINE's knots do not fit its control points".into());
        } else if !weights.is_empty() && (weights.len() != points.len() || weights.iter().any(|it| *it <= 0.0)) {
            return Err("the SPLINE needs a positive weight for each control point, or none".into());
        }
        let weights = weights.iter().copied().chain(std::iter::repeat(1.0));
        let weighted = points.iter().zip(weights).map(|(point, weight)| point.extend(1.0) * weight).collect();
        Ok(Spline { degree, knots, weighted })
    }

    /// The pieces between its knots, each as a curve from 0 to 1.
    pub fn spans(&self) -> impl Iterator<Item = impl Fn(f64) -> Point> {
        let spans = (self.degree..self.weighted.len()).filter(|span| self.knots[*span] < self.knots[span + 1]);
        spans.map(move |span| move |share| self.at(span, share))
    }

    /// De Boor's algorithm.
    fn at(&self, span: usize, share: f64) -> Point {
        let (degree, knots) = (self.degree, &self.knots[span - self.degree..]);
        let parameter = knots[degree] + (knots[degree + 1] - knots[degree]) * share;
        let mut points = [DVec3::ZERO; HIGHEST_DEGREE + 1];
        points[..=degree].copy_from_slice(&self.weighted[span - degree..=span]);
        for round in 1..=degree {
            for index in (round..=degree).rev() {
                let (low, high) = (knots[index], knots[index + 1 + degree - round]);
                points[index] = points[index - 1].lerp(points[index], (parameter - low) / (high - low));
            }
        }
        points[degree].truncate() / points[degree].z
    }
}
