//! The turning language, through the rows of `headstock path` and through the interpreter's own interface.

mod bad_input;
mod cases;
mod drawings;
mod driving;
mod manual;
mod obeyed;
mod oscillation;
mod removal;
mod rs274;

use std::sync::Arc;

use language::program::Source;
use language::{Dry, Interpreter};
use model::alarm::Alarm;
use model::command::Command;
use model::config::{Machine, MachineFile};
use model::tables::Tables;

fn machine(settings: &[&str]) -> Machine {
    let settings: Vec<String> = settings.iter().map(|setting| format!("program.{setting}")).collect();
    MachineFile::reference().machine_with(&settings).unwrap()
}

fn started(machine: &Machine, text: &str) -> Interpreter {
    let mut interpreter =
        Interpreter::new(dialects::dialect(&machine.program), machine, Tables::default(), machine.reference_point());
    interpreter.start(Arc::new(Source::new("part.nc", text)));
    interpreter
}

fn commands(interpreter: Interpreter) -> Result<Vec<Command>, Alarm> {
    Dry::new(interpreter).map(|step| step.map(|step| step.command)).collect()
}
