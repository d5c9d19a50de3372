//! Stock removal in turning and facing (G71 and G72).
//!
//! The tool starts at A. The profile goes from there to B, and along the part to C. Shifted by the
//! finishing allowance they are A′, B′ and C′. "Down" is toward the part and "along" is the way the
//! tool cuts, whichever axes those are: see [`super::outline`].

use model::alarm::Alarm;
use model::alarm::catalogue::cycles::{
    ALLOWANCE_INTO_PART, DEPTH_OF_CUT, NOSE_IN_PART, NOT_MONOTONIC, RETRACT, START_INSIDE_STOCK, UNDERCUT_LEFT,
};
use model::command::{Command, Feed, Move};
use model::geometry::{NOISE, Plane, Point, Span, Vector};

use super::limits::{SLIVER, limit_moves, limit_passes};
use super::outline::{Frame, Outline, Profile, ROUNDING};
use super::pattern::roughing_move;
use super::reach::NoseCircle;
use super::route::Route;
use super::way_back::corners;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Roughing {
    pub plane: Plane,
    pub depth: f64,
    pub retract: f64,
    pub allowance: Vector,
    /// More stock, which the levels leave for the pass along the contour.
    pub spare: Vector,
    pub feed: Feed,
    /// Type II: each cut follows the contour up to the level before. A profile with pockets is cut
    /// that way in any case.
    pub pockets: bool,
    /// End with a pass along the whole contour.
    pub contour_pass: bool,
    /// Refuse an undercut, and in type I a pocket.
    pub monotonic: bool,
    /// Without one the cycle plans for a point.
    pub nose: Option<NoseCircle>,
}

/// `profile[0]` is the move from A to B, even if it has no length.
pub fn rough(start: Vector, profile: &[Move], cycle: &Roughing) -> Result<Vec<Command>, Alarm> {
    let profile = Profile::new(start, profile, cycle.plane)?;
    let outline_with = |stock| match (profile.outline(start, stock)?, &cycle.nose) {
        (outline, Some(nose)) => outline.for_nose(profile.frame, nose),
        (outline, None) => Ok(outline),
    };
    let mut outline = outline_with(cycle.allowance + cycle.spare)?;
    let mut tool = Rougher::new(start, &profile, &outline, cycle)?;

    // Move to A′ and take the stock off, level by level.
    tool.route.rapid(start + cycle.allowance + cycle.spare);
    tool.go(outline.entry.from, Feed::Rapid);
    let in_steps = !cycle.pockets && profile.pocket_depth() <= ROUNDING && is_square(&outline.entry);
    if in_steps {
        tool.cut_steps(&outline);
    } else {
        tool.cut_pockets(&outline)?;
    }

    // Take the steps off with one pass from B′ to C′, and go back to A.
    if cycle.contour_pass {
        outline = outline_with(cycle.allowance)?;
        tool.cut_contour(&profile, &outline, in_steps);
    }
    tool.return_to(start, &outline)?;
    tool.route.finish()
}

struct Rougher<'a> {
    cycle: &'a Roughing,
    frame: Frame,
    route: Route,
    /// The level of A′, which is the top of the stock.
    top: f64,
    /// A level at which the tool clears everything once the first cut is made.
    roof: f64,
    /// The first move of the profile says whether the tool may rapid down to each level.
    infeed: Feed,
}

/// A stretch of the contour that lies below the level cut so far.
struct Pocket {
    /// From that level, down and up to it again.
    walls: Vec<Span>,
    /// How many levels have been cut over it.
    levels_cut: u32,
    /// No ridge between here and the cut before is higher than this.
    ridge: f64,
}

