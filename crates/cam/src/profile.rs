//! A height for each place along a line, made of exact lines and arcs. Material lies below it.
//!
//! The part, the stock and the places that a tool may go are all profiles, so that planning is comparing them.
//! Where the height jumps there is a wall, and where there is no piece there is no height.

use std::ops::Range;

use model::geometry::{Point, Span, angle_between};

pub type Stretch = Range<f64>;

/// Beyond any part, in mm.
pub const FAR: f64 = 20_000.0;
pub const EVERYWHERE: Stretch = -FAR..FAR;
/// The height of no material.
pub const AIR: f64 = -FAR;
/// A piece narrower than this is rounding noise.
const SLIVER: f64 = 1e-6;

#[derive(Clone, Copy, Debug)]
enum Curve {
    Line {
        through: Point,
        slope: f64,
    },
    /// The upper half of a circle, or with a negative radius the lower.
    Arc {
        centre: Point,
        radius: f64,
    },
}

#[derive(Clone, Copy, Debug)]
struct Piece {
    curve: Curve,
    from: f64,
    to: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Profile(Vec<Piece>);

impl Curve {
    fn height(&self, x: f64) -> f64 {
        match *self {
            Curve::Line { through, slope } => through.y + slope * (x - through.x),
            Curve::Arc { centre, radius } => {
                centre.y + (radius * radius - (x - centre.x).powi(2)).max(0.0).sqrt().copysign(radius)
            }
        }
    }

    fn mapped(self, shift: Point, sign: f64) -> Curve {
        let map = |point: Point| point.with_y(point.y * sign) + shift;
        match self {
            Curve::Line { through, slope } => Curve::Line { through: map(through), slope: slope * sign },
            Curve::Arc { centre, radius } => Curve::Arc { centre: map(centre), radius: radius * sign },
        }
    }

    /// Enough of it to find where it meets another, near `x`.
    fn sample(&self, x: f64) -> Span {
        match *self {
            Curve::Line { slope, .. } => {
                let point = Point::new(x, self.height(x));
                Span::line(point, point + Point::new(1.0, slope))
            }
            Curve::Arc { centre, radius } => Span::arc(centre + Point::X * radius, centre, centre, 1.0),
        }
    }
}

impl Piece {
    fn of(span: &Span) -> Option<Piece> {
        let run = span.to - span.from;
        let curve = match span.bend {
            None => Curve::Line { through: span.from, slope: run.y / run.x },
            Some(bend) => {
                let radius = span.from.distance(bend.centre).copysign(span.at(0.5).y - bend.centre.y);
                Curve::Arc { centre: bend.centre, radius }
            }
        };
        (run.x.abs() > 1e-10).then(|| Piece { curve, from: span.from.x.min(span.to.x), to: span.from.x.max(span.to.x) })
    }

    fn span(&self) -> Span {
        let [from, to] = [self.from, self.to].map(|x| Point::new(x, self.curve.height(x)));
        match self.curve {
            Curve::Line { .. } => Span::line(from, to),
            Curve::Arc { centre, radius } => {
                Span::arc(from, to, centre, -angle_between(from - centre, to - centre).abs().copysign(radius))
            }
        }
    }

    fn is_continued_by(&self, next: &Piece) -> bool {
        let close = |a: f64, b: f64| (a - b).abs() < 1e-8;
        next.from - self.to < SLIVER
            && match (self.curve, next.curve) {
                (Curve::Arc { centre, radius }, Curve::Arc { centre: other, radius: theirs }) => {
                    close(centre.distance(other), 0.0) && close(radius, theirs)
                }
                (own @ Curve::Line { .. }, theirs @ Curve::Line { .. }) => {
                    [self.from, next.to].into_iter().all(|x| close(own.height(x), theirs.height(x)))
                }
                _ => false,
            }
    }
}

impl Profile {
    pub fn level(height: f64, over: Stretch) -> Profile {
        Profile::slope(Point::new(0.0, height), 0.0, over)
    }

