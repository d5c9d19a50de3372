//! Saving the machine file. Nothing is saved that would not load.

use std::path::{Path, PathBuf};

use model::alarm::Alarm;
use model::config::{Machine, MachineFile};

use super::backup::Occasion;
use super::{Store, disk};

const FILE: &str = "machine.toml";

/// Changes `(key, value)` parameters of any machine file, all or none, keeping its comments.
pub fn edit_machine_file(path: &Path, edits: &[(&str, &str)]) -> Result<Machine, Alarm> {
    let (file, machine) = edited(MachineFile::read(path)?, edits)?;
    write(path, &file).map(|()| machine)
}

fn edited(mut file: MachineFile, edits: &[(&str, &str)]) -> Result<(MachineFile, Machine), Alarm> {
    edits.iter().try_for_each(|(key, value)| file.set(key, value))?;
    file.machine().map(|machine| (file, machine))
}

/// A builder may keep the file elsewhere behind a link, which must stay one.
fn write(path: &Path, file: &MachineFile) -> Result<(), Alarm> {
    disk::replace(&path.canonicalize().unwrap_or_else(|_| path.to_owned()), file.text.as_bytes())
}

impl Store {
    pub fn machine_path(&self) -> PathBuf {
        self.folder().join(FILE)
    }

    /// The folder's machine file, if it has one. It is read afresh, since builders edit it by hand.
    pub fn machine_file(&self) -> Result<Option<MachineFile>, Alarm> {
        let path = self.machine_path();
        disk::exists(&path).then(|| MachineFile::read(&path)).transpose()
    }

    /// Like [`edit_machine_file`]. A folder without a machine file starts from the reference lathe.
    pub fn set_parameters(&mut self, edits: &[(&str, &str)]) -> Result<Machine, Alarm> {
        let (file, _) = edited(self.machine_file()?.unwrap_or_else(MachineFile::reference), edits)?;
        self.save_machine_file(&file)
    }

    /// Replaces the machine file. One that did not load goes into `kept/` first.
    pub fn save_machine_file(&mut self, file: &MachineFile) -> Result<Machine, Alarm> {
        disk::check_writable(self.folder())?;
        let machine = file.machine()?;
        if let Err(alarm) = self.snapshot_if_due(Occasion::Parameters) {
            tracing::warn!("no snapshot was taken: {alarm}");
        }
        self.keep_faulty_machine_file()?;
        write(&self.machine_path(), file).map(|()| machine)
    }

    pub(super) fn check_machine_file(&self) -> Result<(), Alarm> {
        self.machine_file()?.map_or(Ok(()), |file| file.machine().map(drop))
    }

    pub(super) fn keep_faulty_machine_file(&self) -> Result<(), Alarm> {
        self.check_machine_file().or_else(|_| disk::keep(self.folder(), FILE).map(drop))
    }
}
