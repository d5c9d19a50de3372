//! Turns one move into cubics: straight legs, or a spline that stands for an arc.

use std::f64::consts::TAU;

use super::cubic::Cubic;
use super::kinematics::Kinematics;
use super::piece::Pace;
use super::span::{Span, size, split_squares};
use crate::alarm::Alarm;
use crate::alarm::catalogue::plan::UNUSABLE_MOVE;
use crate::command::{Arc, Feed, Move, Shape, Tag};
use crate::geometry::{Axis, DEGREES_PER_TURN, Vector};

/// Moves shorter than this many mm are left to the next move.
const NOTHING: f64 = 1e-9;
/// How far the spline may be from an arc, in mm.
const ARC_ERROR: f64 = 5e-5;
/// An arc of more cubics is refused. That is over a thousand turns of a helix of 20 mm radius.
const MOST_ARC_SPANS: f64 = 100_000.0;
/// Near the centre line C hardly moves the tool, but a programmed angle should still be kept.
const LEAST_RADIUS: f64 = 10.0;
const LEAST_POLAR_RADIUS: f64 = 0.1;

/// A move's spans, in machine coordinates.
#[derive(Debug, Default)]
pub struct Outline {
    /// Straight, with corners between them.
    pub legs: Vec<Span>,
    /// After the legs, and of continuous curvature.
    pub arc: Vec<Span>,
}

impl Outline {
    pub fn spans(&self) -> impl Iterator<Item = &Span> {
        self.legs.iter().chain(&self.arc)
    }
}

pub struct Shaper<'a> {
    pub tag: Tag,
    pub step: &'a Move,
    pub kinematics: &'a Kinematics,
    /// What the main spindle is expected to turn at, in turns a second.
    pub spindle_speed: f64,
}

