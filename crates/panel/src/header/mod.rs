//! What is always in sight, in three rows that never cover one another.
//!
//! ```text
//! | state | X | Z | tool | feed | speed |      figures
//! | DRY RUN | NOT HOMED |        | clock |     conditions
//! | refusal, alarm, or what comes next   |     message
//! ```

mod conditions;
mod figures;
mod message;

use crate::prelude::*;

const FIGURES: f32 = 46.0;
const MESSAGE: f32 = 32.0;

pub fn height(ui: &Ui, desk: &Desk, width: f32) -> f32 {
    FIGURES + conditions::height(ui, desk, width) + MESSAGE + 2.0 * GAP
}

pub fn show(ui: &Ui, mut rect: Rect, screen: &mut Screen) {
    figures::show(ui, rect.cut_top(FIGURES), &screen.desk);
    message::show(ui, rect.cut_bottom(MESSAGE), screen);
    conditions::show(ui, rect, &mut screen.desk);
}
