//! Files, and parts of files, that cannot be read.

use std::fs;

use esi::EsiFile;

use crate::{DRIVE, sample};

fn line_of(text: &str) -> Option<u32> {
    DRIVE.lines().position(|line| line.contains(text)).map(|index| index as u32 + 1)
}

#[test]
fn broken_xml_or_identity_refuses_the_file_at_its_line() {
    for (old, new) in [("</Fmmu><Fmmu>", "</Fmu><Fmmu>"), ("#x00000101", "#x100000101"), ("#xE0000A01", "acme")] {
        let alarm = EsiFile::parse("t", DRIVE.replace(old, new).as_bytes()).unwrap_err();
        assert_eq!(alarm.line(), line_of(old), "{alarm}");
    }
}

#[test]
fn a_pdo_with_one_bad_entry_is_left_out_whole() {
    let file = EsiFile::parse("t", DRIVE.replace("<Index>0</Index>", "<Index>none</Index>").as_bytes()).unwrap();
    assert_eq!(file.devices[0].content.pdos().map(|pdo| pdo.index).collect::<Vec<_>>(), [0x1701, 0x1A00]);
    assert_eq!(file.warnings.iter().map(|warning| warning.line()).collect::<Vec<_>>(), [line_of("<Index>0</Index>")]);
}

#[test]
fn a_record_of_an_undefined_type_is_not_taken_for_a_variable() {
    let file = EsiFile::parse("t", DRIVE.replace("<Name>DT2000<", "<Name>DT2001<").as_bytes()).unwrap();
    assert_eq!((file.devices[0].content.entry(0x2000, 0), file.warnings.len()), (None, 1));
}

#[test]
fn no_cut_or_changed_byte_panics() {
    for at in (0..DRIVE.trim_end().len()).step_by(3) {
        assert!(EsiFile::parse("t", &DRIVE.as_bytes()[..at]).is_err());
        let mut changed = DRIVE.as_bytes().to_vec();
        changed[at] = b"09<\xff-\""[at / 3 % 6];
        if let Err(alarm) = EsiFile::parse("t", &changed) {
            assert!(alarm.render("error", false).contains("t:"));
        }
    }
}

#[test]
fn each_limit_is_named() {
    let root = |inside: String| format!("<EtherCATInfo>{inside}</EtherCATInfo>");
    let numbered = |count, piece: fn(u32) -> String| (0..count).map(piece).collect::<String>();
    let arrays = "<Object><Index>1</Index><Type>DT1C12</Type></Object>".repeat(20_000);
    for (text, limit) in [
        (root("<a>".repeat(100_000)), "64 levels"),
        (root("<a b='/>'>".repeat(100)), "64 levels"),
        (root("<a/>".repeat(3_000_001)), "3000000 elements"),
        (root(format!("<a {}/>", numbered(100, |n| format!("a{n}='' ")))), "64 attributes"),
        (root(numbered(40, |n| format!("<a xmlns:n{n}='u'>"))), "32 namespaces"),
        (format!("<!DOCTYPE a [<!ENTITY a 'aa'><!ENTITY b '&a;&a;'>]>{}", root("&b;".into())), "entity"),
        (DRIVE.replace("<Elements>2<", "<Elements>255<").replace("<Objects>", &format!("<Objects>{arrays}")), "256 MB"),
    ] {
        let alarm = EsiFile::parse("t", text.as_bytes()).map(drop).unwrap_err();
        assert!(alarm.message().contains(limit), "{alarm}");
    }
    let huge = tempfile::NamedTempFile::new().unwrap();
    huge.as_file().set_len(1 << 30).unwrap();
    assert!(EsiFile::read(huge.path()).unwrap_err().message().contains("64 MB"));
}

#[test]
fn a_reference_stays_in_the_folder() {
    let scratch = tempfile::tempdir().unwrap();
    let (folder, outside) = (scratch.path().join("esi"), scratch.path().join("axes.xml"));
    fs::create_dir(&folder).unwrap();
    fs::copy(sample("Modules/axes.xml"), &outside).unwrap();
    std::os::unix::fs::symlink(&outside, folder.join("link.xml")).unwrap();
    let read = |target: &str| {
        let path = folder.join("main.xml");
        fs::write(&path, format!("<EtherCATInfo><InfoReference>{target}</InfoReference></EtherCATInfo>")).unwrap();
        let file = EsiFile::read(&path).unwrap();
        assert_eq!(file.modules, []);
        file.warnings.first().map(|warning| warning.message())
    };
    for target in ["../axes.xml", "..\\axes.xml", outside.to_str().unwrap(), "C:\\axes.xml", "link.xml"] {
        assert!(read(target).unwrap().contains("leads out"), "{target}");
    }
    assert!(read("absent.xml").unwrap().contains("is not in"));
    assert_eq!(read("main.xml"), None, "a file that refers to itself is no loop");
}
