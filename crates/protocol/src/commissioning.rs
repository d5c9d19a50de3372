//! The messages of the scope, the drives' objects and the cables.

pub use model::ports::Ports;
use serde::{Deserialize, Serialize};

/// What the scope is to capture.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(deny_unknown_fields)]
pub struct Shot {
    /// Such as Z.error or in.skip
    #[arg(required = true)]
    pub channels: Vec<String>,
    /// In seconds
    #[arg(long, default_value_t = 1.0)]
    pub length: f64,
    /// Wait for this channel to rise through the level [default: take the time just past]
    #[arg(long)]
    pub trigger: Option<String>,
    #[arg(long, default_value_t = 0.0)]
    #[serde(default)]
    pub level: f64,
    /// Wait for it to fall
    #[arg(long)]
    #[serde(default)]
    pub falling: bool,
    /// The seconds of the capture that lie before the trigger
    #[arg(long, default_value_t = 0.0)]
    #[serde(default)]
    pub before: f64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ObjectRow {
    pub object: String,
    pub value: Option<String>,
    /// The backup's value, where it differs.
    pub saved: Option<String>,
    pub written: bool,
    pub error: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Cables {
    /// Each device that answers, by name.
    pub devices: Vec<(String, Ports)>,
    /// A sentence for each cable that has had errors.
    pub suspects: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Circle {
    /// The width of the ring that holds the whole path, in mm.
    pub roundness: f64,
    /// The mean radius less the programmed one.
    pub radius_error: f64,
    /// For each degree from +Z toward +X, the deviation from the radius that was largest there.
    pub deviations: Vec<f64>,
}
