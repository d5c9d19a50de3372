//! The path while it is being shaped.

use std::f64::consts::TAU;

use model::command::Tag;
use model::geometry::{Axis, DEGREES_PER_TURN, Vector};

use super::cubic::Cubic;
use super::piece::Pace;

/// A cubic within one block.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub curve: Cubic,
    pub tag: Tag,
    pub pace: Pace,
    /// The speed expected without overrides. It guides choices, and no limit depends on it.
    pub likely_speed: f64,
    /// The tool's distance from the centre line, at which an error in C counts.
    pub radius: f64,
    /// The length that the feed counts for one turn of a rotary axis.
    pub turn_length: f64,
    /// The tool oscillates, and the feed is only its mean speed.
    pub swings: bool,
    /// How far the curve may already be from the programmed point with the same parameter.
    pub error: f64,
}

impl Span {
    pub fn part(&self, from: f64, length: f64) -> Span {
        Span { curve: self.curve.part(from, length), ..*self }
    }

    /// How much faster than its parameter the tool moves, at most. Smoothing makes that a little over 1.
    pub fn stretching(&self) -> f64 {
        // The tangent is a parabola, so each quarter of it lies within three Bézier points.
        let (curve, quarter) = (&self.curve, self.curve.length / 4.0);
        let middle = |u: f64| curve.tangent(u) + curve.bend(u) * (quarter / 2.0);
        let middles = [0.0, 1.0, 2.0, 3.0].map(|index| middle(index * quarter));
        let square = |tangent: Vector| {
            let [straight, turning] = split_squares(tangent);
            straight + turning * self.turn_length.powi(2)
        };
        let most =
            middles.into_iter().chain([curve.terms[1], curve.tangent(curve.length)]).map(square).fold(1.0, f64::max);
        if self.swings || most < 1.0 + 1e-9 { 1.0 } else { most.sqrt() }
    }
}

/// The mm by which `error` moves a tool at `radius` against the part. C and Y both move it sideways.
/// What A and B carry is unknown, so a degree counts as at least a millimetre.
pub fn size(error: Vector, radius: f64) -> f64 {
    let per_turn = TAU * radius;
    let sideways = error[Axis::Y].abs()
        + error[Axis::C].abs() * per_turn
        + (error[Axis::A].abs() + error[Axis::B].abs()) * per_turn.max(DEGREES_PER_TURN);
    (error[Axis::X].powi(2) + error[Axis::Z].powi(2) + sideways.powi(2)).sqrt()
}

/// The sums of the squares of the linear axes, and of the rotary ones.
pub fn split_squares(vector: Vector) -> [f64; 2] {
    [false, true].map(|rotary| vector.iter().filter(|(axis, _)| axis.is_rotary() == rotary).map(|(_, x)| x * x).sum())
}

pub fn length(spans: &[Span]) -> f64 {
    spans.iter().map(|span| span.curve.length).sum()
}
