//! The roughing contour: a profile with its allowance, as far as a tool can reach it.
//!
//! Everything here is in the cycle's own frame, in which the tool cuts toward +x and the air is
//! toward +y. Turning, facing, boring and work behind the centre line all look the same in it.

use model::alarm::Alarm;
use model::alarm::catalogue::cycles::{BAD_PROFILE, TOO_MANY_PASSES};
use model::command::{Feed, Move, Shape};
use model::geometry::{NOISE, Plane, Point, Span, Vector};

use super::envelope::envelope;
use super::{FACING, TURNING};
use crate::contour::{along_span, spans_of};

/// A profile that turns back by less than this many mm does so through rounding.
pub const ROUNDING: f64 = 0.005;
/// The most lines, arcs and chords in a profile.
const MAX_SPANS: usize = 20_000;

#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub plane: Plane,
    pub signs: Point,
}

impl Frame {
    pub fn view(&self, vector: Vector) -> Point {
        self.plane.project(vector) * self.signs
    }

    pub fn place(&self, point: Point, base: Vector) -> Vector {
        self.plane.place(point * self.signs, base)
    }

    /// Whether the air is on the side of G41.
    pub fn air_is_left(&self) -> bool {
        (self.signs.x * self.signs.y > 0.0) != (self.plane == FACING)
    }

    /// The move along `span`, with the other axes as in `base`.
    pub fn along(&self, span: &Span, base: Vector, feed: Feed) -> Move {
        let mut step = along_span(self.plane, &span.mirrored(self.signs), &Move::line(base, base, feed));
        if let Shape::Arc(arc) = &mut step.shape
            && ![Plane::XY, Plane::ZX, Plane::YZ].contains(&arc.plane)
        {
            // The facing plane is G18 seen from behind.
            arc.plane = Plane { first: arc.plane.second, second: arc.plane.first };
            (arc.centre, arc.sweep) = (Point::new(arc.centre.y, arc.centre.x), -arc.sweep);
        }
        step
    }
}

pub struct Profile<'a> {
    pub frame: Frame,
    pub approach: &'a Move,
    /// The moves that bound the part, without the approach and without a retract at the end.
    pub moves: &'a [Move],
    spans: Vec<Span>,
}

pub struct Outline {
    /// From the start level down to the first point.
    pub entry: Span,
    /// Joined end to end, never going back in x; each goes only one way in y.
    pub contour: Vec<Span>,
    /// Whether `contour` is simply the profile, shifted.
    pub plain: bool,
}