    pub fn slope(through: Point, slope: f64, over: Stretch) -> Profile {
        let piece = Piece { curve: Curve::Line { through, slope }, from: over.start, to: over.end };
        Profile(if over.start < over.end { vec![piece] } else { Vec::new() })
    }

    /// The highest of these at each place.
    pub fn over(spans: impl IntoIterator<Item = Span>) -> Profile {
        let pieces = spans.into_iter().flat_map(|span| span.quadrants()).filter_map(|span| Piece::of(&span));
        Profile::highest_of(pieces.map(|piece| Profile(vec![piece])).collect())
    }

    pub fn highest_of(mut all: Vec<Profile>) -> Profile {
        while all.len() > 1 {
            all = all.chunks(2).map(|pair| pair[0].merged(&pair[pair.len() - 1], 1.0)).collect();
        }
        all.pop().unwrap_or_default().tidied()
    }

    pub fn max(&self, other: &Profile) -> Profile {
        self.merged(other, 1.0).tidied()
    }

    pub fn min(&self, other: &Profile) -> Profile {
        self.merged(other, -1.0).tidied()
    }

    pub fn flipped(&self) -> Profile {
        Profile(self.0.iter().map(|piece| Piece { curve: piece.curve.mapped(Point::ZERO, -1.0), ..*piece }).collect())
    }

    pub fn shifted(&self, by: Point) -> Profile {
        let shift = |it: &Piece| Piece { curve: it.curve.mapped(by, 1.0), from: it.from + by.x, to: it.to + by.x };
        Profile(self.0.iter().map(shift).collect())
    }

    pub fn within(&self, stretch: &Stretch) -> Profile {
        let first = self.0.partition_point(|piece| piece.to <= stretch.start);
        let pieces = self.0[first..].iter().take_while(|piece| piece.from < stretch.end);
        let clipped = pieces.map(|it| Piece { from: it.from.max(stretch.start), to: it.to.min(stretch.end), ..*it });
        Profile(clipped.filter(|piece| piece.to - piece.from > SLIVER / 2.0).collect())
    }

    /// At a wall, the height on the side of greater x.
    pub fn after(&self, x: f64) -> f64 {
        let piece = self.0.get(self.0.partition_point(|piece| piece.to <= x + SLIVER));
        piece.filter(|piece| piece.from <= x + 2.0 * SLIVER).map_or(AIR, |piece| piece.curve.height(x.max(piece.from)))
    }

    pub fn before(&self, x: f64) -> f64 {
        let piece = self.0[..self.0.partition_point(|piece| piece.from < x - SLIVER)].last();
        piece.filter(|piece| piece.to >= x - 2.0 * SLIVER).map_or(AIR, |piece| piece.curve.height(x.min(piece.to)))
    }

    pub fn highest(&self, stretch: &Stretch) -> f64 {
        self.heights(stretch).into_iter().fold(AIR, f64::max)
    }

    pub fn lowest(&self, stretch: &Stretch) -> f64 {
        self.heights(stretch).into_iter().fold(FAR, f64::min)
    }

    fn heights(&self, stretch: &Stretch) -> Vec<f64> {
        let extremes = |piece: &Piece| {
            let middle = if let Curve::Arc { centre, .. } = piece.curve { centre.x } else { piece.from };
            [piece.from, middle.clamp(piece.from, piece.to), piece.to].map(|x| piece.curve.height(x))
        };
        self.within(stretch).0.iter().flat_map(extremes).collect()
    }

    /// Where both have a height, and this one is higher by more than `margin`.
    pub fn above(&self, other: &Profile, margin: f64) -> Vec<Stretch> {
        let mut stretches: Vec<Stretch> = Vec::new();
        self.overlay(&other.shifted(Point::Y * margin), |from, to, own, theirs| {
            if own.zip(theirs).is_some_and(|(own, theirs)| lead(own, theirs, from, to) > 1e-9) {
                match stretches.last_mut() {
                    Some(last) if from - last.end < 10.0 * SLIVER => last.end = to,
                    _ => stretches.push(from..to),
                }
            }
        });
        stretches.retain(|stretch| stretch.end - stretch.start > 100.0 * SLIVER);
        stretches
    }

