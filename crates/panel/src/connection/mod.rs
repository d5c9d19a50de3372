//! The way to a controller. Nothing here ever makes the screen wait.

mod event;
mod inbox;
mod lanes;
mod socket;

pub(crate) use event::NO_CONTROLLER;
pub use event::{Connection, Event};
pub use socket::Socket;
