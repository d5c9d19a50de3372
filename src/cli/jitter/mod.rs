//! `headstock jitter`: whether this PC keeps the cycle on time. `docs/jitter.md` explains the verdict.

mod chart;
mod inspect;
mod load;
mod verdict;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use control::job::{Job, Script};
use control::{Setup, Spread, Timing, Transport};
use indicatif::ProgressBar;
use inspect::{Finding, Pc};
use language::program::Source;
use load::Load;
use model::config::Machine;
use model::tables::Tables;
use serde_json::json;
use verdict::Verdict;

use super::bus_options::quit_flag;
use super::{Failure, MachineOptions, cannot_write};

const PROGRAM: &str = include_str!("program.nc");

#[derive(clap::Args)]
pub struct Options {
    /// How long to measure; Ctrl-C ends it early
    #[arg(long, value_name = "N", default_value_t = 60.0, value_parser = super::sim::seconds)]
    seconds: f64,
    /// Exchange frames with the machine's devices on this interface, leaving drives and outputs off [default: the simulator]
    #[arg(long, value_name = "NIC")]
    interface: Option<String>,
    /// The period, 250 to 4000 [default: bus.cycle_us]
    #[arg(long, value_name = "µs", value_parser = clap::value_parser!(u32).range(250..=4000))]
    period_us: Option<u32>,
    /// How long before each cycle to stop sleeping and spin [default: bus.spin_us]
    #[arg(long, value_name = "µs", value_parser = clap::value_parser!(u32).range(0..=1000))]
    spin_us: Option<u32>,
    /// Keep this many other threads computing
    #[arg(long, value_name = "THREADS", default_value_t = 0, value_parser = clap::value_parser!(u16).range(..=256))]
    cpu_load: u16,
    /// Keep another thread writing through this much memory
    #[arg(long, value_name = "MiB", default_value_t = 0, value_parser = clap::value_parser!(u16).range(..=4096))]
    memory_load: u16,
    /// Draw the histograms
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    machine: MachineOptions,
}

struct Measurement {
    timing: Timing,
    seconds: f64,
    period_us: u32,
    /// Exchanges that were lost, or too late to be made.
    missed: u64,
    findings: Vec<Finding>,
}

impl Measurement {
    /// Each with its name for scripts and for people.
    fn spreads(&self) -> [(&'static str, &'static str, &Spread); 3] {
        let Timing { wake, compute, round_trip, .. } = &self.timing;
        [
            ("wake_us", "wake-up lateness", wake),
            ("compute_us", "compute", compute),
            ("round_trip_us", "round trip", round_trip),
        ]
    }
}

pub fn run(options: &Options) -> Result<(), Failure> {
    let mut machine = options.machine.machine()?;
    machine.bus.cycle_us = options.period_us.unwrap_or(machine.bus.cycle_us);
    machine.bus.spin_us = options.spin_us.unwrap_or(machine.bus.spin_us);
    options.machine.spare_inputs(options.svg.as_deref())?;
    // Found out now, not after hours of measuring.
    write_svg(options, "")?;
    let measurement = measure(options, machine)?;
    let verdict = Verdict::on(&measurement);
    let report =
        if options.json { as_json(&measurement, &verdict) } else { for_people(options, &measurement, &verdict) };
    writeln!(io::stdout(), "{report}")?;
    write_svg(options, &chart::svg(&measurement, verdict.fitness.words()))
}

fn write_svg(options: &Options, text: &str) -> Result<(), Failure> {
    let Some(path) = &options.svg else { return Ok(()) };
    std::fs::write(path, text).map_err(|error| cannot_write(path, error))
}

/// The program always runs on the simulated reference lathe, so that it suits every machine and PCs can be compared.
fn start(options: &Options, machine: Machine) -> Result<Job, Failure> {
    let lathe = Machine { bus: machine.bus.clone(), ..Machine::reference() };
    let beside = |interface| Transport::Beside { interface, machine: Box::new(machine) };
    let transport = options.interface.clone().map_or(Transport::Paced, beside);
    let setup = Setup { transport, quit: quit_flag()?, ..Setup::simulated(dialects::dialect, lathe) };
    let started = Job::start(setup, Tables::default(), Source::new("jitter.nc", PROGRAM), Script::default());
    let mut job = started.map_err(Failure::Alarm)?;
    job.passes = None;
    Ok(job)
}

fn measure(options: &Options, machine: Machine) -> Result<Measurement, Failure> {
    let period_us = machine.bus.cycle_us;
    let mut job = start(options, machine)?;
    let pc = Pc { root: Path::new("/"), interface: options.interface.as_deref() };
    let findings = pc.inspect(job.machinery().not_real_time.as_ref());
    let load = Load::start(options.cpu_load, options.memory_load)?;
    let bar = if options.json { ProgressBar::hidden() } else { ProgressBar::new(options.seconds.ceil() as u64) };
    let (began, missed_before) = (Instant::now(), job.machinery().snapshot().bus.missed);
    while began.elapsed() < Duration::from_secs_f64(options.seconds) {
        if job.step(|_| ()).is_some() {
            break;
        }
        bar.set_position(began.elapsed().as_secs());
    }
    let (seconds, missed) = (began.elapsed().as_secs_f64(), job.machinery().snapshot().bus.missed - missed_before);
    drop(load);
    bar.finish_and_clear();
    job.controller.close();
    match job.alarm.take() {
        Some((alarm, _)) => Err(Failure::Alarm(alarm)),
        None => Ok(Measurement { timing: job.controller.timing().clone(), seconds, period_us, missed, findings }),
    }
}

fn as_json(measurement: &Measurement, verdict: &Verdict) -> String {
    let mut report = json!({
        "cycles": measurement.timing.cycles,
        "overruns": measurement.timing.overruns,
        "missed_cycles": measurement.missed,
        "seconds": measurement.seconds,
        "period_us": measurement.period_us,
        "pc": measurement.findings,
        "verdict": verdict.fitness.words(),
        "reasons": verdict.reasons,
        "changes": verdict.changes,
    });
    for (key, _, spread) in measurement.spreads() {
        report[key] = json!(spread.percentiles());
        report["histograms"][key] =
            spread.bins().iter().map(|(us, count)| json!({"up_to": us, "count": count})).collect();
    }
    report.to_string()
}

fn for_people(options: &Options, measurement: &Measurement, verdict: &Verdict) -> String {
    let Measurement { timing: Timing { cycles, overruns, .. }, seconds, period_us, missed, findings } = measurement;
    let on = options.interface.as_deref().unwrap_or("the simulator");
    let mut text = format!("{cycles} cycles of {period_us} µs in {seconds:.1} s on {on}: ");
    text += &format!("{overruns} overruns, {missed} exchanges missed\n\n{}\nThis PC\n", chart::text(measurement));
    for Finding { subject, found, change, .. } in findings {
        text += &format!("  {} {subject:<17}{found}\n", if change.is_some() { "!" } else { " " });
    }
    if !verdict.changes.is_empty() {
        text += &format!("\nWhat to change\n  - {}\n", verdict.changes.join("\n  - "));
    }
    text + &format!("\nVerdict: {} ({})", verdict.fitness.words(), verdict.reasons.join("; "))
}
