//! The backup archive: a plain tar of the folder's files, ending with their checksums.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Write};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::Path;
use std::time::{Duration, SystemTime};

use model::alarm::Alarm;
use model::alarm::catalogue::store::{BAD_BACKUP, NOT_STORABLE};
use model::text;
use serde::{Deserialize, Serialize};
use tar::{EntryType, Header};

use super::disk::{self, unreadable, unwritable};
use super::programs::{self, is_plain_name};
use super::stored::{self, Format, plain_format};

const MAX_BYTES: u64 = 2 << 30;
const MAX_FILES: usize = 2 * programs::MAX_PROGRAMS;
const MAX_CONTENTS_BYTES: u64 = 16 << 20;
/// What the tar reader may take in between two files: it holds long names in memory.
const MAX_HEADER_BYTES: u64 = 1 << 20;

/// Tar checks only its headers, and one that is cut between two files looks whole.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Contents {
    crc32: BTreeMap<String, u32>,
}

plain_format!(Contents, "contents.toml", "The files of this Headstock backup.");

static CRC_OF_BYTE: [u32; 256] = {
    let (mut table, mut shifts) = ([0; 256], 0);
    while shifts < 256 * 8 {
        let byte = shifts / 8;
        let crc = if shifts % 8 == 0 { byte as u32 } else { table[byte] };
        table[byte] = (crc >> 1) ^ (0xEDB8_8320 * (crc & 1));
        shifts += 1;
    }
    table
};

/// Takes the CRC-32 (as in zip) of all that is read through it.
struct Checksummed<R> {
    inner: R,
    crc: u32,
    bytes: u64,
}

impl<R> Checksummed<R> {
    fn new(inner: R) -> Self {
        Checksummed { inner, crc: 0, bytes: 0 }
    }
}

impl<R: Read> Read for Checksummed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        let mut crc = !self.crc;
        for byte in &buffer[..count] {
            crc = CRC_OF_BYTE[(crc as u8 ^ *byte) as usize] ^ (crc >> 8);
        }
        self.crc = !crc;
        self.bytes += count as u64;
        Ok(count)
    }
}

/// Whether a backup has a place for this path: a program, or a file directly in the folder.
fn belongs(path: &str) -> bool {
    match path.split_once('/') {
        Some((folder, name)) => folder == programs::FOLDER && is_plain_name(name),
        None => {
            let reserved = [programs::FOLDER, super::backup::SNAPSHOTS, disk::KEPT, Contents::FILE];
            is_plain_name(path) && !path.ends_with(".tar") && !reserved.contains(&path)
        }
    }
}

fn header(size: u64, modified: i64) -> Header {
    let mut header = Header::new_gnu();
    header.set_size(size);
    header.set_mode(0o640);
    header.set_mtime(modified.max(0).cast_unsigned());
    header
}

/// The paths to back up. The machine file and the ladder may be links; a program may not.
fn members(root: &Path) -> io::Result<Vec<String>> {
    let mut members = disk::names(root)?;
    members.retain(|name| root.join(name).is_file());
    let programs = disk::names(&root.join(programs::FOLDER))?.into_iter();
    let programs = programs.map(|name| format!("{}/{name}", programs::FOLDER));
    members.extend(programs.filter(|path| root.join(path).symlink_metadata().is_ok_and(|about| about.is_file())));
    members.retain(|path| belongs(path));
    Ok(members)
}

pub fn pack(root: &Path, target: &Path) -> Result<(), Alarm> {
    let members = members(root).map_err(unreadable(root))?;
    let failed = unwritable(target);
    disk::replace_with(target, |file| {
        let mut archive = tar::Builder::new(BufWriter::new(file));
        let (mut contents, mut total) = (Contents::default(), 0);
        for member in members {
            let path = root.join(&member);
            let source = File::open(&path).map_err(unreadable(&path))?;
            let about = source.metadata().map_err(unreadable(&path))?;
            total += about.len();
            if total > MAX_BYTES || contents.crc32.len() >= MAX_FILES {
                return Err(NOT_STORABLE.raise(beyond_limits()));
            }
            let mut source = Checksummed::new(source.take(about.len()));
            archive.append_data(&mut header(about.len(), about.mtime()), &member, &mut source).map_err(&failed)?;
            if source.bytes != about.len() {
                return Err(NOT_STORABLE.raise(format!("{member} changed during the backup")));
            }
            contents.crc32.insert(member, source.crc);
        }
        let list = stored::encode(&contents)?;
        archive.append_data(&mut header(list.len() as u64, 0), Contents::FILE, list.as_slice()).map_err(&failed)?;
        archive.into_inner().and_then(|mut buffer| buffer.flush()).map_err(&failed)
    })
}

