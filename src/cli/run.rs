//! `headstock run`: machines one program through the whole stack.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};

use control::job::{Action, Job, Outcome, Script};
use control::{Setup, Transport};
use indicatif::{ProgressBar, ProgressStyle};
use language::Interpreter;
use language::program::Source;
use model::alarm::Alarm;
use model::alarm::catalogue::operation::NOT_SIMULATED;
use model::tables::Tables;
use protocol::{Coordinates, RunState};
use rustix::termios::{QueueSelector, tcflush};
use serde_json::json;
use survey::ReadThrough;
use verify::prove;

use super::bus_options::{BusOptions, quit_flag};
use super::trace::Trace;
use super::verify::BlankOptions;
use super::{Failure, ProgramOptions, cannot_write, show};

/// The progress bar is looked at this often.
const STEPS_PER_LOOK: u64 = 64;
/// How many warnings the JSON lists; a program that loops can raise any number.
const MOST_WARNINGS: usize = 100;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    input: ProgramOptions,
    #[command(flatten)]
    bus: BusOptions,
    /// Run the simulator by the wall clock
    #[arg(long)]
    realtime: bool,
    /// Write every cycle's set-points and positions as CSV
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// A key press or fault on the simulator; repeatable
    ///
    /// WHEN is seconds since cycle start (2.5) or since a line began (L12+0.3). ACTION is hold, start, reset, estop,
    /// feed=PERCENT, rapid=PERCENT, spindle=PERCENT, drop=FRAMES, unplug=AXIS, fault=AXIS, jam=AXIS, sag=PERCENT,
    /// cut=MM (a cut of that depth in steel), on=INPUT or off=INPUT.
    #[arg(long, value_name = "WHEN:ACTION")]
    at: Vec<String>,
    /// Passes of a main program that loops by M99 [default: 1 on the simulator, else no limit]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    passes: Option<u32>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten, next_help_heading = "Start only if the program passes prove-out on this stock")]
    blank: BlankOptions,
}

pub fn run(options: &Options) -> Result<(), Failure> {
    let (setup, script) = prepare(options)?;
    let (tables, source) = (options.input.tables()?, options.input.source()?);
    if let Some(blank) = options.blank.blank()? {
        let proof = prove(setup.dialect(), &setup.machine, &tables, source.clone(), options.input.skip(), blank);
        proof.refusal().map_or(Ok(()), |alarm| Err(never_started(alarm, options.json)))?;
    }
    let unwritable = |error| cannot_write(options.trace.as_deref().unwrap_or(Path::new("")), error);
    let trace = options
        .trace
        .as_deref()
        .map(|path| Trace::create(path, &setup.machine, setup.is_simulated()))
        .transpose()
        .map_err(unwritable)?;
    let bar = progress_bar(&source, options.json);
    let foretold = foretell(&setup, &tables, &source, options);
    foretold.iter().for_each(|warning| show("warning", warning));
    let mut job = Job::start(setup, tables, source, script).map_err(|alarm| never_started(&alarm, options.json))?;
    job.skip_blocks(options.input.skip());
    job.passes = options.passes.or(job.passes);
    if let Some(alarm) = &job.machinery().not_real_time {
        show("warning", alarm);
    }
    let (outcome, traced) = machine(&mut job, trace, &bar);
    job.warnings.splice(..0, foretold);
    job.warnings.truncate(MOST_WARNINGS);
    job.controller.close();
    bar.finish_and_clear();
    if let Some((alarm, _)) = &job.alarm {
        show("alarm", alarm);
    }
    writeln!(io::stdout(), "{}", if options.json { as_json(&job, outcome) } else { for_people(&job, outcome) })?;
    traced.map_err(unwritable)?;
    if outcome == Outcome::Finished { Ok(()) } else { Err(Failure::Stopped) }
}

fn prepare(options: &Options) -> Result<(Setup, Script), Failure> {
    options.input.spare_inputs(options.trace.as_deref())?;
    options.input.spare_inputs(options.bus.pcap.as_deref())?;
    let (machine, ladder) = options.input.machine.machine_and_ladder()?;
    let script = Script::parse(&options.at, &machine).map_err(Failure::Call)?;
    if script.is_scripted() && options.bus.interface.is_some() {
        return Err(Failure::Call(NOT_SIMULATED.raise("--at")));
    }
    let setup = Setup {
        ladder,
        transport: options.bus.transport(if options.realtime { Transport::Paced } else { Transport::Virtual }),
        pcap: options.bus.pcap.clone(),
        quit: quit_flag()?,
        ..Setup::simulated(dialects::dialect, machine)
    };
    Ok((setup, script))
}

/// Warnings of the alarms that are certain to come. Where a real machine stands is not known before its bus is up.
fn foretell(setup: &Setup, tables: &Tables, source: &Source, options: &Options) -> Vec<Alarm> {
    let machine = &setup.machine;
    let mut interpreter = Interpreter::new(setup.dialect(), machine, tables.clone(), machine.reference_point());
    interpreter.set_skip(options.input.skip());
    interpreter.start(Arc::new(source.clone()));
    let placed = setup.is_simulated() && machine.simulator.axes.values().all(|axis| axis.position.is_none());
    let run = ReadThrough { placed, ..ReadThrough::at_power_on(machine, setup.ladder.as_ref()) };
    run.alarms(&interpreter).iter().map(survey::as_warning).collect()
}

