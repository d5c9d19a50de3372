//! Keeps the manual and the examples true.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use dialects::dialect;
use language::When;
use model::command::Command;
use model::config::program::{Dialect, GcodeSystem};

use super::{commands, machine, started};

const INTRODUCTION: &str = "# Dialects

Headstock runs the programs of several controls unchanged. `program.dialect`, or `--dialect`, names the control, and
the panel can give a program a dialect of its own. When a program alarms in one dialect and reads cleanly in another,
the alarm says so; that is tried for programs of up to 1 MB and 100,000 blocks.

[programming.md](programming.md) explains what the dialects share. Each one's page gives the readings chosen where its
control's manual is unclear, and what is refused:
";

const LEGEND: &str = "
A code has a row for each of its meanings. A, B and C are G-code systems, named where they differ. An M code that a
dialect lacks goes to the machine's own logic. This page is made from the dialects' tables by
`UPDATE_DOCS=1 cargo test -p headstock-dialects manual`.
";

fn docs() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs")
}

/// A code or a variable, and the cells that describe it.
type Row = (String, String);

fn g_rows(dialect: &language::Dialect) -> impl Iterator<Item = Row> {
    dialect.g_codes.iter().map(|entry| {
        let kind = match entry.group {
            _ if dialect.power_on.contains(&entry.code) => "modal, at power-on",
            Some(_) => "modal",
            None => "one block",
        };
        (entry.code.to_string(), format!("{kind} | {} | {}", entry.words, entry.help))
    })
}

fn m_rows(dialect: &language::Dialect) -> impl Iterator<Item = Row> {
    dialect.m_codes.iter().map(|entry| {
        let when = match entry.when {
            When::BeforeMove => "before the move",
            When::Alone => "with no move",
            When::AfterMove | When::Leaving => "after the move",
        };
        (format!("M{:02}", entry.number), format!("{when} | {} | {}", entry.words, entry.help))
    })
}

fn variable_rows(dialect: &language::Dialect) -> impl Iterator<Item = Row> {
    dialect.variables.iter().map(|variable| {
        let (first, last) = (variable.numbers.start(), variable.numbers.end());
        let numbers = match variable.name {
            Some(name) => format!("#{name}"),
            None if first == last => format!("#{first}"),
            None => format!("#{first}-#{last}"),
        };
        (numbers, format!("{} | {}", if variable.write.is_some() { "read, write" } else { "read" }, variable.help))
    })
}

/// The rows of a dialect's tables, each with the dialect's name, and its systems unless all have that row.
fn rows_of(name: Dialect) -> Vec<(Row, String)> {
    let mut systems = BTreeMap::<Row, Vec<String>>::new();
    for system in GcodeSystem::ALL {
        let settings = machine(&[&format!("dialect={name}"), &format!("gcode_system={system}")]).program;
        let dialect = dialect(&settings);
        for row in g_rows(dialect).chain(m_rows(dialect)).chain(variable_rows(dialect)) {
            systems.entry(row).or_default().push(system.to_string());
        }
    }
    let label = |systems: Vec<String>| match systems.len() < GcodeSystem::ALL.len() {
        true => format!("{name} {}", systems.join(" ")),
        false => name.to_string(),
    };
    systems.into_iter().map(|(row, systems)| (row, label(systems))).collect()
}

/// The rows whose code starts with one of `letters`, in order of number, with the dialects as their second cell.
fn table(rows: &[(Row, String)], letters: &str) -> String {
    let mut merged = BTreeMap::<_, Vec<&str>>::new();
    for ((code, rest), label) in rows {
        let Some(number) = code.strip_prefix(|letter| letters.contains(letter)) else { continue };
        let digits: String = number.chars().take_while(|c| c.is_ascii_digit() || *c == '.').collect();
        let tenths = (digits.parse::<f64>().unwrap_or(f64::MAX) * 10.0).round() as u64;
        merged.entry((&code[..1], tenths, code, format!("{rest} |"))).or_default().push(label);
    }
    merged
        .into_iter()
        .map(|((.., code, rest), labels)| format!("| {code} | {} | {rest}\n", labels.join(", ")))
        .collect()
}

fn dialects_page() -> String {
    let link = |name: &Dialect| {
        let own = format!("dialects/{name}.md");
        format!("[`{name}`]({})", if docs().join(&own).exists() { &own } else { "programming.md" })
    };
    let links = Dialect::ALL.iter().map(link).collect::<Vec<_>>().join(", ");
    let rows: Vec<_> = Dialect::ALL.iter().copied().flat_map(rows_of).collect();
    format!(
        "{INTRODUCTION}{links}.\n\n## Codes\n{LEGEND}\n| code | dialects | kind | words | meaning |\n|---|---|---|---|---|\n{}\n\
         ## System variables\n\n| variable | dialects | access | meaning |\n|---|---|---|---|\n{}",
        table(&rows, "GM"),
        table(&rows, "#"),
    )
}

#[test]
fn the_table_of_codes_is_that_of_the_dialects() {
    let (page, wanted) = (docs().join("dialects.md"), dialects_page());
    if std::env::var_os("UPDATE_DOCS").is_some() {
        fs::write(&page, &wanted).unwrap();
    }
    assert!(fs::read_to_string(page).unwrap() == wanted, "run UPDATE_DOCS=1 cargo test -p headstock-dialects manual");
}

#[test]
fn the_examples_run_without_a_warning() {
    for name in ["shaft", "bush", "pulley", "fitting", "hexagon", "knob"] {
        let text = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../../examples/{name}.nc")))
            .unwrap();
        let commands = commands(started(&machine(&[]), &text)).unwrap();
        assert_eq!(commands.iter().find(|command| matches!(command, Command::Warning(_))), None, "{name}");
        assert_eq!(commands.last(), Some(&Command::End), "{name}");
    }
}
