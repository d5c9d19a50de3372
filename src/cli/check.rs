//! `headstock check`: whether a machine file, with its ladder, is fit to start from.

use std::io::{self, Write};
use std::path::PathBuf;

use control::{Machinery, Remembered, Setup};

use super::{Failure, MachineOptions, show};

#[derive(clap::Args)]
pub struct Options {
    /// The same as --machine
    #[arg(conflicts_with = "machine")]
    file: Option<PathBuf>,
    #[command(flatten)]
    machine: MachineOptions,
}

pub fn run(options: Options) -> Result<(), Failure> {
    let options = MachineOptions { machine: options.file.or(options.machine.machine), ..options.machine };
    let name = options.machine()?.name.replace(char::is_control, " ");
    // The file may be checked away from its ladder, and real devices may have what the simulated ones lack.
    let verdict = match rehearse(&options) {
        Err(Failure::Call(alarm)) => {
            show("warning", &alarm);
            "but it does not start"
        }
        rehearsed => rehearsed.map(|()| "and it starts")?,
    };
    Ok(writeln!(io::stdout(), "{name}: the file is valid, {verdict} on the simulator.")?)
}

fn rehearse(options: &MachineOptions) -> Result<(), Failure> {
    let (machine, ladder) = options.machine_and_ladder()?;
    let setup = Setup { ladder, ..Setup::simulated(dialects::dialect, machine) };
    Machinery::start(setup, &Remembered::default()).map(drop).map_err(Failure::Call)
}
