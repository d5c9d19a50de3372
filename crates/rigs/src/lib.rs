//! What the tests and benchmarks of several crates share: whole machines, on the simulator in virtual time.
//!
//! It is never part of the product, so no crate may name it outside `[dev-dependencies]`.

mod shop;

use std::path::{Path, PathBuf};

use control::Setup;
use control::job::{Job, Script};
use language::program::Source;
use model::config::{Machine, MachineFile};
use model::tables::Tables;
pub use shop::*;

/// A file of the project, such as `examples/shaft.nc`.
pub fn project(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(file)
}

/// The reference lathe, with `KEY=VALUE` settings.
pub fn lathe(settings: &[&str]) -> Machine {
    MachineFile::reference().machine_with(settings).unwrap()
}

pub fn simulated(machine: Machine) -> Setup {
    Setup::simulated(dialects::dialect, machine)
}

/// A program that has just been started, with zero offsets and `--at` cues.
pub fn job(machine: Machine, text: &str, cues: &[&str]) -> Job {
    let script = Script::parse(cues, &machine).unwrap();
    Job::start(simulated(machine), Tables::default(), Source::new("part.nc", text), script).unwrap()
}

/// The example programs of the default dialect.
pub fn examples() -> Vec<PathBuf> {
    let folder = project("examples").read_dir().unwrap();
    let files: Vec<PathBuf> = folder
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|it| it == "nc"))
        .collect();
    assert!(!files.is_empty());
    files
}
