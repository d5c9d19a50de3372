//! Programs and drawings, from bytes through the interpreter to the planner.

use std::path::Path;
use std::sync::{Arc, LazyLock, OnceLock};

use language::program::Source;
use language::{Dry, Interpreter};
use model::command::{Command, Move, Tag};
use model::config::{Machine, MachineFile};
use model::tables::Tables;
use model::text::decode;
use plan::Planner;
use store::read_tool_file;

use crate::expect_a_line;

/// A first byte below 5 chooses one of these.
const SETTINGS: [&str; 5] = [
    "program.gcode_system=A",
    "program.gcode_system=B",
    "program.gcode_system=C",
    "program.bare_integers=increment",
    "program.units=inch",
];
/// Longer loops find nothing new.
const MOST_STEPS: usize = 300;
const MOST_BLOCKS: u64 = 300;

static TOOLS: LazyLock<Tables> = LazyLock::new(|| {
    read_tool_file(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples/prove-out/tools.toml")).unwrap()
});

/// A process keeps to one dialect.
fn machines(dialect: &str) -> &'static [Machine; 5] {
    static MACHINES: OnceLock<[Machine; 5]> = OnceLock::new();
    let machine =
        |setting: &str| MachineFile::reference().machine_with(&[setting, &format!("program.dialect={dialect}")]);
    MACHINES.get_or_init(|| SETTINGS.map(|setting| machine(setting).unwrap()))
}

pub fn run(dialect: &str, name: &str, bytes: &[u8]) {
    let (machine, bytes) = match bytes {
        [choice @ 0..5, rest @ ..] => (&machines(dialect)[usize::from(*choice)], rest),
        _ => (&machines(dialect)[0], bytes),
    };
    let source = Arc::new(Source::new(name, decode(bytes.to_vec())));
    let dialect = dialects::dialect(&machine.program);
    let mut interpreter = Interpreter::new(dialect, machine, TOOLS.clone(), machine.reference_point());
    source.syntax_errors(&dialect.syntax).take(3).for_each(|alarm| expect_a_line(&alarm));
    interpreter.start(source);
    let mut planner = Some(Planner::new(machine, machine.reference_point()));
    for (serial, step) in (1..).zip(Dry::new(interpreter).within(MOST_BLOCKS).take(MOST_STEPS)) {
        let step = match step {
            Ok(step) => step,
            Err(alarm) => return expect_a_line(&alarm),
        };
        if let Command::Move(cut) = &step.command {
            expect_finite(cut);
        }
        // As on a machine, nothing more is planned after a refusal.
        planner.take_if(|planner| !plans(planner, Tag { serial, ..Tag::default() }, &step.command));
    }
    if let Some(planner) = &mut planner {
        planner.flush();
        while planner.pop().is_some() {}
    }
}

fn expect_finite(cut: &Move) {
    let numbers = [cut.start, cut.end, cut.offset, cut.landing()].map(|point| point.0);
    assert!(numbers.as_flattened().iter().all(|number| number.is_finite()), "{cut:?}");
}

fn plans(planner: &mut Planner, tag: Tag, command: &Command) -> bool {
    let taken = planner.push(tag, command).is_ok();
    std::iter::from_fn(|| planner.pop()).take(MOST_STEPS).count() < MOST_STEPS && taken
}
