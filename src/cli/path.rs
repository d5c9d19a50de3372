//! `headstock path`: interprets a program and prints what the tool would do.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use language::Interpreter;
use language::contour::Drawing;
use listing::Format;

use super::{Failure, ProgramOptions, cannot_write, show};

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    input: ProgramOptions,
    /// Also draw the path into this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
}

pub fn run(options: &Options) -> Result<(), Failure> {
    options.input.spare_inputs(options.svg.as_deref())?;
    let machine = options.input.machine.machine()?;
    let mut interpreter = Interpreter::new(
        dialects::dialect(&machine.program),
        &machine,
        options.input.tables()?,
        machine.reference_point(),
    );
    interpreter.set_skip(options.input.skip());
    interpreter.start(Arc::new(options.input.source()?));
    let rereading = interpreter.rereading(dialects::dialect, &machine);
    let format = if options.json { Format::Json } else { Format::Table };
    let mut drawing = options.svg.as_ref().map(|_| Drawing::default());
    let warn = |warning: &_| show("warning", warning);
    let alarm = listing::list(interpreter, &rereading, format, drawing.as_mut(), &mut io::stdout().lock(), warn)?;
    if let (Some(file), Some(drawing)) = (&options.svg, drawing) {
        let svg = drawing.svg(&options.input.program.file_name().unwrap_or_default().to_string_lossy());
        std::fs::write(file, svg).map_err(|error| cannot_write(file, error))?;
    }
    alarm.map_or(Ok(()), |alarm| Err(Failure::Alarm(alarm)))
}
