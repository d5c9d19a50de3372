//! The contour that keeps a distance from a profile, and passes over what is too narrow for it.

use model::alarm::Alarm;
use model::alarm::catalogue::cycles::{BAD_PROFILE, NOT_MONOTONIC};
use model::command::Move;
use model::geometry::{NOISE, Plane, Point, Span, angle_between};

use super::envelope::envelope;
use crate::contour::{along_span, spans_of};

/// A profile that turns back by less than this many mm does so through rounding.
const ROUNDING: f64 = 0.005;
/// Shorter pieces, in mm, come from arcs whose rounded figures make them not quite tangent.
const SLIVER: f64 = 0.002;
const MOST_SPANS: usize = 20_000;

/// A profile that never turns back along the first axis of its plane, with the air on one side of it.
pub struct Skyline {
    plane: Plane,
    /// Mirrors the plane so that the profile runs toward +x, with the air toward +y.
    signs: Point,
    spans: Vec<Span>,
    like: Move,
}

impl Skyline {
    /// `air` is 1 if it lies toward the positive end of the plane's second axis, and otherwise -1.
    pub fn new(moves: &[Move], plane: Plane, air: f64) -> Result<Skyline, Alarm> {
        let pieces = moves.iter().flat_map(|step| spans_of(plane, step)).flat_map(|span| span.quadrants());
        let spans: Vec<Span> = pieces.take(MOST_SPANS + 1).collect();
        let travel: f64 = spans.iter().map(|span| span.to.x - span.from.x).sum();
        if travel.abs() < NOISE || spans.len() > MOST_SPANS {
            return Err(
                BAD_PROFILE.raise(format!("it must move along {}, in {MOST_SPANS} pieces at most", plane.first))
            );
        }
        let signs = Point::new(travel.signum(), air);
        let spans: Vec<Span> = spans.iter().map(|span| span.mirrored(signs)).collect();
        match spans.iter().map(|span| (span.from.x - span.to.x).max(0.0)).sum() {
            back @ ROUNDING.. => Err(NOT_MONOTONIC.raise(format!("by {back:.3} mm along {}", plane.first))),
            _ => Ok(Skyline { plane, signs, spans, like: moves[0].clone() }),
        }
    }

    /// The contour that lies `distance` out in the air. It rolls round the outside corners.
    pub fn parallel(&self, distance: f64) -> Result<Skyline, Alarm> {
        if distance < 0.0 {
            return self.upside_down().parallel(-distance).map(|below| below.upside_down());
        }
        let beside = |span: &Span, share: f64| span.at(share) + span.heading(share).perp() * distance;
        let rolls = self.spans.windows(2).flat_map(|pair| {
            let turn = angle_between(pair[0].heading(1.0), pair[1].heading(0.0));
            let roll = Span::arc(beside(&pair[0], 1.0), beside(&pair[1], 0.0), pair[0].to, turn);
            (turn * distance < -NOISE).then(|| roll.quadrants()).into_iter().flatten()
        });
        let mut spans: Vec<Span> = self.spans.iter().filter_map(|span| span.offset(distance)).chain(rolls).collect();
        spans.retain(|span| span.length() > NOISE);
        let (first, last) = (beside(&self.spans[0], 0.0), beside(&self.spans[self.spans.len() - 1], 1.0));
        let seen: Vec<Span> = envelope(&spans, first.x, last.x).into_iter().map(|seen| seen.piece).collect();
        let no_room = || BAD_PROFILE.raise(format!("it has no room for a distance of {distance:.3} mm"));
        let (head, tail) = seen.first().zip(seen.last()).ok_or_else(no_room)?;
        // A wall at either end is kept where it stands in the air, and not where it lies within the distance.
        let is_wall = |span: &Span| (span.to.x - span.from.x).abs() < NOISE;
        let (leads, trails) = (&self.spans[0], &self.spans[self.spans.len() - 1]);
        let mut at =
            if first.y > head.from.y || is_wall(leads) && leads.to.y > leads.from.y { first } else { head.from };
        let end = if last.y > tail.to.y || is_wall(trails) && trails.to.y < trails.from.y { last } else { tail.to };
        let mut contour = Vec::new();
        for piece in seen.iter().chain([&Span::line(end, end)]) {
            contour.extend([Span::line(std::mem::replace(&mut at, piece.to), piece.from), *piece]);
        }
        Some(self.with(self.signs, without_slivers(contour))).filter(|it| !it.spans.is_empty()).ok_or_else(no_room)
    }

    /// The same with its pockets bridged: it never sinks again.
    pub fn without_pockets(&self) -> Skyline {
        let (mut at, mut contour) = (self.spans[0].from, Vec::new());
        for span in &self.spans {
            if span.to.y > at.y + NOISE {
                let above = span.part(span.share_where(1, at.y), 1.0);
                contour.extend([Span::line(std::mem::replace(&mut at, above.to), above.from), above]);
            }
        }
        contour.push(Span::line(at, Point::new(self.spans[self.spans.len() - 1].to.x, at.y)));
        contour.retain(|span| span.length() > NOISE);
        self.with(self.signs, contour)
    }

    fn upside_down(&self) -> Skyline {
        let flip = Point::new(1.0, -1.0);
        self.with(self.signs * flip, self.spans.iter().map(|span| span.mirrored(flip)).collect())
    }

    fn with(&self, signs: Point, spans: Vec<Span>) -> Skyline {
        Skyline { plane: self.plane, signs, spans, like: self.like.clone() }
    }

    /// In G18, at the feed of the profile's first move.
    pub fn moves(&self) -> Vec<Move> {
        let swap = |point: Point| Point::new(point.y, point.x);
        let in_zx = |span: Span| match span.bend {
            _ if self.plane == Plane::ZX => span,
            None => Span::line(swap(span.from), swap(span.to)),
            Some(bend) => Span::arc(swap(span.from), swap(span.to), swap(bend.centre), -bend.sweep),
        };
        self.spans.iter().map(|span| along_span(Plane::ZX, &in_zx(span.mirrored(self.signs)), &self.like)).collect()
    }
}

/// A sliver has no direction that nose compensation could follow, so the next piece begins in its place.
fn without_slivers(contour: Vec<Span>) -> Vec<Span> {
    let mut kept: Vec<Span> = Vec::new();
    for span in contour {
        let from = kept.last().map_or(span.from, |last| last.to);
        kept.extend((from.distance(span.to) > SLIVER).then_some(Span { from, ..span }));
    }
    kept
}
