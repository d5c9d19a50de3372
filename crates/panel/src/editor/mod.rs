//! Editing and showing programs. Only the lines in sight are ever laid out, so length costs nothing.

mod document;
mod keys;
mod listing;
mod renumber;
mod view;
mod words;

pub use document::{Document, split_lines};
pub use listing::listing;
pub use renumber::{Blocks, renumber};
pub use view::{Editor, Marks};
pub use words::code_at;
