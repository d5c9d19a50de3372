//! The messages of turning by hand: stops, guides and thread passes.

use model::geometry::Axis;
use serde::{Deserialize, Serialize};

use super::Direction;

/// One pass of a thread along Z, from where the tool stands to a stop.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(deny_unknown_fields)]
pub struct ThreadPass {
    pub direction: Direction,
    /// In mm a turn
    pub lead: f64,
    /// First go this much deeper, as the X readout counts
    #[arg(long, default_value_t = 0.0)]
    #[serde(default)]
    pub infeed: f64,
    /// The thread is in a bore
    #[arg(long)]
    #[serde(default)]
    pub inside: bool,
    /// In degrees, for a further start
    #[arg(long, default_value_t = 0.0)]
    #[serde(default)]
    pub angle: f64,
}

/// What the Z handwheel follows; with neither an angle nor a radius, only Z.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
pub struct Guide {
    /// A taper of so many degrees to the Z axis; positive grows toward the chuck
    #[arg(long, conflicts_with = "radius")]
    pub taper: Option<f64>,
    /// A quarter circle from where the tool stands, toward the chuck
    #[arg(long)]
    pub radius: Option<f64>,
    /// It sets off along Z, as a fillet does, and not along X
    #[arg(long)]
    pub concave: bool,
    /// Its diameter falls, as in a bore
    #[arg(long)]
    pub inside: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct HandTurning {
    /// The way that each stop bars, and what the absolute readout shows at it.
    pub stops: Vec<(Axis, Direction, f64)>,
    pub guide: Guide,
}
