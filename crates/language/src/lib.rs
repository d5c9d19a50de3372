//! From blocks to commands.
//!
//! One [`Interpreter`] serves every dialect. A [`Dialect`] is a table from codes to handlers; a
//! handler reads the block's [`Words`] and calls the shared operations in `ops`, which in turn use the
//! geometry of [`contour`], [`cycles`] and [`nose`].
//!
//! The interpreter runs ahead of the machine. Each [`Step`] therefore carries the modes that it was
//! made under, and a block that needs live state is preceded by `Command::Synchronise`.
//!
//! It must never know which dialects there are, how fast the machine can move, or where anything is stored.

pub mod contour;
pub mod cycles;
pub mod nose;
pub mod program;

mod dialect;
mod dialects;
mod dry;
mod emit;
mod execute;
mod flow;
mod frame;
mod interpreter;
mod later;
mod library;
mod macros;
mod memory;
mod modes;
mod ops;
mod output;
mod rereading;
mod setup;
mod spindles;
mod words;

pub use dialect::{Code, Dialect, Group, When};
pub use dialects::dialect;
pub use dry::Dry;
pub use frame::Frame;
pub use interpreter::{Interpreter, Step};
pub use modes::{Feeds, Modes, ToolCall};
pub use rereading::Rereading;
pub use spindles::Spindles;
pub use words::Words;

/// Finds the dialect that a machine's settings name. It is handed in, so that no crate but `dialects` knows them.
pub type Dialects = fn(&model::config::program::ProgramSettings) -> &'static Dialect;

type Outcome<T = ()> = Result<T, model::alarm::Alarm>;
