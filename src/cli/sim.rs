//! `headstock sim`: the simulated devices on a wire.

use std::io::{self, Write};
use std::sync::atomic::Ordering;

use cycle::realtime;
use link::{Link, MAX_FRAME, RawSocket, WallClock};
use model::config::Machine;
use serde_json::json;
use sim::Lathe;

use super::bus_options::quit_flag;
use super::{Failure, MachineOptions, show};

/// The shortest Ethernet frame, without its checksum. A network card pads to it, and a veth pair does not.
const MIN_FRAME: usize = 60;
const IDLE_NS: u64 = 20_000_000;

#[derive(clap::Args, Debug)]
pub struct Options {
    /// The interface to answer on
    #[arg(long, value_name = "NIC")]
    interface: String,
    /// Build the devices from ESI files: one for each FILE or FILE#TYPE, or with --machine those that it lists
    #[arg(long, value_name = "FILE", num_args = 1..)]
    esi: Vec<String>,
    /// Stop after this long [default: at Ctrl-C]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    seconds: Option<f64>,
    /// Print one JSON object when it listens, and one when it stops
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    machine: MachineOptions,
}

pub(super) fn seconds(text: &str) -> Result<f64, String> {
    text.parse().ok().filter(|seconds| (0.001..=1e7).contains(seconds)).ok_or("must be 0.001 to 10,000,000".into())
}

pub fn run(options: &Options) -> Result<(), Failure> {
    let machine = machine(options)?;
    let mut lathe = Lathe::new(&machine).map_err(Failure::Call)?;
    let mut link = RawSocket::open(&options.interface, WallClock::default()).map_err(Failure::Call)?;
    let stop = quit_flag()?;
    // Devices answer at once. On one PC this shares the controller's core, which is idle while it waits for the reply.
    if let Err(alarm) = realtime::enter(&machine.bus) {
        show("warning", &alarm);
    }
    let names: Vec<&str> = machine.devices.iter().map(|device| device.name.as_str()).collect();
    let listening = format!("Answering on {} as: {}", options.interface, names.join(", "));
    say(options, &listening, json!({"interface": options.interface, "devices": names}))?;

    let end = options.seconds.map_or(u64::MAX, |seconds| link.now() + (seconds * 1e9) as u64);
    let frames = answer(&mut lathe, &mut link, |now| now >= end || stop.load(Ordering::Relaxed));
    let counters = || (0..names.len()).map(|device| lathe.counters(device));
    let [missed, doubled] = [counters().map(|it| it.missed).max(), counters().map(|it| it.doubled).max()];
    let (missed, doubled) = (missed.unwrap_or(0), doubled.unwrap_or(0));
    let summary = format!("{frames} frames answered; at worst {missed} set-points missed and {doubled} doubled");
    say(options, &summary, json!({"frames": frames, "missed": missed, "doubled": doubled}))
}

fn machine(options: &Options) -> Result<Machine, Failure> {
    let mut machine = options.machine.machine()?;
    if options.esi.is_empty() || options.machine.machine.is_some() {
        machine.simulator.esi.extend_from_slice(&options.esi);
        return Ok(machine);
    }
    let mut cabinet = sim::cabinet(&options.esi).map_err(Failure::Call)?;
    machine.simulator.esi = std::mem::take(&mut cabinet.simulator.esi);
    Ok(Machine { simulator: machine.simulator, bus: machine.bus, ..cabinet })
}

fn say(options: &Options, text: &str, object: serde_json::Value) -> Result<(), Failure> {
    let line = if options.json { object.to_string() } else { text.to_owned() };
    Ok(writeln!(io::stdout(), "{line}")?)
}

/// Returns how many frames were answered.
fn answer(lathe: &mut Lathe, link: &mut RawSocket, done: impl Fn(u64) -> bool) -> u64 {
    let (mut frame, mut answered) = ([0; MAX_FRAME], 0);
    while !done(link.now()) {
        let Some(length) = link.receive(&mut frame, link.now() + IDLE_NS) else {
            lathe.advance(link.now());
            continue;
        };
        if lathe.process(&mut frame[..length], link.now()) {
            let padded = length.max(MIN_FRAME);
            frame[length..padded].fill(0);
            link.send(&frame[..padded]);
            answered += 1;
        }
    }
    answered
}
