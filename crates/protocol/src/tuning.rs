//! What `tune` answers.

use serde::{Deserialize, Serialize};

use super::Circle;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Tuned {
    pub drives: Vec<Measured>,
    /// The circle test with the old settings and with the new, if X or Z was tuned.
    pub before: Option<Circle>,
    pub after: Option<Circle>,
    /// The keys and values that are now in the machine file, and in force; none if they made the circle worse.
    pub saved: Vec<(String, String)>,
}

/// Times are in seconds, and torques in percent of the rated one.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Measured {
    pub drive: String,
    pub position_gain: f64,
    pub velocity_lag: f64,
    pub integral_time: Option<f64>,
    pub delay: f64,
    /// Whether 0x60B1 acts; `None` if the machine file forbids sending it.
    pub velocity_offset: Option<bool>,
    /// Whether 0x60B2 acts.
    pub torque_offset: bool,
    /// The inertia, as what the rated torque would do.
    pub rated_acceleration: f64,
    pub acceleration_unit: String,
    pub friction: f64,
    pub gravity: f64,
    /// In Hz; `None` if the sweep met none.
    pub resonance: Option<f64>,
    /// The percentage of the following error that these figures do not account for.
    pub unexplained: f64,
    /// Hz and dB: how the position loop with these figures follows a sine, without feed-forward.
    pub position_loop: Vec<(f64, f64)>,
    /// Hz and dB, as measured: the motor's acceleration for a torque, against that of a rigid mass.
    pub mechanics: Vec<(f64, f64)>,
}
