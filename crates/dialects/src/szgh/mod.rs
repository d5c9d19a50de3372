//! SZGH880T and SZGH1080T.

mod background;
mod codes;
mod cycles;
mod machine;
mod motion;
mod restrictions;
mod tapping;
mod variables;

use std::sync::LazyLock;

use language::kit::ops::{roughing, threads, tools};
use language::kit::program::Syntax;
use language::kit::{Code, Dialect, Interpreter, Outcome, Rules, Words, table};
use model::alarm::catalogue::language as alarms;
use model::geometry::Axis;

use super::common;

const LAST_OFFSET: u16 = 32;
const INCREMENTAL_LETTERS: [(char, Axis); 5] = {
    let [u, w, v, h] = common::UVWH;
    [u, w, v, h, ('E', Axis::A)]
};

pub static DIALECT: LazyLock<Dialect> = LazyLock::new(|| Dialect {
    name: "szgh",
    syntax: Syntax::USUAL,
    rules: Rules {
        incremental_letters: &INCREMENTAL_LETTERS,
        absolute_wins: true,
        power_on_feed: 300.0,
        moves_arc_centre: true,
        shortest_turn: true,
        keep_offset_at_home: false,
        square_after: Some(2),
        reset_programs: &[9949],
        last_local: 50,
        commons: &[100..=199, 500..=999],
        ..Rules::USUAL
    },
    g_codes: table(
        &[
            common::BASIC,
            common::PLANES,
            common::COORDINATES,
            common::WRAPPING,
            common::CALLS_AND_DATA,
            &common::units(20.0, 21.0),
            &common::feed_modes(98.0, 99.0),
            codes::G_CODES,
            &codes::numbered(),
        ],
        |entry| entry.code,
    ),
    m_codes: table(
        &[common::BASIC_M, common::GEARS, &common::c_axis(14, 15), &common::live_tool(63), codes::M_CODES],
        |entry| entry.number,
    ),
    variables: variables::all(),
    power_on: [0.0, 18.0, 40.0, 54.0, 97.0, 98.0].map(Code::of).into(),
    after_reset: [40.0, 13.1, 15.0, 50.1, 67.0, 80.0, 97.0, 98.0].map(Code::of).into(),
    remembered: &[
        (roughing::DEPTH, 0.001),
        (roughing::PATTERN_PASSES, 1.0),
        (threads::RUN_OUT, 5.0),
        (threads::FINISHING_PASSES, 1.0),
    ],
    tool,
    vet: restrictions::vet,
});

fn tool(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let (tool, offset) = tools::tool_word(words)?;
    if offset > LAST_OFFSET && !tools::is_group_call(cnc, tool, offset) {
        return Err(words.refuse('T', &alarms::BAD_T_CODE, format!("the offsets go up to {LAST_OFFSET}")));
    }
    tools::call(cnc, tool, offset)
}
