//! What a program would make the tool do, as rows: the output of `headstock path`.
//!
//! Scripts read the JSON rows, so their fields and numbers stay as a release gave them.
//!
//! It must never know which dialects there are, the controller, or where the rows go.

mod json;
mod printer;
mod rows;
mod table;

use std::io::{self, Write};

use language::contour::Drawing;
use language::{Dry, Interpreter, Rereading};
use model::alarm::Alarm;

use crate::printer::Printer;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// For people.
    Table,
    /// One object a line, for scripts. Alarms and warnings are rows too.
    Json,
}

/// Runs a started interpreter dry, writes its rows to `out` and adds its moves to `drawing`. `warn` gets each
/// warning once the rows before it are out. Returns the alarm that ended the program, if one did.
pub fn list(
    interpreter: Interpreter,
    rereading: &Rereading,
    format: Format,
    drawing: Option<&mut Drawing>,
    out: &mut dyn Write,
    warn: fn(&Alarm),
) -> io::Result<Option<Alarm>> {
    let (legs, dry) = (interpreter.dialect().run_out_is_leg(), Dry::new(interpreter));
    match format {
        Format::Json => Printer::new(json::Json::default(), true, legs).print(dry, rereading, drawing, out, warn),
        Format::Table => Printer::new(table::Table::default(), false, legs).print(dry, rereading, drawing, out, warn),
    }
}
