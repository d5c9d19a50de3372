//! Joins smooth elements (lines, arcs and fitted runs) into one path.

use super::corner::{Corner, Rounding};
use super::piece::Entry;
use super::span::{self, Span};
use super::stretch::Stretcher;

/// A knot nearer than this many mm to the end of a span is taken to be at it.
const SLIVER: f64 = 1e-11;

#[derive(Debug, Default)]
pub struct Joiner {
    /// What is left of the last element, since the next join may still change it.
    held: Vec<Span>,
    /// How much of `held` the next join may change.
    room: f64,
    /// The whole length of the last element.
    length: f64,
}

impl Joiner {
    /// An element gives at most half its length to the join before it.
    pub fn add(&mut self, mut element: Vec<Span>, tolerance: f64, out: &mut Stretcher) {
        let length = span::length(&element);
        let used = self.join(&mut element, length, tolerance, out);
        (self.held, self.room, self.length) = (element, length - used, length);
    }

    /// Ends the path at rest.
    pub fn finish(&mut self, out: &mut Stretcher) {
        self.release(out);
        out.stop(Entry::Rest);
    }

    fn release(&mut self, out: &mut Stretcher) {
        self.held.drain(..).for_each(|span| out.add(&span));
    }

    /// Releases all that is held, and any of `element` that is changed. Returns how much of it is used.
    fn join(&mut self, element: &mut Vec<Span>, length: f64, tolerance: f64, out: &mut Stretcher) -> f64 {
        let (Some(&before), Some(&after)) = (self.held.last(), element.first()) else { return 0.0 };
        let kinematics = *out.kinematics();
        let corner = Corner::new(&before, &after, &kinematics);
        if corner.is_smooth() {
            self.release(out);
            return 0.0;
        }
        let room = self.room.min(length / 2.0);
        let farthest = corner.rounding(tolerance, room).reach;
        let allowed = tolerance - error(self.held.iter().rev(), farthest).max(error(element.iter(), farthest));
        let rounding = corner.rounding(allowed, room);
        let overlap = corner.overlap(tolerance - before.error.max(after.error), self.room, [self.length, length]);
        if !corner.rounding_is_quicker(rounding.reach, overlap, [self.length, length]) {
            self.release(out);
            out.stop(Entry::Overlap(overlap));
            return overlap.jerks[1] * overlap.seconds.powi(3) / 6.0;
        }
        let start = -span::length(&self.held);
        round(&mut self.held, start, &rounding);
        self.release(out);
        let changed = round(element, 0.0, &rounding);
        element.drain(..changed).for_each(|span| out.add(&span));
        rounding.reach
    }
}

/// The largest error within `reach` of the start of `spans`.
fn error<'a>(spans: impl Iterator<Item = &'a Span>, mut reach: f64) -> f64 {
    let within = |span: &&Span| {
        let left = reach;
        reach -= span.curve.length;
        left > 0.0
    };
    spans.take_while(within).map(|span| span.error).fold(0.0, f64::max)
}

/// Rounds one side, which begins at `start` from the corner. Returns the index after the last span changed.
fn round(spans: &mut Vec<Span>, start: f64, rounding: &Rounding) -> usize {
    let [near, far] = rounding.knots();
    let (mut index, mut from) = (0, start);
    while index < spans.len() && from < far - SLIVER {
        let length = spans[index].curve.length;
        let inside = |knot: &f64| (from + SLIVER..from + length - SLIVER).contains(knot);
        if let Some(knot) = [-far, -near, near, far].into_iter().find(inside) {
            spans.insert(index + 1, spans[index].part(knot - from, length - (knot - from)));
            spans[index].curve.length = knot - from;
        }
        rounding.apply(&mut spans[index], from);
        from += spans[index].curve.length;
        index += 1;
    }
    index
}
