//! Nose-radius compensation, type C, which also serves as a mill's cutter compensation.
//!
//! The centre of the nose runs one radius beside the programmed contour. [`Compensator`] is a filter
//! on commands: it holds each move until it has seen enough of what follows to finish and check it.

mod automatic;
mod filter;
mod gouge;
mod held;
mod join;
mod setting;
mod track;

pub use automatic::Chooser;
pub use filter::{Compensator, Refusal, compensate};
pub use setting::{Nose, Side, Siding, StartUp};
