//! The dialects.

pub use language::dialect;
