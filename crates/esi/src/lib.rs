//! EtherCAT device descriptions (ESI files).
//!
//! Vendors' files are seldom valid against the schema, so reading is as forgiving as is safe. Broken
//! XML or an unreadable identity refuses the file. Any other part that cannot be read (a PDO, an
//! object, a referenced file) is left out whole and named in [`EsiFile::warnings`]; nothing is guessed.
//!
//! It must never know the master or the simulator, which both read these files.

mod device;
mod dictionary;
mod dump;
mod library;
mod model;
mod number;
mod reader;
mod slots;
mod xml;

pub use dump::{Dump, DumpedObject};
pub use library::Library;
pub use model::*;
