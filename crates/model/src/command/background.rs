//! The background channel: ports, waits and spare axes that work while the program goes on.

use super::Command;
use crate::geometry::PerAxis;

#[derive(Clone, Debug, PartialEq)]
pub enum Background {
    /// M70 and G209-G212: joins the channel's queue. Holds only `Dwell`, `Machine` and `Meet` commands.
    Queue(Vec<Command>),
    /// G4.5-G4.9: whichever of the program and the channel comes first waits for the other here.
    Meet(u8),
    /// G201: a straight move, at `feed` mm a second.
    Move { to: PerAxis<Option<Goal>>, feed: f64 },
    /// G207: to and fro between here and `to`, until `Halt`.
    Reciprocate { to: PerAxis<Option<Goal>>, feed: f64, rest: Rest },
    /// G206
    Feed(f64),
    /// G205: brings the channel's axes to rest; they remain the channel's.
    Halt,
    /// G204: waits until the channel is done and hands its axes back. A `Synchronise` follows.
    Join,
}

/// Where one axis is to go.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    /// A machine position.
    At(f64),
    By(f64),
}

/// Where a reciprocating move ends once it is halted.
#[derive(Clone, Debug, PartialEq)]
pub enum Rest {
    Anywhere,
    Start,
    /// Machine positions.
    At(Box<PerAxis<Option<f64>>>),
}
