//! Moves that end early on a signal.

use model::alarm::catalogue::language as alarms;
use model::command::{Command, Move, Skip};
use model::geometry::Vector;

use crate::{Interpreter, Outcome};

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
