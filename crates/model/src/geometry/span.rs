//! Lines and arcs in a plane: the pieces that contours are made of.

use std::f64::consts::{FRAC_PI_2, TAU};

use smallvec::SmallVec;

use super::Point;

/// Lengths below this many mm are rounding noise.
pub const NOISE: f64 = 1e-7;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    pub from: Point,
    pub to: Point,
    pub bend: Option<Bend>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bend {
    pub centre: Point,
    /// Radians, positive anticlockwise.
    pub sweep: f64,
}

pub type Crossings = SmallVec<[Point; 2]>;

impl Span {
    pub fn line(from: Point, to: Point) -> Span {
        Span { from, to, bend: None }
    }

    pub fn arc(from: Point, to: Point, centre: Point, sweep: f64) -> Span {
        Span { from, to, bend: Some(Bend { centre, sweep }) }
    }

    pub fn length(&self) -> f64 {
        match self.bend {
            None => self.from.distance(self.to),
            Some(bend) => self.from.distance(bend.centre) * bend.sweep.abs(),
        }
    }

    /// How far the direction turns from one end to the other.
    pub fn sweep(&self) -> f64 {
        self.bend.map_or(0.0, |bend| bend.sweep)
    }

    /// The point `share` of the way along. Outside 0 to 1 it lies on the span's prolongation.
    pub fn at(&self, share: f64) -> Point {
        match self.bend {
            _ if share == 0.0 => self.from,
            _ if share == 1.0 => self.to,
            None => self.from.lerp(self.to, share),
            Some(Bend { centre, sweep }) => centre + Point::from_angle(sweep * share).rotate(self.from - centre),
        }
    }

    /// The unit direction of travel at `share`.
    pub fn heading(&self, share: f64) -> Point {
        match self.bend {
            None => self.to - self.from,
            Some(bend) => (self.at(share) - bend.centre).perp() * bend.sweep.signum(),
        }
        .normalize_or_zero()
    }

    /// The inverse of [`Span::at`], for the foot of `point`.
    pub fn share_of(&self, point: Point) -> f64 {
        self.share_near(point, 0.5)
    }

    /// A circle passes each point once a turn: this gives the share that is nearest to `near`.
    pub fn share_near(&self, point: Point, near: f64) -> f64 {
        match self.bend {
            None => (point - self.from).dot(self.to - self.from) / self.from.distance_squared(self.to).max(1e-300),
            Some(Bend { centre, sweep }) => near + angle_between(self.at(near) - centre, point - centre) / sweep,
        }
    }

    pub fn part(&self, from: f64, to: f64) -> Span {
        let bend = self.bend.map(|bend| Bend { sweep: bend.sweep * (to - from), ..bend });
        Span { from: self.at(from), to: self.at(to), bend }
    }

    pub fn reversed(&self) -> Span {
        self.part(1.0, 0.0)
    }

    pub fn shifted(&self, by: Point) -> Span {
        let bend = self.bend.map(|bend| Bend { centre: bend.centre + by, ..bend });
        Span { from: self.from + by, to: self.to + by, bend }
    }

    /// Reflected in the axes for which `signs` is -1.
    pub fn mirrored(&self, signs: Point) -> Span {
        let bend = self.bend.map(|bend| Bend { centre: bend.centre * signs, sweep: bend.sweep * signs.x * signs.y });
        Span { from: self.from * signs, to: self.to * signs, bend }
    }

    /// The parallel span, `left` mm to the left. An arc has none beyond its centre.
    pub fn offset(&self, left: f64) -> Option<Span> {
        if self.bend.is_some_and(|bend| self.from.distance(bend.centre) - left * bend.sweep.signum() < -NOISE) {
            return None;
        }
        let beside = |share| self.at(share) + self.heading(share).perp() * left;
        Some(Span { from: beside(0.0), to: beside(1.0), bend: self.bend })
    }

    pub fn nearest(&self, point: Point) -> Point {
        self.at(self.share_of(point).clamp(0.0, 1.0))
    }

    /// Whether a point of the span's line or circle lies between its ends.
    pub fn holds(&self, point: Point) -> bool {
        self.nearest(point).distance(point) < 10.0 * NOISE
    }

    pub fn crossings(&self, other: &Span) -> Crossings {
        let mut points = self.prolonged_crossings(other);
        points.retain(|point| self.holds(*point) && other.holds(*point));
        points
    }

