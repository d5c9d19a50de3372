//! The operator panel: everything on the screen, but not its window, which is `hmi/`'s.
//!
//! It promises that nothing makes the screen wait, that the stop keys are always in reach, and that no old value passes
//! for a live one. It must never know the controller except by `protocol`, so it can crash or hang without harm to the
//! machine. Nor does it know a dialect: the controller checks and traces each program.
//!
//! Each layer uses only those before it:
//!
//! 1. `language`, `theme`, `units`, `disk`, `settings`, `connection`, `page` and `memory`;
//! 2. `widgets` and `editor`, which only draw and take keys;
//! 3. `desk`, the way to the controller for all that follows;
//! 4. `dialog`;
//! 5. `pages`, and then `header`, `machine` and `welcome`;
//! 6. [`Panel`], which lays them out.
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
mod memory;
mod page;
mod pages;
mod panel;
pub mod settings;
pub mod theme;
mod units;
mod welcome;
mod widgets;

pub use panel::Panel;

/// What nearly everything above the dialogs needs. The layers below name their imports.
mod prelude {
    pub use egui::{Color32, Id, Pos2, Rect, Ui, pos2, vec2};
    pub use model::geometry::Axis;
    pub use protocol::*;

    pub use crate::desk::{Desk, Screen};
    pub use crate::dialog::{Choice, Entry};
    pub use crate::language::{Named, cause, plain};
    pub use crate::memory::Memory;
    pub use crate::page::Page;
    pub(crate) use crate::theme::colour::*;
    pub use crate::widgets::*;
}
