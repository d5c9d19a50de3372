//! The parts that pages are built from. Everything is placed in a rectangle that is cut from the page, so
//! nothing moves when a value changes.

mod key;
pub mod keypad;
mod layout;
mod parts;
mod table;
mod text;
mod touch;

pub use key::{Key, is_down, was_pressed};
pub use layout::*;
pub use parts::*;
pub use table::{Column, table};
pub use text::Text;
pub use touch::*;
