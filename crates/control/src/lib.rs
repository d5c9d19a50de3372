//! Running the machine: programs, operating modes and the control socket.

mod builder_codes;
mod controller;
mod executive;
pub mod job;
mod load_watch;
mod machinery;
pub mod measure;
mod prediction;
mod reach;
pub mod restart;
mod server;
mod service;
mod timing;
mod wired;

pub use builder_codes::shadowed_codes;
pub use controller::{Controller, Responder, Site};
pub use executive::{Executive, Happening, Switches};
pub use machinery::{Machinery, Remembered, Setup, Transport};
pub use prediction::{Prediction, ToolTime};
pub use reach::Reach;
pub use server::Server;
pub use service::serve;
pub use timing::{Spread, Timing};
