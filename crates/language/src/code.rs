//! G codes by number, and their modal groups.

use std::fmt;

/// A G code's number, in tenths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Code(u16);

impl Code {
    pub const fn of(number: f64) -> Code {
        Code((number * 10.0 + 0.5) as u16)
    }

    pub fn number(self) -> f64 {
        f64::from(self.0) / 10.0
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self.0 / 10, self.0 % 10) {
            (whole, 0) => write!(f, "G{whole:02}"),
            (whole, tenth) => write!(f, "G{whole:02}.{tenth}"),
        }
    }
}

/// Modal codes of one group replace each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Motion,
    Holes,
    Plane,
    Units,
    Distance,
    Feed,
    Speed,
    Nose,
    Work,
    Path,
    HoleReturn,
    Polar,
    PolarWords,
    Mirror,
    Polygon,
    Stroke,
    NoseKind,
    Blade,
    Life,
    SpeedWatch,
    Face,
    Tilt,
    Length,
    Scaling,
    Rotation,
    Diameter,
    Centres,
    ModalCall,
}

impl Group {
    pub const COUNT: usize = Group::ModalCall as usize + 1;
}
