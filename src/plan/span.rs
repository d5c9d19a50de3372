//! The path while it is being shaped.

use std::f64::consts::TAU;

use super::cubic::Cubic;
use super::piece::Pace;
use crate::command::Tag;
use crate::geometry::{Axis, DEGREES_PER_TURN, Vector};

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
    /// The parameter is length on the turning part, and not [`Vector::feed_length`].
    pub on_part: bool,
    /// How far the curve may already be from the programmed point with the same parameter.
    pub error: f64,
}

impl Span {
    pub fn part(&self, from: f64, length: f64) -> Span {
        Span { curve: self.curve.part(from, length), ..*self }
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

pub fn length(spans: &[Span]) -> f64 {
    spans.iter().map(|span| span.curve.length).sum()
}
