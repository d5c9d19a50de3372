//! Each cycle's set-points.

pub mod follow;
mod request;
mod status;

pub use request::{Halt, Overrides, Request};
pub use status::{SpindleStatus, Status, Waiting};
