//! Backup, restore and snapshots.

use std::fs::{self, File};
use std::path::Path;
use std::time::{Duration, SystemTime};

use model::alarm::catalogue::store::*;
use store::{Locks, Store};
use tar::{EntryType, Header};

use crate::{apply, files, fresh, refused, reopen, tool};

/// Stores data that all tells which `edition` it is.
pub fn fill(store: &mut Store, edition: u16) {
    for old in store.programs.list().unwrap() {
        store.programs.delete(&old.name, Locks::NONE).unwrap();
    }
    store.programs.write(&format!("{edition}{}", "-long".repeat(30)), b"M30", Locks::NONE).unwrap();
    apply(store, &[tool(1, edition.into(), 0.0)]).unwrap();
    store.counters.update(|counters| counters.parts = edition.into()).unwrap();
    fs::write(store.folder().join("lathe.ladder"), edition.to_string()).unwrap();
}

/// Which edition the store holds; it fails on a mixture.
pub fn edition(store: &Store) -> u64 {
    let parts = store.counters.get().unwrap().parts;
    assert_eq!(store.tables().unwrap().tools[&1].geometry.0[0], parts as f64);
    let [program] = &store.programs.list().unwrap()[..] else { panic!("not one program") };
    assert!(program.name.starts_with(&format!("{parts}-")));
    assert_eq!(fs::read_to_string(store.folder().join("lathe.ladder")).unwrap(), parts.to_string());
    parts
}

#[test]
fn a_restore_brings_everything_back_and_can_be_undone() {
    let (scratch, mut store) = fresh();
    let backup = scratch.path().join("backup.tar");
    fill(&mut store, 1);
    store.state.update(|state| state.last_place = Some(Default::default())).unwrap();
    store.backup(&backup).unwrap();
    fill(&mut store, 2);
    store.ladder.update(|retained| retained.unfinished_turrets = 1).unwrap();
    fs::create_dir(store.programs.folder().join("old")).unwrap();
    fs::write(store.programs.folder().join("old/a.nc"), "M2").unwrap();
    store.restore(&backup).unwrap();
    assert_eq!(edition(&store), 1);
    assert_eq!(store.state.get().unwrap().last_place, None, "that run was another day's");
    assert_eq!(store.ladder.get().unwrap().unfinished_turrets, 1);
    assert!(store.folder().join("kept/programs.1/old/a.nc").exists());
    store.restore(&store.snapshots().unwrap().pop().unwrap().path).unwrap();
    assert_eq!(edition(&reopen(store)), 2);
}

#[test]
fn a_snapshot_mends_a_damaged_file_which_is_kept() {
    let (_scratch, mut store) = fresh();
    fill(&mut store, 1);
    store = reopen(store);
    let snapshot = store.snapshots().unwrap().remove(0).path;
    age(&snapshot);
    fs::write(store.folder().join("tools.toml"), "rubbish").unwrap();
    store = reopen(store);
    assert_eq!(store.snapshots().unwrap().len(), 1);
    refused(store.backup(&store.folder().join("backup.tar")), &DAMAGED_FILE);
    store.restore(&snapshot).unwrap();
    assert_eq!((edition(&store), store.problems().len()), (1, 0));
    assert_eq!(fs::read(store.folder().join("kept/tools.toml.1")).unwrap(), b"rubbish");
}

fn age(path: &Path) {
    File::open(path).unwrap().set_modified(SystemTime::now() - Duration::from_hours(25)).unwrap();
}

#[test]
fn snapshots_are_daily_and_bounded() {
    let (_scratch, mut store) = fresh();
    for _ in 0..10 {
        store.daily_snapshot().unwrap();
        store.daily_snapshot().unwrap();
        age(&store.snapshots().unwrap().pop().unwrap().path);
    }
    let numbers: Vec<_> = store.snapshots().unwrap().iter().map(|snapshot| snapshot.number).collect();
    assert_eq!(numbers, [4, 5, 6, 7, 8, 9, 10]);
}

/// `archive` behind one more entry, whose name no library has tidied.
fn behind(name: &str, kind: EntryType, archive: &[u8]) -> Vec<u8> {
    let mut header = Header::new_old();
    header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
    header.set_entry_type(kind);
    header.set_link_name("..").unwrap();
    header.set_size(0);
    header.set_cksum();
    [header.as_bytes(), archive].concat()
}

#[test]
fn a_bad_archive_changes_nothing() {
    let (scratch, mut store) = fresh();
    let path = scratch.path().join("backup.tar");
    fill(&mut store, 1);
    store.backup(&path).unwrap();
    fill(&mut store, 2);
    let good = fs::read(&path).unwrap();
    let mut flipped = good.clone();
    flipped[good.windows(7).position(|text| text == b"x = 2.0").unwrap() + 4] = b'3';
    let mut bad = vec![flipped, Vec::new(), vec![7; 2048], good[..1024].into(), good[..good.len() / 2 + 9].into()];
    let absolute = scratch.path().join("escaped");
    let names =
        ["../../escaped", "programs/../../../escaped", "kept/a", ".restore", "snapshots", "tools.toml", "unlisted"];
    bad.extend(names.into_iter().chain(absolute.to_str()).map(|name| behind(name, EntryType::Regular, &good)));
    bad.extend([EntryType::Symlink, EntryType::Link, EntryType::Fifo].map(|kind| behind("programs/a", kind, &good)));
    for archive in bad {
        fs::write(&path, archive).unwrap();
        let before = files(scratch.path());
        refused(store.restore(&path), &BAD_BACKUP);
        assert_eq!(files(scratch.path()), before);
    }
}

#[test]
fn an_intact_archive_of_damaged_data_is_refused() {
    let (scratch, mut store) = fresh();
    let backup = scratch.path().join("backup.tar");
    store.backup(&backup).unwrap();
    fs::write(store.folder().join("origins.toml"), "version = 2").unwrap();
    store.restore(&backup).unwrap();
    let alarm = refused(store.restore(&store.snapshots().unwrap().pop().unwrap().path), &BAD_BACKUP);
    assert!(alarm.message().contains("origins.toml has version 2"), "{alarm}");
}

#[test]
fn a_restore_cut_off_after_any_step_is_finished_at_the_next_start() {
    let (_other, mut source) = fresh();
    fill(&mut source, 1);
    let restored = files(source.folder());
    for moved in 0..=restored.len() {
        let (_scratch, mut store) = fresh();
        fill(&mut store, 2);
        let (root, pending) = (store.folder().to_owned(), store.folder().join(".restore"));
        fs::create_dir(&pending).unwrap();
        for (step, (path, bytes)) in restored.iter().enumerate() {
            if path.starts_with("programs") && step <= moved {
                fs::remove_dir_all(root.join("programs")).unwrap();
            }
            let path = if step < moved { &root } else { &pending }.join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, bytes).unwrap();
        }
        refused(apply(&mut store, &[tool(1, 9.0, 9.0)]), &WRITE_FAILED);
        assert_eq!(edition(&reopen(store)), 1);
        assert!(!pending.exists());
    }
}
