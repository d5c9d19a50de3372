//! Reading and changing the machine file, and backing the data folder up.

use logic::Ladder;
use model::alarm::Alarm;
use model::config::MachineFile;
use std::path::Path;
use std::path::PathBuf;
use store::Store;

use base64ct::{Base64, Encoding};
use model::config::{Machine, Parameter};
use protocol::ParameterRow;
use store::edit_machine_file;

use super::{Controller, Refusal, refuse, require};

/// Everything else is built into the cycle or the interpreter when they start.
fn acts_at_once(key: &str) -> bool {
    key.starts_with("operation.") || key.starts_with("load_watch.") || key == "name"
}

fn io_refusal(error: std::io::Error) -> Refusal {
    Refusal::Words(format!("The archive cannot be handled: {error}."))
}

/// Where a controller's machine comes from.
#[derive(Clone, Debug, Default)]
pub struct Site {
    pub data_folder: PathBuf,
    /// Without one, the data folder's own, or else the reference lathe.
    pub machine_file: Option<PathBuf>,
    /// `KEY=VALUE`s that hold for this process and are never saved.
    pub overrides: Vec<String>,
}

pub(super) struct Parameters {
    site: Site,
    /// The file holds values that the machine is not using yet.
    need_applying: bool,
}

impl Parameters {
    pub fn at(site: Site) -> Parameters {
        Parameters { site, need_applying: false }
    }

    pub fn need_applying(&self) -> bool {
        self.need_applying
    }

    fn file(&self, store: &Store) -> Result<MachineFile, Alarm> {
        match &self.site.machine_file {
            Some(path) => MachineFile::read(path),
            None => Ok(store.machine_file()?.unwrap_or_else(MachineFile::reference)),
        }
    }

    pub fn load(&self, store: &Store) -> Result<(Machine, Option<Ladder>), Alarm> {
        let file = self.file(store)?;
        let machine = file.machine_with(&self.site.overrides)?;
        let ladder = Ladder::load(&file, &machine)?;
        Ok((machine, ladder))
    }
}

impl Controller {
    /// The file as it stands now, which may be ahead of the running machine.
    fn machine_on_disk(&self) -> Result<Machine, Refusal> {
        Ok(self.parameters.file(&self.store)?.machine_with(&self.parameters.site.overrides)?)
    }

    pub(super) fn parameters(&self) -> Result<Vec<ParameterRow>, Refusal> {
        let in_use = self.machine().parameters();
        let json = |value: &Option<toml::Value>| serde_json::to_value(value).unwrap_or_default();
        let row = |parameter: Parameter| ParameterRow {
            value: json(&parameter.value),
            default: json(&parameter.default),
            unit: parameter.about.unit.to_owned(),
            range: parameter.about.range,
            choices: parameter.choices.iter().map(|choice| (*choice).to_owned()).collect(),
            help: parameter.about.help.to_owned(),
            manual: parameter.about.manual.map(str::to_owned),
            needs_restart: !acts_at_once(&parameter.key),
            pending: !in_use.iter().any(|used| used.key == parameter.key && used.value == parameter.value),
            key: parameter.key,
        };
        Ok(self.machine_on_disk()?.parameters().into_iter().map(row).collect())
    }

    pub(super) fn set_parameter(&mut self, key: &str, value: &str) -> Result<(), Refusal> {
        self.require_no_program()?;
        let overridden =
            self.parameters.site.overrides.iter().any(|given| given.split('=').next().map(str::trim) == Some(key));
        require(!overridden, "That parameter is fixed by --set for as long as this controller runs.")?;
        match &self.parameters.site.machine_file {
            Some(path) => edit_machine_file(path, &[(key, value)])?,
            None => self.store.set_parameters(&[(key, value)])?,
        };
        let on_disk = self.machine_on_disk()?;
        (self.setup.machine.operation, self.setup.machine.name) = (on_disk.operation.clone(), on_disk.name.clone());
        self.setup.machine.load_watch = on_disk.load_watch.clone();
        self.parameters.need_applying = on_disk != self.setup.machine;
        self.records.revise();
        Ok(())
    }

    pub(super) fn require_standstill(&self) -> Result<(), Refusal> {
        self.require_no_program()?;
        let snapshot = self.machinery.as_ref().map(|machinery| machinery.snapshot());
        require(
            snapshot.is_none_or(|it| it.motion.standstill || it.bus.silent),
            "Stop the axes and the spindles first.",
        )
    }

    pub(super) fn apply_parameters(&mut self) -> Result<(), Refusal> {
        self.require_standstill()?;
        self.save_records();
        self.restart()
    }

    fn restart(&mut self) -> Result<(), Refusal> {
        (self.setup.machine, self.setup.ladder) = self.parameters.load(&self.store)?;
        self.alarms.clear();
        self.parameters.need_applying = false;
        self.latches = Default::default();
        self.records.revise();
        self.start_machinery();
        Ok(())
    }

    pub(super) fn backup(&mut self) -> Result<String, Refusal> {
        self.require_no_program()?;
        self.save_records();
        let folder = tempfile::tempdir().map_err(io_refusal)?;
        let archive = folder.path().join("backup.tar");
        self.store.backup(&archive)?;
        Ok(Base64::encode_string(&std::fs::read(archive).map_err(io_refusal)?))
    }

    pub(super) fn restore_archive(&mut self, archive: &str) -> Result<(), Refusal> {
        let Ok(bytes) = Base64::decode_vec(archive) else { return refuse("The archive is not in Base64.") };
        let folder = tempfile::tempdir().map_err(io_refusal)?;
        let path = folder.path().join("backup.tar");
        std::fs::write(&path, bytes).map_err(io_refusal)?;
        self.restore(&path)
    }

    pub(super) fn restore_snapshot(&mut self, name: &str) -> Result<(), Refusal> {
        match self.store.snapshots()?.into_iter().find(|snapshot| snapshot.name == name) {
            Some(snapshot) => self.restore(&snapshot.path),
            None => refuse(format!("There is no snapshot `{name}`.")),
        }
    }

    fn restore(&mut self, archive: &Path) -> Result<(), Refusal> {
        self.require_standstill()?;
        self.save_records();
        self.store.restore(archive)?;
        self.read_records();
        self.restart()
    }

    pub(super) fn set_aside(&mut self, file: &str) -> Result<(), Refusal> {
        self.require_no_program()?;
        self.store.set_aside(file)?;
        self.alarms.clear_warnings();
        self.read_records();
        Ok(())
    }
}
