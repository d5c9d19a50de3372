//! The choice between automatic nose compensation and cutter compensation, and groove-width compensation.

use language::kit::contour::Sense;
use language::kit::nose::Side;
use language::kit::ops::nose::{AUTOMATIC, ROUND_CORNER};
use language::kit::ops::{contour, tools};
use language::kit::{Interpreter, Outcome, Slot, Words};
use model::alarm::catalogue::language as alarms;
use model::alarm::catalogue::seicos::BAD_BLADE;
use model::command::Shape;
use model::geometry::{Axis, NOISE, Plane, Point, tip_direction, tip_toward};

use super::settings;
use crate::common;

/// Not zero under G145.
const CUTTER: Slot = Slot("cutter compensation");
/// The sign of the side that G41 or G42 has asked for.
const ASKED: Slot = Slot("asked side");
/// Under G151 or G152: the blade's own tip number, and how far the coordinates are shifted along which axis.
const OWN_TIP: Slot = Slot("blade tip");
const SHIFT: Slot = Slot("blade shift");
const SHIFT_AXIS: Slot = Slot("blade axis");

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    None,
    Automatic,
    Cutter,
}

/// Whether G41 or G42 is in force under G145, whatever the tool.
pub fn is_asked(cnc: &Interpreter) -> bool {
    cnc.recall(CUTTER) != 0.0 && cnc.recall(ASKED) != 0.0
}

/// Call when the kind, the side or the tool has changed.
pub fn refresh(cnc: &mut Interpreter) -> Outcome {
    let tip = cnc.modes().tool.tip;
    let acts = is_asked(cnc) && (tip == 9 || tip > 0 && settings(cnc).cutter_with_any_tip);
    let side = Side::of_sign(cnc.recall(ASKED)).filter(|_| acts);
    cnc.set(|modes| modes.side = side)
}

/// G140 and G143 to G145.
pub fn select(cnc: &mut Interpreter, kind: Kind) -> Outcome {
    cnc.keep(AUTOMATIC, (kind == Kind::Automatic).into())?;
    cnc.keep(CUTTER, (kind == Kind::Cutter).into())?;
    refresh(cnc)
}

fn direction(cnc: &Interpreter, words: &Words) -> Option<Point> {
    contour::offset_words(words, cnc.plane()).filter(|direction| direction.length() > NOISE)
}

/// G40 to G42. Beside G40, I, J and K point along the wall that the contour ends at.
pub fn ask(cnc: &mut Interpreter, words: &Words, side: Option<Side>) -> Outcome {
    if side.is_some() && cnc.recall(CUTTER) == 0.0 && !words.has_g(145.0) {
        cnc.doubt(words, "G41 and G42 act only under G145");
    }
    if side.is_none()
        && cnc.modes().side.is_some()
        && let Some(wall) = direction(cnc, words)
    {
        cnc.aim(wall)?;
    }
    cnc.keep(ASKED, side.map_or(0.0, Side::sign))?;
    refresh(cnc)
}

/// G141 and G142.
pub fn force(cnc: &mut Interpreter, side: Side) -> Outcome {
    cnc.force_side(side);
    Ok(())
}

/// G38
pub fn carry(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let toward = direction(cnc, words);
    cnc.carry_offset(toward);
    if toward.is_none() || cnc.names_an_axis(words) {
        return Ok(());
    }
    cnc.cut(cnc.position(), Shape::Line, cnc.feed()?, None)
}

/// G39. The arc always leads onto the next move, which is where I, J and K point in a sound program.
pub fn round_corner(cnc: &mut Interpreter, words: &Words) -> Outcome {
    if direction(cnc, words).is_some() {
        cnc.not_obeyed(words.blamed(), "the arc of G39 leads onto the next move, whatever I, J and K say");
    }
    if cnc.names_an_axis(words) {
        return Err(alarms::NOT_ALONE.raise("G39 takes no move"));
    }
    cnc.note(ROUND_CORNER, Some(cnc.is_looking_ahead().into()));
    Ok(())
}

/// G62
pub fn corner_override(cnc: &mut Interpreter, words: &Words) -> Outcome {
    cnc.not_obeyed(words.blamed(), "G62 does not slow the feed in inside corners");
    common::blend(cnc, words)
}

/// The control slows a cutter on an arc that it runs inside of, so that its edge keeps to F.
pub fn doubt_inside_arc(cnc: &mut Interpreter, words: &Words, sense: Sense) {
    if cnc.modes().side.is_some_and(|side| side.sign() * sense.sign() * cnc.modes().tool.radius > 0.0) {
        cnc.warn_once(
            words.blamed(),
            alarms::NOT_OBEYED.raise("on an inside arc F is the feed of the cutter's centre"),
        );
    }
}

/// G150
pub fn first_corner(cnc: &mut Interpreter) -> Outcome {
    let (tip, shift, axis) = (cnc.recall(OWN_TIP), cnc.recall(SHIFT), Axis::ALL[cnc.recall(SHIFT_AXIS) as usize]);
    if tip == 0.0 {
        return Ok(());
    }
    cnc.reframe(|frame| frame.geometry[axis] += shift)?;
    cnc.modes_mut().tool.tip = tip as u8;
    cnc.keep(OWN_TIP, 0.0)
}

/// G151 and G152: the control point moves across the blade, along `axis`.
pub fn other_corner(cnc: &mut Interpreter, axis: Axis) -> Outcome {
    first_corner(cnc)?;
    let (tip, row) = (cnc.modes().tool.tip, tools::row(cnc, cnc.modes().tool.offset));
    if !(1..=4).contains(&tip) {
        return Err(BAD_BLADE.raise(format!("the tool has tip {tip}")));
    }
    let (width, across) = (row.width + row.width_wear, if axis == Axis::Z { Point::X } else { Point::Y });
    if width == 0.0 {
        return Ok(());
    }
    let way = tip_direction(tip).dot(across);
    let axis = if axis == Axis::X && cnc.modes().plane == Plane::YZ { Axis::Y } else { axis };
    cnc.reframe(|frame| frame.geometry[axis] += way * width)?;
    cnc.modes_mut().tool.tip = tip_toward(tip_direction(tip) - across * 2.0 * way);
    cnc.keep(SHIFT, -way * width)?;
    cnc.keep(SHIFT_AXIS, f64::from(axis as u8))?;
    cnc.keep(OWN_TIP, tip.into())
}

/// The control would compensate in G19 too, so a turning tool that cuts there is remarked on.
pub fn doubt_plane(cnc: &mut Interpreter, words: &Words) {
    let tool = cnc.modes().tool;
    let turns_in_g19 = cnc.modes().plane == Plane::YZ && cnc.modes().surface.is_none() && (1..=8).contains(&tool.tip);
    if turns_in_g19 && tool.radius != 0.0 && cnc.recall(AUTOMATIC) != 0.0 && words.has_any("YV") {
        cnc.warn_once(words.blamed(), alarms::DOUBTFUL_CODE.raise("the nose is not compensated in G19"));
    }
}
