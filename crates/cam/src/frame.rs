//! The three ways of looking at the section so that the tool is above the material.

use model::geometry::{Bend, Point, Span};
use part::Side;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Frame {
    /// Along is toward the chuck, and up is away from the axis.
    Outside,
    /// Along is toward the chuck, and up is toward the axis.
    Inside,
    /// Along is away from the axis, and up is away from the chuck.
    Face,
}

impl Frame {
    pub const ALL: [Frame; 3] = [Frame::Outside, Frame::Inside, Frame::Face];

    /// From Z and radius to along and up, or back: each frame is its own inverse.
    pub fn map(self, point: Point) -> Point {
        match self {
            Frame::Outside => point.with_x(-point.x),
            Frame::Inside => -point,
            Frame::Face => Point::new(point.y, point.x),
        }
    }

    pub fn map_span(self, span: &Span) -> Span {
        let sense = if self == Frame::Inside { 1.0 } else { -1.0 };
        let bend = span.bend.map(|bend| Bend { centre: self.map(bend.centre), sweep: bend.sweep * sense });
        Span { from: self.map(span.from), to: self.map(span.to), bend }
    }

    /// How far rapids stay above the work, in mm. A bar has the far side of its hole to mind too.
    pub fn lift(self) -> f64 {
        if self == Frame::Inside { 0.25 } else { 0.5 }
    }

    pub fn side(self) -> Side {
        if self == Frame::Inside { Side::Inside } else { Side::Outside }
    }
}

impl From<Side> for Frame {
    fn from(side: Side) -> Frame {
        if side == Side::Outside { Frame::Outside } else { Frame::Inside }
    }
}
