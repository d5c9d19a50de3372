//! What the controller remembers: offsets, variables, programs and logs.

mod tables;

pub use tables::{Change, Tables, ToolOffset};
