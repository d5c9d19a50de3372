//! What the operator changes while a program is being read.

use std::path::Path;
use std::sync::Arc;

use model::command::Rotation;
use model::geometry::{Axis, Spindle};

use crate::Interpreter;
use crate::program::Source;

/// A change to an interpreter that comes from outside the program, such as an entry in its tables.
pub type Amendment = Arc<dyn Fn(&mut Interpreter) + Send + Sync>;

impl Interpreter {
    /// Makes `amendment` once `block` blocks of this run have been read, or now if they have.
    pub fn amend_after(&mut self, block: u32, amendment: Amendment) {
        self.amendments.push((block, amendment));
        self.make_amendments();
    }

    /// Those that are due, in the order in which they came.
    pub(super) fn make_amendments(&mut self) {
        while let Some(index) = self.amendments.iter().position(|(block, _)| *block <= self.blocks_begun) {
            self.amendments.remove(index).1(self);
        }
    }

    /// Between runs, a key has started or stopped a spindle. The next M03 or M05 must not take it to be as it was.
    pub fn take_spindle(&mut self, spindle: Spindle, rotation: Rotation, speed: Option<f64>) {
        let (index, spindles) = (spindle as usize, &mut self.modes_mut().spindles);
        spindles.rotation[index] = rotation;
        spindles.speed[index] = speed.unwrap_or(spindles.speed[index]);
        self.ordered[index] = self.modes.spindles.order(spindle, self.modes.offset()[Axis::X]);
    }

    /// The files that this run has opened; the main program is the first.
    pub fn sources(&self) -> &[Arc<Source>] {
        self.flow.library.files()
    }

    /// Whether this run has opened the subprogram at `path`, or has looked for one of its number.
    pub fn has_looked_for(&self, path: &Path) -> bool {
        self.sources().iter().any(|source| Path::new(source.name()) == path) || self.flow.library.has_sought(path)
    }
}