    /// Each unbroken run of it, with its walls, in the direction of x.
    pub fn runs(&self) -> impl Iterator<Item = Vec<Span>> {
        self.0.chunk_by(|a, b| b.from - a.to < 10.0 * SLIVER).map(|run| {
            let mut spans: Vec<Span> = Vec::with_capacity(run.len());
            for span in run.iter().map(Piece::span) {
                let end = spans.last().map(|last| last.to).filter(|end| (end.y - span.from.y).abs() > 10.0 * SLIVER);
                spans.extend(end.map(|end| Span::line(end, end.with_y(span.from.y))));
                spans.push(span);
            }
            spans
        })
    }

    pub fn spans(&self) -> Vec<Span> {
        self.runs().flatten().collect()
    }

    fn merged(&self, other: &Profile, sign: f64) -> Profile {
        let mut merged = Profile(Vec::with_capacity(self.0.len() + other.0.len()));
        self.overlay(other, |from, to, own, theirs| {
            let beaten = own.zip(theirs).is_some_and(|(own, theirs)| sign * lead(own, theirs, from, to) < -1e-9);
            if let Some(&curve) = if beaten { theirs } else { own.or(theirs) } {
                merged.push(Piece { curve, from, to });
            }
        });
        merged
    }

    fn push(&mut self, piece: Piece) {
        match self.0.last_mut() {
            Some(last) if last.is_continued_by(&piece) => last.to = piece.to,
            _ => self.0.push(piece),
        }
    }

    /// Without the slivers through which a lower curve shows where two others meet.
    fn tidied(self) -> Profile {
        let mut tidy = Profile(Vec::with_capacity(self.0.len()));
        self.0.into_iter().filter(|piece| piece.to - piece.from > SLIVER).for_each(|piece| tidy.push(piece));
        tidy
    }

    /// Visits each stretch in which neither profile changes its curve, or crosses the other.
    fn overlay(&self, other: &Profile, mut visit: impl FnMut(f64, f64, Option<&Curve>, Option<&Curve>)) {
        let (mut sides, mut x) = ([&self.0[..], &other.0[..]], f64::MIN);
        loop {
            for side in &mut sides {
                while side.first().is_some_and(|piece| piece.to <= x) {
                    *side = &side[1..];
                }
            }
            let ends = sides.iter().filter_map(|side| side.first()).map(|it| if it.from > x { it.from } else { it.to });
            let Some(end) = ends.reduce(f64::min) else { return };
            let [own, theirs] = sides.map(|side| side.first().filter(|piece| piece.from <= x).map(|it| &it.curve));
            if let (Some(own), Some(theirs)) = (own, theirs) {
                let mut crossings = own.sample(x).prolonged_crossings(&theirs.sample(x));
                crossings.sort_by(|a, b| a.x.total_cmp(&b.x));
                for crossing in crossings {
                    if crossing.x > x && crossing.x < end {
                        visit(x, crossing.x, Some(own), Some(theirs));
                        x = crossing.x;
                    }
                }
            }
            if own.or(theirs).is_some() {
                visit(x, end, own, theirs);
            }
            x = end;
        }
    }
}

/// How much higher one curve is than another that it does not cross. It may touch it anywhere, so two places count.
fn lead(own: &Curve, theirs: &Curve, from: f64, to: f64) -> f64 {
    [0.3, 0.7].map(|share| from + (to - from) * share).map(|x| own.height(x) - theirs.height(x)).iter().sum::<f64>()
        / 2.0
}

pub fn overlap(a: &Stretch, b: &Stretch) -> bool {
    a.start < b.end && b.start < a.end
}

pub fn meets(stretch: &Stretch, others: &[Stretch]) -> bool {
    others.iter().any(|other| overlap(stretch, other))
}

pub fn widened(stretch: &Stretch, by: f64) -> Stretch {
    stretch.start - by..stretch.end + by
}
