//! `headstock report`: one archive from which a cabinet can be understood, and rebuilt in the simulator.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use base64ct::{Base64, Encoding};
use control::report::Report;
use control::{Setup, Transport};
use cycle::realtime;
use model::alarm::catalogue::operation::NO_CONTROLLER;
use protocol::client::Client;
use protocol::{Reply, Request};

use super::serve::Address;
use super::{Failure, MachineOptions, cannot_write, show};

/// Each object takes about six cycles to read, and a drive can have thousands.
const PATIENCE: Duration = Duration::from_secs(1200);

#[derive(clap::Args)]
pub struct Options {
    /// The archive to write, which must not exist yet: report.tar
    file: PathBuf,
    /// Start the bus on this interface for the report, with the drives off; nothing else may be using it
    /// [default: ask the running controller, or with --machine the simulator]
    #[arg(long, value_name = "NIC")]
    interface: Option<String>,
    /// ESI files, or folders of them, beside the folder esi and those that the machine file lists
    #[arg(long, value_name = "PATH", num_args = 1..)]
    esi: Vec<PathBuf>,
    #[command(flatten)]
    address: Address,
    #[command(flatten)]
    machine: MachineOptions,
}

pub fn run(options: &Options) -> Result<(), Failure> {
    let unwritable = |error| cannot_write(&options.file, error);
    if options.file.exists() {
        return Err(unwritable(io::Error::other("it exists already")));
    }
    let archive = if options.interface.is_none() && options.machine.machine.is_none() {
        ask_the_controller(&options.address)?
    } else {
        let report = try_the_bus(options)?;
        report
            .alarms()
            .iter()
            .for_each(|alarm| eprintln!("The start ended in {}", alarm.replace(char::is_control, " ")));
        report.into_tar().map_err(unwritable)?
    };
    std::fs::File::create_new(&options.file).and_then(|mut file| file.write_all(&archive)).map_err(unwritable)?;
    Ok(writeln!(io::stdout(), "Wrote {}. It holds no passwords and no part programs.", options.file.display())?)
}

fn ask_the_controller(address: &Address) -> Result<Vec<u8>, Failure> {
    let socket = address.socket();
    let lost = |why: String| Failure::Call(NO_CONTROLLER.raise(format!("{}: {why}", socket.display())));
    match Client::connect(&socket, PATIENCE).and_then(|mut client| client.call(Request::Report)) {
        Ok(Ok(Reply::Archive(archive))) => Base64::decode_vec(&archive).map_err(|error| lost(error.to_string())),
        Ok(Ok(_)) => Err(lost("its reply is no archive".into())),
        Ok(Err(why)) => {
            eprintln!("refused: {why}");
            Err(Failure::Stopped)
        }
        Err(error) => Err(lost(format!("{error}; without one, give --interface"))),
    }
}

fn try_the_bus(options: &Options) -> Result<Report, Failure> {
    let file = options.machine.file()?;
    let mut setup = Setup::simulated(dialects::dialect, options.machine.machine_in(&file)?);
    if let Some(name) = options.interface.clone() {
        setup.transport = Transport::Interface { name, insist: true };
        realtime::enter(&setup.machine.bus).unwrap_or_else(|alarm| show("warning", &alarm));
    }
    let _awake = options.interface.as_ref().map(|_| realtime::stay_awake());
    Report::of_a_trial(&file, &options.machine.overrides(), setup, &options.esi).map_err(Failure::Call)
}
