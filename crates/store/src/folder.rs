//! The data folder as a whole: opening it, its lock, its tables and its damaged files.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};

use model::alarm::Alarm;
use model::alarm::catalogue::store::{FOLDER_IN_USE, NEWER_FILE, NOT_STORABLE};
use model::config::Level;
use model::ladder::Retained;
use model::tables::{FIRST_RETAINED_VARIABLE, Tables};

use super::disk::{self, unreadable, unwritable};
use super::records::{Life, Loads, Marker, Origin, Origins, Tools, Variables};
use super::stored::{Format, Part, Stored};
use super::{AlarmHistory, Counters, Journal, MachineState, Passwords, Programs, backup, programs};

/// A lock on the folder itself: there is no file to go stale, and the kernel frees it with the process.
#[derive(Debug)]
struct Lock(File);

impl Lock {
    fn take(root: &Path) -> Result<Lock, Alarm> {
        let folder = File::open(root).map_err(unreadable(root))?;
        match folder.try_lock() {
            Ok(()) => Ok(Lock(folder)),
            Err(TryLockError::WouldBlock) => Err(FOLDER_IN_USE.raise(root.display().to_string())),
            Err(TryLockError::Error(error)) => Err(unwritable(root)(error)),
        }
    }
}

impl Drop for Lock {
    /// Closing is not enough while a child that is being spawned shares the descriptor.
    fn drop(&mut self) {
        self.0.unlock().ok();
    }
}

#[derive(Debug)]
pub struct Store {
    pub programs: Programs,
    pub ladder: Stored<Retained>,
    pub counters: Stored<Counters>,
    pub state: Stored<MachineState>,
    pub alarms: Stored<AlarmHistory>,
    pub passwords: Stored<Passwords>,
    pub loads: Stored<Loads>,
    pub journal: Stored<Journal>,
    tools: Stored<Tools>,
    origins: Stored<Origins>,
    variables: Stored<Variables>,
    life: Stored<Life>,
    marker: Stored<Marker>,
    root: PathBuf,
    _lock: Option<Lock>,
}

/// Borrows every file. The marker is last, so that a new folder gets it only when complete.
macro_rules! parts {
    ($store:ident, $($mut:tt)?) => {[
        &$($mut)? $store.tools, &$($mut)? $store.origins, &$($mut)? $store.variables, &$($mut)? $store.life,
        &$($mut)? $store.programs.dialects, &$($mut)? $store.ladder, &$($mut)? $store.counters, &$($mut)? $store.state,
        &$($mut)? $store.alarms, &$($mut)? $store.passwords, &$($mut)? $store.loads, &$($mut)? $store.journal,
        &$($mut)? $store.marker,
    ]};
}

impl Store {
    /// Opens a data folder, or creates it. Damaged files do not stop this: see [`Store::problems`].
    pub fn open(root: &Path) -> Result<Store, Alarm> {
        disk::create_folder(root).map_err(unwritable(root))?;
        let mut store = Store::locked(root)?;
        store.marker.load();
        if let Some(newer) = store.marker.problem().filter(|alarm| alarm.is(&NEWER_FILE)) {
            return Err(newer.clone());
        }
        backup::finish_restore(root)?;
        for folder in ["", programs::FOLDER, backup::SNAPSHOTS, disk::KEPT] {
            disk::remove_partial_files(&root.join(folder));
        }
        let is_new = !disk::exists(&root.join(Marker::FILE));
        let program_folder = store.programs.folder();
        disk::create_folder(&program_folder).map_err(unwritable(&program_folder))?;
        for part in store.parts_mut() {
            if is_new && !disk::exists(&root.join(part.file())) { part.rewrite()? } else { part.load() }
        }
        if !is_new && let Err(alarm) = store.daily_snapshot() {
            tracing::warn!("no snapshot was taken: {alarm}");
        }
        Ok(store)
    }

