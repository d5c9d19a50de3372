//! Moves that end early on a signal.

use model::alarm::Alarm;
use model::alarm::catalogue::language as alarms;
use model::command::{Command, Live, Move, Origin, Skip};
use model::geometry::Vector;

use crate::{Interpreter, Outcome};

#[derive(Clone, Debug, Default)]
pub struct SkipState {
    /// The move that the machine is still to report on, and whether it must meet its signal.
    running: Option<(Origin, bool)>,
    /// In machine coordinates: where the last skip move met its signal or ended, and where it came to rest.
    pub last: Option<(Vector, Vector)>,
}

impl SkipState {
    pub fn conclude(&mut self, live: &Live) -> Result<(), (Origin, Alarm)> {
        let Some((origin, insists)) = self.running.take() else { return Ok(()) };
        self.last = Some((live.skipped_at.unwrap_or(live.position), live.position));
        if insists && live.skipped_at.is_none() { Err((origin, alarms::NO_SKIP_SIGNAL.raise(""))) } else { Ok(()) }
    }
}

/// With `insists`, reaching `end` without the signal is an alarm.
pub fn run(cnc: &mut Interpreter, end: Vector, skip: Skip, insists: bool) -> Outcome {
    if cnc.modes.side.is_some() {
        return Err(alarms::COMPENSATION_AT_SKIP.raise(""));
    }
    if cnc.modes.surface.is_some() {
        return Err(alarms::NOT_WHILE_WRAPPED.raise("a skip move"));
    }
    cnc.emit(Command::Move(Move { skip: Some(skip), ..Move::line(cnc.position, end, cnc.feed()?) }))?;
    cnc.skip.running = Some((cnc.origin(), insists));
    cnc.synchronise()
}
