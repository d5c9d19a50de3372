//! Backups, automatic snapshots, and a restore that happens wholly or not at all.
//!
//! A restore is unpacked and checked in a scratch folder. Renaming that to `.restore` commits it.
//! From there on only renames remain, and whoever opens the folder next finishes them.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{fs, io};

use model::alarm::Alarm;
use model::alarm::catalogue::store::{BAD_BACKUP, NOT_STORABLE};

use super::disk::{self, PARTIAL, PENDING_RESTORE, unreadable, unwritable};
use super::{Store, archive, programs};

pub const SNAPSHOTS: &str = "snapshots";
/// Of each occasion, so that a day of parameter edits cannot push out last week.
const SNAPSHOTS_KEPT: usize = 7;

#[derive(Clone, Copy)]
pub(super) enum Occasion {
    Daily,
    Parameters,
    Restore,
}

impl Occasion {
    fn ending(self) -> &'static str {
        ["-daily.tar", "-before-parameters.tar", "-before-restore.tar"][self as usize]
    }

    fn interval(self) -> Duration {
        Duration::from_hours([24, 1, 0][self as usize])
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Snapshot {
    /// Counts up, whatever the PC's clock does.
    pub number: u32,
    pub name: String,
    /// For [`Store::restore`].
    pub path: PathBuf,
    pub taken: SystemTime,
    pub bytes: u64,
}

impl Store {
    /// Writes the whole folder to one archive. It refuses while a file is damaged, since such a
    /// backup could not be restored.
    pub fn backup(&self, target: &Path) -> Result<(), Alarm> {
        if target.extension().is_none_or(|extension| extension != "tar") {
            return Err(NOT_STORABLE.raise(format!("{}: a backup's name ends in .tar", target.display())));
        }
        self.check_files()?;
        archive::pack(self.folder(), target)
    }

    /// Checks what is on the disk now, rather than what was read at the start.
    fn check_files(&self) -> Result<(), Alarm> {
        disk::check_writable(self.folder())?;
        self.parts().iter().try_for_each(|part| part.check())?;
        self.check_machine_file()
    }

    /// Oldest first.
    pub fn snapshots(&self) -> Result<Vec<Snapshot>, Alarm> {
        let folder = self.folder().join(SNAPSHOTS);
        let snapshot = |name: String| {
            let (path, number) = (folder.join(&name), name.strip_suffix(".tar")?.split_once('-')?.0.parse().ok()?);
            let about = path.metadata().ok()?;
            Some(Snapshot { number, name, path, taken: about.modified().ok()?, bytes: about.len() })
        };
        let mut snapshots: Vec<_> =
            disk::names(&folder).map_err(unreadable(&folder))?.into_iter().filter_map(snapshot).collect();
        snapshots.sort_by_key(|snapshot| snapshot.number);
        Ok(snapshots)
    }

    /// Takes a snapshot if the last daily one is a day old. Opening does this too.
    pub fn daily_snapshot(&mut self) -> Result<(), Alarm> {
        if self.is_in_memory() { Ok(()) } else { self.snapshot_if_due(Occasion::Daily) }
    }

    /// Damaged data is not snapshotted, so that it never pushes out the snapshots that could mend it.
    pub(super) fn snapshot_if_due(&mut self, occasion: Occasion) -> Result<(), Alarm> {
        let last = self.snapshots()?.into_iter().rfind(|snapshot| snapshot.name.ends_with(occasion.ending()));
        if last.and_then(|last| last.taken.elapsed().ok()).is_some_and(|age| age < occasion.interval()) {
            return Ok(());
        }
        self.check_files()?;
        self.snapshot(occasion)
    }

    fn snapshot(&mut self, occasion: Occasion) -> Result<(), Alarm> {
        let (folder, earlier) = (self.folder().join(SNAPSHOTS), self.snapshots()?);
        disk::create_folder(&folder).map_err(unwritable(&folder))?;
        let number = earlier.last().map_or(1, |last| last.number.saturating_add(1));
        archive::pack(self.folder(), &folder.join(format!("{number:06}{}", occasion.ending())))?;
        let alike = earlier.iter().rev().filter(|snapshot| snapshot.name.ends_with(occasion.ending()));
        alike.skip(SNAPSHOTS_KEPT - 1).try_for_each(|old| fs::remove_file(&old.path).map_err(unwritable(&old.path)))
    }

    /// Replaces the data with a backup's, after a snapshot of what is there now. Everything that
    /// was read from the store, the machine file too, must then be read again.
    pub fn restore(&mut self, source: &Path) -> Result<(), Alarm> {
        let root = self.folder().to_owned();
        disk::check_writable(&root)?;
        let staging = tempfile::Builder::new().prefix(PARTIAL).tempdir_in(&root).map_err(unwritable(&root))?;
        archive::unpack(source, staging.path())?;
        self.prepare(staging.path(), source)?;
        self.snapshot(Occasion::Restore)?;
        self.keep_faulty_machine_file()?;
        for part in self.parts().iter().filter(|part| part.check().is_err() && disk::exists(&root.join(part.file()))) {
            disk::keep(&root, part.file())?;
        }
        disk::rename(staging.path(), &root.join(PENDING_RESTORE)).map_err(unwritable(&root))?;
        finish_restore(&root)?;
        self.reload();
        Ok(())
    }

    /// Checks unpacked data as if it were being opened, and drops what was true only back then.
    fn prepare(&self, staging: &Path, source: &Path) -> Result<(), Alarm> {
        let refuse = |why: String| BAD_BACKUP.raise(format!("{}: {why}", source.display()));
        let mut staged = Store::locked(staging)?;
        staged.reload();
        staged
            .check_files()
            .map_err(|alarm| refuse(alarm.message().replace(&format!("{}/", staging.display()), "")))?;
        let names = disk::names(staging).map_err(unreadable(staging))?;
        if let Some(name) = names.iter().find(|name| *name != programs::FOLDER && self.folder().join(name).is_dir()) {
            return Err(refuse(format!("{name:?} is a folder here")));
        }
        let unfinished = self.ladder.get().map_or(u8::MAX, |now| now.unfinished_turrets);
        staged.ladder.update(|retained| retained.unfinished_turrets = unfinished)?;
        // The journal is this machine's history, and the tap is in this machine's work.
        self.journal.get().map_or(Ok(()), |journal| staged.journal.set(journal.clone()))?;
        let tap = self.state.get().ok().and_then(|now| now.tap.clone());
        staged.state.update(|state| (state.last_place, state.tap) = (None, tap))
    }
}

/// Carries through a committed restore, from wherever it was interrupted.
pub(super) fn finish_restore(root: &Path) -> Result<(), Alarm> {
    let pending = root.join(PENDING_RESTORE);
    if disk::exists(&pending) {
        move_into_place(&pending, root).map_err(unwritable(&pending))?;
        disk::remove_partial_files(root);
    }
    Ok(())
}

fn move_into_place(pending: &Path, root: &Path) -> io::Result<()> {
    for name in disk::names(pending)? {
        let target = root.join(&name);
        if name == programs::FOLDER && disk::exists(&target) {
            keep_strangers(&target, &root.join(disk::KEPT))?;
            let old = tempfile::Builder::new().prefix(PARTIAL).tempdir_in(root)?.keep();
            disk::rename(&target, &old.join(&name))?;
        }
        disk::rename(&pending.join(&name), &target)?;
    }
    fs::remove_dir(pending)?;
    disk::sync_name(pending)
}

/// Subfolders, links and hidden files among the programs are in no snapshot, so they go to `kept/`.
fn keep_strangers(programs: &Path, kept: &Path) -> io::Result<()> {
    if programs.is_symlink() {
        return Ok(());
    }
    for entry in programs.read_dir()? {
        let entry = entry?;
        if !(entry.file_type()?.is_file() && entry.file_name().to_str().is_some_and(programs::is_plain_name)) {
            let folder = disk::free_name(kept, programs::FOLDER);
            disk::create_folder(&folder)?;
            disk::rename(&entry.path(), &folder.join(entry.file_name()))?;
        }
    }
    Ok(())
}