impl Shaper<'_> {
    /// The way from `from`, where the path has got to, through the move.
    pub fn outline(&self, from: Vector) -> Result<Outline, Alarm> {
        let (start, end) = (self.step.start + self.step.offset, self.step.end + self.step.offset);
        let mut outline = Outline::default();
        match &self.step.shape {
            Shape::Line => self.add_leg(&mut outline.legs, from, end, None),
            Shape::DogLeg => self.knees(from, end).for_each(|knee| self.add_leg(&mut outline.legs, from, knee, None)),
            Shape::Curve(points) => {
                self.add_leg(&mut outline.legs, from, start, None);
                for point in points {
                    self.add_leg(&mut outline.legs, from, point.at + self.step.offset, Some(point.chord));
                }
            }
            Shape::Arc(arc) => {
                self.add_leg(&mut outline.legs, from, start, None);
                outline.arc = self.arc(arc, outline.legs.last().map_or(from, |leg| leg.curve.end()))?;
                if outline.arc.is_empty() {
                    self.add_leg(&mut outline.legs, from, end, None);
                }
            }
        }
        Ok(outline)
    }

    fn add_leg(&self, legs: &mut Vec<Span>, first: Vector, to: Vector, chord: Option<f64>) {
        let from = legs.last().map_or(first, |leg| leg.curve.end());
        let travel = (to - from).feed_length();
        if travel < NOTHING {
            return;
        }
        // At the pole C turns while the tool stays put on the part; that still needs some length.
        let length = chord.map_or(travel, |chord| chord.max(travel * 1e-3));
        let mut leg = self.span(Cubic::line(from, to, length));
        if chord.is_some() {
            leg.error = Move::CURVE_TOLERANCE;
            leg.radius = self.radius(&leg.curve).max(LEAST_POLAR_RADIUS);
            let [straight, turning] = split_squares(leg.curve.terms[1]);
            leg.turn_length =
                if turning > 1e-12 { ((1.0 - straight).max(0.0) / turning).sqrt() } else { TAU * leg.radius };
        }
        legs.push(leg);
    }

    fn span(&self, curve: Cubic) -> Span {
        let (pace, likely_speed) = match self.step.feed {
            Feed::PerSecond(feed) => (Pace::PerSecond(feed), feed),
            Feed::PerTurn(feed) => (Pace::PerTurn(feed), feed * self.spindle_speed),
            _ => {
                let speed = self.kinematics.along(curve.terms[1]).velocity;
                (Pace::Rapid(speed), speed)
            }
        };
        let radius = self.radius(&curve).max(LEAST_RADIUS);
        Span { curve, tag: self.tag, pace, likely_speed, radius, turn_length: DEGREES_PER_TURN, error: 0.0 }
    }

    fn radius(&self, curve: &Cubic) -> f64 {
        let off_centre = |point: Vector| point[Axis::X].powi(2) + point[Axis::Y].powi(2);
        off_centre(curve.terms[0] - self.step.offset).max(off_centre(curve.end() - self.step.offset)).sqrt()
    }

    /// Where each axis in turn arrives, when all run at their top speeds.
    fn knees(&self, from: Vector, to: Vector) -> impl Iterator<Item = Vector> {
        let seconds = Vector::from_fn(|axis| {
            let top = self.kinematics.limits[axis].map_or(f64::INFINITY, |limits| limits.velocity);
            (to[axis] - from[axis]).abs() / top
        });
        let mut arrivals = seconds.0;
        arrivals.sort_by(f64::total_cmp);
        arrivals.into_iter().filter(|&time| time > 0.0).map(move |time| {
            Vector::from_fn(|axis| match time / seconds[axis] {
                share if share < 1.0 => from[axis] + (to[axis] - from[axis]) * share,
                _ => to[axis],
            })
        })
    }

    fn arc(&self, arc: &Arc, from: Vector) -> Result<Vec<Span>, Alarm> {
        let step = self.step;
        let radii = [step.start, step.end].map(|point| arc.plane.project(point).distance(arc.centre));
        let round = arc.sweep.abs() * (radii[0] + radii[1]) / 2.0;
        let across = arc.plane.place(Default::default(), step.end - step.start).feed_length();
        let length = round.hypot(across).hypot(radii[1] - radii[0]);
        if round < NOTHING {
            return Ok(Vec::new());
        }
        // The spline misses a circle by about r φ⁴ / 33, where a span covers the angle φ.
        let angle = (25.0 * ARC_ERROR / radii[0].max(radii[1])).powf(0.25).min(TAU / 32.0);
        let mut count = (arc.sweep.abs() / angle).ceil();
        while count <= MOST_ARC_SPANS {
            let spans = self.arc_spline(arc, from, count as usize, length);
            if spans.iter().all(|span| span.error <= 2.0 * ARC_ERROR) {
                return Ok(spans);
            }
            count *= 2.0;
        }
        Err(UNUSABLE_MOVE.raise(format!("an arc of {:.0} turns is too long; divide it", arc.sweep.abs() / TAU)))
    }

    /// A uniform B-spline from `from`. Its control points lie outside the arc by what the spline
    /// cuts inside them.
    fn arc_spline(&self, arc: &Arc, from: Vector, count: usize, length: f64) -> Vec<Span> {
        let (spans, step) = (count as f64, length / count as f64);
        let point = |index: f64| self.step.arc_point(arc, index / spans) + self.step.offset;
        let second = |three: &[Vector]| (three[2] - three[1]) - (three[1] - three[0]);
        let knot = |three: &[Vector]| three[1] + second(three) * (1.0 / 6.0);
        let points: Vec<Vector> = (0..count + 5).map(|index| point(index as f64 - 2.0)).collect();
        let mut controls: Vec<Vector> = points.windows(3).map(|three| three[1] - second(three) * (1.0 / 6.0)).collect();
        let misses = [from - knot(&controls), self.step.end + self.step.offset - knot(&controls[count..])];
        for (index, control) in controls.iter_mut().enumerate() {
            *control += misses[0].lerp(misses[1], (index as f64 - 1.0) / spans);
        }
        let span = |(index, four): (usize, &[Vector])| {
            let twist = (second(&four[1..]) - second(four)) * (6.0 * step.powi(3)).recip();
            let terms = [knot(four), (four[2] - four[0]) * (0.5 / step), second(four) * (0.5 / (step * step)), twist];
            let span = self.span(Cubic { terms, length: step });
            let miss = |share: f64| size(span.curve.at(share * step) - point(index as f64 + share), span.radius);
            Span { error: 1.2 * miss(0.0).max(miss(0.5)), ..span }
        };
        controls.windows(4).enumerate().map(span).collect()
    }
}
