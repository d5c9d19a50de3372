//! The messages of prove-out. A point is X as a diameter, then Z, in work coordinates.

use serde::{Deserialize, Serialize};

use super::AlarmRow;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ProofReport {
    pub passed: bool,
    pub findings: Vec<FindingRow>,
    /// What could not be judged, in words.
    pub unchecked: Vec<String>,
    /// The cycle time, and each tool's part of it; tool 0 is the time before the first change.
    pub seconds: Option<f64>,
    pub tool_seconds: Vec<(u16, f64)>,
    /// Closed outlines: the jaws, the chuck's body, and any tailstock.
    pub holding: Vec<Vec<[f32; 2]>>,
}

impl ProofReport {
    /// Something would collide or alarm. A program that never cuts the bar has neither passed nor failed.
    pub fn failed(&self) -> bool {
        self.findings.iter().any(|finding| !finding.alarm.warning)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct FindingRow {
    pub alarm: AlarmRow,
    pub at: Option<[f32; 2]>,
}

/// The section through the work at one moment.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct SceneRow {
    pub line: u32,
    pub tip: [f32; 2],
    /// Closed outlines.
    pub stock: Vec<Vec<[f32; 2]>>,
    pub tool: Vec<Vec<[f32; 2]>>,
    /// At the Z that was asked for.
    pub diameter: Option<f64>,
    pub bore: Option<f64>,
}
