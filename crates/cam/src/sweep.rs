//! Where a shape can go over a profile, and what it leaves when it has.

use model::geometry::{Point, Span, angle_between};

use super::profile::{AIR, Profile};

/// A convex shape, open upward: its lower corners from left to right, grown by a radius.
#[derive(Clone, Debug)]
pub struct Outline {
    pub corners: Vec<Point>,
    pub radius: f64,
}

impl Outline {
    pub fn new(corners: &[(f64, f64)], radius: f64) -> Outline {
        Outline { corners: corners.iter().map(|corner| Point::from(*corner)).collect(), radius }
    }

    /// How low its origin can go without entering `solid`.
    pub fn resting_on(&self, solid: &Profile) -> Profile {
        self.spread(grown(solid, self.radius, false), -1.0, -1.0)
    }

    /// The same, but it passes the corners of `solid` in straight lines, which makes for fewer blocks.
    pub fn path_over(&self, solid: &Profile) -> Profile {
        self.spread(grown(solid, self.radius, true), -1.0, -1.0)
    }

    /// The underside of what it sweeps while its origin follows `path`.
    pub fn swept_along(&self, path: &Profile) -> Profile {
        self.spread(grown(&path.flipped(), self.radius, false), 1.0, -1.0).flipped()
    }

    /// The Minkowski sum with the corners, scaled by these signs. Its top is made of the profile moved to each
    /// corner, and of each edge moved to wherever it can touch the profile.
    fn spread(&self, profile: Profile, along: f64, up: f64) -> Profile {
        let corners: Vec<Point> = self.corners.iter().map(|corner| *corner * Point::new(along, up)).collect();
        let spans = profile.spans();
        let mut edges = Vec::new();
        for ends in corners.windows(2).filter(|ends| ends[0].x != ends[1].x) {
            let edge = Span::line(ends[0], ends[1]);
            let normal = edge.heading(0.0).perp() * (ends[1].x - ends[0].x).signum();
            for span in &spans {
                let tangent = span.bend.map(|bend| span.nearest(bend.centre + normal));
                edges.extend([span.from, span.to].into_iter().chain(tangent).map(|touch| edge.shifted(touch)));
            }
        }
        let moved = corners.iter().map(|corner| profile.shifted(*corner));
        Profile::highest_of(moved.chain([Profile::over(edges)]).collect())
    }
}

/// `solid` with a coat of this thickness. With `mitred`, its corners stay sharp where that hides nothing.
pub fn grown(solid: &Profile, by: f64, mitred: bool) -> Profile {
    if by <= 0.0 {
        return solid.clone();
    }
    let mut coat = Vec::new();
    for mut run in solid.runs() {
        let (first, last) = (run[0].from, run[run.len() - 1].to);
        run.insert(0, Span::line(first.with_y(first.y + AIR), first));
        run.push(Span::line(last, last.with_y(last.y + AIR)));
        for pair in run.windows(2) {
            let (corner, [coming, going]) = (pair[0].to, [pair[0].heading(1.0), pair[1].heading(0.0)]);
            // Spans that meet only within rounding must still leave no gap in the coat.
            let (from, to) = (corner + coming.perp() * by, pair[1].from + going.perp() * by);
            let turn = angle_between(coming, going);
            let turn = if turn > 3.0 { -turn } else { turn };
            if mitred && (-1.571..-1e-6).contains(&turn) && pair.iter().all(|span| span.length() >= by) {
                let point = from + coming * by * (-turn / 2.0).tan();
                coat.extend([Span::line(from, point), Span::line(point, to)]);
            } else if turn < -1e-6 {
                coat.push(Span::arc(from, corner + going.perp() * by, corner, turn));
            } else if turn < 1e-6 {
                coat.push(Span::line(from, to));
            }
            coat.extend(pair[1].offset(by).filter(|span| span.length() > 1e-9));
        }
    }
    Profile::over(coat)
}

/// `solid` as a round nose leaves it.
pub fn filleted(solid: &Profile, nose: f64) -> Profile {
    grown(&grown(solid, nose, false).flipped(), nose, false).flipped()
}
