//! Nose-radius compensation, type C, which also serves as a mill's cutter compensation.
//!
//! The centre of the nose runs one radius beside the programmed contour. [`Compensator`] is a filter
//! on commands: it holds each move until it has seen enough of what follows to finish and check it.

mod filter;
mod gouge;
mod held;
mod join;
mod track;

pub use filter::{Compensator, Refusal};

use crate::alarm::Alarm;
use crate::command::{Command, Move};
use crate::geometry::{Plane, Point};

/// Seen along the direction of travel, with the plane's first axis to the right and its second up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// G41
    Left,
    /// G42
    Right,
}

/// How the tool joins the contour, and leaves it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum StartUp {
    /// Straight to a point square to the contour.
    #[default]
    A,
    /// As A at an inside corner; round an outside corner as if the approach were contour too.
    B,
    /// The tip keeps its programmed position along the axis that the contour mostly follows.
    AlongAxis,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Nose {
    pub plane: Plane,
    pub side: Side,
    /// A negative radius takes the other side.
    pub radius: f64,
    /// The imaginary tip, 0-9. It counts only in the turning plane.
    pub tip: u8,
    pub start_up: StartUp,
    /// Roll round an outside corner at the start of this move on an arc, not on straight lines.
    pub round_corner: bool,
    /// Alarm at a move that goes straight back along the one before.
    pub refuse_reversal: bool,
}

impl Nose {
    pub fn new(plane: Plane, side: Side, radius: f64, tip: u8) -> Nose {
        Nose { plane, side, radius, tip, start_up: StartUp::A, round_corner: false, refuse_reversal: false }
    }

    /// How far to the left of the contour the centre runs.
    fn left(&self) -> f64 {
        if self.side == Side::Left { self.radius } else { -self.radius }
    }

    fn centre_to_tip(&self) -> Point {
        if self.plane == Plane::ZX { tip_direction(self.tip) * self.radius.abs() } else { Point::ZERO }
    }
}

/// The signs of Z and X that lead from the nose's centre to its imaginary tip.
pub fn tip_direction(tip: u8) -> Point {
    const SIGNS: [(i8, i8); 9] = [(0, 0), (1, 1), (-1, 1), (-1, -1), (1, -1), (1, 0), (0, 1), (-1, 0), (0, -1)];
    let (z, x) = SIGNS.get(usize::from(tip)).copied().unwrap_or_default();
    Point::new(z.into(), x.into())
}

/// The tip's path along a whole profile, whose first move is the start-up.
pub fn compensate(profile: &[Move], nose: Nose) -> Result<Vec<Move>, Alarm> {
    let mut filter = Compensator::default();
    let noted = |refusal: Refusal<usize>| refusal.alarm.noting(&format!("at move {} of the profile", refusal.tag + 1));
    for (index, step) in profile.iter().enumerate() {
        filter.push(index, Command::Move(step.clone()), Some(nose)).map_err(noted)?;
    }
    filter.flush().map_err(noted)?;
    let commands = std::iter::from_fn(|| filter.pop());
    Ok(commands.filter_map(|(_, command)| if let Command::Move(step) = command { Some(step) } else { None }).collect())
}
