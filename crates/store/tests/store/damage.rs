//! Damaged files are reported and kept.

use std::fs;

use model::alarm::catalogue::store::*;
use model::config::{Level, MachineFile};
use store::Store;

use crate::{apply, files, fresh, refused, reopen, tool};

#[test]
fn a_damaged_file_is_reported_and_never_overwritten() {
    let (_scratch, mut store) = fresh();
    apply(&mut store, &[tool(1, 12.345, 6.789)]).unwrap();
    let path = store.folder().join("tools.toml");
    let good = fs::read_to_string(&path).unwrap();
    let cases = [
        (good[..good.find("89").unwrap()].to_owned(), &DAMAGED_FILE),
        (String::new(), &DAMAGED_FILE),
        ("\0".repeat(512), &DAMAGED_FILE),
        (good.replace("6.789", "nan"), &DAMAGED_FILE),
        (good.replace("z =", "zz ="), &DAMAGED_FILE),
        (good.replace("version = 1", "version = 2\nshape = 3"), &NEWER_FILE),
    ];
    for (count, (text, kind)) in (1..).zip(cases) {
        fs::write(&path, &text).unwrap();
        store = reopen(store);
        let [(file, alarm)] = &store.problems()[..] else { panic!("{text:?}") };
        assert!(*file == "tools.toml" && alarm.is(kind), "{alarm}");
        refused(store.tables(), kind);
        refused(apply(&mut store, &[tool(2, 1.0, 1.0)]), kind);
        store.counters.update(|counters| counters.parts += 1).unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), text);
        store.set_aside("tools.toml").unwrap();
        assert_eq!(fs::read_to_string(store.folder().join(format!("kept/tools.toml.{count}"))).unwrap(), text);
        assert!(store.tables().unwrap().tools.is_empty());
    }
}

#[test]
fn every_file_is_missed_when_it_is_gone_and_opens_no_level() {
    let (_scratch, mut store) = fresh();
    let mut names: Vec<_> = files(store.folder()).into_keys().collect();
    // A folder of release 1 has no journal.
    names.retain(|name| name.as_os_str() != "folder.toml" && name.as_os_str() != "journal.toml");
    names.iter().for_each(|name| fs::remove_file(store.folder().join(name)).unwrap());
    store = reopen(store);
    assert_eq!((names.len(), store.problems().len()), (11, 11));
    assert_eq!(store.open_level(), Level::Operator);
}

#[test]
fn a_change_behind_a_running_controller_is_not_lost() {
    let (_scratch, mut store) = fresh();
    apply(&mut store, &[tool(1, 5.0, 7.0)]).unwrap();
    let path = store.folder().join("tools.toml");
    let edited = fs::read_to_string(&path).unwrap().replace("7.0", "7.5");
    fs::write(&path, &edited).unwrap();
    apply(&mut store, &[tool(1, 5.0, 8.0)]).unwrap();
    assert_eq!(fs::read_to_string(store.folder().join("kept/tools.toml.1")).unwrap(), edited);

    fs::write(&path, "rubbish").unwrap();
    refused(apply(&mut store, &[tool(1, 5.0, 9.0)]), &DAMAGED_FILE);
    assert_eq!(fs::read_to_string(&path).unwrap(), "rubbish");
    store.set_aside("tools.toml").unwrap();
    assert_eq!(reopen(store).tables().unwrap().tools[&1].geometry.0[1], 8.0);
}

#[test]
fn a_folder_of_a_newer_release_is_left_alone() {
    let (_scratch, store) = fresh();
    let folder = store.folder().to_owned();
    refused(Store::open(&folder), &FOLDER_IN_USE);
    drop(store);
    fs::write(folder.join("folder.toml"), "version = 2\n").unwrap();
    let before = files(&folder);
    refused(Store::open(&folder), &NEWER_FILE);
    assert_eq!(files(&folder), before);
}

#[test]
fn a_machine_file_that_does_not_load_is_kept() {
    let (_scratch, mut store) = fresh();
    fs::write(store.machine_path(), "name = ").unwrap();
    assert!(store.set_parameters(&[("name", "New")]).is_err());
    store.save_machine_file(&MachineFile::reference()).unwrap();
    assert_eq!(fs::read_to_string(store.folder().join("kept/machine.toml.1")).unwrap(), "name = ");
}
