//! Changes to files that are atomic and durable.

use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use model::alarm::Alarm;
use model::alarm::catalogue::store::{DISK_FULL, UNREADABLE_FILE, WRITE_FAILED};

/// A restore that has been checked and must now be carried through.
pub const PENDING_RESTORE: &str = ".restore";
pub const KEPT: &str = "kept";
/// What is still being written has this prefix, and is rubbish after a crash.
pub const PARTIAL: &str = ".partial-";

/// The folder of a store in memory. No file can lie under it, so whatever needs one fails.
pub const NOWHERE: &str = "/dev/null";

pub fn is_nowhere(root: &Path) -> bool {
    root.as_os_str() == NOWHERE
}

pub fn unreadable(path: &Path) -> impl Fn(io::Error) -> Alarm {
    move |error| UNREADABLE_FILE.raise(format!("{}: {error}", path.display()))
}

pub fn unwritable(path: &Path) -> impl Fn(io::Error) -> Alarm {
    move |error| {
        let full = matches!(error.kind(), io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded);
        let kind = if full { &DISK_FULL } else { &WRITE_FAILED };
        kind.raise(format!("{}: {error}", path.display()))
    }
}

fn parent(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether anything has this name, even a link that leads nowhere.
pub fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

/// A name is durable only once the folder that holds it is.
pub fn sync_name(path: &Path) -> io::Result<()> {
    File::open(parent(path))?.sync_all()
}

pub fn create_folder(path: &Path) -> io::Result<()> {
    if path.is_dir() {
        return Ok(());
    }
    create_folder(parent(path))?;
    fs::create_dir(path)?;
    sync_name(path)
}

pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    fs::rename(from, to)?;
    sync_name(to)
}

pub fn remove(path: &Path) -> Result<(), Alarm> {
    let removed = if exists(path) { fs::remove_file(path) } else { Ok(()) };
    removed.and_then(|()| sync_name(path)).map_err(unwritable(path))
}

/// Fills a new file beside `path` and, once that is on the disk, puts it in `path`'s place.
pub fn replace_with(path: &Path, fill: impl FnOnce(&File) -> Result<(), Alarm>) -> Result<(), Alarm> {
    let failed = unwritable(path);
    let old = path.symlink_metadata().ok().filter(fs::Metadata::is_file);
    let permissions = old.map_or(Permissions::from_mode(0o640), |old| old.permissions());
    let partial = tempfile::Builder::new().prefix(PARTIAL).tempfile_in(parent(path)).map_err(&failed)?;
    // The FAT of a USB stick has no permissions to set.
    partial.as_file().set_permissions(permissions).ok();
    fill(partial.as_file())?;
    partial.as_file().sync_all().map_err(&failed)?;
    partial.persist(path).map_err(|refusal| failed(refusal.error))?;
    sync_name(path).map_err(failed)
}

pub fn replace(path: &Path, bytes: &[u8]) -> Result<(), Alarm> {
    replace_with(path, |mut file| file.write_all(bytes).map_err(unwritable(path)))
}

/// The names in a folder, sorted; none if there is no such folder.
pub fn names(folder: &Path) -> io::Result<Vec<String>> {
    let mut names = Vec::new();
    if exists(folder) {
        for entry in folder.read_dir()? {
            names.extend(entry?.file_name().into_string().ok());
        }
    }
    names.sort();
    Ok(names)
}

pub fn remove_partial_files(folder: &Path) {
    for name in names(folder).unwrap_or_default().iter().filter(|name| name.starts_with(PARTIAL)) {
        let path = folder.join(name);
        if let Err(error) = fs::remove_file(&path).or_else(|_| fs::remove_dir_all(&path)) {
            tracing::warn!("cannot remove {}: {error}", path.display());
        }
    }
}

/// Refuses while a restore is half done, since finishing it would undo the change.
pub fn check_writable(root: &Path) -> Result<(), Alarm> {
    if exists(&root.join(PENDING_RESTORE)) {
        return Err(WRITE_FAILED.raise("a restore is unfinished; start the controller again to finish it"));
    }
    Ok(())
}

/// `name` with the first number that is not taken in `folder`.
pub fn free_name(folder: &Path, name: &str) -> PathBuf {
    let free = (1u64..).map(|number| folder.join(format!("{name}.{number}"))).find(|path| !exists(path));
    free.expect("a folder cannot hold every number")
}

/// Copies the file `name` into `kept/`, where nothing is ever replaced or removed.
pub fn keep(root: &Path, name: &str) -> Result<PathBuf, Alarm> {
    keep_from(root, root, name)
}

pub fn keep_from(root: &Path, from: &Path, name: &str) -> Result<PathBuf, Alarm> {
    let (source, folder) = (from.join(name), root.join(KEPT));
    create_folder(&folder).map_err(unwritable(&folder))?;
    let copy = free_name(&folder, name);
    match open_regular(&source) {
        Ok(mut file) => {
            replace_with(&copy, |mut to| io::copy(&mut file, &mut to).map(drop).map_err(unwritable(&copy)))?
        }
        // What cannot be read can still be moved.
        Err(_) => rename(&source, &copy).map_err(unwritable(&copy))?,
    }
    Ok(copy)
}

/// Opens a regular file: not a link, which could lead anywhere, nor a pipe, which could block.
pub fn open_regular(path: &Path) -> io::Result<File> {
    use rustix::fs::{Mode, OFlags};
    let flags = OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let irregular = || io::Error::other("not a regular file");
    let opened = rustix::fs::open(path, flags, Mode::empty());
    let file =
        File::from(opened.map_err(|errno| if errno == rustix::io::Errno::LOOP { irregular() } else { errno.into() })?);
    if file.metadata()?.is_file() { Ok(file) } else { Err(irregular()) }
}
