//! What programs print with PRINT, DPRNT and BPRNT.

use std::io::Read;

use model::alarm::Alarm;

use super::Store;
use super::disk::{self, unreadable, unwritable};

const FILE: &str = "printed.txt";
const OLDER_FILE: &str = "printed-older.txt";
const HEADING: &str = "# Printed by programs; version 1\n";
/// Small enough to be written whole each time, as every other file is.
const MAX_BYTES: usize = 256 << 10;

impl Store {
    /// Adds to the printout. A full file, or one that is not of this version, becomes the older one.
    pub fn print(&mut self, text: &str) -> Result<(), Alarm> {
        if self.is_in_memory() {
            return Ok(());
        }
        disk::check_writable(self.folder())?;
        let (path, mut page) = (self.folder().join(FILE), Vec::new());
        let room = MAX_BYTES - HEADING.len();
        let newest = &text[text.ceil_char_boundary(text.len().saturating_sub(room))..];
        if disk::exists(&path) {
            let file = disk::open_regular(&path).map_err(unreadable(&path))?;
            file.take(MAX_BYTES as u64 + 1).read_to_end(&mut page).map_err(unreadable(&path))?;
            if !page.starts_with(HEADING.as_bytes()) || page.len() + newest.len() > MAX_BYTES {
                disk::rename(&path, &self.folder().join(OLDER_FILE)).map_err(unwritable(&path))?;
                page.clear();
            }
        }
        if page.is_empty() {
            page.extend(HEADING.bytes());
        }
        page.extend(newest.bytes());
        disk::replace(&path, &page)
    }
}

#[test]
fn the_printout_is_appended_to_and_stays_bounded() {
    let folder = tempfile::tempdir().unwrap();
    let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    let mut store = Store::open(folder.path()).unwrap();
    store.print("ONE\n").and_then(|()| store.print("TWO\n")).unwrap();
    assert_eq!(read(FILE), format!("{HEADING}ONE\nTWO\n"));
    store.print(&("x".repeat(2 * MAX_BYTES) + "LAST\n")).unwrap();
    assert_eq!(read(OLDER_FILE), format!("{HEADING}ONE\nTWO\n"));
    assert!(read(FILE).len() == MAX_BYTES && read(FILE).ends_with("LAST\n"));
}
