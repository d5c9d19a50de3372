//! What can be learned from recorded cycles: a scope's traces, a drive's lag, a circle's roundness.

mod channel;
mod circle;
mod lag;
mod recorder;

pub use channel::{Capture, Channel};
pub use circle::{Circle, circle};
pub use lag::{Lag, lag};
pub use recorder::Recorder;

use crate::cycle::Sample;
use crate::geometry::Servo;
use crate::motion::LOOP_CYCLES;

/// Each reported position, after the set-point that it answers.
fn answered(samples: &[Sample], servo: Servo) -> impl Iterator<Item = (f64, f64)> {
    samples.iter().zip(samples.iter().skip(LOOP_CYCLES)).map(move |(then, now)| (then.sent[servo], now.reported[servo]))
}
