//! Whether the nose, while it cuts one move, digs into another: the far wall of a narrow neck, say.

use model::geometry::{Point, Span};
use smallvec::SmallVec;

use super::join::turn;
use super::track::{SLACK, Track};

/// A contour that has turned farther than this is coming round for another pass, and what it passed
/// before is no longer there.
const COMING_ROUND: f64 = 1.45 * std::f64::consts::PI;

/// A box that holds some spans.
#[derive(Clone, Copy, Debug)]
pub struct Bounds(Point, Point);

impl Bounds {
    pub fn of<'a>(spans: impl IntoIterator<Item = &'a Span>) -> Bounds {
        spans.into_iter().fold(Bounds(Point::MAX, Point::MIN), |Bounds(low, high), span| {
            // An arc strays from its chord by less than this.
            let bulge = span.length() * span.sweep().abs().min(4.0) / 8.0;
            Bounds(low.min(span.from.min(span.to) - bulge), high.max(span.from.max(span.to) + bulge))
        })
    }

    pub fn within(self, distance: f64, other: Bounds) -> bool {
        (self.0 - other.1).max(other.0 - self.1).max_element() < distance
    }
}

/// A contour in runs of chords, each with its box, so that two conics are not compared chord by chord.
struct Runs<'a>(SmallVec<[(Bounds, &'a [Span]); 1]>);

impl<'a> Runs<'a> {
    fn of(track: &'a Track) -> Runs<'a> {
        Runs(track.contour.chunks(track.contour.len().isqrt()).map(|run| (Bounds::of(run), run)).collect())
    }

    fn near(&self, span: &Span, distance: f64) -> impl Iterator<Item = &'a Span> {
        let bounds = Bounds::of([span]);
        let runs = self.0.iter().filter(move |(run, _)| bounds.within(distance, *run));
        runs.flat_map(|(_, run)| *run).filter(move |other| bounds.within(distance, Bounds::of([*other])))
    }
}

/// How many of `earlier`, which lead up to `last` and come newest first, belong to the same pass.
pub fn same_pass<'a>(last: &'a Track, earlier: impl Iterator<Item = &'a Track>) -> usize {
    let (mut turned, mut least, mut most, mut next) = (0.0, 0.0_f64, 0.0_f64, last);
    let mut count = 0;
    for track in earlier {
        turned += turn(track, next) + track.turning();
        (least, most, next) = (least.min(turned), most.max(turned), track);
        if most - least > COMING_ROUND || track.left != last.left {
            break;
        }
        count += 1;
    }
    count
}

/// How deep a nose that follows `path` cuts into `track`'s contour, if it does.
pub fn depth<'a>(path: impl Iterator<Item = &'a Span>, track: &Track) -> Option<f64> {
    let radius = track.left.abs();
    let (mut deepest, runs) = (None, Runs::of(track));
    for own in path {
        for span in runs.near(own, radius) {
            let (centre, touched) = own.closest(span);
            let depth = radius - centre.distance(touched);
            // A centre behind the move is not coming at it through the air: that is a lead-in or a
            // pass that was cut away.
            let in_front =
                span.heading(span.share_of(touched).clamp(0.0, 1.0)).perp_dot(centre - touched) * track.left >= 0.0;
            if depth > 2.0 * SLACK && in_front && deepest.is_none_or(|deepest| depth > deepest) {
                deepest = Some(depth);
            }
        }
    }
    deepest
}

/// Whether the programmed moves cross, which the outline of a part never does.
pub fn crosses(a: &Track, b: &Track) -> bool {
    let runs = Runs::of(b);
    a.contour.iter().any(|own| runs.near(own, SLACK).any(|span| !own.crossings(span).is_empty()))
}
