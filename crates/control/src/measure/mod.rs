//! What can be learned from recorded cycles: a scope's traces, a drive's loops and mechanics, a circle's roundness.

mod channel;
mod circle;
mod identify;
mod lag;
mod least_squares;
mod recorder;
mod response;

pub use channel::{Channel, capture};
pub use circle::circle;
use cycle::Sample;
pub use identify::{Exchange, Identified, Recording};
pub use lag::{Lag, lag};
use model::geometry::Servo;
use motion::LOOP_CYCLES;
pub use recorder::Recorder;
pub use response::{frequencies, mechanics, resonance};

/// Each reported position, after the set-point that it answers.
fn answered(samples: &[Sample], servo: Servo) -> impl Iterator<Item = (f64, f64)> {
    samples.iter().zip(samples.iter().skip(LOOP_CYCLES)).map(move |(then, now)| (then.sent[servo], now.reported[servo]))
}
