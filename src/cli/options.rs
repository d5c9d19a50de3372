//! The flags that say which machine and program a command works on.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser};
use control::shadowed_codes;
use dialects::dialect;
use language::program::{SkipSwitches, Source};
use logic::Ladder;
use model::alarm::Alarm;
use model::alarm::catalogue::operation::UNWRITABLE_OUTPUT;
use model::alarm::catalogue::store::UNREADABLE_FILE;
use model::config::program::Dialect;
use model::config::{Machine, MachineFile, Setting};
use model::geometry::Axis;
use model::tables::Tables;
use store::{parse_linuxcnc_tools, read_tool_file};

use super::{Failure, machines, show};

#[derive(clap::Args, Clone, Debug, Default)]
pub struct MachineOptions {
    /// The machine file, or a built-in one such as turning-centre [default: for `serve` the data folder's, else the built-in reference lathe]
    #[arg(long, value_name = "FILE")]
    pub machine: Option<PathBuf>,
    /// Override one parameter for this call; repeatable
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// The control that the program is written for
    #[arg(long, value_name = "DIALECT", value_parser = dialects(), ignore_case = true)]
    pub dialect: Option<String>,
}

/// An empty name, as from a script's unset variable, is the default.
fn dialects() -> PossibleValuesParser {
    Dialect::CHOICES.iter().map(PossibleValue::new).chain([PossibleValue::new("").hide(true)]).into()
}

/// Refuses an output file that is also an input, under whatever name.
pub fn spare(inputs: impl IntoIterator<Item = PathBuf>, output: Option<&Path>) -> Result<(), Failure> {
    let identity = |path: &Path| path.metadata().ok().map(|about| (about.dev(), about.ino()));
    let Some((output, written)) = output.and_then(|path| Some((path, identity(path)?))) else { return Ok(()) };
    if inputs.into_iter().any(|input| identity(&input) == Some(written)) {
        return Err(Failure::Call(UNWRITABLE_OUTPUT.raise(format!("{} is an input of this call", output.display()))));
    }
    Ok(())
}

/// A file named `.tbl` is LinuxCNC's, in the machine's units.
fn tool_table(file: &Path, machine: &Machine) -> Result<Tables, Alarm> {
    if !file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("tbl")) {
        return read_tool_file(file);
    }
    let name = file.display().to_string();
    let text = model::text::read(file, 1 << 20).map_err(|error| UNREADABLE_FILE.raise(format!("{name}: {error}")))?;
    Ok(Tables { tools: parse_linuxcnc_tools(&name, &text, machine.program.units)?, ..Tables::default() })
}

/// The files that a program could call, if it lay in `folder`. Which it does call may depend on what it computes.
fn callable_in(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let is_callable = |path: &PathBuf| {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let numbered = stem.trim_start_matches(['O', 'o']).parse::<u32>().is_ok();
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        matches!(&*extension, "nc" | "cnc" | "tap" | "ngc" | "dat") || numbered && matches!(&*extension, "" | "txt")
    };
    files_in(folder).filter(is_callable)
}

fn files_in(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    Path::new(".").join(folder).read_dir().into_iter().flatten().flatten().map(|entry| entry.path())
}

/// Refuses an output that would replace stored data. An earlier capture is none.
pub fn spare_data(folder: &Path, output: Option<&Path>) -> Result<(), Failure> {
    let files = files_in(folder).filter(|path| path.extension().is_some_and(|it| it == "toml" || it == "ladder"));
    spare(files.chain(["programs", "snapshots", "kept"].into_iter().flat_map(|it| files_in(&folder.join(it)))), output)
}

/// A program, and what it is read with.
#[derive(clap::Args, Clone, Debug)]
pub struct ProgramOptions {
    /// The part program
    pub program: PathBuf,
    #[command(flatten)]
    pub machine: MachineOptions,
    /// A tool table of [[tool]] rows, or a .tbl file of LinuxCNC
    #[arg(long, value_name = "FILE")]
    tools: Option<PathBuf>,
    /// Skip the blocks marked with a slash
    #[arg(long)]
    block_skip: bool,
}

impl ProgramOptions {
    pub fn source(&self) -> Result<Source, Failure> {
        Source::read(&self.program).map_err(Failure::Call)
    }

    pub fn tables(&self) -> Result<Tables, Failure> {
        let machine = self.machine.machine()?;
        let tables = self.tools.as_deref().map_or(Ok(Tables::default()), |file| tool_table(file, &machine));
        let mut tables = tables.map_err(Failure::Call)?;
        machine.preset_origins(&mut tables);
        // The file is read as a lathe's, whose X is a diameter.
        if dialect(&machine.program).is_mill() {
            for row in tables.tools.values_mut() {
                row.geometry[Axis::X] *= 2.0;
                row.wear[Axis::X] *= 2.0;
            }
        }
        Ok(tables)
    }

    pub fn spare_inputs(&self, output: Option<&Path>) -> Result<(), Failure> {
        let callable = callable_in(self.program.parent().unwrap_or(Path::new("")));
        spare([self.program.clone()].into_iter().chain(self.tools.clone()).chain(callable), output)?;
        self.machine.spare_inputs(output)
    }

    pub fn skip(&self) -> SkipSwitches {
        if self.block_skip { SkipSwitches::FIRST } else { SkipSwitches::OFF }
    }
}

impl MachineOptions {
    pub fn file(&self) -> Result<MachineFile, Failure> {
        self.machine.as_deref().map_or(Ok(MachineFile::reference()), machines::read)
    }

    pub fn spare_inputs(&self, output: Option<&Path>) -> Result<(), Failure> {
        // A machine file that does not load is reported by whoever needs it.
        let machine = output.and_then(|_| self.machine().ok()).unwrap_or_default();
        let folder = self.machine.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        let ladder = machine.equipment.ladder.iter().map(|name| folder.join(name));
        spare(ladder.chain(machine.simulator.esi.iter().map(PathBuf::from)).chain(self.machine.clone()), output)
    }

    pub fn overrides(&self) -> Vec<String> {
        let dialect = self.dialect.iter().map(|dialect| format!("program.dialect={}", dialect.to_lowercase()));
        self.set.iter().cloned().chain(dialect).collect()
    }

    /// Warns of the builder's M codes that no program can reach.
    pub fn machine_and_ladder(&self) -> Result<(Machine, Option<Ladder>), Failure> {
        let file = self.file()?;
        let machine = self.machine_in(&file)?;
        let ladder = Ladder::load(&file, &machine).map_err(Failure::Call)?;
        shadowed_codes(dialect(&machine.program), &machine, ladder.as_ref())
            .iter()
            .for_each(|warning| show("warning", warning));
        Ok((machine, ladder))
    }

    pub fn machine(&self) -> Result<Machine, Failure> {
        self.machine_in(&self.file()?)
    }

    /// The machine of [`MachineOptions::file`], with the overrides.
    pub fn machine_in(&self, file: &MachineFile) -> Result<Machine, Failure> {
        let mut overrides = self.overrides();
        let machine = file.machine_with(&overrides).map_err(Failure::Call)?;
        if self.machine.is_some() || !dialect(&machine.program).is_mill() {
            return Ok(machine);
        }
        // The built-in machine starts at X200 in every dialect, and a mill's X200 is not a diameter.
        overrides.insert(0, "axes.X.reference=200.0".into());
        file.machine_with(&overrides).map_err(Failure::Call)
    }
}
