//! What a release wrote, every later release must read. The files under `releases/` never change;
//! a release that changes a format adds its own beside them.

use std::fs;
use std::path::{Path, PathBuf};

use model::config::Level;
use model::config::program::Dialect;
use model::geometry::{Axis, Vector};
use model::tables::{LifeGroup, LifeTool, LifeUnit, Tables, ToolOffset};
use store::*;
use tempfile::TempDir;

use crate::{files, fresh};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/store/releases").join(name)
}

fn tables() -> Tables {
    let (geometry, wear) = (Vector::xz(-61.7285, 0.1 + 0.2).with(Axis::Y, 0.5), Vector::xz(0.01, -0.02));
    let tools = vec![LifeTool { used: 12.5, skipped: true, ..LifeTool::fresh(1, 1) }, LifeTool::fresh(5, 15)];
    Tables {
        tools: [(
            1,
            ToolOffset { geometry, wear, radius: 0.8, radius_wear: -0.01, tip: 3, length: 40.0, ..Default::default() },
        )]
        .into(),
        origins: [(1, Vector::xz(2.0, -310.25).with(Axis::C, 0.125))].into(),
        variables: [(500, 1.0 / 3.0), (999, -1e-9)].into(),
        life: [(2, LifeGroup { unit: LifeUnit::Minutes, life: 30.0, tools })].into(),
    }
}

fn holds_the_data_of_0_1(store: &Store) {
    assert_eq!(store.problems(), []);
    assert_eq!(store.tables().unwrap(), tables());
    assert_eq!(store.programs.read("O0001.nc").unwrap(), "O0001 (BUSH)\nG00 X20. Z2.\nM30\n");
    assert_eq!(store.programs.dialect("O0001.nc").unwrap(), Some(Dialect::Fanuc));
    assert_eq!(store.machine_file().unwrap().unwrap().machine().unwrap().name, "Bay 2");
    let (counters, ladder, state) =
        (store.counters.get().unwrap(), store.ladder.get().unwrap(), store.state.get().unwrap());
    assert_eq!((counters.parts, counters.parts_total), (17, 1200));
    assert_eq!((counters.power_on_seconds, counters.run_seconds, counters.cutting_seconds), (9000.5, 4000.25, 2500.0));
    assert_eq!((ladder.bits["bar_loaded"], ladder.counters["bars"]), (true, 4));
    assert_eq!(state.selected_program.as_deref(), Some("O0001.nc"));
    assert_eq!(state.home_offsets[&Axis::X], -12.5);
    assert_eq!(store.loads.get().unwrap().programs["O0001.nc"][0].peak, [31, 40]);
    let alarm = &store.alarms.get().unwrap().alarms[0];
    assert_eq!((alarm.unix_seconds, alarm.number, alarm.line), (1_700_000_000, 12, Some(2)));
    assert_eq!(store.open_level(), Level::Setter);
    store.passwords.get().unwrap().check(Level::Builder, "steel").unwrap();
}

#[test]
fn the_folder_of_0_1_opens() {
    let copy = TempDir::new().unwrap();
    fs::create_dir(copy.path().join("programs")).unwrap();
    for (path, bytes) in files(&fixture("0.1")) {
        fs::write(copy.path().join(path), bytes).unwrap();
    }
    let store = Store::open(copy.path()).unwrap();
    holds_the_data_of_0_1(&store);
    let state = store.state.get().unwrap();
    assert_eq!(state.last_place.as_ref().map(|place| (place.line, place.outset.variables[&500])), Some((2, 1.5)));
}

#[test]
fn the_backup_of_0_1_restores() {
    let (_scratch, mut store) = fresh();
    store.restore(&fixture("0.1.tar")).unwrap();
    holds_the_data_of_0_1(&store);
}
