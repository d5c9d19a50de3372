//! The turning language, through `headstock path` and through the interpreter's own interface.

mod bad_input;
mod cases;
mod drawings;
mod driving;
mod manual;
mod oscillation;

use std::sync::Arc;

use headstock::internal::alarm::Alarm;
use headstock::internal::command::Command;
use headstock::internal::config::{Machine, MachineFile};
use headstock::internal::interpret::{Dry, Interpreter};
use headstock::internal::program::Source;
use headstock::internal::store::Tables;

fn machine(settings: &[&str]) -> Machine {
    let settings: Vec<String> = settings.iter().map(|setting| format!("program.{setting}")).collect();
    MachineFile::reference().machine_with(&settings).unwrap()
}

fn started(machine: &Machine, text: &str) -> Interpreter {
    let mut interpreter = Interpreter::new(machine, Tables::default(), machine.reference_point());
    interpreter.start(Arc::new(Source::new("part.nc", text)));
    interpreter
}

fn commands(interpreter: Interpreter) -> Result<Vec<Command>, Alarm> {
    Dry::new(interpreter).map(|step| step.map(|step| step.command)).collect()
}
