//! Calls that a user gets wrong, and the commands that only inform.

use std::path::Path;
use std::process::Command;

const PART: &str = "G00 X60 Z0\nM30\n";

/// The exit status, and all that was printed.
fn call(folder: &Path, words: &str) -> (i32, String) {
    let command = &mut Command::new(env!("CARGO_BIN_EXE_headstock"));
    let output = command.current_dir(folder).args(words.split(' ')).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn no_output_overwrites_an_input() {
    let folder = tempfile::tempdir().unwrap();
    let inputs = [
        ("part.nc", PART),
        ("tools.toml", "[[tool]]\noffset = 1\n"),
        ("O0020.nc", "M99\n"),
        ("own.ladder", "version 1\n"),
        ("lathe.toml", include_str!("../../config/lathe.toml")),
    ];
    inputs.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    std::fs::hard_link(folder.path().join("part.nc"), folder.path().join("link")).unwrap();
    for words in [
        "run part.nc --trace ./part.nc",
        "run part.nc --pcap link",
        "path part.nc --svg O0020.nc",
        "run part.nc --set equipment.ladder=own.ladder --trace own.ladder",
        "serve --seconds 1 --data . --pcap tools.toml",
        "path part.nc --tools tools.toml --svg tools.toml",
        "verify part.nc --stock 50x80 --svg part.nc",
        "jitter --seconds 1 --machine lathe.toml --svg lathe.toml",
        "scan --machine lathe.toml --pcap lathe.toml",
        "serve --seconds 1 --data data --machine lathe.toml --pcap lathe.toml",
    ] {
        let (status, said) = call(folder.path(), words);
        assert!(status == 2 && said.contains("is an input"), "{words}: {said}");
    }
    for (name, text) in inputs {
        assert_eq!(std::fs::read_to_string(folder.path().join(name)).unwrap(), text);
    }
}

#[test]
fn check_reads_the_ladder_and_rehearses_the_start() {
    for (words, status, part) in [
        ("check config/turn-mill-lathe.toml", 0, "and it starts"),
        ("check --set motion.nothing=1", 2, "nothing"),
        ("check --set equipment.ladder=missing.ladder", 0, "missing.ladder"),
        ("check --set devices.3.profile=nope", 0, "`profile` must be a .toml file, or one of"),
        ("check --set devices.3.velocity_unit=rpm", 0, "motor_turns_per_unit"),
    ] {
        let (found, said) = call(Path::new(env!("CARGO_MANIFEST_DIR")), words);
        assert!(found == status && said.contains(part), "{words}: {said}");
    }
}

#[test]
fn a_dialect_is_taken_in_any_case_and_a_wrong_one_lists_the_others() {
    let path =
        |name| call(Path::new(env!("CARGO_MANIFEST_DIR")), &format!("path examples/knd/stud.nc --dialect={name}"));
    assert_eq!([path("KND").0, path("").0], [0, path("szgh").0]);
    assert!(matches!(path("kdn"), (2, said) if said.contains("seicos")));
}

#[test]
fn completions_know_the_requests_and_the_dialects() {
    let (status, script) = call(Path::new("."), "completions bash");
    assert!(status == 0 && ["set-tool", "--stock", "yh990"].iter().all(|word| script.contains(word)));
}
