//! The operator panel of Headstock. It knows the controller only by the requests and status of its socket.
//!
//! [`Panel`] lays the screen out. Each page draws itself from the status, and acts through the `Desk`.

#[macro_use]
mod language;

pub mod connection;
mod desk;
mod dialog;
mod editor;
mod header;
mod machine;
mod pages;
mod panel;
pub mod settings;
pub mod simulation;
pub mod theme;
mod units;
mod widgets;

pub use panel::Panel;

/// What nearly every part of the screen needs.
mod prelude {
    pub use egui::{Color32, Id, Pos2, Rect, Ui, pos2, vec2};
    pub use headstock::internal::control::protocol::*;
    pub use headstock::internal::geometry::Axis;

    pub use crate::Panel;
    pub use crate::desk::Desk;
    pub use crate::dialog::{Choice, Entry};
    pub use crate::language::{Named, cause};
    pub use crate::theme::colour::*;
    pub use crate::widgets::*;
}
