//! Taking a program up in the middle.
//!
//! The program is read from its top without the machine, from the state that it last started in, which
//! rebuilds its modes, variables, offsets and compensation. The tool then comes in along the program's
//! own path: see [`way`].

mod approach;
mod way;

use std::path::Path;

pub use approach::Standing;
use language::{Dry, Interpreter, Step};
use model::alarm::Alarm;
use model::alarm::catalogue::operation::{CANNOT_RESTART, RESTART_NOT_FOUND};
use model::command::{Command, Live};
use model::geometry::{Axis, Vector};
use model::tables::{Change, Tables};
use protocol::Target;
use way::Way;

use super::reach::{Reach, is_silent};

fn names(target: &Target, step: &Step, interpreter: &Interpreter) -> bool {
    let origin = step.origin;
    let in_file = || match &target.file {
        Some(name) => Path::new(interpreter.source(origin.file).name()).ends_with(name),
        None => origin.file == 0,
    };
    match target.tool {
        Some(wanted) => matches!(step.command, Command::Tool { tool, .. } if tool == wanted),
        None => Some(origin.line) == target.line && in_file() && target.block.is_none_or(|block| block == origin.block),
    }
}

/// A program read up to its target.
pub struct Found {
    /// It goes on with what follows `step`.
    pub interpreter: Interpreter,
    pub step: Step,
    /// As the program would have left them.
    pub tables: Tables,
    /// Just before `step`.
    pub reach: Reach,
    way: Way,
}

/// All that the executive needs to take the program up.
pub struct Resumption {
    pub found: Found,
    /// The tool change, spindle, coolant and moves that come before the program's own step.
    pub approach: Vec<Step>,
}

/// `interpreter` has been started on `tables`. Inputs are read as they are in `live`.
pub fn search(interpreter: Interpreter, mut tables: Tables, live: Live, target: &Target) -> Result<Found, Alarm> {
    let mut way = Way::starting_at(interpreter.machine_position());
    let mut dry = Dry::new(interpreter).seeing(live);
    let (mut reach, mut visits, mut visited) = (Reach::default(), 0, None);
    while let Some(step) = dry.next().transpose()? {
        let before = reach;
        reach.take(&step);
        if !is_silent(&step) && names(target, &step, dry.interpreter()) {
            visits += u32::from(visited.replace(step.origin.block) != Some(step.origin.block));
            if visits == target.visit.unwrap_or(1) && target.pass.is_none_or(|pass| pass == reach.pass) {
                // At a tool change, the tool before it need not go to the work and back.
                if matches!(step.command, Command::Tool { .. }) {
                    way.take(step.clone());
                }
                way.check().map_err(|alarm| alarm.at(dry.interpreter().place(step.origin)))?;
                return Ok(Found { interpreter: dry.interpreter().clone(), step, tables, reach: before, way });
            }
        }
        match &step.command {
            // The life that the skipped blocks used was counted when they ran.
            Command::Store(Change::LifeUsed { .. }) => {}
            Command::Store(change) => tables.apply(change),
            _ => way.take(step),
        }
    }
    Err(RESTART_NOT_FOUND.raise(match visits {
        0 => "it does not come there, or that line does nothing".to_owned(),
        _ => format!("it comes there {visits} times, without that visit or pass"),
    }))
}

/// For a program whose real starting point is not known: refuses if that point matters.
pub fn search_from_anywhere(
    interpreter: Interpreter,
    tables: Tables,
    live: Live,
    target: &Target,
) -> Result<Found, Alarm> {
    let (mut displaced, start, shift) = (interpreter.clone(), interpreter.machine_position(), Vector::xz(1.0, 1.0));
    displaced.set_position(start + shift);
    let other = search(displaced, tables.clone(), live, target)?;
    let found = search(interpreter, tables, live, target)?;
    let differs = |a: Vector, b: Vector, axis: Axis| (a[axis] - b[axis]).abs() > 1e-9;
    let matters = |axis: Axis| {
        let moved_from_there = differs(found.way.end(), other.way.end(), axis) && differs(found.way.end(), start, axis);
        moved_from_there || differs(found.step.modes.offset(), other.step.modes.offset(), axis)
    };
    if matters(Axis::X) || matters(Axis::Z) {
        return Err(
            CANNOT_RESTART.raise("the program works from the point where it is started, and no run of it is known")
        );
    }
    Ok(found)
}