    /// Where the whole lines or circles meet. Parallels and concentric circles do not.
    pub fn prolonged_crossings(&self, other: &Span) -> Crossings {
        match (self.bend, other.bend) {
            (None, None) => {
                let (ahead, across) = (self.heading(0.0), other.heading(0.0));
                let sine = ahead.perp_dot(across);
                let meeting = || self.from + ahead * ((other.from - self.from).perp_dot(across) / sine);
                (sine.abs() > 1e-12).then(meeting).into_iter().collect()
            }
            (None, Some(bend)) => line_meets_circle(self.from, self.heading(0.0), bend.centre, other.from),
            (Some(_), None) => other.prolonged_crossings(self),
            (Some(a), Some(b)) => {
                let apart = a.centre.distance(b.centre);
                if apart < NOISE {
                    return Crossings::new();
                }
                // Two circles meet on their radical line.
                let toward = (b.centre - a.centre) / apart;
                let difference = self.from.distance_squared(a.centre) - other.from.distance_squared(b.centre);
                let foot = a.centre + toward * (apart + difference / apart) / 2.0;
                line_meets_circle(foot, toward.perp(), a.centre, self.from)
            }
        }
    }

    /// The points of this span and of `other` that lie closest together.
    pub fn closest(&self, other: &Span) -> (Point, Point) {
        if let Some(&crossing) = self.crossings(other).first() {
            return (crossing, crossing);
        }
        let own = self.points_facing(other).map(|point| (point, other.nearest(point)));
        let theirs = other.points_facing(self).map(|point| (self.nearest(point), point));
        let gap = |pair: &(Point, Point)| pair.0.distance_squared(pair.1);
        own.chain(theirs).min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or((self.from, other.from))
    }

    /// The ends, and the points at which an arc runs parallel to `other`.
    fn points_facing(&self, other: &Span) -> impl Iterator<Item = Point> {
        let facing = self.bend.map(|Bend { centre, .. }| {
            let normal = other.bend.map_or(other.heading(0.0).perp(), |bend| bend.centre - centre);
            [self.nearest(centre + normal), self.nearest(centre - normal)]
        });
        [self.from, self.to].into_iter().chain(facing.into_iter().flatten())
    }

    /// Pieces along which neither coordinate turns back: an arc is cut where it crosses its axes.
    pub fn quadrants(&self) -> SmallVec<[Span; 2]> {
        let Some(Bend { centre, sweep }) = self.bend else { return [*self].into_iter().collect() };
        let (mut pieces, mut done) = (SmallVec::new(), 0.0);
        let margin = NOISE.max(1e-6 / self.length());
        let first = (-(self.from - centre).to_angle() * sweep.signum()).rem_euclid(FRAC_PI_2);
        for quarter in 0..=(sweep.abs() / FRAC_PI_2) as u32 {
            let share = (first + f64::from(quarter) * FRAC_PI_2) / sweep.abs();
            if share > margin && share < 1.0 - margin {
                pieces.push(self.part(done, share));
                done = share;
            }
        }
        pieces.push(self.part(done, 1.0));
        pieces
    }

    /// On one of the [`Span::quadrants`], the share at which coordinate `index` comes nearest to `value`.
    pub fn share_where(&self, index: usize, value: f64) -> f64 {
        let along_chord = (value - self.from[index]) / (self.to[index] - self.from[index]);
        match self.bend {
            _ if along_chord.is_nan() || along_chord <= 0.0 => 0.0,
            _ if along_chord >= 1.0 => 1.0,
            None => along_chord,
            Some(Bend { centre, .. }) => {
                let (mut point, other) = (centre, 1 - index);
                let reach = (self.from.distance_squared(centre) - (value - centre[index]).powi(2)).max(0.0).sqrt();
                point[index] = value;
                point[other] += reach.copysign(self.at(0.5)[other] - centre[other]);
                self.share_of(point).clamp(0.0, 1.0)
            }
        }
    }
}

/// The signed angle from `a` to `b`, exact also where it is small.
pub fn angle_between(a: Point, b: Point) -> f64 {
    a.perp_dot(b).atan2(a.dot(b))
}

/// The angle from `a` to `b` going the way of `sign`. The same direction counts as a full turn.
pub fn sweep_between(a: Point, b: Point, sign: f64) -> f64 {
    let angle = angle_between(a, b) * sign;
    sign * if angle * a.length() > NOISE { angle } else { angle + TAU }
}

fn line_meets_circle(point: Point, heading: Point, centre: Point, on_circle: Point) -> Crossings {
    let foot = point + heading * (centre - point).dot(heading);
    let (radius, apart) = (on_circle.distance(centre), foot.distance(centre));
    if apart > radius + NOISE {
        return Crossings::new();
    }
    let half_chord = ((radius - apart).max(0.0) * (radius + apart)).sqrt();
    [foot - heading * half_chord, foot + heading * half_chord].into()
}
