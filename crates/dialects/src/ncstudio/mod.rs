//! Weihong NcStudio, a language for three-axis mills and routers.

mod calls;
mod codes;
mod coordinates;
mod custom;
mod drawing;
mod holes;
mod motion;
mod patterns;
mod ports;
mod tools;
mod transforms;
mod variables;

use std::sync::LazyLock;

use language::kit::program::{Syntax, Vocabulary};
use language::kit::{Code, Dialect, GCode, Group, Interpreter, Outcome, Role, Rules, Words, ops, table};
use model::alarm::catalogue::cycles::COMPENSATION_ON_ARC;
use model::alarm::catalogue::language as alarms;
use model::config::program::Units;
use model::geometry::{Axis, Vector};

use super::common;

const XYZ: [Axis; 3] = [Axis::X, Axis::Y, Axis::Z];

static VOCABULARY: LazyLock<Vocabulary> =
    LazyLock::new(|| Vocabulary { keywords: &ports::KEYWORDS, names: variables::names() });

pub static DIALECT: LazyLock<Dialect> = LazyLock::new(|| {
    let each_run = [0.0, 17.0, 40.0, 50.0, 50.1, 69.0, 80.0, 90.0, 98.0].map(Code::of);
    let shared = |list: &[GCode], wanted: fn(&GCode) -> bool| list.iter().copied().filter(wanted).collect::<Vec<_>>();
    Dialect {
        name: "ncstudio",
        syntax: Syntax { line_comments: &["'", "//"], macros: false, algebraic: Some(&VOCABULARY), ..Syntax::USUAL },
        rules: Rules {
            incremental_letters: &[],
            power_on_feed: 600.0,
            arc_tolerance: 0.1,
            last_local: 50,
            commons: &[51..=Vocabulary::LAST_NUMBERED],
            cleared_by_reset: &[51..=499],
            mill: true,
            refuses_reversal: true,
            unset_alarms: true,
            prepare: Some(custom::divide),
            at_reset: Some(at_reset),
            import: Some(drawing::import),
            ..Rules::USUAL
        },
        g_codes: table(
            &[
                common::PLANES,
                common::DISTANCES,
                &common::hole_returns(98.0, 99.0),
                &common::units(20.0, 21.0),
                &common::units(70.0, 71.0),
                &shared(common::COORDINATES, |entry| entry.group == Some(Group::Work)),
                &shared(common::CALLS_AND_DATA, |entry| entry.group == Some(Group::Holes)),
                codes::G_CODES,
            ],
            |entry| entry.code,
        ),
        m_codes: table(&[common::BASIC_M, codes::M_CODES], |entry| entry.number),
        variables: variables::all(),
        power_on: each_run.into_iter().chain([49.0, 54.0].map(Code::of)).collect(),
        after_reset: each_run.into(),
        remembered: &[(ops::holes::CLEARANCE, 0.5), (tools::RADIUS_ROW, 1.0), (tools::LENGTH_ROW, 1.0)],
        tool: tools::select,
        vet,
    }
});

/// Rotation, the shift of G992, the rapid speed and inches last for one run.
fn at_reset(cnc: &mut Interpreter) {
    let units = cnc.settings().units;
    let modes = cnc.modes_mut();
    (modes.frame.transform, modes.frame.local, modes.feeds.rapid, modes.units) = (None, Vector::ZERO, 0.0, units);
    cnc.record(Group::Units, Some(Code::of(if units == Units::Inch { 20.0 } else { 21.0 })));
    cnc.record(Group::Rotation, Some(Code::of(69.0)));
    coordinates::start_from_tool(cnc);
}

fn vet(cnc: &mut Interpreter, words: &Words, codes: &[&GCode]) -> Outcome {
    words.refuse_repeats("M")?;
    if let Some(letter) = "EUVW".chars().find(|letter| words.has(*letter)) {
        return Err(words.refuse(letter, &alarms::BAD_ADDRESS, format!("`ncstudio` has no address {letter}")));
    }
    if words.has_g(90.0) && words.has_g(91.0) {
        return Err(words.refuse('G', &alarms::NOT_ALONE, "G90 and G91"));
    }
    vet_compensation(cnc, words, codes)?;
    tools::take_rows(cnc, words)
}

/// These hold whatever the cutter's radius, so a program that passes here passes with any tool.
fn vet_compensation(cnc: &Interpreter, words: &Words, codes: &[&GCode]) -> Outcome {
    let written = |group| codes.iter().find(|entry| entry.group == Some(group)).map(|entry| entry.code);
    let changes = |group| written(group).is_some_and(|code| Some(code) != cnc.modes().code(group));
    if changes(Group::Plane) && cnc.modes().side.is_some() {
        return Err(words.refuse('G', &alarms::COMPENSATION_AT_PLANE, ""));
    }
    let on_arc = || {
        let moves =
            words.has_any("XYZIJK") && codes.iter().all(|entry| !matches!(entry.role, Role::Once | Role::Cycle));
        moves && written(Group::Motion).or(cnc.modes().code(Group::Motion)) >= Some(Code::of(2.0))
    };
    if changes(Group::Nose) && on_arc() { Err(words.refuse('G', &COMPENSATION_ON_ARC, "")) } else { Ok(()) }
}
