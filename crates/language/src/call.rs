//! A call of a subprogram or a macro, and the local variables that it brings.

use std::ops::Range;

use crate::library::Spot;

/// How a call was made.
#[derive(Clone, Debug)]
pub enum Entry {
    /// M98: the caller's locals are shared.
    Subprogram,
    /// G65, or G66 when `modal`: each run starts from these locals.
    Macro { arguments: Box<Locals>, modal: bool },
    /// M97: returns by itself after the blocks at these offsets.
    Range(Range<u32>),
}

#[derive(Clone, Debug)]
pub struct Call {
    pub entry: Entry,
    pub start: Spot,
    pub runs: u32,
}

/// One level of local variables.
#[derive(Clone, Debug)]
pub struct Locals {
    /// By number; #0 stays null.
    pub values: [Option<f64>; 51],
    /// The arguments that were written without a point and so scaled, each with its number and its digits.
    pub unscaled: Vec<(u32, f64)>,
}

impl Locals {
    pub fn as_written(&self, number: u32) -> Option<f64> {
        self.unscaled.iter().rfind(|(other, _)| *other == number).map(|(_, digits)| *digits)
    }
}

impl Default for Locals {
    fn default() -> Locals {
        Locals { values: [None; 51], unscaled: Vec::new() }
    }
}