    /// Holds the folder, with nothing read yet.
    pub(super) fn locked(root: &Path) -> Result<Store, Alarm> {
        Ok(Store::empty(root, Some(Lock::take(root)?)))
    }

    /// A store that forgets everything when it is dropped. It has no programs, snapshots or printout.
    pub fn in_memory() -> Store {
        Store::empty(Path::new(disk::NOWHERE), None)
    }

    pub fn is_in_memory(&self) -> bool {
        disk::is_nowhere(&self.root)
    }

    fn empty(root: &Path, lock: Option<Lock>) -> Store {
        Store {
            _lock: lock,
            programs: Programs::new(root),
            ladder: Stored::new(root),
            counters: Stored::new(root),
            state: Stored::new(root),
            alarms: Stored::new(root),
            passwords: Stored::new(root),
            loads: Stored::new(root),
            journal: Stored::new(root),
            tools: Stored::new(root),
            origins: Stored::new(root),
            variables: Stored::new(root),
            life: Stored::new(root),
            marker: Stored::new(root),
            root: root.to_owned(),
        }
    }

    pub fn folder(&self) -> &Path {
        &self.root
    }

    pub(super) fn parts_mut(&mut self) -> [&mut dyn Part; 13] {
        parts!(self, mut)
    }

    pub(super) fn parts(&self) -> [&dyn Part; 13] {
        parts!(self,)
    }

    /// Each file that is damaged, missing or of a newer version, by name. It gives no value and
    /// takes none until [`Store::set_aside`] or [`Store::restore`].
    pub fn problems(&self) -> Vec<(&'static str, Alarm)> {
        self.parts().iter().filter_map(|part| Some((part.file(), part.problem()?.clone()))).collect()
    }

    /// Reads every file again, as after one was mended by hand.
    pub fn reload(&mut self) {
        self.parts_mut().into_iter().for_each(|part| part.load());
    }

    /// Puts a file from [`Store::problems`] into `kept/`, and starts it again from the last value
    /// that this process knew, or empty. A machine file that does not load gives way to the reference lathe.
    pub fn set_aside(&mut self, file: &str) -> Result<(), Alarm> {
        let root = self.root.clone();
        disk::check_writable(&root)?;
        if root.join(file) == self.machine_path() && self.check_machine_file().is_err() {
            self.keep_faulty_machine_file()?;
            return disk::remove(&self.machine_path());
        }
        let part = self.parts_mut().into_iter().find(|part| part.file() == file && part.problem().is_some());
        let part = part.ok_or_else(|| NOT_STORABLE.raise(format!("{file:?} is not a damaged file")))?;
        if disk::exists(&root.join(file)) {
            disk::keep(&root, file)?;
        }
        part.rewrite()
    }

    /// The level of someone who has given no password. Damaging the password file opens nothing.
    pub fn open_level(&self) -> Level {
        self.passwords.get().map_or(Level::Operator, Passwords::open_level)
    }

    /// Fails while any of their files has a problem: zeros in place of offsets would crash a tool.
    pub fn tables(&self) -> Result<Tables, Alarm> {
        Ok(Tables {
            tools: self.tools.get()?.0.clone(),
            origins: self.origins.get()?.origins.iter().map(|(number, origin)| (*number, origin.0)).collect(),
            variables: self.variables.get()?.variables.clone(),
            life: self.life.get()?.groups.clone(),
        })
    }

    /// Writes those of the four tables that differ, each atomically, without the volatile variables.
    pub fn save_tables(&mut self, tables: &Tables) -> Result<(), Alarm> {
        let origins = tables.origins.iter().map(|(number, origin)| (*number, Origin(*origin))).collect();
        let retained = tables.variables.range(FIRST_RETAINED_VARIABLE..).map(|(number, value)| (*number, *value));
        self.tools.set(Tools(tables.tools.clone()))?;
        self.origins.set(Origins { origins })?;
        self.variables.set(Variables { variables: retained.collect() })?;
        self.life.set(Life { groups: tables.life.clone() })
    }
}
