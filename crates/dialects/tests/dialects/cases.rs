//! Runs every file in `cases/` through `headstock path --json`. A file's name, up to its first `-`, is
//! its dialect. A key that an expected row leaves out is not checked.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use serde::Deserialize;
use serde_json::Value;

type Row = BTreeMap<String, Value>;

#[derive(Deserialize)]
struct File {
    case: Vec<Case>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Case {
    name: String,
    /// The section that decides the case, and the arithmetic.
    manual: String,
    why: String,
    program: String,
    subprograms: BTreeMap<String, String>,
    tools: Vec<toml::Table>,
    set: Vec<String>,
    block_skip: bool,
    /// Every move, in order.
    moves: Option<Vec<Row>>,
    /// Rows that appear in this order, with others between them.
    visits: Vec<Row>,
    ends_at: Option<Row>,
    counts: BTreeMap<String, usize>,
    /// One line, or a list of those that are acceptable.
    alarm_line: Option<Value>,
    alarm: Option<u16>,
    tol: Option<f64>,
}

impl Case {
    fn run(&self, dialect: &str) -> (Option<i32>, Vec<Row>) {
        let folder = tempfile::tempdir().unwrap();
        let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
        write("part.nc", &self.program);
        write("tools.toml", &self.tools.iter().map(|tool| format!("[[tool]]\n{tool}")).collect::<String>());
        for (name, text) in &self.subprograms {
            write(&if name.contains('.') { name.clone() } else { format!("{name}.nc") }, text);
        }
        let output = Command::new(env!("CARGO_BIN_EXE_headstock"))
            .current_dir(folder.path())
            .args(["path", "part.nc", "--json", "--tools", "tools.toml", "--dialect", dialect])
            .args(self.set.iter().flat_map(|setting| ["--set", setting]))
            .args(self.block_skip.then_some("--block-skip"))
            .output()
            .unwrap();
        let rows = String::from_utf8(output.stdout).unwrap();
        (output.status.code(), rows.lines().map(|row| serde_json::from_str(row).unwrap()).collect())
    }

    fn matches(&self, wanted: &Row, got: &Row) -> bool {
        wanted.iter().all(|(key, wanted)| match (wanted.as_f64(), got.get(key).and_then(Value::as_f64)) {
            (Some(wanted), Some(got)) => (wanted - got).abs() <= self.tol.unwrap_or(0.002),
            _ => got.get(key) == Some(wanted),
        })
    }

    fn check(&self, dialect: &str) -> Result<(), String> {
        let (status, rows) = self.run(dialect);
        let expect = |holds: bool, complaint: String| if holds { Ok(()) } else { Err(complaint) };
        let last = rows.last().cloned().unwrap_or_default();
        expect(status == Some(self.alarm_line.is_some().into()), format!("exit {status:?} after {last:?}"))?;
        if let Some(lines) = &self.alarm_line {
            let there = *lines == last["line"] || lines.as_array().is_some_and(|lines| lines.contains(&last["line"]));
            expect(there && self.alarm.is_none_or(|number| last["number"] == number), format!("{last:?}"))?;
        }
        let is_move = |row: &&Row| row.contains_key("X");
        let moves: Vec<_> = rows.iter().filter(is_move).collect();
        if let Some(wanted) = &self.moves {
            for (wanted, got) in wanted.iter().zip(&moves) {
                expect(self.matches(wanted, got), format!("wanted {wanted:?}, got {got:?}"))?;
            }
            expect(wanted.len() == moves.len(), format!("{} moves, not {}", moves.len(), wanted.len()))?;
        }
        let mut rest = rows.iter();
        for wanted in &self.visits {
            expect(rest.any(|got| self.matches(wanted, got)), format!("never visits {wanted:?} in order"))?;
        }
        if let Some(wanted) = &self.ends_at {
            expect(moves.last().is_some_and(|got| self.matches(wanted, got)), format!("ends at {:?}", moves.last()))?;
        }
        self.counts.iter().try_for_each(|(kind, wanted)| {
            let found = rows.iter().filter(|row| row["kind"] == **kind).count();
            expect(found == *wanted, format!("{found} rows of {kind}, not {wanted}"))
        })
    }
}

#[test]
fn every_case_holds() {
    let (mut failures, mut count) = (Vec::new(), 0);
    for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/language/cases").read_dir().unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        for case in toml::from_str::<File>(&fs::read_to_string(&path).unwrap()).unwrap().case {
            count += 1;
            if let Err(complaint) = case.check(name.split('-').next().unwrap()) {
                failures.push(format!("{name}/{} {} {}: {complaint}", case.name, case.manual, case.why));
            }
        }
    }
    assert!(count > 200 && failures.is_empty(), "of {count} cases:\n{}", failures.join("\n"));
}
