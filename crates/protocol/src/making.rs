//! The messages of making a program from a part. A point is X as a diameter, then Z.

use serde::{Deserialize, Serialize};

use super::FindingRow;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Making {
    /// As far as the tools get.
    pub steps: Vec<StepRow>,
    /// The program of `make_part` or the part file of `draft_part`, unless there is a problem.
    pub text: Option<String>,
    pub problem: Option<Box<FindingRow>>,
    pub notes: Vec<String>,
    /// The names that a part may give.
    pub materials: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct StepRow {
    pub name: String,
    pub tool: u16,
    /// What that tool is.
    pub about: String,
    /// In m/min, or else `rpm` is given.
    pub speed: Option<f64>,
    pub rpm: Option<f64>,
    /// In mm a turn.
    pub feed: f64,
    pub depth: Option<f64>,
    /// The ways of the tool's tip while it cuts, as chords.
    pub cuts: Vec<Vec<[f32; 2]>>,
}
