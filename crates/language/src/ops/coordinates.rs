//! Work systems, their shifts, and mirroring.

use model::alarm::catalogue::language as alarms;
use model::geometry::{Axis, Vector};
use model::tables::Change;

use super::spindle;
use super::target::Given;
use crate::{Frame, Interpreter, Outcome, Words};

impl Interpreter {
    /// Changes the offsets. The tool stays where it is, and its position is renamed.
    pub fn reframe(&mut self, change: impl FnOnce(&mut Frame)) -> Outcome {
        let mut frame = self.modes.frame.clone();
        change(&mut frame);
        if frame.offset() != self.modes.offset()
            || (frame.mirror, frame.tilt) != (self.modes.frame.mirror, self.modes.frame.tilt)
            || frame.transform != self.modes.frame.transform
        {
            if self.modes.surface.is_some() {
                return Err(alarms::NOT_WHILE_WRAPPED.raise("the offsets cannot change"));
            }
            self.flush()?;
        }
        if frame != self.modes.frame {
            self.relabel(|old| *old = frame);
        }
        Ok(())
    }

    /// The same without letting go of the moves that wait.
    pub fn relabel(&mut self, change: impl FnOnce(&mut Frame)) {
        let (work, offset) = (self.modes.frame.place(self.position), self.modes.offset());
        let trim = self.modes.frame.trim;
        change(&mut self.modes_mut().frame);
        self.position = self.modes.frame.unplace(work + (offset - self.modes.offset()));
        if self.modes.frame.trim != trim {
            self.output.trim = self.modes.frame.trim;
        }
    }

    /// A row of the origins table. Row 0 shifts all the others.
    pub fn stored_origin(&self, row: u16) -> Vector {
        self.tables.origins.get(&row).copied().unwrap_or_default()
    }

    /// The origin of a work system, with the shift that all of them share.
    pub(crate) fn origin_of(&self, system: u16) -> Vector {
        self.stored_origin(0) + self.stored_origin(system)
    }
}

/// G54 to G59, which are systems 1 to 6.
pub fn select_system(cnc: &mut Interpreter, system: u16) -> Outcome {
    let origin = cnc.origin_of(system);
    cnc.reframe(|frame| (frame.system, frame.origin) = (system, origin))
}

pub fn store_origin(cnc: &mut Interpreter, row: u16, origin: Vector) -> Outcome {
    cnc.store(Change::Origin(row, origin))?;
    select_system(cnc, cnc.modes.frame.system)
}

/// `stored`, with what the axis words replace in it or add to it.
pub fn amended(cnc: &Interpreter, words: &Words, stored: Vector) -> Vector {
    Vector::from_fn(|axis| cnc.given(words, axis).map_or(stored[axis], |given| given.from(stored[axis])))
}

/// G50: gives the tool's position new coordinates, and makes it the program's zero.
pub fn rename_position(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let (given, was) = (cnc.all_given(words), cnc.modes.frame.clone());
    // X is always a position here, even under G91.
    let absolute = |axis: Axis| words.has(axis.letter());
    let wanted = Vector::from_fn(|axis| match given[axis] {
        Some(given) if absolute(axis) => given.value(),
        Some(given) => given.from(cnc.position[axis]),
        None => cnc.position[axis],
    });
    let (moved, zero) = (was.reflect(cnc.position) - was.reflect(wanted), was.to_machine(cnc.position));
    cnc.reframe(|frame| {
        for axis in Axis::ALL.into_iter().filter(|axis| given[*axis].is_some()) {
            frame.shift[axis] += moved[axis] + std::mem::take(&mut frame.local[axis]);
        }
        frame.program_zero = Some(zero);
    })
}

/// G50. Beside axis words, S is an ordinary speed.
pub fn rename_or_clamp(cnc: &mut Interpreter, words: &Words) -> Outcome {
    if words.has('S') && !cnc.names_an_axis(words) {
        return spindle::set_clamp(cnc, words);
    }
    rename_position(cnc, words)?;
    spindle::set_speed(cnc, words)?;
    cnc.order_spindles()
}

/// G50.3: takes the shifts of G50 and G52 off the axes named.
pub fn clear_shifts(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let given = cnc.all_given(words);
    cnc.reframe(|frame| {
        for axis in Axis::ALL.into_iter().filter(|axis| given[*axis].is_some()) {
            (frame.shift[axis], frame.local[axis]) = (0.0, 0.0);
        }
    })
}

/// G52
pub fn set_local(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let given = cnc.all_given(words);
    cnc.reframe(|frame| frame.local = Vector::from_fn(|axis| given[axis].map_or(frame.local[axis], Given::value)))
}

/// G51.1
pub fn mirror(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let given = cnc.all_given(words);
    cnc.reframe(|frame| {
        for axis in Axis::ALL {
            frame.mirror[axis] = given[axis].map(Given::value).or(frame.mirror[axis]);
        }
    })
}

/// G50.1, for the axes named or else for all.
pub fn unmirror(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let (given, all) = (cnc.all_given(words), !cnc.names_an_axis(words));
    cnc.reframe(|frame| {
        for axis in Axis::ALL.into_iter().filter(|axis| all || given[*axis].is_some()) {
            frame.mirror[axis] = None;
        }
    })
}
