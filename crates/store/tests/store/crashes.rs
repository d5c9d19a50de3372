//! Real kills and real write errors. Each test starts itself again as the process that suffers them.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, thread};

use model::alarm::catalogue::store::*;
use model::tables::Change;
use store::{Locks, Store};

use crate::backups::{edition, fill};
use crate::{apply, files, fresh, refused, tool};

const FOLDER: &str = "HEADSTOCK_TEST_VICTIM_FOLDER";

/// The store that this process is to work on, if it is the child.
fn as_child() -> Option<Store> {
    env::var_os(FOLDER).map(|folder| Store::open(&PathBuf::from(folder)).unwrap())
}

/// The current test again, after the shell commands `setup`.
fn child(folder: &Path, setup: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", &format!("{setup} exec \"$0\" \"$@\"")]).arg(env::current_exe().unwrap());
    command.args(["--exact", thread::current().name().unwrap(), "--nocapture"]).env(FOLDER, folder);
    command.stdout(Stdio::piped());
    command
}

/// Kills a child `delay` after its first acknowledgement, and returns its last.
fn last_acknowledged(folder: &Path, delay: Duration) -> u64 {
    let mut child = child(folder, "").spawn().unwrap();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let mut acknowledged = lines.filter_map(|line| line.split_once("stored ")?.1.parse().ok());
    let first = acknowledged.next();
    let second_controller = Store::open(folder).map(drop);
    thread::sleep(delay);
    child.kill().unwrap();
    assert_eq!(child.wait().unwrap().code(), None, "it ended by itself");
    refused(second_controller, &FOLDER_IN_USE);
    acknowledged.last().or(first).unwrap()
}

fn program(count: u64) -> String {
    format!("({count})\n").repeat(20_000)
}

#[test]
fn kill_9_loses_no_acknowledged_value() {
    if let Some(mut store) = as_child() {
        for count in (store.counters.get().unwrap().parts + 1..).take(100_000) {
            apply(&mut store, &[tool(1, count as f64, 0.0), Change::Variable(500, Some(count as f64))]).unwrap();
            store.programs.write("part.nc", program(count).as_bytes(), Locks::NONE).unwrap();
            store.counters.update(|counters| counters.parts = count).unwrap();
            println!("stored {count}");
        }
        return;
    }
    let (scratch, _) = fresh();
    let folder = scratch.path().join("data");
    for round in 0..40 {
        let count = last_acknowledged(&folder, Duration::from_micros(round * 370));
        let store = Store::open(&folder).unwrap();
        assert_eq!(store.problems(), []);
        let tables = store.tables().unwrap();
        for value in
            [tables.tools[&1].geometry.0[0], tables.variables[&500], store.counters.get().unwrap().parts as f64]
        {
            assert!([count, count + 1].contains(&(value as u64)), "{value} after {count}");
        }
        assert!([program(count), program(count + 1)].contains(&store.programs.read("part.nc").unwrap()));
        assert!(files(&folder).keys().all(|path| !path.to_str().unwrap().contains(".partial")));
    }
}

#[test]
fn kill_9_never_leaves_half_a_restore() {
    let backup = |store: &Store, edition| store.folder().with_file_name(format!("{edition}.tar"));
    if let Some(mut store) = as_child() {
        for edition in [1, 2].repeat(10_000) {
            store.restore(&backup(&store, edition)).unwrap();
            println!("stored {edition}");
        }
        return;
    }
    let (scratch, mut store) = fresh();
    for edition in [1, 2] {
        fill(&mut store, edition);
        store.backup(&backup(&store, edition)).unwrap();
    }
    drop(store);
    let folder = scratch.path().join("data");
    for round in 0..30 {
        last_acknowledged(&folder, Duration::from_micros(round * 900));
        assert!([1, 2].contains(&edition(&Store::open(&folder).unwrap())));
    }
}

/// A limit on file size makes the kernel fail a write partway, as a full disk does.
#[test]
fn a_write_that_fails_partway_leaves_the_old_value() {
    if let Some(mut store) = as_child() {
        let many: Vec<_> = (1..200).map(|number| tool(number, 7.0, 7.0)).collect();
        let name = store.programs.list().unwrap().remove(0).name;
        refused(apply(&mut store, &many), &WRITE_FAILED);
        refused(store.programs.write(&name, program(1).as_bytes(), Locks::NONE), &WRITE_FAILED);
        refused(store.set_parameters(&[("name", "New")]), &WRITE_FAILED);
        let backup = store.folder().with_file_name("backup.tar");
        refused(store.backup(&backup), &WRITE_FAILED);
        refused(store.restore(&backup), &WRITE_FAILED);
        assert_eq!(edition(&store), 1);
        return;
    }
    let (scratch, mut store) = fresh();
    fill(&mut store, 1);
    store.backup(&scratch.path().join("backup.tar")).unwrap();
    drop(store);
    let before = files(scratch.path());
    let output = child(&scratch.path().join("data"), "trap '' XFSZ; ulimit -f 1;").output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"), "{output:?}");
    assert_eq!(files(scratch.path()), before);
}
