//! The YH-990Ti family.

mod codes;
mod cycles;
mod machine;
mod motion;
mod restrictions;
mod threading;
mod variables;

use std::sync::LazyLock;

use language::kit::ops::{program, roughing, threads, tools};
use language::kit::program::Syntax;
use language::kit::{Code, Dialect, Interpreter, Outcome, Rules, Words, table};
use model::alarm::catalogue::language as alarms;
use model::geometry::Axis;

use super::{common, economy};

const LAST_OFFSET: u16 = 24;
/// Only M30 ends a program.
const LACKING_M_CODE: u16 = 2;
/// T20 calls O9220.
const TOOL_PROGRAMS: u32 = 9200;

pub static DIALECT: LazyLock<Dialect> = LazyLock::new(|| Dialect {
    name: "yh990",
    syntax: Syntax { lone_letters: "XZYAC", ..Syntax::USUAL },
    rules: Rules {
        commons: &[100..=439, 500..=579],
        cleared_by_reset: &[100..=199],
        null_variables: false,
        statements: false,
        incremental_axes: &[Axis::C, Axis::A],
        end_required: true,
        reset_programs: &[9000, 9001],
        run_out_is_leg: true,
        ..Rules::USUAL
    },
    g_codes: table(
        &[common::BASIC, common::PATH_MODES, &common::feed_modes(98.0, 99.0), economy::G_CODES, codes::G_CODES],
        |entry| entry.code,
    ),
    m_codes: table(
        &[
            &economy::m_codes(LACKING_M_CODE),
            common::GEARS,
            &common::c_axis(14, 15),
            &common::live_tool(63),
            codes::M_CODES,
        ],
        |entry| entry.number,
    ),
    variables: variables::all(),
    power_on: [0.0, 40.0, 54.0, 64.0, 90.0, 97.0, 98.0].map(Code::of).into(),
    after_reset: [40.0, 90.0, 97.0, 98.0].map(Code::of).into(),
    remembered: &[
        (roughing::DEPTH, 1.5),
        (roughing::RETRACT, 1.0),
        (roughing::PATTERN_X, 2.0),
        (roughing::PATTERN_Z, 2.0),
        (roughing::PATTERN_PASSES, 10.0),
        (threads::RUN_OUT, 5.0),
    ],
    tool,
    vet: restrictions::vet,
});

fn tool(cnc: &mut Interpreter, words: &Words) -> Outcome {
    match tools::tool_word(words)? {
        (0, number @ 20..) if cnc.settings().builder_programs => {
            if words.all().len() > 1 {
                return Err(words.refuse('T', &alarms::NOT_ALONE, "this T calls a program"));
            }
            program::call_number(cnc, words, TOOL_PROGRAMS + u32::from(number))
        }
        (0, 1..) if words.peek('T').is_some_and(|word| word.span.range().len() < "T0001".len()) => {
            Err(words.refuse('T', &alarms::BAD_T_CODE, ""))
        }
        (tool, offset @ ..=LAST_OFFSET) => tools::call(cnc, tool, offset),
        _ => Err(words.refuse('T', &alarms::BAD_T_CODE, format!("the offsets go up to {LAST_OFFSET}"))),
    }
}
