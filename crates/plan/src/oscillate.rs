//! Chip breaking: the tool swings to and fro along the cut, so that one turn's path meets the last.
//!
//! The swing is geometry. The path's parameter advances by the feed f in each turn, so a wave of
//! length f / I along it makes I oscillations a turn, and keeps step with the spindle just as the feed
//! does. Limits, holds and overrides need nothing new. A swing of S from peak to peak varies the
//! chip's thickness by S |sin πI| about f, so the chip parts when that reaches f.

use std::f64::consts::PI;

use model::command::{Feed, Shape};
use model::config::axis::Limits;
use model::config::motion::OscillationSettings;
use model::geometry::{Axis, Vector};

use super::cubic::Cubic;
use super::shape::{MOST_SPANS, Outline, Shaper};
use super::span::{self, Span};
use super::uniform;

/// What the swing may use of each limit. The rest is for starting, stopping and 120 % of the spindle's speed.
const SHARE: f64 = 0.5;
/// A cut with room for fewer half waves makes a short chip anyway.
const FEWEST_HALVES: f64 = 6.0;
/// An arc needs up to this many spans for each half wave.
const ARC_SPANS: f64 = 64.0;

/// The distance along a cut, as a spline whose control points are ahead and behind by turns.
struct Swing {
    halves: f64,
    peak_to_peak: f64,
}

impl Swing {
    /// Beyond the ends the control points go straight on, and between them they never pass an end.
    fn controls(&self, length: f64) -> impl Iterator<Item = f64> {
        let last = self.halves as i64;
        (-1..=last + 1).map(move |index| {
            let even = length * index as f64 / self.halves;
            // At its knots a spline swings a third as far as its control points.
            let swung = even + 1.5 * self.peak_to_peak * if index % 2 == 0 { 1.0 } else { -1.0 };
            if (2..last - 1).contains(&index) { swung.clamp(0.0, length) } else { even }
        })
    }
}

/// The oscillating form of `plain`, if it is a line or an arc that is long enough, and cuts a turning part.
pub fn oscillated(shaper: &Shaper, plain: &Outline, settings: &OscillationSettings) -> Option<Outline> {
    let step = shaper.step;
    let turns = Axis::ALL.into_iter().any(|axis| axis.is_rotary() && step.start[axis] != step.end[axis]);
    if !settings.on || step.feed == Feed::Rapid || step.skip.is_some() || turns {
        return None;
    }
    let (legs, spans) = match step.shape {
        Shape::Line => (Vec::new(), &plain.legs),
        Shape::Arc(_) => (plain.legs.clone(), &plain.spline),
        Shape::DogLeg | Shape::Curve(_) => return None,
    };
    let (from, length) = (spans.first()?.curve.terms[0], span::length(spans));
    let most_halves = if step.shape == Shape::Line { MOST_SPANS } else { MOST_SPANS / ARC_SPANS };
    let swing = fastest_swing(shaper, spans, settings, most_halves)?;
    let spline = if let Shape::Arc(arc) = &step.shape {
        let shares: Vec<Vector> = swing.controls(length).map(|along| Vector::xz(along / length, 0.0)).collect();
        let shares: Vec<Cubic> = uniform::cubics(&shares, swing.halves.recip()).collect();
        let point = |share: f64| {
            let index = ((share * swing.halves) as usize).min(shares.len() - 1);
            step.arc_point(arc, shares[index].at(share - index as f64 / swing.halves)[Axis::X]) + step.offset
        };
        shaper.imitate(point, from, length, swing.halves * 4.0)?
    } else {
        let controls: Vec<Vector> = swing.controls(length).map(|along| spans[0].curve.at(along)).collect();
        uniform::cubics(&controls, length / swing.halves).map(|curve| shaper.span(curve)).collect()
    };
    Some(Outline { legs, spline: spline.into_iter().map(|span| Span { swings: true, ..span }).collect() })
}

/// The swing at the wanted frequency, or at the highest below it that the slides can make.
fn fastest_swing(shaper: &Shaper, spans: &[Span], settings: &OscillationSettings, most_halves: f64) -> Option<Swing> {
    let (length, speed) = (span::length(spans), spans[0].likely_speed);
    let feed = speed / shaper.spindle_speed;
    let limits: Vec<_> = spans.iter().map(|span| shaper.kinematics.along(span.curve.terms[1])).collect();
    // At a whole number, each turn's wave lies exactly over the last and the chip is even.
    let mut frequency =
        if settings.frequency < 0.5 { settings.frequency } else { (settings.frequency - 0.5).floor() + 0.5 };
    loop {
        let halves = (2.0 * frequency * length / feed).round();
        if halves < FEWEST_HALVES {
            return None;
        }
        let half = length / halves;
        let (swing, rate) = (settings.amplitude * feed / (PI * feed / (2.0 * half)).sin().abs(), speed / half);
        let within = |limits: &Limits| {
            speed + 1.5 * swing * rate <= SHARE * limits.velocity
                && 6.0 * swing * rate.powi(2) <= SHARE * limits.acceleration
                && 12.0 * swing * rate.powi(3) <= SHARE * limits.jerk
        };
        if halves <= most_halves && limits.iter().all(within) {
            return Some(Swing { halves, peak_to_peak: swing });
        }
        frequency = if frequency > 1.0 { frequency - 1.0 } else { frequency * 0.9 };
    }
}
