//! The parts that pages are built from. Everything is placed in a rectangle that is cut from the page, so
//! nothing moves when a value changes.

mod icon;
mod key;
pub mod keypad;
mod layout;
mod parts;
mod press;
mod table;
mod text;
mod touch;

pub use icon::Icon;
pub use key::Key;
pub use layout::*;
pub use parts::*;
pub use press::*;
pub use table::{Column, table};
pub use text::Text;
pub use touch::*;
