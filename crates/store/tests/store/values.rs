//! What is stored comes back.

use std::fs;
use std::time::SystemTime;

use model::alarm::catalogue::store::*;
use model::config::{Level, MachineFile, REFERENCE_LATHE};
use model::geometry::PerAxis;
use model::tables::{Change, LifeGroup, LifeTool, LifeUnit, Tables, ToolOffset};
use proptest::num::f64::{NEGATIVE, NORMAL, POSITIVE, SUBNORMAL, ZERO};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use store::*;

use crate::{apply, fresh, refused, reopen, tool};

fn number() -> impl Strategy<Value = f64> {
    let any = (POSITIVE | NEGATIVE | NORMAL | SUBNORMAL | ZERO).prop_filter("doubles", |x| (x * 2.0).is_finite());
    prop_oneof![-1000.0..1000.0, any]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 12, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn every_number_comes_back_exactly(rows in prop::collection::vec(prop::array::uniform6(number()), 40)) {
        let mut tables = Tables::default();
        for (number, row) in (1..).zip(rows) {
            let (vector, [radius, radius_wear, length, width, width_wear, ..]) = (PerAxis(row), row);
            let offset = ToolOffset { geometry: vector, wear: -vector, radius, radius_wear, tip: 9, length, width, width_wear, shape: None, name: format!("\"{number}\" 车刀") };
            tables.tools.insert(number, offset);
            tables.origins.insert(number - 1, vector);
            tables.variables.insert(499 + u32::from(number), length);
            let tools = vec![LifeTool { used: radius, ..LifeTool::fresh(3, 13) }];
            tables.life.insert(number, LifeGroup { unit: LifeUnit::Minutes, life: length, tools });
        }
        let (_scratch, mut store) = fresh();
        store.save_tables(&tables).unwrap();
        prop_assert_eq!(reopen(store).tables().unwrap(), tables);
    }
}

#[test]
fn only_variables_from_500_are_retained() {
    let (_scratch, mut store) = fresh();
    apply(&mut store, &[100, 499, 500, 999].map(|number| Change::Variable(number, Some(1.5)))).unwrap();
    apply(&mut store, &[Change::Variable(999, None)]).unwrap();
    assert_eq!(reopen(store).tables().unwrap().variables, [(500, 1.5)].into());
}

#[test]
fn a_value_that_could_not_be_read_back_is_refused() {
    let (_scratch, mut store) = fresh();
    for change in
        [tool(1, f64::NAN, 0.0), tool(1, f64::MAX, 0.0), tool(0, 1.0, 1.0), Change::Variable(500, Some(f64::INFINITY))]
    {
        refused(apply(&mut store, &[change]), &NOT_STORABLE);
    }
    assert_eq!(reopen(store).tables().unwrap(), Tables::default());
}

#[test]
fn the_stored_tool_table_is_a_tools_file() {
    let (_scratch, mut store) = fresh();
    apply(&mut store, &[tool(2, 6.25, -3.0)]).unwrap();
    let path = store.folder().join("tools.toml");
    assert!(fs::read_to_string(&path).unwrap().contains("x = 12.5\n"));
    assert_eq!(read_tool_file(&path).unwrap(), store.tables().unwrap());
}

#[test]
fn the_alarm_history_forgets_the_oldest() {
    let (_scratch, mut store) = fresh();
    let raise = |count| DISK_FULL.raise(format!("\"\n# end of file\n{count}"));
    let record =
        |history: &mut AlarmHistory| (0..600).for_each(|count| history.record(&raise(count), SystemTime::now()));
    store.alarms.update(record).unwrap();
    let alarms = reopen(store).alarms.get().unwrap().alarms.clone();
    assert_eq!((alarms.len(), &alarms[0].message), (500, &raise(100).message()));
}

#[test]
fn a_parameter_edit_is_checked_and_keeps_the_comments() {
    let (_scratch, mut store) = fresh();
    store.save_machine_file(&MachineFile::reference()).unwrap();
    refused(store.set_parameters(&[("name", "Other"), ("motion.tolerance", "99")]), &BAD_SETTING);
    refused(store.set_parameters(&[("motion.nothing", "1")]), &BAD_SETTING);
    assert_eq!(store.set_parameters(&[("motion.tolerance", "0.02")]).unwrap().motion.tolerance, 0.02);
    let edited = REFERENCE_LATHE.replacen("tolerance = 0.01", "tolerance = 0.02", 1);
    assert_eq!(fs::read_to_string(store.machine_path()).unwrap(), edited);
}

#[test]
fn a_linked_machine_file_stays_linked() {
    let (scratch, store) = fresh();
    let real = scratch.path().join("lathe.toml");
    fs::write(&real, REFERENCE_LATHE).unwrap();
    std::os::unix::fs::symlink(&real, store.machine_path()).unwrap();
    edit_machine_file(&store.machine_path(), &[("name", "Old Faithful")]).unwrap();
    assert_eq!(MachineFile::read(&real).unwrap().machine().unwrap().name, "Old Faithful");
}

#[test]
fn passwords_open_their_level_and_those_below() {
    let (_scratch, mut store) = fresh();
    assert_eq!(store.open_level(), Level::Builder);
    let mut passwords = Passwords::default();
    passwords.set(Level::Setter, "brass").unwrap();
    refused(passwords.check(Level::Builder, ""), &WRONG_PASSWORD);
    passwords.set(Level::Builder, "steel").unwrap();
    store.passwords.set(passwords).unwrap();
    let store = reopen(store);
    let passwords = store.passwords.get().unwrap();
    assert_eq!(store.open_level(), Level::Operator);
    let opens = |level, password| passwords.check(level, password).is_ok();
    assert!(opens(Level::Setter, "brass") && opens(Level::Setter, "steel") && opens(Level::Builder, "steel"));
    assert!(!opens(Level::Builder, "brass") && !opens(Level::Setter, "Brass"));
    let text = fs::read_to_string(store.folder().join("access.toml")).unwrap();
    assert!(text.contains("$argon2id$") && !text.contains("brass"));
}
