//! `headstock scan`: what is on the bus, the state of its cables, and a first machine file.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use esi::Library;
use ethercat::bus::scan::{Listed, Role, draft, scan};
use ethercat::bus::suspect_cables;
use link::{Link, Pcap, RawSocket, WallClock};
use model::alarm::Alarm;
use model::alarm::catalogue::store::BAD_SETTING;
use serde_json::json;
use sim::link::SimLink;

use super::{Failure, MachineOptions, cannot_write, show};

#[derive(clap::Args, Debug)]
pub struct Options {
    /// Scan this network interface, resetting its devices: nothing else may be using it [default: the simulator]
    #[arg(long, value_name = "NIC")]
    interface: Option<String>,
    /// ESI files, or folders of them [default: the folder esi, if there is one]
    #[arg(long, value_name = "PATH", num_args = 1..)]
    esi: Vec<PathBuf>,
    /// Scan a simulated cabinet with a device for each ESI FILE, FILE#TYPE, FILE#TYPE@0xREVISION or FILE.eeprom
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with_all = ["interface", "machine"])]
    simulate: Vec<String>,
    /// What the drives move, in the order of the cable, each with its screw's pitch or its counts for a mm or turn,
    /// and its way of homing, if known: X=5mm:switch,Z=10000,main=1turn
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    drives: Vec<Role>,
    /// Write the drafted machine file here, if there is no such file yet [default: after the list]
    #[arg(long, value_name = "FILE")]
    draft: Option<PathBuf>,
    /// Write every frame to this file, for Wireshark
    #[arg(long, value_name = "FILE")]
    pcap: Option<PathBuf>,
    /// One JSON object for each device, then one with the suspect cables and the draft
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    machine: MachineOptions,
}

pub fn run(options: &Options) -> Result<(), Failure> {
    options.machine.spare_inputs(options.pcap.as_deref())?;
    // Found out before the scan resets the devices.
    if let Some(path) = options.draft.as_ref().filter(|path| path.exists()) {
        return Err(cannot_write(path, io::Error::other("it exists already")));
    }
    let (link, simulated_from) = connect(options)?;
    let chain = scan(link, &library(options, &simulated_from).map_err(Failure::Call)?).map_err(Failure::Alarm)?;
    let draft =
        draft(&chain, &options.drives).map_err(|why| Failure::Call(BAD_SETTING.raise(format!("--drives: {why}"))))?;
    let names =
        (1..).zip(&chain).map(|(number, device)| (format!("device {number} ({})", device.type_name()), device.ports));
    let cables = suspect_cables(&names.collect::<Vec<_>>());
    let mut out = io::stdout().lock();
    if options.json {
        (1..).zip(&chain).try_for_each(|(number, device)| writeln!(out, "{}", row(number, device)))?;
        writeln!(out, "{}", json!({"cables": cables, "draft": draft}))?;
    } else {
        // Above the draft the list is a comment, so that the whole output is a machine file.
        let (margin, rest) = if options.draft.is_some() { ("", String::new()) } else { ("# ", format!("\n{draft}")) };
        for line in listing(&chain, &cables) {
            writeln!(out, "{margin}{}", line.replace(char::is_control, " ").trim_end())?;
        }
        write!(out, "{rest}")?;
    }
    let Some(path) = &options.draft else { return Ok(()) };
    File::create_new(path)
        .and_then(|mut file| file.write_all(draft.as_bytes()))
        .map_err(|error| cannot_write(path, error))?;
    if !options.json {
        writeln!(out, "Answer the lines marked BUILDER in {0}, and then run `headstock check {0}`.", path.display())?;
    }
    Ok(())
}

/// The link, and the ESI files that a simulator on it is built from.
fn connect(options: &Options) -> Result<(Box<dyn Link>, Vec<String>), Failure> {
    let (link, files): (Box<dyn Link>, _) = match &options.interface {
        Some(name) => (Box::new(RawSocket::open(name, WallClock::default()).map_err(Failure::Call)?), Vec::new()),
        None => {
            let machine = match options.simulate.as_slice() {
                [] => options.machine.machine()?,
                files => sim::cabinet(files).map_err(Failure::Call)?,
            };
            (Box::new(SimLink::virtual_time(&machine).map_err(Failure::Call)?), machine.simulator.esi)
        }
    };
    match &options.pcap {
        Some(path) => Ok((Pcap::wrap(link, path).map_err(|error| cannot_write(path, error))?, files)),
        None => Ok((link, files)),
    }
}

fn library(options: &Options, simulated_from: &[String]) -> Result<Library, Alarm> {
    let usual = Some(Path::new("esi")).filter(|folder| options.esi.is_empty() && folder.is_dir());
    let mut paths: Vec<&Path> =
        options.esi.iter().map(PathBuf::as_path).chain(simulated_from.iter().map(Path::new)).chain(usual).collect();
    paths.dedup();
    let mut library = Library::default();
    paths.into_iter().try_for_each(|path| library.add(path))?;
    library.refused.iter().for_each(|alarm| show("warning", alarm));
    Ok(library)
}

fn row(number: usize, device: &Listed) -> serde_json::Value {
    let identity = device.found.sii.identity;
    json!({
        "device": number, "type": device.type_name(), "kind": device.kind,
        "vendor_id": identity.vendor_id, "product_code": identity.product_code, "revision": identity.revision,
        "serial": identity.serial, "alias": device.found.alias, "clock_delay_ns": device.found.clock_delay,
        "esi": device.esi.as_ref().map(|(file, _)| file), "ports": device.ports, "troubles": device.troubles,
        "unsupported": device.unsupported,
    })
}

fn listing(chain: &[Listed], cables: &[String]) -> Vec<String> {
    let width = chain.iter().map(|device| device.type_name().chars().count()).max().unwrap_or(0).clamp(4, 40);
    let mut lines =
        vec![format!("no  {:width$}  kind      vendor      product     revision    clock  links  ESI file", "type")];
    for (number, device) in (1..).zip(chain) {
        let kind = device.unsupported.map_or(device.kind.to_string(), |_| "unusable".into());
        let (name, identity) = (device.type_name(), device.found.sii.identity);
        let codes = [identity.vendor_id, identity.product_code, identity.revision]
            .map(|code| format!("0x{code:08X}"))
            .join("  ");
        let clock = if device.found.clock_delay.is_some() { "yes" } else { "no" };
        let links: String =
            ('0'..).zip(device.ports.0).map(|(digit, port)| if port.link { digit } else { '-' }).collect();
        let file = device.esi.as_ref().map_or("none", |(file, _)| file);
        lines.push(format!("{number:2}  {name:width$}  {kind:8}  {codes}  {clock:5}  {links:5}  {file}"));
        lines.extend(device.troubles.iter().map(|trouble| format!("    {trouble}.")));
    }
    lines.extend(cables.iter().map(|cable| format!("Check {cable}.")));
    if cables.is_empty() {
        lines.push("No port has counted an error since its device was switched on.".into());
    }
    lines
}
