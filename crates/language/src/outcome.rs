//! How a piece of work can fail.

use model::alarm::Alarm;

pub type Outcome<T = ()> = Result<T, Alarm>;

/// Why a block's formulas have no value yet.
pub enum Interrupt {
    Alarm(Alarm),
    /// They read the machine's state, so the machine must catch up first.
    NeedsLive,
}

impl From<Alarm> for Interrupt {
    fn from(alarm: Alarm) -> Interrupt {
        Interrupt::Alarm(alarm)
    }
}
