//! Chamfers and radii between two moves.

use model::alarm::Alarm;
use model::alarm::catalogue::cycles::{CORNER_TOO_LARGE, CORNER_WITHOUT_MOVE};
use model::alarm::catalogue::economy::CORNER_SENSE;
use model::command::{Move, Shape};
use model::geometry::{NOISE, Plane, Point, Span, angle_between, sweep_between};

use super::{along_span, spans_of};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Corner {
    /// A chamfer of this length, with equal legs.
    Slant(f64),
    /// A chamfer that begins and ends this far from the corner.
    Legs(f64),
    Round(f64),
    /// A chamfer between the points where this radius would begin and end.
    Chord(f64),
    /// A radius whose sign says which way the contour turns: positive as G03 does.
    Turning(f64),
}

/// Moves that meet within this angle run on into each other and have no corner.
const STRAIGHT_ON: f64 = 1e-3;
/// A corner may use up a move and this much more, as it does when the program's figures are rounded.
const OVERRUN: f64 = 0.001;

/// Shortens both moves, perhaps to nothing, and returns the piece between them, at the first one's feed.
pub fn cut_corner(plane: Plane, first: &mut Move, second: &mut Move, corner: Corner) -> Result<Option<Move>, Alarm> {
    let (Corner::Slant(size) | Corner::Legs(size) | Corner::Round(size) | Corner::Chord(size) | Corner::Turning(size)) =
        corner;
    let size = size.abs();
    if size < NOISE {
        return Ok(None);
    }
    let (before, after) = (only_span(plane, first)?, only_span(plane, second)?);
    let turn = angle_between(before.heading(1.0), after.heading(0.0));
    if turn.abs() < STRAIGHT_ON {
        return Ok(None);
    }
    let sides = Sides { before, after };
    let cut = match corner {
        Corner::Slant(_) => sides.slant(size),
        Corner::Legs(_) => sides.legs(size),
        Corner::Chord(_) => sides.round(size * turn.signum()).and_then(|cut| sides.chamfer(cut.leaves, cut.joins)),
        Corner::Turning(left) if left * turn < 0.0 => return Err(CORNER_SENSE.raise("")),
        Corner::Turning(left) => sides.round(left),
        Corner::Round(_) if turn.abs() < std::f64::consts::PI - STRAIGHT_ON => sides.round(size * turn.signum()),
        // At a cusp the arcs' curvature, not their angle, says which way the contour turns.
        Corner::Round(_) => sides.round(size).or_else(|| sides.round(-size)),
    };
    let cut = cut.ok_or_else(|| {
        let lengths = format!("{:.3} and {:.3} mm", before.length(), after.length());
        CORNER_TOO_LARGE.raise(format!("{size:.3} mm between moves of {lengths}"))
    })?;
    let between = along_span(plane, &cut.piece, &Move { start: first.end, shape: Shape::Line, ..*first });
    *first = shortened(plane, first, before.part(0.0, cut.leaves));
    *second = shortened(plane, second, after.part(cut.joins, 1.0));
    Ok(Some(between))
}

fn only_span(plane: Plane, step: &Move) -> Result<Span, Alarm> {
    match spans_of(plane, step)[..] {
        [span] => Ok(span),
        _ => Err(CORNER_WITHOUT_MOVE.raise("")),
    }
}

fn shortened(plane: Plane, step: &Move, rest: Span) -> Move {
    along_span(plane, &if rest.length() < NOISE { Span::line(rest.from, rest.to) } else { rest }, step)
}

struct Sides {
    before: Span,
    after: Span,
}

/// The inserted piece, and the shares of the two sides at which it meets them.
struct Cut {
    leaves: f64,
    joins: f64,
    piece: Span,
}

impl Sides {
    fn legs(&self, leg: f64) -> Option<Cut> {
        self.chamfer(1.0 - share_at_distance(&self.before, leg)?, share_at_distance(&self.after, leg)?)
    }

    fn slant(&self, length: f64) -> Option<Cut> {
        // The slant grows with the legs, so bisect for them.
        let (mut short, mut long) = (0.0, reach(&self.before).min(reach(&self.after)));
        if self.legs(long)?.piece.length() < length - OVERRUN {
            return None;
        }
        for _ in 0..60 {
            let leg = f64::midpoint(short, long);
            if self.legs(leg)?.piece.length() < length { short = leg } else { long = leg }
        }
        self.legs(long)
    }

    /// `left` is the radius, positive where the contour turns left.
    fn round(&self, left: f64) -> Option<Cut> {
        let mut centres = self.before.offset(left)?.prolonged_crossings(&self.after.offset(left)?);
        centres.sort_by(|a, b| a.distance(self.before.to).total_cmp(&b.distance(self.before.to)));
        centres.into_iter().find_map(|centre: Point| {
            let cut = self.chamfer(self.before.share_of(centre), self.after.share_of(centre))?;
            let Span { from, to, .. } = cut.piece;
            let sweep = sweep_between(from - centre, to - centre, left.signum());
            Some(Cut { piece: Span::arc(from, to, centre, sweep), ..cut })
        })
    }

    fn chamfer(&self, leaves: f64, joins: f64) -> Option<Cut> {
        let fits = |side: &Span, used: f64| used >= 0.0 && (used - 1.0) * side.length() <= OVERRUN;
        (fits(&self.before, 1.0 - leaves) && fits(&self.after, joins)).then(|| {
            let (leaves, joins) = (leaves.max(0.0), joins.min(1.0));
            Cut { leaves, joins, piece: Span::line(self.before.at(leaves), self.after.at(joins)) }
        })
    }
}

/// The farthest that a side gets from either of its ends.
fn reach(side: &Span) -> f64 {
    side.from.distance(side.at((std::f64::consts::PI / side.sweep().abs()).min(1.0)))
}

/// The share of a side whose chord is `distance` long.
fn share_at_distance(side: &Span, distance: f64) -> Option<f64> {
    let Some(bend) = side.bend else { return Some(distance / side.length()) };
    let sine = distance / (2.0 * side.from.distance(bend.centre));
    (sine <= 1.0 + NOISE).then(|| 2.0 * sine.min(1.0).asin() / bend.sweep.abs())
}
