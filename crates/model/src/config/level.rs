//! Who may do what.

use serde::{Deserialize, Serialize};

/// Each level may do all that the ones before it may.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Level {
    #[default]
    Operator,
    Setter,
    Builder,
}

impl std::fmt::Display for Level {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(["operator", "setter", "builder"][*self as usize])
    }
}
