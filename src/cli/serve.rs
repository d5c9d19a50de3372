//! `headstock serve`: the controller as a service.

use std::path::PathBuf;

use control::{Controller, Server, Setup, Site, Transport, serve};
use model::alarm::catalogue::operation::NO_SOCKET;
use model::config::Machine;
use protocol::client::{default_data_folder, socket_in};

use super::bus_options::{BusOptions, quit_flag};
use super::{Failure, MachineOptions, machines};

/// Where a controller keeps its data and listens.
#[derive(clap::Args, Clone, Debug)]
pub struct Address {
    /// The data folder [default: $HEADSTOCK_DATA, else ~/.local/share/headstock]
    #[arg(long, value_name = "FOLDER", global = true)]
    data: Option<PathBuf>,
    /// The control socket [default: control.sock in the data folder]
    #[arg(long, value_name = "PATH", global = true)]
    socket: Option<PathBuf>,
}

impl Address {
    pub fn data_folder(&self) -> PathBuf {
        self.data.clone().unwrap_or_else(default_data_folder)
    }

    pub fn socket(&self) -> PathBuf {
        self.socket.clone().unwrap_or_else(|| socket_in(&self.data_folder()))
    }
}

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    address: Address,
    #[command(flatten)]
    machine: MachineOptions,
    #[command(flatten)]
    bus: BusOptions,
    /// Stop by itself after this long
    #[arg(long, value_name = "N")]
    seconds: Option<u32>,
    /// Stop once standard input closes, so that it never outlives the program that started it
    #[arg(long)]
    attached: bool,
}

pub fn run(options: &Options) -> Result<(), Failure> {
    options.machine.spare_inputs(options.bus.pcap.as_deref())?;
    super::options::spare_data(&options.address.data_folder(), options.bus.pcap.as_deref())?;
    let kept = |given| machines::kept_in(&options.address.data_folder(), given);
    let site = Site {
        data_folder: options.address.data_folder(),
        machine_file: options.machine.machine.as_deref().map(kept).transpose()?,
        overrides: options.machine.overrides(),
    };
    let setup = Setup {
        transport: options.bus.transport(Transport::Paced),
        pcap: options.bus.pcap.clone(),
        quit: quit_flag()?,
        ..Setup::simulated(dialects::dialect, Machine::default())
    };
    let (buttons, quit) = (setup.buttons.clone(), setup.quit.clone());
    let quit_after = |wait: Box<dyn FnOnce() + Send>| {
        let quit = quit.clone();
        std::thread::spawn(move || (wait(), quit.store(true, std::sync::atomic::Ordering::Relaxed)));
    };
    if let Some(seconds) = options.seconds {
        quit_after(Box::new(move || std::thread::sleep(std::time::Duration::from_secs(seconds.into()))));
    }
    if options.attached {
        quit_after(Box::new(|| drop(std::io::copy(&mut std::io::stdin(), &mut std::io::sink()))));
    }
    let controller = Controller::open(site, setup).map_err(Failure::Call)?;
    let socket = options.address.socket();
    let server = Server::listen(&socket, buttons);
    let server = server.map_err(|error| Failure::Call(NO_SOCKET.raise(format!("{}: {error}", socket.display()))))?;
    let on = options.bus.interface.as_deref().unwrap_or("the simulator");
    eprintln!("{} on {on}; listening at {}", controller.machine().name, socket.display());
    serve(controller, &server, &quit);
    Ok(())
}
