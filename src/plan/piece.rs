//! What the planner tells the follower about the path.
//!
//! The path is a chain of cubics q(u). The parameter u is the length that the feed applies to, and
//! "speed", "acceleration" and "jerk" here are its derivatives in time.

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
    /// From rest.
    Rest,
    /// From rest, but with other axes than before, so it may begin while those still have this
    /// many seconds to go.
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

/// Any motion along a stretch that stays within these keeps every axis within its limits.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Budget {
    pub speed: f64,
    pub acceleration: f64,
    pub jerk: f64,
}