impl<'a> Rougher<'a> {
    fn new(start: Vector, profile: &Profile, outline: &Outline, cycle: &'a Roughing) -> Result<Rougher<'a>, Alarm> {
        check(profile, cycle)?;
        let top = outline.entry.from.y;
        let heights = || outline.contour.iter().map(|span| span.from.y);
        let levels = (top - heights().fold(top, f64::min)) / cycle.depth;
        limit_passes(levels)?;
        // Each level looks at the whole contour, though it may cut little of it.
        limit_moves(levels as usize * outline.contour.len() / 100)?;
        let roof = top.max(heights().fold(top - cycle.depth, f64::max) + cycle.retract);
        let rapid_in = profile.approach.feed == Feed::Rapid && is_square(&outline.entry);
        let infeed = if rapid_in { Feed::Rapid } else { cycle.feed };
        let mut route = Route::new(start);
        doubts(profile, outline, cycle).into_iter().for_each(|doubt| route.warn(doubt));
        Ok(Rougher { cycle, frame: profile.frame, route, top, roof, infeed })
    }

    /// Type I: down, along to the contour, off at 45 degrees, and back.
    fn cut_steps(&mut self, outline: &Outline) {
        let (front, bottom) = (outline.entry.to.x, outline.entry.to.y);
        let far = outline.contour.last().map_or(front, |last| last.to.x);
        for count in 1.. {
            let level = self.level(count);
            if level < bottom + SLIVER {
                break;
            }
            let wall = outline.contour.iter().find(|span| span.to.y > level - SLIVER);
            let reach = wall.map_or(far, |wall| wall.at(wall.share_where(1, level)).x);
            self.go(Point::new(front, level), self.infeed);
            self.go(Point::new(reach, level), self.cycle.feed);
            self.go(Point::new(reach - self.cycle.retract, level + self.cycle.retract), self.cycle.feed);
            self.go(Point::new(front, self.at().y), Feed::Rapid);
        }
    }

    /// Type II: each cut goes down the near wall, along the level and over any ridge, and up the
    /// far wall to the level before. What it passes over is a pocket for the next cut. Each pocket
    /// is finished before the one beyond it is begun.
    fn cut_pockets(&mut self, outline: &Outline) -> Result<(), Alarm> {
        let mut walls = vec![outline.entry];
        walls.extend(&outline.contour);
        // Levels above C′ end at a shoulder there.
        let end = walls[walls.len() - 1].to;
        walls.push(Span::line(end, end.max(Point::new(end.x, self.top))));
        let mut pockets = vec![Pocket { walls, levels_cut: 0, ridge: self.roof }];
        while let Some(pocket) = pockets.pop() {
            let (cut, deeper) = split_at(&pocket.walls, self.level(pocket.levels_cut + 1));
            if pocket.levels_cut > 0 {
                self.enter(&pocket, outline);
            }
            for span in &cut {
                let down_the_front =
                    is_square(span) && span.to.x < outline.entry.from.x + NOISE && span.to.y < span.from.y;
                self.follow(span, if down_the_front { self.infeed } else { self.cycle.feed });
            }
            let ridge = if pocket.levels_cut == 0 { self.roof } else { self.level(pocket.levels_cut) };
            self.lift_off(&cut);
            let levels_cut = pocket.levels_cut + 1;
            pockets.extend(deeper.into_iter().rev().map(|walls| Pocket { walls, levels_cut, ridge }));
            self.route.within_limit()?;
        }
        Ok(())
    }

    /// Rapids over the ridges to a pocket, and feeds the last of the way down to its near wall.
    fn enter(&mut self, pocket: &Pocket, outline: &Outline) {
        let (lip, far) = (pocket.walls[0].from, pocket.walls[pocket.walls.len() - 1].to);
        let at_the_front = lip.x < outline.entry.from.x + NOISE;
        let aside = if at_the_front { 0.0 } else { self.cycle.retract.min((far.x - lip.x) / 2.0) };
        let over = Point::new(lip.x + aside, lip.y + self.cycle.retract);
        let in_this_pocket = self.at().x >= lip.x && self.at().x <= far.x;
        self.cross_to(over.x, if in_this_pocket { over.y } else { (pocket.ridge + self.cycle.retract).min(self.roof) });
        if !(at_the_front && self.infeed == Feed::Rapid && is_square(&pocket.walls[0])) {
            self.go(over, Feed::Rapid);
            self.go(lip, self.cycle.feed);
        }
    }

    /// Leaves the far wall at 45 degrees, or as near to that as the pocket and the roof allow.
    fn lift_off(&mut self, cut: &[Span]) {
        let end = self.at();
        let behind = cut.iter().rev().find(|span| span.from.y > end.y + NOISE).map_or(cut[0].from.x, |span| span.to.x);
        let back = self.cycle.retract.min((end.x - behind) / 2.0);
        self.go(Point::new(end.x - back, (end.y + self.cycle.retract).min(self.roof).max(end.y)), self.cycle.feed);
    }

    fn cut_contour(&mut self, profile: &Profile, outline: &Outline, at_the_front: bool) {
        if !at_the_front {
            self.cross_to(outline.entry.from.x, self.roof);
            self.go(outline.entry.from, Feed::Rapid);
        }
        // Spare stock lies over B′, so the tool cannot rapid there.
        self.go(outline.entry.to, if self.cycle.spare == Vector::ZERO { self.infeed } else { self.cycle.feed });
        if !outline.plain {
            return outline.contour.iter().for_each(|span| self.follow(span, self.cycle.feed));
        }
        for step in profile.moves {
            self.route.follow(roughing_move(step, self.cycle.allowance, self.cycle.feed));
        }
    }

    fn return_to(&mut self, start: Vector, outline: &Outline) -> Result<(), Alarm> {
        if !self.cycle.contour_pass {
            self.cross_to(outline.entry.from.x, self.roof);
        }
        let way = |to| corners(&outline.contour, self.at(), to, Point::Y, self.cycle.retract);
        // A start on the part's own diameter lies within the allowance, so the tool leaves as it came, by A′.
        let by_the_entry = |_| way(outline.entry.from).map(|way| [way, vec![outline.entry.from]].concat());
        for corner in way(self.frame.view(start)).or_else(by_the_entry)? {
            self.go(corner, Feed::Rapid);
        }
        self.route.rapid(start);
        Ok(())
    }

    /// Rapids to `x`, no lower than `level`.
    fn cross_to(&mut self, x: f64, level: f64) {
        let height = level.max(self.at().y);
        if (x - self.at().x).abs() > NOISE {
            self.go(Point::new(self.at().x, height), Feed::Rapid);
            self.go(Point::new(x, height), Feed::Rapid);
        }
    }

    fn level(&self, count: u32) -> f64 {
        self.top - f64::from(count) * self.cycle.depth
    }

    fn at(&self) -> Point {
        self.frame.view(self.route.at)
    }

    fn go(&mut self, to: Point, feed: Feed) {
        self.route.line(self.frame.place(to, self.route.at), feed);
    }

    fn follow(&mut self, span: &Span, feed: Feed) {
        self.route.follow(self.frame.along(span, self.route.at, feed));
    }
}

/// Cuts a pocket at `level`: the path that stays at or above it, and the pockets left below.
fn split_at(walls: &[Span], level: f64) -> (Vec<Span>, Vec<Vec<Span>>) {
    let sides = walls.iter().flat_map(|span| {
        let share = span.share_where(1, level);
        [span.part(0.0, share), span.part(share, 1.0)]
    });
    let sides: Vec<Span> = sides.filter(|span| span.length() > NOISE).collect();
    let below = |span: &Span| span.at(0.5).y < level - NOISE;
    let (mut cut, mut deeper) = (Vec::new(), Vec::new());
    for run in sides.chunk_by(|a, b| below(a) == below(b) && (!below(a) || a.to.y < level - NOISE)) {
        let (from, to) = (run[0].from, run[run.len() - 1].to);
        if run.iter().all(|span| span.to.y > level - ROUNDING) {
            cut.extend(run);
        } else {
            cut.push(Span::line(from, to));
            deeper.extend((to.x - from.x > NOISE).then(|| run.to_vec()));
        }
    }
    (cut, deeper)
}

fn is_square(span: &Span) -> bool {
    (span.to.x - span.from.x).abs() < NOISE
}

fn check(profile: &Profile, cycle: &Roughing) -> Result<(), Alarm> {
    let turns_back = |axis, by: f64| NOT_MONOTONIC.raise(format!("by {by:.3} mm along {axis}"));
    match cycle {
        Roughing { depth, .. } if *depth < SLIVER => Err(DEPTH_OF_CUT.raise("")),
        Roughing { retract, .. } if *retract < 0.0 => Err(RETRACT.raise("")),
        Roughing { monotonic: true, .. } if profile.undercut() > ROUNDING => {
            Err(turns_back(cycle.plane.first, profile.undercut()))
        }
        Roughing { monotonic: true, pockets: false, .. } if profile.pocket_depth() > ROUNDING => {
            Err(turns_back(cycle.plane.second, profile.pocket_depth()))
        }
        _ => Ok(()),
    }
}

/// What the cycle will do as it is told, but the programmer may not have meant.
fn doubts(profile: &Profile, outline: &Outline, cycle: &Roughing) -> Vec<Alarm> {
    let mut doubts = Vec::new();
    let allowance = profile.frame.view(cycle.allowance);
    for (axis, into) in [(cycle.plane.first, allowance.x), (cycle.plane.second, -allowance.y)] {
        doubts.extend((into > NOISE).then(|| ALLOWANCE_INTO_PART.raise(format!("by {into:.3} mm along {axis}"))));
    }
    doubts.extend(cycle.nose.filter(|nose| !nose.is_in_the_air(profile.frame)).map(|_| NOSE_IN_PART.raise("")));
    if profile.undercut() > ROUNDING {
        doubts.push(UNDERCUT_LEFT.raise(format!("it is {:.3} mm deep", profile.undercut())));
    }
    let above = outline.contour.iter().map(|span| span.from.y - outline.entry.from.y).fold(0.0, f64::max);
    if above > cycle.depth {
        doubts.push(
            START_INSIDE_STOCK.raise(format!("the profile rises {above:.3} mm above it, and is cut there in one pass")),
        );
    }
    doubts
}
