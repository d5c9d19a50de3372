//! The program folder.

use std::fs;

use model::alarm::catalogue::store::*;
use model::config::program::Dialect;
use store::Locks;

use crate::{files, fresh, refused, reopen};

const BOTH: Locks = Locks { o8000: true, o9000: true };

#[test]
fn a_listing_gives_size_number_and_first_comment() {
    let (_scratch, mut store) = fresh();
    let chinese = encoding_rs::GBK.encode("%\r\nO0012 (外圆粗车，留余量)\r\nM30\r\n").0;
    store.programs.write("shaft.nc", &chinese, BOTH).unwrap();
    store.programs.write("O0007", b"G0 X1;\n; pin\n", BOTH).unwrap();
    let list = store.programs.list().unwrap();
    let rows: Vec<_> = list.iter().map(|row| (&*row.name, row.bytes, row.number, row.comment.as_deref())).collect();
    assert_eq!(rows, [("O0007", 13, Some(7), Some("pin")), ("shaft.nc", 34, Some(12), Some("外圆粗车，留余量"))]);
    assert_eq!(store.programs.read_bytes("shaft.nc").unwrap(), *chinese);
}

#[test]
fn a_dialect_follows_its_program() {
    let (_scratch, mut store) = fresh();
    let programs = &mut store.programs;
    programs.write("a", b"M30", BOTH).unwrap();
    programs.set_dialect("a", Some(Dialect::Fanuc), BOTH).unwrap();
    programs.write("a", b"M2", BOTH).unwrap();
    programs.copy("a", "b", BOTH).unwrap();
    programs.rename("a", "c", BOTH).unwrap();
    refused(programs.rename("b", "c", BOTH), &PROGRAM_EXISTS);
    refused(programs.copy("b", "c", BOTH), &PROGRAM_EXISTS);
    programs.copy("b", "d", BOTH).unwrap();
    programs.delete("d", BOTH).unwrap();
    programs.write("d", b"M30", BOTH).unwrap();
    let list = reopen(store).programs.list().unwrap();
    let dialects: Vec<_> = list.iter().map(|row| (&*row.name, row.dialect)).collect();
    assert_eq!(dialects, [("b", Some(Dialect::Fanuc)), ("c", Some(Dialect::Fanuc)), ("d", None)]);
}

#[test]
fn no_name_or_link_leaves_the_folder() {
    let (scratch, mut store) = fresh();
    let outside = scratch.path().join("outside.nc");
    fs::write(&outside, "outside").unwrap();
    store.programs.write("a", b"M30", Locks::NONE).unwrap();
    std::os::unix::fs::symlink(&outside, store.programs.folder().join("link")).unwrap();
    let (before, long) = (files(scratch.path()), "n".repeat(300));
    for name in ["link", "../tools.toml", outside.to_str().unwrap(), "..", ".", "", "a/b", "..\\a", "a\0", "a\n", &long]
    {
        let programs = &mut store.programs;
        assert!(programs.read(name).is_err() && programs.path(name).is_err(), "{name}");
        assert!(programs.write(name, b"M2", Locks::NONE).is_err() && programs.delete(name, Locks::NONE).is_err());
        for (from, to) in [("a", name), (name, "b")] {
            assert!(programs.copy(from, to, Locks::NONE).is_err() && programs.rename(from, to, Locks::NONE).is_err());
        }
    }
    assert_eq!(files(scratch.path()), before);
    assert_eq!(store.programs.list().unwrap().len(), 1);
}

#[test]
fn locked_programs_cannot_be_changed_or_shadowed() {
    let (_scratch, mut store) = fresh();
    let programs = &mut store.programs;
    programs.write("probe.nc", b"O1\nM30\nO9010\nM99\n", Locks::NONE).unwrap();
    programs.write("part.nc", b"M98 P9010\n", BOTH).unwrap();
    for result in [
        programs.write("probe.nc", b"M99", BOTH),
        programs.delete("probe.nc", BOTH),
        programs.rename("probe.nc", "free.nc", BOTH),
        programs.copy("probe.nc", "free.nc", BOTH),
        programs.set_dialect("probe.nc", Some(Dialect::Fanuc), BOTH),
        programs.write("part.nc", b"O8001\nM99", BOTH),
        programs.write("O9010.nc", b"M99", BOTH),
        programs.rename("part.nc", "9010", BOTH),
    ] {
        refused(result, &PROGRAM_LOCKED);
    }
    programs.delete("probe.nc", Locks { o8000: true, o9000: false }).unwrap();
}
