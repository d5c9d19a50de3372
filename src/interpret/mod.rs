//! Blocks to commands: modes, macros, cycles and nose compensation, for every dialect.

pub mod contour;
pub mod cycles;
pub mod nose;
