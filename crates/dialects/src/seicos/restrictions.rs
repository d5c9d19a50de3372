//! What the control refuses in a block, before any of it runs.

use language::kit::contour::Surface;
use language::kit::{GCode, Group, Interpreter, Outcome, Role, Words};
use model::alarm::catalogue::language as alarms;
use model::alarm::catalogue::seicos::{BAD_BLADE, BAD_SHAPE, BAD_SINGLE_CYCLE, BAD_TILT};
use model::geometry::{Axis, Vector};

use super::{compensation, cycles, missing};
use crate::fanuc;

/// Beside the feed and distance modes, the codes that each state allows.
const IN_SHAPE: &[u16] = &[0, 1, 2, 3, 4, 9, 61, 64, 96, 97];
const IN_POLAR_MODE: &[u16] = &[0, 1, 2, 3, 4, 9, 40, 41, 42, 67, 120, 126, 140, 143, 144, 145];
const UNDER_TILT: &[u16] = &[
    0, 1, 2, 3, 4, 10, 11, 17, 18, 19, 28, 29, 30, 38, 39, 40, 41, 42, 53, 67, 80, 81, 82, 83, 85, 86, 87, 88, 89, 140,
    141, 142, 143, 144, 145, 198, 199, 269, 501, 511, 831, 861,
];
/// Codes that have their block to themselves.
const ALONE: &[u16] = &[120, 121, 126, 127, 251, 268, 269, 271, 501, 511];

fn is_among(entry: &GCode, numbers: &[u16]) -> bool {
    numbers.contains(&(entry.code.number() as u16))
}

pub fn vet(cnc: &mut Interpreter, words: &Words, codes: &[&GCode]) -> Outcome {
    fanuc::vet(cnc, words, codes)?;
    compensation::doubt_plane(cnc, words);
    company(cnc, words, codes)?;
    state(cnc, words, codes)?;
    codes.iter().try_for_each(|entry| timing(cnc, words, codes, entry))
}

/// What may share a block.
fn company(cnc: &Interpreter, words: &Words, codes: &[&GCode]) -> Outcome {
    if words.repeated().any(|word| word.letter == 'M') {
        return Err(words.refuse('M', &alarms::TWO_M_CODES, "this control takes one a block"));
    }
    if let Some(entry) = codes.iter().find(|entry| is_among(entry, ALONE))
        && (codes.len() > 1 || words.has_any("MST") || entry.role == Role::Mode && cnc.names_an_axis(words))
    {
        return Err(words.refuse('G', &alarms::NOT_ALONE, format!("{} stands alone", entry.code)));
    }
    let once = codes.iter().filter(|entry| entry.role == Role::Once).count();
    if once > 1 + usize::from(words.has_g(53.0)) {
        return Err(words.refuse('G', &alarms::NOT_ALONE, "each acts on the block's axis words"));
    }
    if words.has('B') && !cnc.setup().driven[Axis::B] && words.has('T') {
        return Err(missing("B beside T", "a swivelling head"));
    }
    Ok(())
}

/// What a shape, polar mode, cylindrical mode and a tilted system leave out.
fn state(cnc: &Interpreter, words: &Words, codes: &[&GCode]) -> Outcome {
    let (kind, allows): (_, fn(&GCode) -> bool) = match cnc.modes().surface {
        _ if cnc.in_profile() => (&BAD_SHAPE, |entry| is_among(entry, IN_SHAPE)),
        Some(Surface::Face { .. }) => (&alarms::NOT_WHILE_WRAPPED, |entry| is_among(entry, IN_POLAR_MODE)),
        Some(Surface::Cylinder { .. }) => (&alarms::NOT_WHILE_WRAPPED, |entry| {
            matches!(entry.role, Role::Mode | Role::Contour) || is_among(entry, &[4, 10, 39, 271])
        }),
        None if cnc.modes().frame.tilt.is_some() => (&BAD_TILT, |entry| is_among(entry, UNDER_TILT)),
        None => return Ok(()),
    };
    let is_refused = |entry: &&&GCode| !allows(entry) && !matches!(entry.group, Some(Group::Feed | Group::Distance));
    match codes.iter().find(is_refused) {
        Some(entry) => Err(words.refuse('G', kind, entry.code.to_string())),
        None if words.has('T') => Err(words.refuse('T', kind, "a T word")),
        None => Ok(()),
    }
}

/// The modes that must be off before `entry`.
fn timing(cnc: &Interpreter, words: &Words, codes: &[&GCode], entry: &GCode) -> Outcome {
    let cutter_on = compensation::is_asked(cnc) && !words.has_g(40.0);
    let blade_on = cnc.modes().code(Group::Blade).is_some_and(|code| code.number() != 150.0);
    let is_new = entry.group.is_some_and(|group| cnc.modes().code(group) != Some(entry.code));
    let leaves_cycle = codes.iter().any(|other| matches!(other.role, Role::Contour | Role::Cycle));
    let refuse = |kind, detail: &str| Err(words.refuse('G', kind, format!("{} {detail}", entry.code)));
    match entry.group {
        Some(Group::Blade) if cnc.names_an_axis(words) => refuse(&BAD_BLADE, "stands beside a move"),
        Some(Group::Plane) if is_new && blade_on => refuse(&BAD_BLADE, "comes before G150"),
        Some(Group::Plane) if is_new && cycles::is_single_cycle_on(cnc) && !leaves_cycle => {
            refuse(&BAD_SINGLE_CYCLE, "changes its plane")
        }
        Some(Group::Polar) if is_new && cutter_on => refuse(&alarms::COMPENSATION_AT_WRAP, "comes before G40"),
        Some(Group::Holes) if entry.role == Role::Cycle && cutter_on => refuse(&alarms::NOT_ALONE, "comes before G40"),
        Some(Group::Tilt) if is_new => {
            let busy = cutter_on || blade_on || cnc.hole_cycle().is_some() || cnc.modes().frame.is_mirrored();
            if busy { refuse(&BAD_TILT, "finds one of those modes on") } else { Ok(()) }
        }
        _ if is_among(entry, &[121, 127, 271]) && cnc.modes().frame.trim != Vector::ZERO => {
            refuse(&alarms::NOT_WHILE_WRAPPED, "finds an added offset in force")
        }
        None if is_among(entry, &[53]) && cutter_on => refuse(&alarms::NOT_ALONE, "comes before G40"),
        None if is_among(entry, &[31]) && (cutter_on || cnc.is_cutting_automatically()) => {
            refuse(&alarms::COMPENSATION_AT_SKIP, "follows a compensated move")
        }
        _ => Ok(()),
    }
}