impl<'a> Profile<'a> {
    pub fn new(start: Vector, moves: &'a [Move], plane: Plane) -> Result<Profile<'a>, Alarm> {
        let Some((approach, mut moves)) = moves.split_first() else { return Err(BAD_PROFILE.raise("it is empty")) };
        if moves.iter().chain([approach]).any(|step| plane.place(Point::ZERO, step.end - start).feed_length() > NOISE) {
            return Err(BAD_PROFILE.raise(format!("it moves an axis other than {} and {}", plane.first, plane.second)));
        }
        let frame_by =
            |moves| frame_of(plane, plane.project(start), plane.project(approach.end), &pieces(plane, moves)?);
        // Rapids at the end may lead far away, as to the tool change, and say nothing of the part.
        let cuts = moves.iter().rposition(|step| step.feed != Feed::Rapid).map_or(0, |last| last + 1);
        let frame = frame_by(&moves[..cuts]).or_else(|_| frame_by(moves))?;
        while let [before @ .., last] = moves
            && is_retract(frame, last, frame.view(start).y, frame.view(approach.end).x)
        {
            moves = before;
        }
        let spans = pieces(plane, moves)?.iter().map(|span| span.mirrored(frame.signs)).collect();
        Ok(Profile { frame, approach, moves, spans })
    }

    /// For a cycle that names no axis: as turned or as faced, whichever has no undercut and the shallower pockets.
    pub fn along_either_axis(start: Vector, moves: &'a [Move]) -> Option<Profile<'a>> {
        let both = [TURNING, FACING].into_iter().filter_map(|plane| Profile::new(start, moves, plane).ok());
        let fed_in = |it: &Profile| it.frame.view(start - it.approach.end).y > ROUNDING;
        let rank = |it: &Profile| (!fed_in(it), (it.pocket_depth() / ROUNDING) as u64);
        both.filter(|it| it.undercut() <= ROUNDING).min_by_key(rank)
    }

    /// How far the profile goes back against the cut.
    pub fn undercut(&self) -> f64 {
        self.setback(0)
    }

    /// How far it sinks again after rising.
    pub fn pocket_depth(&self) -> f64 {
        self.setback(1)
    }

    fn setback(&self, index: usize) -> f64 {
        let (mut farthest, mut setback) = (f64::MIN, 0.0_f64);
        for span in &self.spans {
            farthest = farthest.max(span.from[index]);
            setback = setback.max(farthest - span.to[index]);
        }
        setback
    }

    pub fn outline(&self, start: Vector, allowance: Vector) -> Result<Outline, Alarm> {
        let shift = self.frame.view(allowance);
        let mut spans: Vec<Span> = self.spans.iter().map(|span| span.shifted(shift)).collect();
        let (top, first) = (self.frame.view(start) + shift, self.frame.view(self.approach.end) + shift);
        let far = spans.iter().map(|span| span.to.x).fold(first.x, f64::max);
        // Shifting toward the start would take stock off the near walls of pockets, not leave it on.
        let both_walls = shift.x < -NOISE && self.pocket_depth() > ROUNDING;
        if both_walls {
            spans.extend(near_walls(&spans, -2.0 * shift.x));
        }
        let (mut contour, mut at) = (Vec::new(), first);
        for seen in envelope(&spans, first.x, far) {
            // Where the topmost span runs backward, the part lies above it: the cut ends there.
            match spans[seen.source].from.x - spans[seen.source].to.x {
                back if back > ROUNDING => break,
                back if back > 0.0 => continue,
                _ => {}
            }
            contour.extend([Span::line(at, seen.piece.from), seen.piece]);
            at = seen.piece.to;
        }
        let beyond = spans[..self.spans.len()].iter().filter(|span| span.from.x.max(span.to.x) > at.x - ROUNDING);
        let wall_top = beyond.filter(|span| span.to.x > at.x - ROUNDING).map(|span| span.to.y).fold(at.y, f64::max);
        contour.push(Span::line(at, Point::new(at.x, wall_top)));
        contour.retain(|span| span.length() > NOISE);
        if contour.is_empty() {
            return Err(BAD_PROFILE.raise("none of it can be reached"));
        }
        let entry = Span::line(Point::new(top.x.min(first.x), top.y), first);
        let same_end = spans[self.spans.len() - 1].to.distance(Point::new(at.x, wall_top)) <= 2.0 * ROUNDING;
        Ok(Outline { entry, contour, plain: same_end && !both_walls && self.undercut() <= ROUNDING })
    }
}

/// The moves of a profile that bound the part, and the direction from it into the air. A cycle with no `plane` cuts
/// along either axis.
pub fn part_of(start: Vector, moves: &[Move], plane: Option<Plane>) -> Option<(&[Move], Vector)> {
    let either = || Profile::along_either_axis(start, moves);
    let profile = plane.map_or_else(either, |plane| Profile::new(start, moves, plane).ok())?;
    Some((profile.moves, profile.frame.place(Point::Y, Vector::ZERO)))
}

fn pieces(plane: Plane, moves: &[Move]) -> Result<Vec<Span>, Alarm> {
    let spans = moves.iter().flat_map(|step| spans_of(plane, step)).flat_map(|span| span.quadrants());
    let spans: Vec<Span> = spans.take(MAX_SPANS + 1).collect();
    if spans.len() > MAX_SPANS {
        return Err(TOO_MANY_PASSES.raise(format!("its profile has more than {MAX_SPANS} pieces")));
    }
    Ok(spans)
}

/// The tool cuts toward the far end of the profile, and feeds in the way the first move does. If
/// that has no infeed, it feeds toward the profile's deepest point.
fn frame_of(plane: Plane, start: Point, first: Point, spans: &[Span]) -> Result<Frame, Alarm> {
    let farthest = |index: usize, from: Point| {
        spans.iter().map(|span| (span.to - from)[index]).max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0)
    };
    let along = farthest(0, first);
    if along.abs() < NOISE {
        return Err(BAD_PROFILE.raise(format!("it does not move along {}", plane.first)));
    }
    let inward = if (first.y - start.y).abs() > ROUNDING { first.y - start.y } else { farthest(1, start) };
    if inward.abs() < NOISE {
        return Err(BAD_PROFILE.raise(format!("it lies wholly at the start point's {}", plane.second)));
    }
    Ok(Frame { plane, signs: Point::new(along.signum(), -inward.signum()) })
}

/// Whether a last move only takes the tool back toward the start, and is no wall of an undercut.
fn is_retract(frame: Frame, step: &Move, start_level: f64, first_x: f64) -> bool {
    let (from, to) = (frame.view(step.start), frame.view(step.end));
    let in_front = from.x.max(to.x) <= first_x + ROUNDING;
    let in_the_air = from.y.min(to.y) >= start_level - ROUNDING;
    let level = (to.y - from.y).abs() < NOISE;
    in_front || to.x < from.x - NOISE && (step.feed == Feed::Rapid || level || in_the_air || to.x <= first_x + ROUNDING)
}

/// The falling spans moved `by` along the cut, with a bar across the gap that opens at their top.
fn near_walls(spans: &[Span], by: f64) -> Vec<Span> {
    let (mut walls, mut was_falling, along) = (Vec::new(), false, Point::X * by);
    for span in spans {
        let falling = span.to.y < span.from.y - NOISE;
        if falling && !was_falling {
            walls.push(Span::line(span.from, span.from + along));
        }
        walls.extend((falling && span.to.x > span.from.x).then(|| span.shifted(along)));
        was_falling = falling;
    }
    walls
}
