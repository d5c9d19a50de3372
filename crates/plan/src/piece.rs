//! What the planner tells the follower about the path.
//!
//! The path is a chain of cubics q(u). The parameter u is the length that the feed applies to, and
//! "speed", "acceleration" and "jerk" here are its derivatives in time.

use super::budget::Budget;
use super::cubic::Cubic;

/// A part of the path that lies within one block, in machine coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Piece {
    pub curve: Cubic,
    /// Set on the first piece of each stretch.
    pub opens: Option<Stretch>,
}

/// Pieces that share a feed and limits. The follower enters and leaves it without acceleration.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stretch {
    pub entry: Entry,
    pub pace: Pace,
    /// By rising speed. The faster a bend is taken, the less is left for changing speed.
    pub budgets: [Budget; Stretch::BUDGETS],
}

impl Stretch {
    pub const BUDGETS: usize = 6;

    pub fn top_speed(&self) -> f64 {
        self.budgets[Stretch::BUDGETS - 1].speed
    }
}

/// How a stretch joins the one before it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Entry {
    /// With continuous curvature, so at any speed.
    Smooth,
    /// From rest, after a set-point exactly on the end point.
    Rest,
    /// From rest, without delay, and if possible before the last stretch has come to rest.
    Overlap(Overlap),
}

/// A line may start while the one before it has up to `seconds` to go, if for that time the jerks of
/// the earlier and the later are within `jerks`. The axes do the sum of both motions.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Overlap {
    pub seconds: f64,
    pub jerks: [f64; 2],
}

impl Overlap {
    /// Shortened so that the two speeds, which are parabolas, never add up to more than `feed`.
    pub fn at_feed(self, feed: f64) -> Overlap {
        Overlap { seconds: self.seconds.min((2.0 * feed / self.jerks[0].max(self.jerks[1])).sqrt()), ..self }
    }
}

/// The programmed speed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pace {
    /// What a rapid override of 100 % means here.
    Rapid(f64),
    PerSecond(f64),
    PerTurn(f64),
    /// mm a second, whatever the feed override says above zero.
    Fixed(f64),
}

impl Pace {
    /// The slower of two paces of one kind.
    pub(super) fn slower(self, other: Pace) -> Option<Pace> {
        match (self, other) {
            (Pace::Rapid(a), Pace::Rapid(b)) => Some(Pace::Rapid(a.min(b))),
            (Pace::PerSecond(a), Pace::PerSecond(b)) => Some(Pace::PerSecond(a.min(b))),
            (Pace::PerTurn(a), Pace::PerTurn(b)) => Some(Pace::PerTurn(a.min(b))),
            (Pace::Fixed(a), Pace::Fixed(b)) => Some(Pace::Fixed(a.min(b))),
            _ => None,
        }
    }

    pub(super) fn scaled(self, factor: f64) -> Pace {
        match self {
            Pace::Rapid(speed) => Pace::Rapid(speed * factor),
            Pace::PerSecond(feed) => Pace::PerSecond(feed * factor),
            Pace::PerTurn(feed) => Pace::PerTurn(feed * factor),
            Pace::Fixed(feed) => Pace::Fixed(feed * factor),
        }
    }
}
