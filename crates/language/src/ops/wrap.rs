//! Polar and cylindrical mode.

use model::alarm::catalogue::language as alarms;
use model::geometry::{Axis, Plane};

use crate::contour::{Surface, Wrap};
use crate::memory::Slot;
use crate::words::Required;
use crate::{Interpreter, Outcome, Words};

/// Not zero while the words of polar mode are a length and an angle (G16).
pub const POLAR_WORDS: Slot = Slot("polar words");

impl Interpreter {
    /// The plane of arcs, corners and compensation. On the cylinder the rotary axis takes the place of X in
    /// G18, and of Y otherwise.
    pub fn plane(&self) -> Plane {
        let selected = self.modes.plane;
        match self.modes.surface {
            None => selected,
            Some(Surface::Face { linear, rotary }) => Plane { first: linear, second: rotary },
            Some(Surface::Cylinder { rotary, .. }) if selected == Plane::YZ => Plane { first: rotary, ..selected },
            Some(Surface::Cylinder { rotary, .. }) => Plane { second: rotary, ..selected },
        }
    }
}

/// Enters a mode, or with `None` leaves it.
pub(crate) fn select(cnc: &mut Interpreter, surface: Option<Surface>) -> Outcome {
    if surface == cnc.modes.surface {
        return Ok(());
    }
    if cnc.output.in_profile() {
        return Err(alarms::NOT_IN_PROFILE.raise("polar or cylindrical mode"));
    }
    if cnc.modes.side.is_some() {
        return Err(alarms::COMPENSATION_AT_WRAP.raise(""));
    }
    if surface.is_some() && cnc.modes.surface.is_some() {
        return Err(alarms::NOT_WHILE_WRAPPED.raise("the other mode is still on"));
    }
    // After a G40 with no move the tool is still off its point: it stays there, and goes on from there.
    cnc.flush()?;
    cnc.output.end_compensation();
    let real = cnc.output.machine_position() - cnc.modes.offset();
    cnc.output.wrap = surface.map(|surface| Wrap::enter(surface, real));
    cnc.position = cnc.modes.frame.reflect(cnc.output.wrap.map_or(real, |wrap| wrap.flat()));
    cnc.use_c_axis();
    if let Some(Surface::Cylinder { rotary, .. }) = surface {
        cnc.modes_mut().turns_before_cylinder = cnc.modes.whole_turns(real[rotary]);
    }
    cnc.set(|modes| modes.surface = surface)
}

/// G12.1
pub fn enter_polar(cnc: &mut Interpreter, _: &Words) -> Outcome {
    select(cnc, Some(Surface::Face { linear: Axis::X, rotary: Axis::C }))
}

/// Just after entering polar mode: the face's first axis lies at C0, and not where C now stands.
pub fn count_from_zero(cnc: &mut Interpreter) {
    if let Some(wrap) = &mut cnc.output.wrap {
        wrap.count_from_zero();
        cnc.position = cnc.modes.frame.reflect(wrap.flat());
    }
}

/// G13.1
pub fn leave_polar(cnc: &mut Interpreter, _: &Words) -> Outcome {
    if matches!(cnc.modes.surface, Some(Surface::Face { .. })) { select(cnc, None) } else { Ok(()) }
}

/// G7.1 with the cylinder's radius after the rotary axis's letter; 0 ends the mode.
pub fn cylinder(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let letters = [('C', Axis::C), ('H', Axis::C), ('A', Axis::A), ('B', Axis::B)];
    let given = letters.into_iter().find_map(|(letter, rotary)| Some((letter, rotary, words.length(letter)?)));
    match given.required("C, the cylinder's radius")? {
        (letter, _, ..0.0) => Err(words.refuse(letter, &alarms::MISPLACED_SIGN, "a radius has no sign")),
        (_, _, 0.0) if matches!(cnc.modes.surface, Some(Surface::Face { .. })) => Ok(()),
        (_, _, 0.0) => select(cnc, None),
        (_, rotary, radius) => select(cnc, Some(Surface::Cylinder { rotary, radius })),
    }
}