fn beyond_limits() -> String {
    format!("a backup holds at most {MAX_FILES} files and {} GB", MAX_BYTES >> 30)
}

/// A reader that ends early once its allowance is used up.
struct Rationed<'a, R>(R, &'a std::cell::Cell<u64>);

impl<R: Read> Read for Rationed<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.by_ref().take(self.1.get()).read(buffer)?;
        self.1.set(self.1.get() - count as u64);
        Ok(count)
    }
}

/// Unpacks durably into the empty folder `staging`, and checks that all arrived unchanged.
/// Only regular files are made, at paths that we put together ourselves.
pub fn unpack(source: &Path, staging: &Path) -> Result<(), Alarm> {
    let refuse = |why: String| BAD_BACKUP.raise(format!("{}: {why}", source.display()));
    // The reader's own message quotes the bytes that it stumbled on.
    let malformed = |_| refuse("it is not a tar archive, or is damaged".into());
    let file = source.canonicalize().and_then(|path| disk::open_regular(&path)).map_err(unreadable(source))?;
    let programs = staging.join(programs::FOLDER);
    disk::create_folder(&programs).map_err(unwritable(&programs))?;
    let allowance = std::cell::Cell::new(MAX_HEADER_BYTES);
    let mut archive = tar::Archive::new(Rationed(BufReader::new(file), &allowance));
    let (mut found, mut total) = (Contents::default(), 0u64);
    for entry in archive.entries().map_err(malformed)? {
        let entry = entry.map_err(malformed)?;
        let name = String::from_utf8_lossy(&entry.path_bytes()).trim_start_matches("./").to_owned();
        let shown = format!("{:?}", &name[..name.floor_char_boundary(300)]);
        match entry.header().entry_type() {
            EntryType::Directory => continue,
            EntryType::Regular if (belongs(&name) || name == Contents::FILE) && !found.crc32.contains_key(&name) => {}
            _ => return Err(refuse(format!("{shown} has no place in a data folder"))),
        }
        total = total.saturating_add(entry.size());
        if total > MAX_BYTES + MAX_CONTENTS_BYTES || found.crc32.len() > MAX_FILES {
            return Err(refuse(beyond_limits()));
        }
        allowance.set(entry.size() + MAX_HEADER_BYTES);
        let (path, modified) = (staging.join(&name), entry.header().mtime().unwrap_or(0));
        found.crc32.insert(name, extract(entry, &path, modified).map_err(unwritable(&path))?);
    }
    let list = staging.join(Contents::FILE);
    found.crc32.remove(Contents::FILE);
    let bytes = text::read_bytes(&list, MAX_CONTENTS_BYTES)
        .map_err(|_| refuse(format!("it is cut short or not a Headstock backup: {} is missing", Contents::FILE)))?;
    let listed: Contents = stored::decode(Contents::FILE, &bytes).map_err(|alarm| refuse(alarm.message()))?;
    let mut names = listed.crc32.keys().chain(found.crc32.keys());
    if let Some(name) = names.find(|name| listed.crc32.get(*name) != found.crc32.get(*name)) {
        return Err(refuse(format!("{name:?} is not as it was backed up")));
    }
    let settled = std::fs::remove_file(&list).and_then(|()| File::open(&programs)?.sync_all());
    settled.and_then(|()| disk::sync_name(&list)).map_err(unwritable(staging))
}

/// Returns the checksum.
fn extract(entry: impl Read, path: &Path, modified: u64) -> io::Result<u32> {
    let mut file = File::options().write(true).create_new(true).mode(0o640).open(path)?;
    let mut entry = Checksummed::new(entry);
    io::copy(&mut entry, &mut file)?;
    if let Some(time) = SystemTime::UNIX_EPOCH.checked_add(Duration::from_secs(modified)) {
        file.set_modified(time)?;
    }
    file.sync_all().map(|()| entry.crc)
}

#[test]
fn the_checksum_is_the_standard_crc32() {
    let mut reader = Checksummed::new(b"1234".chain(&b"56789"[..]));
    io::copy(&mut reader, &mut io::sink()).unwrap();
    assert_eq!(reader.crc, 0xCBF4_3926);
}
