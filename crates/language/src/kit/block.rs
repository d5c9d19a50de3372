//! The block being run, and the contour that it is part of.

use std::sync::Arc;

use model::geometry::{Point, Vector};

use crate::contour::ChipBreaker;
use crate::nose::{Side, Siding};
use crate::state::{BlockState, Run};
use crate::{Finished, Interpreter};

impl Interpreter {
    /// What is known of the block being run.
    pub fn block(&self) -> &BlockState {
        &self.block
    }

    /// Whether the block was typed, and is no part of a program.
    pub fn is_mdi(&self) -> bool {
        self.run == Run::Mdi
    }

    /// The programmed point: before mirroring and compensation, and flat in polar or cylindrical mode.
    pub fn position(&self) -> Vector {
        self.position
    }

    /// Takes `point` as the programmed point. Nothing moves until the next move, which starts from it.
    pub fn assume_position(&mut self, point: Vector) {
        self.position = point;
    }

    /// Says that this block's axis words were a move, so that a modal call follows it.
    pub fn count_as_move(&mut self) {
        self.block.moved = true;
    }

    /// Keeps the feed override off this block's moves.
    pub fn fix_feed(&mut self) {
        self.block.fixed_feed = true;
    }

    /// Makes automatic compensation take `side` in this block.
    pub fn force_side(&mut self, side: Side) {
        self.block.forced_side = Some(side);
    }

    /// Keeps the cutter's offset through this block, or turns it `toward` a direction.
    pub fn carry_offset(&mut self, toward: Option<Point>) {
        self.block.carried = Some(Siding::Carried(toward));
    }

    /// Breaks the chip in the cuts that follow, or no longer.
    pub fn break_chips(&mut self, breaker: Option<ChipBreaker>) {
        self.output.chip_breaker = breaker;
    }

    /// Makes automatic compensation forget the contour so far.
    pub fn end_automatic_nose(&mut self) {
        self.output.end_automatic();
    }

    /// Whether automatic compensation is in the middle of a cut.
    pub fn is_cutting_automatically(&self) -> bool {
        self.output.is_cutting_automatically()
    }

    /// Whether a move is waiting for the next, or the tool is off the programmed point.
    pub fn is_looking_ahead(&self) -> bool {
        self.output.is_looking_ahead()
    }

    /// Whether the block is in the profile of a roughing or finishing cycle.
    pub fn in_profile(&self) -> bool {
        self.output.in_profile()
    }

    /// What the last roughing or finishing cycle is meant to leave standing.
    pub fn finished(&self) -> Option<&Arc<Finished>> {
        self.output.finished.as_ref()
    }

    /// Whether that profile is only being traced, so that nothing goes to the machine.
    pub fn is_tracing(&self) -> bool {
        self.output.is_tracing()
    }
}
