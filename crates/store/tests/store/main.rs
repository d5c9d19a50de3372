//! The data folder, through the calls that the controller makes.

mod backups;
mod crashes;
mod damage;
mod programs;
mod releases;
mod values;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use model::alarm::{Alarm, Kind};
use model::geometry::Vector;
use model::tables::{Change, ToolOffset};
use store::Store;
use tempfile::TempDir;

/// A new store in `data` under a scratch folder, which has room beside it for what lies outside.
fn fresh() -> (TempDir, Store) {
    let scratch = TempDir::new().unwrap();
    let store = Store::open(&scratch.path().join("data")).unwrap();
    (scratch, store)
}

fn reopen(store: Store) -> Store {
    let folder = store.folder().to_owned();
    drop(store);
    Store::open(&folder).unwrap()
}

fn tool(number: u16, x: f64, z: f64) -> Change {
    Change::Tool(number, Box::new(ToolOffset { geometry: Vector::xz(x, z), ..ToolOffset::default() }))
}

fn apply(store: &mut Store, changes: &[Change]) -> Result<(), Alarm> {
    let mut tables = store.tables()?;
    changes.iter().for_each(|change| tables.apply(change));
    store.save_tables(&tables)
}

#[track_caller]
fn refused<T>(result: Result<T, Alarm>, kind: &Kind) -> Alarm {
    let Err(alarm) = result else { panic!("accepted, but wanted: {}", kind.cause) };
    assert!(alarm.is(kind), "{alarm}");
    alarm
}

/// Every file under `folder`, by relative path.
fn files(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut found = BTreeMap::new();
    for entry in folder.read_dir().unwrap().map(Result::unwrap) {
        let name = PathBuf::from(entry.file_name());
        if entry.path().is_dir() {
            found.extend(files(&entry.path()).into_iter().map(|(path, bytes)| (name.join(path), bytes)));
        } else {
            found.insert(name, fs::read(entry.path()).unwrap());
        }
    }
    found
}
