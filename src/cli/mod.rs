//! The command line: a file for each subcommand.

mod bus_options;
mod check;
mod ctl;
mod esi;
mod jitter;
mod machines;
mod make;
mod options;
mod path;
mod replies;
mod report;
mod run;
mod scan;
mod serve;
mod sim;
mod survey;
mod trace;
mod tuned;
mod verify;

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use model::alarm::Alarm;
use model::alarm::catalogue::operation::UNWRITABLE_OUTPUT;
pub use options::{MachineOptions, ProgramOptions};

#[derive(Parser)]
#[command(version, about)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Log more to standard error; twice for everything
    #[arg(short, long, global = true, action = clap::ArgAction::Count)]
    verbose: u8,
}

#[derive(Subcommand)]
enum Command {
    /// Machine one program through the whole stack
    Run(run::Options),
    /// Prove a program out: stock removal, collisions and cycle time
    Verify(verify::Options),
    /// Write the program for a part file, or the part file for a drawing
    Make(make::Options),
    /// Say which dialect and settings a shop's programs need
    Survey(survey::Options),
    /// Run the controller as a service, for the panel and `ctl`
    Serve(serve::Options),
    /// Ask a running controller
    Ctl(ctl::Options),
    /// Check a machine file and its ladder
    Check(check::Options),
    /// List the devices of an ESI file
    Esi(esi::Options),
    /// Interpret a program and print its tool path
    Path(path::Options),
    /// Answer EtherCAT frames on an interface as the simulated lathe's devices
    Sim(sim::Options),
    /// Measure whether this PC keeps the cycle on time
    Jitter(jitter::Options),
    /// List the devices on the bus, and draft a machine file
    Scan(scan::Options),
    /// Write an archive that describes the cabinet and its start, for whoever is to help
    Report(report::Options),
    /// Print the script that completes this command in a shell
    Completions { shell: clap_complete::Shell },
}

/// Why a command did not do its job.
#[derive(Debug)]
pub enum Failure {
    /// An alarm or a reset that the command has already reported: exit status 1.
    Stopped,
    /// An alarm still to be shown: exit status 1.
    Alarm(Alarm),
    /// A wrong call or an unreadable file: exit status 2.
    Call(Alarm),
    /// Writing the output failed: exit status 2, unless its reader merely left.
    Output(io::Error),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure::Output(error)
    }
}

/// Runs the `headstock` command with this process's arguments.
///
/// The status is 0 when the job is done, 1 after an alarm or a reset, and 2 for a file that cannot be read or written.
/// Wrong arguments end the process with 2, and `--help` with 0. Call it once: it takes over logging, and the
/// subcommands that move a machine take over SIGINT, SIGTERM and SIGHUP.
pub fn main() -> ExitCode {
    let cli = Cli::from_arg_matches(&command().get_matches()).unwrap_or_else(|error| error.exit());
    start_logging(cli.verbose);
    let outcome = match cli.command {
        Command::Run(options) => run::run(&options),
        Command::Verify(options) => verify::run(&options),
        Command::Make(options) => make::run(&options),
        Command::Survey(options) => survey::run(&options),
        Command::Serve(options) => serve::run(&options),
        Command::Ctl(options) => ctl::run(&options),
        Command::Check(options) => check::run(options),
        Command::Esi(options) => esi::run(&options),
        Command::Path(options) => path::run(&options),
        Command::Sim(options) => sim::run(&options),
        Command::Jitter(options) => jitter::run(&options),
        Command::Report(options) => report::run(&options),
        Command::Scan(options) => scan::run(&options),
        Command::Completions { shell } => print_completions(shell, command()).map_err(Failure::from),
    };
    ExitCode::from(outcome.map_or_else(exit_status, |()| 0))
}

/// The command line, in which `ctl` takes `-0.02` for a value and not a flag.
pub fn command() -> clap::Command {
    Cli::command().mut_subcommand("ctl", |ctl| ctl.mut_subcommands(|request| request.allow_negative_numbers(true)))
}

fn print_completions(shell: clap_complete::Shell, mut command: clap::Command) -> io::Result<()> {
    let (name, mut script) = (command.get_name().to_owned(), Vec::new());
    // Written straight to a closed pipe, it would panic.
    clap_complete::generate(shell, &mut command, name, &mut script);
    io::stdout().write_all(&script)
}

fn cannot_write(path: &Path, error: io::Error) -> Failure {
    Failure::Call(UNWRITABLE_OUTPUT.raise(format!("{}: {error}", path.display())))
}

fn exit_status(failure: Failure) -> u8 {
    match failure {
        Failure::Stopped => 1,
        Failure::Alarm(alarm) => {
            show("alarm", &alarm);
            1
        }
        Failure::Call(alarm) => {
            show("error", &alarm);
            2
        }
        Failure::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => 0,
        Failure::Output(error) => {
            eprintln!("error: cannot write the output: {error}");
            2
        }
    }
}

/// Writes an alarm to standard error, with its line and remedy.
pub fn show(level: &str, alarm: &Alarm) {
    eprintln!("{}", alarm.render(level, in_colour()));
}

fn in_colour() -> bool {
    io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none()
}

fn start_logging(verbose: u8) {
    let level = [tracing::Level::WARN, tracing::Level::INFO, tracing::Level::TRACE][usize::from(verbose.min(2))];
    tracing_subscriber::fmt()
        .with_max_level(level)
        .with_writer(io::stderr)
        .with_ansi(in_colour())
        .with_target(false)
        .init();
}
