//! One-off jobs. Each is a small part, so it is planned and proved like any other.

use super::{Element, Groove, Part, Screw, Side, Stock, Thread};

/// What is taken to stand out of the chuck behind a job, and around a hole, in mm. A form does not know the real bar.
const SPARE: f64 = 20.0;
const DRILL_POINT: f64 = 118.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Single {
    Face,
    Turn,
    Bore,
    Chamfer,
    Radius,
    Groove,
    PartOff,
    Drill,
    Tap,
    Thread,
}

/// What a form asks for, in mm and in work coordinates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Figure {
    /// Of the bar, or of the hole that is there.
    Diameter,
    /// The Z of the bar's end.
    Face,
    /// The diameter to cut or drill.
    Size,
    /// The Z to cut to, or of a groove's or a part's front or back face.
    End,
    /// Of a chamfer's legs, a radius or a groove.
    Width,
}

impl Single {
    pub const ALL: [Single; 10] = {
        use Single::*;
        [Face, Turn, Bore, Chamfer, Radius, Groove, PartOff, Drill, Tap, Thread]
    };

    pub fn figures(self) -> &'static [Figure] {
        use Figure::*;
        match self {
            Single::Face | Single::PartOff => &[Diameter, Face, End],
            Single::Turn | Single::Bore => &[Diameter, Face, Size, End],
            Single::Chamfer | Single::Radius => &[Diameter, Face, Width],
            Single::Groove => &[Diameter, Face, Size, End, Width],
            Single::Drill => &[Face, Size, End],
            Single::Tap | Single::Thread => &[Face, End],
        }
    }

    /// The side of the thread that it asks for, if it does.
    pub fn thread(self) -> Option<Side> {
        [(Single::Tap, Side::Inside), (Single::Thread, Side::Outside)].iter().find(|it| it.0 == self).map(|it| it.1)
    }

    /// `given` answers for the form's own [`Single::figures`].
    pub fn part(self, given: impl Fn(Figure) -> f64, thread: &str) -> Result<Part, String> {
        use Figure::*;
        let value = |figure| if self.figures().contains(&figure) { given(figure) } else { 0.0 };
        let [diameter, face, size, width] = [Diameter, Face, Size, Width].map(value);
        let end = if self.figures().contains(&End) { given(End) } else { face - 1.0 };
        let mut part = Part::of(Stock { diameter, length: (face - end).abs() + width + SPARE, bore: 0.0, face });
        let at = |x: f64, z: f64| Element { x: Some(x.into()), z: Some(z.into()), ..Element::default() };
        let beyond = at(diameter, end - width - 0.5);
        match self {
            Single::Face => part.outside = vec![at(diameter, end)],
            Single::Turn => part.outside = vec![at(size, face), at(size, end)],
            Single::Chamfer => part.outside = vec![Element { chamfer: Some(width), ..at(diameter, face) }, beyond],
            Single::Radius => part.outside = vec![Element { round: Some(width), ..at(diameter, face) }, beyond],
            Single::Groove => {
                let groove = Some(Groove { width, depth: (diameter - size) / 2.0 });
                part.outside = vec![at(diameter, face), Element { groove, ..at(diameter, end) }, beyond];
            }
            Single::PartOff => (part.outside, part.part_off) = (vec![at(diameter, face)], Some(end)),
            Single::Bore => {
                (part.stock.bore, part.stock.diameter) = (diameter, size.max(diameter) + SPARE);
                part.inside = vec![at(size, face), at(size, end)];
            }
            Single::Drill => {
                let point = size / 2.0 / (DRILL_POINT.to_radians() / 2.0).tan();
                part.stock.diameter = size + SPARE;
                part.inside = vec![at(size, face), at(size, end + point), at(0.0, end)];
            }
            Single::Tap | Single::Thread => {
                let inside = self == Single::Tap;
                let screw = Screw::named(thread, if inside { Side::Inside } else { Side::Outside })?;
                let crest = f64::midpoint(screw.crest.0, screw.crest.1);
                (part.stock.bore, part.stock.diameter) = match inside {
                    true => (screw.crest.1 - screw.taper * (face - end), screw.nominal + SPARE),
                    false => (0.0, if screw.taper > 0.0 { screw.nominal } else { crest }),
                };
                part.outside = vec![at(part.stock.diameter, face)];
                part.threads = vec![Thread { size: thread.into(), from: face, to: end, inside }];
            }
        }
        Ok(part)
    }
}
