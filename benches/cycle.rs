//! The controller's work in a cycle while it cuts, with five drives, the example ladder and the flight recorder.
//!
//! A deadline is about the tail, so this prints percentiles and not criterion's means.

use std::path::Path;
use std::time::{Duration, Instant};

use control::Timing;
use control::{Controller, Setup, Site, Transport};
use model::config::Machine;
use protocol::{Request, RunState};

const CYCLES: u64 = 20_000;
const PERIOD: Duration = Duration::from_millis(1);

fn cutting(folder: &Path, transport: Transport) -> Controller {
    let ladder = concat!("equipment.ladder=", env!("CARGO_MANIFEST_DIR"), "/../config/example.ladder");
    let site = Site { data_folder: folder.to_owned(), machine_file: None, overrides: vec![ladder.into()] };
    let setup = Setup { transport, ..rigs::simulated(Machine::default()) };
    let mut controller = Controller::open(site, setup).expect("the reference lathe starts");
    while controller.status().busy {
        controller.tick(|_| {});
    }
    let (name, text) = (String::from("shaft.nc"), include_str!("../examples/shaft.nc").into());
    for request in [Request::WriteProgram { name: name.clone(), text }, Request::Select { name }, Request::Start] {
        controller.call(request).expect("the example starts");
    }
    controller
}

/// Every row covers the same cycles: the first of the part, which face and rough it.
fn measure(name: &str, transport: Transport, pause: impl Fn()) {
    let folder = tempfile::tempdir().expect("a data folder");
    let (mut controller, mut timing) = (cutting(folder.path(), transport), Timing::default());
    let period = controller.machine().cycle_ns();
    while timing.cycles < CYCLES {
        controller.tick(|sample| timing.add(sample.times, period));
        pause();
    }
    assert_eq!(controller.status().state, RunState::Running, "{:?}", controller.status().alarms);
    let (work, simulator) = (timing.compute.percentiles(), timing.round_trip.percentiles());
    println!(
        "  {name}: median {:.1} µs, 99th percentile {:.1} µs, worst {:.0} µs (the simulator: median {:.1} µs)",
        work.p50, work.p99, work.max, simulator.p50
    );
}

fn spin() {
    let began = Instant::now();
    while began.elapsed() < PERIOD {}
}

/// The two rows in the middle do the very same work as the first, and show what the PC adds in a millisecond's wait.
fn main() {
    measure("back to back", Transport::Virtual, || {});
    measure("spinning between cycles", Transport::Virtual, spin);
    measure("sleeping between cycles", Transport::Virtual, || std::thread::sleep(PERIOD));
    measure("on the real-time thread", Transport::Paced, || {});
}
