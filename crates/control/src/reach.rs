//! How far into a program a step is, more exactly than its line says.

use language::Step;
use model::command::{Command, Feed, Origin};

/// Follows the steps of a run, in order.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Reach {
    pub origin: Origin,
    /// The moves that this block has begun.
    pub leg: u32,
    /// The cuts that this block has begun; rapids part one pass of a cycle from the next.
    pub pass: u32,
    pub cutting: bool,
}

/// Orders the moves of a run: the count of blocks run, and the move within the block.
pub type Leg = (u32, u32);

impl Reach {
    pub fn leg(self) -> Leg {
        (self.origin.block, self.leg)
    }

    pub fn take(&mut self, step: &Step) {
        if step.origin.block != self.origin.block {
            *self = Reach::default();
        }
        self.origin = step.origin;
        let cutting = matches!(&step.command, Command::Move(step) if step.feed != Feed::Rapid);
        if matches!(step.command, Command::Move(_)) {
            self.leg += 1;
            self.pass += u32::from(cutting && !self.cutting);
            self.cutting = cutting;
        }
    }
}

/// The operator sees nothing of it, so it is no place to stop or to start.
pub fn is_silent(step: &Step) -> bool {
    matches!(step.command, Command::Synchronise | Command::Store(_) | Command::Warning(_))
}
