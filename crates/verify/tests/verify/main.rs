//! Prove-out: what it must find, what it must not, and the part that it draws.

mod findings;
mod parts;
mod verdicts;

use std::path::PathBuf;

use language::program::{SkipSwitches, Source};
use model::config::Machine;
use model::tables::Tables;
use store::read_tool_file;
use verify::{Blank, Check, Proof, prove};

const BAR: Blank = Blank { diameter: 50.0, length: 80.0, bore: 0.0, face: 0.0, tailstock: false };

fn example(name: &str) -> PathBuf {
    rigs::project("examples/prove-out").join(name)
}

/// 1 roughs, 2 finishes, 3 drills 16 mm, 4 bores, 5 is a 3 mm blade and 6 cuts threads.
fn shaped() -> Tables {
    read_tool_file(&example("tools.toml")).unwrap()
}

/// The same tools with only their noses known.
fn noses() -> Tables {
    let mut tables = shaped();
    tables.tools.values_mut().for_each(|tool| tool.shape = None);
    tables
}

/// Blocks may be separated by `|`.
fn proved(blocks: &str, tables: &Tables, blank: Blank) -> Proof {
    let (machine, source) = (Machine::reference(), Source::new("part.nc", blocks.replace('|', "\n")));
    prove(dialects::dialect(&machine.program), &machine, tables, source, SkipSwitches::OFF, blank)
}

fn proved_example(name: &str, tables: &Tables, blank: Blank) -> Proof {
    proved(&std::fs::read_to_string(example(name)).unwrap(), tables, blank)
}

fn found(proof: &Proof) -> Vec<(u32, Check)> {
    proof.findings.iter().map(|finding| (finding.alarm.line().unwrap(), finding.check)).collect()
}
