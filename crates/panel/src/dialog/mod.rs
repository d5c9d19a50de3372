//! Questions that cover the page until they are answered.

mod card;
mod choice;
mod entry;
mod files;
mod form;
pub mod restart;

pub use card::{cancel_key, frame};
pub use choice::Choice;
pub use entry::Entry;
pub use files::Files;
pub use form::Form;
