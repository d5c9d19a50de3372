//! Running the machine: programs, operating modes and the control socket.

pub mod client;
mod controller;
mod executive;
pub mod job;
mod machinery;
mod prediction;
pub mod protocol;
mod server;
mod service;
mod wired;

pub use controller::{Controller, Responder, Site};
pub use executive::{Executive, Happening, Switches};
pub use machinery::{Machinery, Remembered, Setup, Transport};
pub use prediction::{Prediction, ToolTime};
pub use server::Server;
pub use service::serve;