/// A full disk ends the trace, not the cut.
fn machine(job: &mut Job, mut trace: Option<Trace>, bar: &ProgressBar) -> (Outcome, io::Result<()>) {
    let mut traced = Ok(());
    let (mut enter_key, mut shown) = (None, 0);
    for step in 0.. {
        let outcome = job.step(|sample| {
            if let (Some(trace), Ok(())) = (&mut trace, &traced) {
                traced = trace.write(sample);
            }
        });
        job.warnings[shown..].iter().for_each(|warning| bar.suspend(|| show("warning", warning)));
        job.warnings.truncate(MOST_WARNINGS);
        shown = job.warnings.len();
        if let Some(outcome) = outcome {
            return (outcome, traced.and_then(|()| trace.map_or(Ok(()), Trace::finish)));
        }
        if step % STEPS_PER_LOOK == 0 {
            show_progress(job, bar);
            wait_for_enter(job, bar, &mut enter_key);
        }
    }
    unreachable!("the steps are not counted to an end")
}

/// On a real machine, M00 waits for the Enter key or the wired cycle start.
fn wait_for_enter(job: &mut Job, bar: &ProgressBar, key: &mut Option<Receiver<()>>) {
    if job.machinery().is_simulated() || job.executive().state() != RunState::Stopped {
        // After a wired start the reader still waits, and what it gets must not end the next stop.
        key.take_if(|pressed| pressed.try_recv().is_ok());
        return;
    }
    let pressed = key.get_or_insert_with(|| {
        // Nor must a key that was pressed before this one. A script's input is no terminal, and is kept.
        let _ = tcflush(io::stdin(), QueueSelector::IFlush);
        bar.suspend(|| eprintln!("Program stop. Enter goes on; Ctrl-C ends the run."));
        let (press, pressed) = mpsc::channel();
        std::thread::spawn(move || io::stdin().lines().next().map(|_| press.send(())));
        pressed
    });
    if pressed.try_recv().is_ok() {
        *key = None;
        job.act(Action::Start);
    }
}

fn progress_bar(source: &Source, hidden: bool) -> ProgressBar {
    if hidden {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{bar:40} line {pos}/{len}  {msg}").expect("the template is valid");
    ProgressBar::new(source.text().lines().count() as u64).with_style(style)
}

fn show_progress(job: &Job, bar: &ProgressBar) {
    if let Some(origin) = job.executive().origin().filter(|origin| origin.file == 0 && !bar.is_hidden()) {
        bar.set_position(origin.line.into());
        bar.set_message(format!("{:.1} s", job.seconds()));
    }
}

pub(super) fn end_of(job: &Job) -> Coordinates {
    let (machine, end) = (&job.machinery().setup.machine, job.end_position());
    let diameter = !job.executive().interpreter.dialect().is_mill();
    let readout =
        |axis: &model::geometry::Axis| (*axis, (end[*axis] * axis.readout_scale(diameter) * 1e6).round() / 1e6 + 0.0);
    machine.axes.keys().map(readout).collect()
}

pub(super) fn alarm_json(alarm: &Alarm, t: Option<f64>) -> serde_json::Value {
    json!({"number": alarm.kind.number, "line": alarm.line(), "t": t, "message": alarm.message(), "remedy": alarm.kind.remedy})
}

fn as_json(job: &Job, outcome: Outcome) -> String {
    let summary = json!({
        "result": outcome,
        "seconds": job.seconds(),
        "cycles": job.cycles(),
        "end": end_of(job),
        "alarm": job.alarm.as_ref().map(|(alarm, t)| alarm_json(alarm, Some(*t))),
        "warnings": job.warnings.iter().map(|warning| alarm_json(warning, None)).collect::<Vec<_>>(),
        "compute_us": job.controller.timing().compute.percentiles(),
        "missed_cycles": job.machinery().snapshot().bus.missed,
    });
    summary.to_string()
}

fn for_people(job: &Job, outcome: Outcome) -> String {
    let ending = match outcome {
        Outcome::Finished => "Finished in",
        Outcome::Alarm => "Stopped by an alarm after",
        Outcome::Reset => "Reset after",
    };
    let on = if job.machinery().is_simulated() { " on the simulator" } else { "" };
    let end: Vec<String> = end_of(job).iter().map(|(axis, value)| format!("{axis}{value:.3}")).collect();
    let compute = job.controller.timing().compute.percentiles();
    format!(
        "{ending} {:.3} s ({} cycles){on}, at {}\nWork per cycle: {:.1} µs median, {:.1} µs at the 99th percentile",
        job.seconds(),
        job.cycles(),
        end.join(" "),
        compute.p50,
        compute.p99,
    )
}

/// The bus or the drives did not come up, so there is no position to report.
fn never_started(alarm: &Alarm, json: bool) -> Failure {
    if json {
        let none = protocol::Percentiles::default();
        let summary = json!({"result": Outcome::Alarm, "seconds": 0.0, "cycles": 0, "end": {}, "alarm": alarm_json(alarm, Some(0.0)), "warnings": [], "compute_us": none, "missed_cycles": 0});
        let _ = writeln!(io::stdout(), "{summary}");
    }
    Failure::Alarm(alarm.clone())
}
