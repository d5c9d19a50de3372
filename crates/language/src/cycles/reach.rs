//! Where a round nose can go over a contour.
//!
//! The centre keeps one radius from every part of the contour, and not just from the move beside it. So
//! where the nose does not fit it passes over and leaves stock, and it cannot gouge.

use model::alarm::Alarm;
use model::alarm::catalogue::cycles::INTERFERENCE;
use model::command::{Feed, Move};
use model::geometry::{NOISE, Point, Span, Vector};

use super::envelope::envelope;
use super::outline::{Frame, Outline, Profile};

/// A piece of fewer mm than this is not worth a move.
const SPECK: f64 = 1e-4;
/// Round an outside corner of fewer radians than this, a chord serves for the arc.
const SLIGHT: f64 = 0.02;

/// The nose that a cycle makes room for, in the coordinates of its profile.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NoseCircle {
    pub radius: f64,
    /// From the centre to the imaginary tip.
    pub tip: Vector,
    /// Whether the program puts it on the left of the profile, where it says.
    pub on_left: Option<bool>,
}

impl NoseCircle {
    pub(super) fn is_in_the_air(&self, frame: Frame) -> bool {
        self.on_left.is_none_or(|left| left == frame.air_is_left())
    }
}

impl Outline {
    /// The tip's path. In front of the contour the part is taken to go on level, and behind it to rise as a shoulder.
    pub fn for_nose(self, frame: Frame, nose: &NoseCircle) -> Result<Outline, Alarm> {
        let (radius, tip, first) = (nose.radius, frame.view(nose.tip), self.entry.to);
        let last = self.contour.last().map_or(first, |span| span.to);
        let lead_in = Span::line(first - Point::X * (2.0 * radius + 1.0), first);
        let beside = parallels([lead_in].iter().chain(&self.contour), radius);
        let mut pieces = envelope(&beside, lead_in.from.x, last.x - radius).into_iter().map(|seen| seen.piece);
        let too_large = || INTERFERENCE.raise(format!("a nose radius of {radius:.3} mm reaches none of the profile"));
        let level = pieces.next().ok_or_else(too_large)?;
        // The tip starts at the first point, or as far in front of it as a wall there keeps the nose.
        let start = level.to.with_x(level.to.x.min(first.x - tip.x));
        let (mut path, mut at) = (vec![Span::line(start, level.to)], level.to);
        for piece in pieces {
            path.extend([Span::line(at, piece.from), piece]);
            at = piece.to;
        }
        path.push(Span::line(at, at.with_y(at.y.max(last.y - tip.y))));
        let contour = without_specks(path.iter().map(|span| span.shifted(tip)));
        let first = contour.first().ok_or_else(too_large)?.from;
        let entry = Span::line(self.entry.from.with_x(self.entry.from.x.min(first.x)), first);
        Ok(Outline { entry, contour, plain: false })
    }
}

/// An unbroken chain that holds every place where the nose touches the contour. The rest of it lies beneath those.
fn parallels<'a>(contour: impl Iterator<Item = &'a Span>, radius: f64) -> Vec<Span> {
    let (mut chain, mut before) = (Vec::new(), None::<(Point, f64)>);
    for span in contour.filter(|span| span.length() > SPECK) {
        let [from, to] = [0.0, 1.0].map(|share| span.at(share) + span.heading(share).perp() * radius);
        if let Some((at, angle)) = before {
            match span.heading(0.0).to_angle() - angle {
                turn if turn < -SLIGHT => chain.extend(Span::arc(at, from, span.from, turn).quadrants()),
                _ => chain.push(Span::line(at, from)),
            }
        }
        match span.bend.filter(|bend| bend.sweep > 0.0 && span.from.distance(bend.centre) < radius + SPECK) {
            Some(tight) => chain.extend([Span::line(from, tight.centre), Span::line(tight.centre, to)]),
            None => chain.push(Span { from, to, ..*span }),
        }
        before = Some((to, span.heading(1.0).to_angle()));
    }
    chain.retain(|span| span.length() > NOISE);
    chain
}

/// Each speck is taken into the piece after it.
fn without_specks(path: impl Iterator<Item = Span>) -> Vec<Span> {
    let (mut kept, mut at) = (Vec::new(), None);
    for span in path {
        let from = *at.get_or_insert(span.from);
        if from.distance(span.to) > SPECK {
            kept.push(Span { from, ..span });
            at = Some(span.to);
        }
    }
    kept
}

/// The tip's moves along a whole profile, as far as the nose gets. `None` if the profile turns back along both
/// axes, or has the nose on the side away from `start`.
pub fn tip_path(start: Vector, moves: &[Move], nose: &NoseCircle) -> Result<Option<Vec<Move>>, Alarm> {
    let Some(profile) = Profile::along_either_axis(start, moves).filter(|it| nose.is_in_the_air(it.frame)) else {
        return Ok(None);
    };
    let frame = profile.frame;
    let outline = profile.outline(start, Vector::ZERO)?.for_nose(frame, nose)?;
    let approach = Move { end: frame.place(outline.entry.to, start), ..profile.approach.clone() };
    // The cycle puts its own feed in the place of this one.
    let cuts = outline.contour.iter().map(|span| frame.along(span, start, Feed::PerTurn(1.0)));
    Ok(Some([approach].into_iter().chain(cuts).collect()))
}
