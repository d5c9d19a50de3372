//! What a move is compensated with: the nose, its side, and how it joins the contour.

use model::geometry::{Plane, Point, tip_direction};

/// Seen along the direction of travel, with the plane's first axis to the right and its second up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// G41
    Left,
    /// G42
    Right,
}

impl Side {
    /// Left is positive.
    pub fn of_sign(sign: f64) -> Option<Side> {
        (sign != 0.0).then_some(if sign > 0.0 { Side::Left } else { Side::Right })
    }

    pub fn opposite(self) -> Side {
        if self == Side::Left { Side::Right } else { Side::Left }
    }

    pub fn sign(self) -> f64 {
        if self == Side::Left { 1.0 } else { -1.0 }
    }
}

/// Where a move's side comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Siding {
    /// G41 or G42.
    Given,
    /// Under G41 or G42, the tool keeps the offset that it has, or turns it toward this direction.
    Carried(Option<Point>),
    /// Automatic compensation, which takes the side from the tip and the way that the move goes.
    ByTip,
    /// Automatic compensation, on the side given.
    Forced,
    /// The same along a cycle's profile, whose first move is the start-up even if it is no rapid.
    Profile,
}

impl Siding {
    pub(super) fn is_automatic(self) -> bool {
        matches!(self, Siding::ByTip | Siding::Forced | Siding::Profile)
    }
}

/// How the tool joins the contour, and leaves it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum StartUp {
    /// Straight to a point square to the contour.
    #[default]
    A,
    /// As A, but round the contour's first point where the straight way would cut it off, as at the edge of a neck.
    Sparing,
    /// As A at an inside corner; round an outside corner as if the approach were contour too.
    B,
    /// The tip keeps its programmed position along the axis that the contour mostly follows.
    AlongAxis,
    /// To where the approach would end if it were contour too.
    AsContour,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Nose {
    pub plane: Plane,
    pub side: Side,
    pub siding: Siding,
    /// A negative radius takes the other side.
    pub radius: f64,
    /// The imaginary tip, 0-9. It counts only in the turning plane.
    pub tip: u8,
    pub start_up: StartUp,
    /// Roll round an outside corner at the start of this move on an arc, not on straight lines.
    pub round_corner: bool,
    /// Alarm at a move that goes straight back along the one before.
    pub refuse_reversal: bool,
    /// Before an outside corner, run this many other commands or more with the tool square to the last move.
    pub square_after: Option<usize>,
}

impl Nose {
    pub fn new(plane: Plane, side: Side, radius: f64, tip: u8) -> Nose {
        Nose {
            plane,
            side,
            siding: Siding::Given,
            radius,
            tip,
            start_up: StartUp::A,
            round_corner: false,
            refuse_reversal: false,
            square_after: None,
        }
    }

    /// How far to the left of the contour the centre runs.
    pub(super) fn left(&self) -> f64 {
        self.side.sign() * self.radius
    }

    pub(super) fn centre_to_tip(&self) -> Point {
        if self.plane == Plane::ZX { tip_direction(self.tip) * self.radius.abs() } else { Point::ZERO }
    }
}
