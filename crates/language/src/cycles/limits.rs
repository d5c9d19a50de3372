//! How much work one cycle may make, and how little is worth making.

use model::alarm::Alarm;
use model::alarm::catalogue::cycles::TOO_MANY_PASSES;

/// The most passes, plunges or pecks in a row, and the most moves in all, that one cycle may make.
pub const MAX_PASSES: usize = 10_000;
pub const MAX_MOVES: usize = 200_000;

/// A remainder of less than this many mm is not worth a pass of its own.
pub const SLIVER: f64 = 1e-6;

pub fn limit_passes(passes: f64) -> Result<(), Alarm> {
    if passes <= MAX_PASSES as f64 {
        return Ok(());
    }
    Err(TOO_MANY_PASSES.raise(format!("it needs more than {MAX_PASSES} passes")))
}

pub fn limit_moves(moves: usize) -> Result<(), Alarm> {
    if moves <= MAX_MOVES {
        return Ok(());
    }
    Err(TOO_MANY_PASSES.raise(format!("it needs more than {MAX_MOVES} moves")))
}
