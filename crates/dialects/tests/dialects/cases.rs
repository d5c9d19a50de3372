//! Runs every file in `cases/` and checks its rows, those of `headstock path --json`. A file's name, up to its first
//! `-`, is its dialect. A key that an expected row leaves out is not checked.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::sync::Arc;

use language::Interpreter;
use language::program::{SkipSwitches, Source};
use listing::Format;
use model::config::{Machine, MachineFile};
use model::geometry::Axis;
use model::tables::Tables;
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

/// A tool file is read as a lathe's, whose X is a diameter.
fn tables(file: &Path, mill: bool) -> Tables {
    let mut tables = store::read_tool_file(file).unwrap();
    for row in tables.tools.values_mut().filter(|_| mill) {
        row.geometry[Axis::X] *= 2.0;
        row.wear[Axis::X] *= 2.0;
    }
    tables
}

impl Case {
    /// Writes the case's files into `folder`, and returns an interpreter that is ready for them.
    fn set_up(&self, dialect: &str, folder: &Path) -> (Interpreter, Machine) {
        let write = |name: &str, text: &str| fs::write(folder.join(name), text).unwrap();
        write("part.nc", &self.program);
        write("tools.toml", &self.tools.iter().map(|tool| format!("[[tool]]\n{tool}")).collect::<String>());
        for (name, text) in &self.subprograms {
            write(&if name.contains('.') { name.clone() } else { format!("{name}.nc") }, text);
        }
        let machine = self.machine(dialect);
        let dialect = dialects::dialect(&machine.program);
        let tables = tables(&folder.join("tools.toml"), dialect.is_mill());
        let mut interpreter = Interpreter::new(dialect, &machine, tables, machine.reference_point());
        interpreter.set_skip(if self.block_skip { SkipSwitches::FIRST } else { SkipSwitches::OFF });
        (interpreter, machine)
    }

    /// Whether the program ends in an alarm, and its rows.
    fn run(&self, dialect: &str) -> (bool, Vec<Row>) {
        let folder = tempfile::tempdir().unwrap();
        let (mut interpreter, machine) = self.set_up(dialect, folder.path());
        interpreter.start(Arc::new(Source::read(&folder.path().join("part.nc")).unwrap()));
        let (rereading, mut rows) = (interpreter.rereading(dialects::dialect, &machine), Vec::new());
        let alarm = listing::list(interpreter, &rereading, Format::Json, None, &mut rows, |_| {}).unwrap();
        (alarm.is_some(), serde_json::Deserializer::from_slice(&rows).into_iter().map(Result::unwrap).collect())
    }

    /// The built-in machine, which starts at X200 on a mill too.
    fn machine(&self, dialect: &str) -> Machine {
        let mut settings = [&self.set[..], &[format!("program.dialect={dialect}")]].concat();
        let machine = MachineFile::reference().machine_with(&settings).unwrap();
        if !dialects::dialect(&machine.program).is_mill() {
            return machine;
        }
        settings.insert(0, "axes.X.reference=200.0".into());
        MachineFile::reference().machine_with(&settings).unwrap()
    }

    fn matches(&self, wanted: &Row, got: &Row) -> bool {
        wanted.iter().all(|(key, wanted)| match (wanted.as_f64(), got.get(key).and_then(Value::as_f64)) {
            (Some(wanted), Some(got)) => (wanted - got).abs() <= self.tol.unwrap_or(0.002),
            _ => got.get(key) == Some(wanted),
        })
    }

    fn check(&self, dialect: &str) -> Result<(), String> {
        let (alarmed, rows) = self.run(dialect);
        let expect = |holds: bool, complaint: String| if holds { Ok(()) } else { Err(complaint) };
        let last = rows.last().cloned().unwrap_or_default();
        expect(alarmed == self.alarm_line.is_some(), format!("ends with {last:?}"))?;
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

/// The name and the cases of each file whose name begins with `prefix`.
fn files(prefix: &str) -> Vec<(String, Vec<Case>)> {
    let entries = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/dialects/cases").read_dir().unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let named = paths.iter().map(|path| (path.file_stem().unwrap().to_str().unwrap().to_owned(), path));
    let read = |path| toml::from_str::<File>(&fs::read_to_string(path).unwrap()).unwrap().case;
    named.filter(|(name, _)| name.starts_with(prefix)).map(|(name, path)| (name, read(path))).collect()
}

/// A dialect's programs that need no other file and raise no alarm, each with an interpreter that is ready for it.
pub fn programs(dialect: &str) -> Vec<(Interpreter, String)> {
    let (folder, mut ready) = (tempfile::tempdir().unwrap(), BTreeMap::new());
    let cases = files(dialect).into_iter().flat_map(|(_, cases)| cases);
    let with_interpreter = |case: Case| {
        let needs = format!("{:?}", (&case.set, &case.tools, case.block_skip));
        (ready.entry(needs).or_insert_with(|| case.set_up(dialect, folder.path()).0).clone(), case.program)
    };
    cases.filter(|case| case.alarm_line.is_none() && case.subprograms.is_empty()).map(with_interpreter).collect()
}

#[test]
fn every_case_holds() {
    let (mut failures, mut count) = (Vec::new(), 0);
    for (name, cases) in files("") {
        for case in cases {
            count += 1;
            if let Err(complaint) = case.check(name.split('-').next().unwrap()) {
                failures.push(format!("{name}/{} {} {}: {complaint}", case.name, case.manual, case.why));
            }
        }
    }
    assert!(count > 200 && failures.is_empty(), "of {count} cases:\n{}", failures.join("\n"));
}
