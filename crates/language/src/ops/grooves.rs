//! The pecking cycles G74 and G75.

use model::alarm::catalogue::language as alarms;
use model::geometry::{Axis, Plane};

use super::roughing::LARGEST_STEP;
use crate::cycles::{Groove, Pecks, Retreat, groove};
use crate::memory::Slot;
use crate::{Interpreter, Outcome, Words};

pub const RETRACT: Slot = Slot("groove retract");

/// The first block: the back-off R.
pub fn set_retract(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let retract = words.length('R');
    if let Some(wrong) = retract.filter(|retract| !(0.0..=LARGEST_STEP).contains(retract)) {
        return Err(words.refuse('R', &alarms::GROOVE_RETRACT, format!("it reads as {wrong:.3} mm")));
    }
    cnc.remember(RETRACT, retract);
    Ok(())
}

/// Plunges along the plane's first axis. `x` and `z` are the amounts that the tool goes at a time, so
/// one is the peck and the other the step; no peck makes each plunge in one.
pub fn run(cnc: &mut Interpreter, words: &Words, plane: Plane, x: Option<f64>, z: Option<f64>, relief: f64) -> Outcome {
    let end = cnc.target(words, &[Axis::Y, Axis::C, Axis::A, Axis::B]).unwrap_or(cnc.position);
    let (peck, step) = if plane.first == Axis::X { (x, z) } else { (z, x) };
    let pecks =
        peck.filter(|peck| *peck != 0.0).map(|peck| Pecks::even(peck.abs(), Retreat::Back(cnc.recall(RETRACT))));
    let cycle = Groove { plane, end, step: step.unwrap_or(0.0), pecks, relief, feed: cnc.feed()? };
    cnc.emit_cycle(groove(cnc.position, &cycle)?)
}
