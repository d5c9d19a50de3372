//! What every dialog is drawn on.

use egui::{Rect, Ui, vec2};

use crate::theme::colour::{CARD, DIM, FAINT};
use crate::widgets::*;

/// Paints a dialog's card with its title and explanation, and returns the room of `size` below them.
pub fn frame(ui: &Ui, page: Rect, title: &str, about: &str, size: egui::Vec2) -> Rect {
    const MARGIN: f32 = 10.0;
    const TITLE: f32 = 26.0;
    let size = size.min(page.size() - vec2(2.0 * MARGIN, 2.0 * MARGIN + TITLE + 2.0 * GAP));
    let text = Text::new(about).colour(DIM).wrap();
    let spare = page.height() - size.y - 2.0 * MARGIN - TITLE - 2.0 * GAP;
    let about_height = if about.is_empty() { 0.0 } else { (text.height(ui, size.x) + 6.0).min(spare) };
    let mut room = Rect::from_center_size(page.center(), size + vec2(0.0, TITLE + about_height + 2.0 * GAP));
    ui.painter().rect(room.expand(MARGIN), 6.0, CARD, (1.0, FAINT), egui::StrokeKind::Inside);
    Text::new(title).size(18.0).at(ui, room.cut_top(TITLE));
    text.at(ui, room.cut_top(about_height));
    room
}

pub fn cancel_key() -> Key {
    Key::new(tr!("Cancel", "取消"))
}
