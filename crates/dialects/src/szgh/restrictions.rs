//! What the control refuses in a block, where other controls are lenient.

use language::kit::contour::Surface;
use language::kit::{Code, GCode, Group, Interpreter, Outcome, Role, Words};
use model::alarm::Kind;
use model::alarm::catalogue::language as alarms;
use model::geometry::{Axis, Plane};

const TURNING_CYCLES: [f64; 11] = [70.0, 71.0, 72.0, 73.0, 74.0, 75.0, 76.0, 78.0, 90.0, 92.0, 94.0];
const THREADS: [f64; 4] = [32.0, 32.1, 33.0, 34.0];
const IN_PROFILES: [f64; 17] =
    [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.2, 6.3, 7.2, 7.3, 40.0, 41.0, 42.0, 96.0, 97.0, 98.0, 99.0];

/// The block's codes, beside the modes that they are about to change.
struct Block<'a> {
    cnc: &'a Interpreter,
    words: &'a Words,
    codes: &'a [&'a GCode],
}

pub fn vet(cnc: &mut Interpreter, words: &Words, codes: &[&GCode]) -> Outcome {
    let block = Block { cnc, words, codes };
    block.one_of_each()?;
    block.plane()?;
    block.profile()?;
    block.compensation()?;
    block.wrapping()
}

impl Block<'_> {
    /// The code of `group` once this block's own have been taken up.
    fn mode(&self, group: Group) -> f64 {
        let written = self.codes.iter().find(|entry| entry.group == Some(group)).map(|entry| entry.code);
        written.or(self.cnc.modes().code(group)).map_or(0.0, Code::number)
    }

    fn writes(&self, numbers: &[f64]) -> bool {
        self.codes.iter().any(|entry| numbers.contains(&entry.code.number()))
    }

    /// Whether one of these codes is written, or is the mode that the block's axis words move in.
    fn runs(&self, numbers: &[f64]) -> bool {
        let moves = || self.cnc.names_an_axis(self.words) && self.codes.iter().all(|entry| entry.role != Role::Once);
        self.writes(numbers) || (numbers.contains(&self.mode(Group::Motion)) && moves())
    }

    fn refuse_if(&self, wrong: bool, letter: char, kind: &'static Kind, detail: &str) -> Outcome {
        if wrong { Err(self.words.refuse(letter, kind, detail)) } else { Ok(()) }
    }

    fn one_of_each(&self) -> Outcome {
        self.words.refuse_repeats("")?;
        let computed_code = self.words.is_variable('G');
        self.refuse_if(computed_code, 'G', &alarms::BAD_STATEMENT, "G cannot take a variable")?;
        let has = |wanted: fn(&GCode) -> bool| self.codes.iter().any(|entry| wanted(entry));
        let mixed = has(|entry| entry.role == Role::Once) && has(|entry| entry.group == Some(Group::Motion));
        self.refuse_if(mixed, 'G', &alarms::NOT_ALONE, "a one-block code and a motion code")
    }

    fn plane(&self) -> Outcome {
        let elsewhere = self.cnc.modes().plane != Plane::ZX || self.writes(&[17.0, 19.0]);
        let wrong = elsewhere && self.mode(Group::Plane) != 18.0 && self.runs(&TURNING_CYCLES);
        self.refuse_if(wrong, 'G', &alarms::CYCLE_PLANE, "")
    }

    fn profile(&self) -> Outcome {
        let is_barred = |entry: &&&GCode| self.cnc.in_profile() && !IN_PROFILES.contains(&entry.code.number());
        let barred = self.codes.iter().find(is_barred);
        barred.map_or(Ok(()), |entry| Err(self.words.refuse('G', &alarms::NOT_IN_PROFILE, entry.code.to_string())))
    }

    fn compensation(&self) -> Outcome {
        if self.mode(Group::Nose) == 40.0 || self.cnc.is_tracing() {
            return Ok(());
        }
        let under_way = self.cnc.modes().side.is_some();
        let other_plane = self.cnc.modes().code(Group::Plane) != Some(Code::of(self.mode(Group::Plane)));
        self.refuse_if(self.runs(&THREADS), 'G', &alarms::COMPENSATION_AT_THREAD, "")?;
        self.refuse_if(self.words.has_m(&[98.0, 99.0]), 'M', &alarms::COMPENSATION_AT_CALL, "")?;
        self.refuse_if(under_way && other_plane, 'G', &alarms::COMPENSATION_AT_PLANE, "")?;
        self.refuse_if(under_way && self.words.has('T'), 'T', &alarms::COMPENSATION_AT_TOOL, "")
    }

    fn wrapping(&self) -> Outcome {
        let (surface, kind) = (self.cnc.modes().surface, &alarms::NOT_WHILE_WRAPPED);
        let cylinder =
            self.writes(&[7.1]) && self.words.all().iter().any(|word| "CAB".contains(word.letter) && word.value != 0.0);
        if cylinder || surface.is_some() || self.writes(&[12.1]) {
            let leaves = self.writes(&[13.1]) || (self.writes(&[7.1]) && !cylinder);
            self.refuse_if(self.mode(Group::Feed) == 99.0 && !leaves, 'G', kind, "the feed must be per minute (G98)")?;
        }
        if surface.is_none() || self.writes(&[13.1]) {
            return Ok(());
        }
        let rapid = self.runs(&[0.0]) && self.cnc.names_an_axis(self.words);
        let on_cylinder = matches!(surface, Some(Surface::Cylinder { .. }));
        let by_centre = self.runs(&[2.0, 3.0]) && self.words.has_any("IJK") && !self.words.has('R');
        self.refuse_if(on_cylinder && by_centre, 'G', kind, "an arc on the cylinder takes R, not a centre")?;
        let off_cylinder = on_cylinder && self.runs(&[1.0, 2.0, 3.0]) && {
            [Axis::X, Axis::Y, Axis::Z]
                .into_iter()
                .any(|axis| self.cnc.names(self.words, axis) && !self.cnc.plane().holds(axis))
        };
        self.refuse_if(rapid, 'G', kind, "a rapid")?;
        // The control can be set to take another axis for the rotary one, which here would move by a plain angle.
        let other = "ABE".chars().find(|letter| self.words.has(*letter) && self.runs(&[1.0, 2.0, 3.0]) && !on_cylinder);
        self.refuse_if(other.is_some(), other.unwrap_or('G'), kind, "polar mode works with X and C only")?;
        self.refuse_if(off_cylinder, 'X', kind, "only the cylinder's two axes move")?;
        self.refuse_if(self.words.has('T'), 'T', kind, "a tool call")?;
        self.refuse_if(self.writes(&[50.0]) || self.runs(&TURNING_CYCLES), 'G', kind, "")?;
        self.refuse_if(
            self.words.has_m(&[2.0, 30.0]),
            'M',
            &alarms::MODE_NOT_ENDED,
            "polar or cylindrical mode is still on",
        )
    }
}
