//! The operator panel of Headstock. It knows the controller only by the requests and status of its socket.
//!
//! `Panel` lays the screen out. Each page draws itself from the status, and acts through the `Desk`.
//!
//! This is not an API. What is public serves the `headstock-hmi` command and the tests, and may change at any time.

#[macro_use]
mod language;

pub mod connection;
mod desk;
mod dialog;
mod disk;
mod editor;
mod header;
mod machine;
mod pages;
mod panel;
pub mod settings;
pub mod theme;
mod units;
mod welcome;
mod widgets;

pub use panel::Panel;

/// What nearly every part of the screen needs.
mod prelude {
    pub use egui::{Color32, Id, Pos2, Rect, Ui, pos2, vec2};
    pub use model::geometry::Axis;
    pub use protocol::*;

    pub use crate::Panel;
    pub use crate::desk::Desk;
    pub use crate::dialog::{Choice, Entry};
    pub use crate::language::{Named, cause};
    pub(crate) use crate::theme::colour::*;
    pub use crate::widgets::*;
}
