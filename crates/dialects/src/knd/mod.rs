//! KND K100Ti-B: two axes and no macros.

mod codes;
mod cycles;
mod machine;
mod threading;

use std::sync::LazyLock;

use language::kit::ops::tools;
use language::kit::program::Syntax;
use language::kit::{Code, Dialect, GCode, Interpreter, Outcome, Rules, Words, table};
use model::alarm::catalogue::language as alarms;

use super::{common, economy};

/// There is no optional stop.
const LACKING_M_CODE: u16 = 1;

pub static DIALECT: LazyLock<Dialect> = LazyLock::new(|| Dialect {
    name: "knd",
    syntax: Syntax { macros: false, ..Syntax::USUAL },
    rules: Rules { keep_offset_at_home: false, run_out_is_leg: true, ..Rules::USUAL },
    g_codes: table(&[common::BASIC, &common::feed_modes(98.0, 99.0), economy::G_CODES, codes::G_CODES], |entry| {
        entry.code
    }),
    m_codes: table(&[&economy::m_codes(LACKING_M_CODE), codes::M_CODES], |entry| entry.number),
    variables: Vec::new(),
    power_on: [1.0, 40.0, 97.0, 98.0].map(Code::of).into(),
    after_reset: [40.0, 97.0, 98.0].map(Code::of).into(),
    remembered: &[],
    tool,
    vet,
});

/// The programmed point stays, so the next move takes up the change of offset on both axes, even `U0 W0`.
/// Beside G50 there is nothing to take up: the new tool's tip is given its position where it stands.
fn tool(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let ((tool, offset), programmed) = (tools::tool_word(words)?, cnc.position());
    tools::call(cnc, tool, offset)?;
    if !words.has_g(50.0) {
        cnc.assume_position(programmed);
    }
    Ok(())
}

fn vet(_: &mut Interpreter, words: &Words, _: &[&GCode]) -> Outcome {
    if let Some(letter) = "YABCV".chars().find(|letter| words.has(*letter)) {
        return Err(words.refuse(letter, &alarms::BAD_ADDRESS, format!("this control has no {letter}")));
    }
    economy::refuse_repeats(words, "")
}
