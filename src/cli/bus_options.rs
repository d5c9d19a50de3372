//! The flags that say which bus a command runs on.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use control::Transport;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

use super::Failure;

#[derive(clap::Args, Clone, Debug, Default)]
pub struct BusOptions {
    /// Use the devices on this network interface [default: the simulator]
    #[arg(long, value_name = "NIC")]
    pub interface: Option<String>,
    /// Use the interface even without real-time privileges; the drives may then trip
    #[arg(long, requires = "interface")]
    pub without_realtime: bool,
    /// Write every frame to this file, for Wireshark
    #[arg(long, value_name = "FILE")]
    pub pcap: Option<PathBuf>,
}

impl BusOptions {
    /// The interface, or else `simulator`.
    pub fn transport(&self, simulator: Transport) -> Transport {
        self.interface.clone().map_or(simulator, |name| Transport::Interface { name, insist: self.without_realtime })
    }
}

/// A flag that Ctrl-C, SIGTERM, a closed terminal or a panic in any thread sets, so that the cycle stops the machine.
pub fn quit_flag() -> Result<Arc<AtomicBool>, Failure> {
    let quit = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        signal_hook::flag::register(signal, quit.clone())?;
    }
    let (on_panic, report) = (quit.clone(), std::panic::take_hook());
    std::panic::set_hook(Box::new(move |panic| {
        on_panic.store(true, Relaxed);
        report(panic);
    }));
    Ok(quit)
}
