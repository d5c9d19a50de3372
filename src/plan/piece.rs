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
    pub const BUDGETS: usize = 5;
}

/// How a stretch joins the one before it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Entry {
    /// With continuous curvature, so at any speed.
    Smooth,
    /// From rest, after a set-point exactly on the end point.
    Rest,
    /// From rest, without delay. If it moves other slides than those before, it may begin while they
    /// still have this many seconds to go.
    Overlap(f64),
}

/// The programmed speed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pace {
    /// What a rapid override of 100 % means here.
    Rapid(f64),
    PerSecond(f64),
    PerTurn(f64),
}

impl Pace {
    /// The slower of two paces of one kind.
    pub(super) fn slower(self, other: Pace) -> Option<Pace> {
        match (self, other) {
            (Pace::Rapid(a), Pace::Rapid(b)) => Some(Pace::Rapid(a.min(b))),
            (Pace::PerSecond(a), Pace::PerSecond(b)) => Some(Pace::PerSecond(a.min(b))),
            (Pace::PerTurn(a), Pace::PerTurn(b)) => Some(Pace::PerTurn(a.min(b))),
            _ => None,
        }
    }

    pub(super) fn scaled(self, factor: f64) -> Pace {
        match self {
            Pace::Rapid(speed) => Pace::Rapid(speed * factor),
            Pace::PerSecond(feed) => Pace::PerSecond(feed * factor),
            Pace::PerTurn(feed) => Pace::PerTurn(feed * factor),
        }
    }
}
