//! Which compensation a move of the contour gets.

use model::config::program as config;
use model::geometry::{Plane, Vector, tip_direction};

use crate::Interpreter;
use crate::cycles::NoseCircle;
use crate::memory::Slot;
use crate::nose::{Nose, Side, Siding, StartUp};
use crate::state::Run;

/// Not zero while turning tools are compensated without G41 or G42.
pub const AUTOMATIC: Slot = Slot("automatic compensation");
/// Noted while a finishing cycle runs its profile on one side: 1 for the left, -1 for the right.
pub const PROFILE_SIDE: Slot = Slot("profile side");
/// Noted when the nose is to roll round the next corner.
pub const ROUND_CORNER: Slot = Slot("round corner");

impl Interpreter {
    /// The tool in the cut, on `side`; `None` if it has no radius.
    pub(crate) fn nose(&self, side: Side) -> Option<Nose> {
        let (plane, tool) = (self.plane(), self.modes.tool);
        let start_up = if self.setup.settings.start_up == config::StartUp::B { StartUp::B } else { StartUp::A };
        let refuse_reversal = self.dialect.rules.refuses_reversal;
        (tool.radius != 0.0).then(|| Nose {
            start_up: if self.dialect.rules.rolls_round { StartUp::AsContour } else { start_up },
            refuse_reversal,
            square_after: self.dialect.rules.square_after,
            ..Nose::new(plane, side, tool.radius, tool.tip)
        })
    }

    /// The tool in the cut, if it is compensated automatically.
    pub fn automatic_nose(&self) -> Option<Nose> {
        let tool = self.modes.tool;
        let turns = tool.radius != 0.0 && (1..=8).contains(&tool.tip) && self.plane() == Plane::ZX;
        (turns && self.run != Run::Mdi && self.recall(AUTOMATIC) != 0.0).then(|| Nose {
            start_up: StartUp::AlongAxis,
            siding: Siding::ByTip,
            ..Nose::new(Plane::ZX, Side::Right, tool.radius, tool.tip)
        })
    }

    /// `nose` as a cycle must see it: the path is mirrored afterwards, and the tool is not.
    pub fn nose_circle(&self, nose: &Nose) -> NoseCircle {
        let (radius, frame) = (nose.radius.abs(), &self.modes.frame);
        let tip = Plane::ZX.place(tip_direction(nose.tip) * radius, Vector::ZERO);
        let on_left = (nose.siding == Siding::Given).then_some(nose.side.sign() * nose.radius > 0.0);
        NoseCircle { radius, tip: frame.reflect(tip) - frame.reflect(Vector::ZERO), on_left }
    }

    pub(crate) fn contour_nose(&mut self) -> Option<Nose> {
        let nose = match self.modes.side {
            Some(side) => Nose { siding: self.block.carried.unwrap_or(Siding::Given), ..self.nose(side)? },
            None => {
                let nose = self.automatic_nose()?;
                match (self.flow.noted.get(PROFILE_SIDE).and_then(Side::of_sign), self.block.forced_side) {
                    (Some(side), _) => Nose { side, siding: Siding::Profile, ..nose },
                    (None, Some(side)) => Nose { side, siding: Siding::Forced, ..nose },
                    (None, None) => nose,
                }
            }
        };
        let round_corner = self.flow.noted.get(ROUND_CORNER) == Some(1.0);
        self.flow.noted.update(ROUND_CORNER, round_corner.then_some(0.0));
        Some(Nose { round_corner: round_corner || self.dialect.rules.rolls_round, ..nose })
    }
}
