//! What prove-out reports.

use model::alarm::Alarm;
use model::geometry::Point;
use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Check {
    Rapid,
    Chuck,
    Tailstock,
    Holder,
    SpindleStopped,
    /// A cycle cuts into its own finished profile.
    Gouge,
    /// The nose would cut into a cycle's profile, if that is the part's outline and not the tip's path.
    Uncompensated,
    BackEdge,
    DepthOfCut,
    NoSpeedClamp,
    DoubtfulFeed,
    Overtravel,
    /// Any other alarm that would stop the program.
    Alarm,
    /// A warning that the program itself raises.
    Program,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Gravity {
    Collision,
    Alarm,
    Warning,
}

impl Check {
    pub fn gravity(self) -> Gravity {
        use Check::*;
        match self {
            Rapid | Chuck | Tailstock | Holder | SpindleStopped | Gouge => Gravity::Collision,
            Overtravel | Alarm => Gravity::Alarm,
            Uncompensated | BackEdge | DepthOfCut | NoSpeedClamp | DoubtfulFeed | Program => Gravity::Warning,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub check: Check,
    /// What is wrong, where, and what to do.
    pub alarm: Alarm,
    /// Where on the section it happens, if that is known.
    pub at: Option<Point>,
    /// How far the slides have gone by then, for [`super::Replay`].
    pub travelled: f64,
}
