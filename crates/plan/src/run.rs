//! Runs of short straight legs, as CAM writes them, and the smooth curves that replace them.

use model::geometry::Vector;

use super::cubic::Cubic;
use super::span::{self, Span, size};
use super::spline::{self, Cell};

/// A longer run is fitted in parts, which bounds the memory and the delay.
const MOST_LEGS: usize = 1024;
/// A longer leg, in mm, is meant to be straight.
const LONGEST_LEG: f64 = 4.0;
/// The share of the tolerance that a fit aims at, and the most that it may take. The rest is kept
/// for joining its ends.
const AIM: f64 = 0.4;
const MOST: f64 = 0.9;
const MOST_REFINEMENTS: usize = 16;

/// Legs that one curve may stand for.
#[derive(Debug, Default)]
pub struct Run {
    legs: Vec<Span>,
    /// The change of direction at the last corner, whether or not it began a new run.
    last_kink: Vector,
}

impl Run {
    /// Adds `leg`. If it does not belong to the run, that is fitted first and given to `out`.
    pub fn add(&mut self, leg: Span, tolerance: f64, out: &mut impl FnMut(Vec<Span>)) {
        if let Some(last) = self.legs.last() {
            let belongs = self.legs.len() < MOST_LEGS && is_gentle(last, &leg, self.last_kink, tolerance);
            self.last_kink = kink(last, &leg);
            if !belongs {
                self.finish(tolerance, out);
            }
        }
        self.legs.push(leg);
    }

    pub fn finish(&mut self, tolerance: f64, out: &mut impl FnMut(Vec<Span>)) {
        smooth(&self.legs, tolerance, out);
        self.legs.clear();
    }
}

fn kink(before: &Span, after: &Span) -> Vector {
    after.curve.terms[1] - before.curve.terms[1]
}

/// About the angle between two legs, in radians.
fn turn(before: &Span, after: &Span) -> f64 {
    size(kink(before, after), before.radius.max(after.radius))
}

/// How far the best smooth curve through a polygon of such corners is from them: two thirds of a
/// chord's sag.
fn roughness(before: &Span, after: &Span) -> f64 {
    turn(before, after) * before.curve.length.max(after.curve.length) / 12.0
}

/// Whether a corner looks like one between chords of a curve, and not like an edge of the part.
fn is_gentle(before: &Span, after: &Span, last_kink: Vector, tolerance: f64) -> bool {
    let (a, b, turn) = (before.curve.length, after.curve.length, turn(before, after));
    let (short, long) = (a.min(b), a.max(b));
    let (last_turn, free) = (size(last_kink, before.radius), MOST * (tolerance - before.error.max(after.error)));
    let is_flat = long > LONGEST_LEG || (long > 1.0 && long > 6.0 * short);
    // Rounding can turn a tiny leg any way.
    let is_edge = turn * short > 0.3 * tolerance && turn > (4.0 * last_turn).clamp(0.25, 0.7);
    // Too large to be ironed flat, a zigzag is quickest with each corner taken by itself.
    let is_zigzag = last_kink.dot(kink(before, after)) < 0.0 && turn.min(last_turn) * short / 4.0 > free;
    !(is_flat || is_edge || is_zigzag) && roughness(before, after) <= 0.94 * free
}

/// Gives `out` one curve for `legs` or, where none is found, curves for their halves.
fn smooth(legs: &[Span], tolerance: f64, out: &mut impl FnMut(Vec<Span>)) {
    match legs {
        [] => {}
        [leg] => out(vec![*leg]),
        _ => match fit(legs, tolerance) {
            Some(spans) => out(spans),
            None => {
                let (first, second) = legs.split_at(legs.len() / 2);
                smooth(first, tolerance, out);
                smooth(second, tolerance, out);
            }
        },
    }
}

/// Starts from one cubic, and halves each interval in which the curve is too far from the legs.
/// Few knots make a curve that does not follow the noise.
fn fit(legs: &[Span], tolerance: f64) -> Option<Vec<Span>> {
    let allowed = allowances(legs, tolerance);
    let mut knots = vec![0.0, span::length(legs)];
    for _ in 0..MOST_REFINEMENTS {
        let cells = spline::cells(legs.iter().map(|leg| &leg.curve), &knots);
        let cubics = spline::nearest(&cells, &knots);
        let span = |cell: &Cell| fitted(&legs[cell.leg], cell, &cubics[cell.interval]);
        let strays = |cell: &&Cell| {
            let error = span(cell).error;
            error.is_nan() || error > allowed[cell.leg]
        };
        let mut failed: Vec<usize> = cells.iter().filter(strays).map(|cell| cell.interval).collect();
        failed.dedup();
        if failed.is_empty() {
            return Some(cells.iter().map(span).collect());
        }
        if knots.len() + failed.len() > 2 * legs.len() + 8 {
            break;
        }
        let middles: Vec<f64> = failed.iter().map(|&interval| knots[interval].midpoint(knots[interval + 1])).collect();
        knots.extend(middles);
        knots.sort_by(f64::total_cmp);
    }
    None
}

/// The error that each leg's part of the curve may have: more where the legs are coarse.
fn allowances(legs: &[Span], tolerance: f64) -> Vec<f64> {
    let corners: Vec<f64> = legs.windows(2).map(|pair| roughness(&pair[0], &pair[1])).collect();
    let allowance = |(index, leg): (usize, &Span)| {
        let rough = corners[index.saturating_sub(1)..].iter().take(2).copied().fold(0.0, f64::max);
        let free = tolerance - leg.error;
        leg.error + (AIM * free + 1.5 * rough).min(MOST * free)
    };
    legs.iter().enumerate().map(allowance).collect()
}

fn fitted(leg: &Span, cell: &Cell, cubic: &Cubic) -> Span {
    let curve = cubic.part(cell.from, cell.line.length);
    let gap = Cubic { terms: std::array::from_fn(|power| curve.terms[power] - cell.line.terms[power]), ..curve };
    let [a, b, c, d] = gap.hull().map(|point| size(point, leg.radius));
    Span { curve, error: leg.error + a.max(b).max(c).max(d), ..*leg }
}
