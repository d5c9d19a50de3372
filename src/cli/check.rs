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

/// Says what a start changes in the devices, and what it cannot make sure of.
fn rehearse(options: &MachineOptions) -> Result<(), Failure> {
    let (machine, ladder) = options.machine_and_ladder()?;
    let setup = Setup { ladder, service: Some(Default::default()), ..Setup::simulated(dialects::dialect, machine) };
    let started = Machinery::start(setup.clone(), &Remembered::default());
    for remark in setup.last_start().iter().flat_map(|start| &start.remarks) {
        eprintln!("note: {}", remark.replace(char::is_control, " "));
    }
    started.map(drop).map_err(Failure::Call)
}
