//! The path of the nose's centre beside one programmed move.

use model::alarm::Alarm;
use model::alarm::catalogue::cycles::{ARC_INTERFERENCE, INTERFERENCE};
use model::geometry::{Bend, NOISE, Point, Span, angle_between};
use smallvec::SmallVec;

use super::Nose;

pub type Spans = SmallVec<[Span; 1]>;

/// The nose may cut this many mm into the contour unremarked: programs are rounded to about that.
pub const SLACK: f64 = 0.001;

#[derive(Clone, Debug)]
pub struct Track {
    /// As programmed; never empty.
    pub contour: Spans,
    /// How far to the left of it the centre runs.
    pub left: f64,
    /// Beside `contour`, before its ends are fitted to its neighbours.
    pub beside: Spans,
    pub from: Mark,
    pub to: Mark,
}

/// A point on or very near to one of a track's spans.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    pub index: usize,
    pub share: f64,
    pub point: Point,
}

impl Track {
    pub fn new(contour: Spans, nose: &Nose) -> Result<Track, Alarm> {
        let left = nose.left();
        let too_tight = || ARC_INTERFERENCE.raise(format!("the nose radius is {:.3} mm", left.abs()));
        let mut beside = Spans::new();
        for span in &contour {
            // An arc of the nose's own radius leaves the centre standing still.
            let fits = |bend: Bend| (span.from.distance(bend.centre) - left * bend.sweep.signum()).abs() < SLACK;
            let still = span.bend.filter(|bend| fits(*bend)).map(|bend| Span::line(bend.centre, bend.centre));
            beside.push(still.or_else(|| span.offset(left)).ok_or_else(too_tight)?);
        }
        // The chords of a curve meet where their parallels do.
        for index in 1..beside.len() {
            let corner = mitre(contour[index].from, contour[index - 1].heading(1.0), contour[index].heading(0.0), left);
            (beside[index - 1].to, beside[index].from) = (corner, corner);
        }
        if beside.len() > 1
            && beside.iter().zip(&contour).any(|(own, span)| (own.to - own.from).dot(span.heading(0.0)) < -NOISE)
        {
            return Err(too_tight());
        }
        let index = beside.len() - 1;
        let (from, to) =
            (Mark { index: 0, share: 0.0, point: beside[0].from }, Mark { index, share: 1.0, point: beside[index].to });
        Ok(Track { contour, left, beside, from, to })
    }

    pub fn first(&self) -> &Span {
        &self.contour[0]
    }

    pub fn last(&self) -> &Span {
        &self.contour[self.contour.len() - 1]
    }

    /// How far the contour turns between its ends.
    pub fn turning(&self) -> f64 {
        match self.contour[..] {
            [span] => span.sweep(),
            _ => angle_between(self.first().heading(0.0), self.last().heading(1.0)),
        }
    }

    /// Moves the start to `point`, along the first span's line or circle.
    pub fn begin_at(&mut self, point: Point) {
        self.from = Mark { index: 0, share: self.beside[0].share_near(point, 0.0), point };
    }

    pub fn end_at(&mut self, point: Point) {
        let index = self.beside.len() - 1;
        self.to = Mark { index, share: self.beside[index].share_near(point, 1.0), point };
    }

    /// What is left between the marks. If they have passed each other, the tool would run backward
    /// through the contour.
    pub fn path(&self) -> Result<Spans, Alarm> {
        let (from, to) = (self.from, self.to);
        let run = (to.share - from.share) * self.beside[from.index].length();
        if from.index > to.index || from.index == to.index && run < -SLACK {
            return Err(too_short(self.left));
        }
        if from.index == to.index && run < SLACK {
            return Ok([Span::line(from.point, to.point)].into());
        }
        let mut path = Spans::new();
        for index in from.index..=to.index {
            let shares =
                (if index == from.index { from.share } else { 0.0 }, if index == to.index { to.share } else { 1.0 });
            path.push(self.beside[index].part(shares.0, shares.1));
        }
        (path[0].from, path[to.index - from.index].to) = (from.point, to.point);
        Ok(path)
    }
}

pub fn too_short(left: f64) -> Alarm {
    INTERFERENCE.raise(format!("this move is too short for a nose radius of {:.3} mm", left.abs()))
}

/// Where the parallels `left` of two headings through `corner` meet.
pub fn mitre(corner: Point, before: Point, after: Point, left: f64) -> Point {
    corner + (before + after).perp() * left / (1.0 + before.dot(after)).max(NOISE)
}
