//! LinuxCNC 2.9, as a lathe runs it. It was written from the manual and from what `rs274` does.

mod block;
mod codes;
mod coordinates;
mod holes;
mod machine;
mod motion;
mod profiles;
mod threading;
mod tools;
mod variables;

use std::sync::LazyLock;

use language::kit::program::Syntax;
use language::kit::{Code, Dialect, GCode, Group, Interpreter, Rules, table};

use super::common;

pub static DIALECT: LazyLock<Dialect> = LazyLock::new(|| {
    let each_run = [1.0, 40.0, 18.0, 54.0, 90.0, 94.0, 97.0].map(Code::of);
    let of_group =
        |list: &[GCode], group| list.iter().copied().filter(|it| it.group == Some(group)).collect::<Vec<_>>();
    Dialect {
        name: "linuxcnc",
        syntax: Syntax { ngc: true, ..Syntax::USUAL },
        rules: Rules {
            incremental_letters: &[],
            last_local: 30,
            commons: &[31..=5000],
            null_variables: false,
            rolls_round: true,
            prepare: Some(block::divide),
            at_reset: Some(at_reset),
            ..Rules::USUAL
        },
        g_codes: table(
            &[
                common::PLANES,
                common::DISTANCES,
                &common::units(20.0, 21.0),
                &of_group(common::COORDINATES, Group::Work),
                codes::G_CODES,
            ],
            |entry| entry.code,
        ),
        m_codes: table(&[common::BASIC_M, &common::c_axis(14, 15), codes::M_CODES], |entry| entry.number),
        variables: variables::all(),
        power_on: each_run.into_iter().chain([8.0, 49.0, 64.0, 91.1, 99.0].map(Code::of)).collect(),
        after_reset: each_run.into(),
        remembered: &[],
        tool: tools::select,
        vet: block::vet,
    }
});

fn at_reset(cnc: &mut Interpreter) {
    // Its programs count on rapids being straight.
    if !cnc.settings().straight_rapids {
        cnc.change_settings(|settings| settings.straight_rapids = true);
    }
}
