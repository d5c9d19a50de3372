//! Keeps the manual and the examples true.

use std::fs;
use std::path::Path;

use headstock::internal::command::Command;
use headstock::internal::config::program::{Dialect, GcodeSystem};
use headstock::internal::interpret::dialect;

use super::{commands, machine, started};

/// Each dialect's tables; for systems B and C, the rows that differ from system A.
fn code_tables() -> String {
    let mut text = String::from(
        "# Codes and variables\n\nEvery G code, M code and system variable of each dialect; \
         [programming.md](programming.md) explains them.\nAn M code that is not listed goes to the machine's own logic. \
         This page is made from the dialects' tables by\n`UPDATE_DOCS=1 cargo test --test language`.\n",
    );
    for name in Dialect::ALL {
        let reference = |system| {
            dialect(&machine(&[&format!("dialect={name}"), &format!("gcode_system={system}")]).program).reference()
        };
        let first = reference(GcodeSystem::A);
        text += &format!("\n## {name}\n\n{first}");
        for system in [GcodeSystem::B, GcodeSystem::C] {
            let other = reference(system);
            let rows: Vec<_> = other.lines().filter(|row| !first.contains(row)).collect();
            if !rows.is_empty() {
                let heading: Vec<_> = other.lines().take(2).collect();
                text += &format!(
                    "\n### {name}, where system {system} differs\n\n{}\n{}\n",
                    heading.join("\n"),
                    rows.join("\n")
                );
            }
        }
    }
    text
}

#[test]
fn the_code_tables_are_those_of_the_dialects() {
    let page = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/codes.md");
    if std::env::var_os("UPDATE_DOCS").is_some() {
        fs::write(&page, code_tables()).unwrap();
    }
    assert!(fs::read_to_string(page).unwrap() == code_tables(), "run UPDATE_DOCS=1 cargo test --test language");
}

#[test]
fn the_examples_run_without_a_warning() {
    for name in ["shaft", "bush", "pulley", "fitting", "hexagon", "knob"] {
        let text =
            fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("examples/{name}.nc"))).unwrap();
        let commands = commands(started(&machine(&[]), &text)).unwrap();
        assert_eq!(commands.iter().find(|command| matches!(command, Command::Warning(_))), None, "{name}");
        assert_eq!(commands.last(), Some(&Command::End), "{name}");
    }
}
