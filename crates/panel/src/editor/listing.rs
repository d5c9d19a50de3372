//! Numbered lines of a program, and the read-only view of the one that is running.

use std::sync::Arc;

use egui::{Align2, Color32, FontId, Galley, Painter, Rect, Ui, pos2};

use super::words::highlighted;
use crate::theme::colour::{CHOSEN, FAINT, INK};

pub const LINE_HEIGHT: f32 = 22.0;

/// Where the lines go on the screen.
pub struct Sheet {
    pub rect: Rect,
    /// The line at the top edge, from 0. An `f32` would stutter far down a long program.
    pub top: f64,
    /// How far the text is scrolled sideways.
    pub left: f32,
    pub gutter: f32,
}

impl Sheet {
    pub fn new(rect: Rect, lines: usize, top: f64, left: f32) -> Sheet {
        Sheet { rect, top, left, gutter: 16.0 + 7.3 * (lines.max(10).ilog10() + 1) as f32 }
    }

    pub fn lines_in_sight(&self) -> f64 {
        f64::from(self.rect.height() / LINE_HEIGHT)
    }

    pub fn in_sight(&self, lines: usize) -> std::ops::Range<usize> {
        self.top as usize..lines.min((self.top + self.lines_in_sight()).ceil() as usize)
    }

    pub fn row(&self, line: usize) -> Rect {
        let top = self.rect.min.y + (line as f64 - self.top) as f32 * LINE_HEIGHT;
        Rect::from_x_y_ranges(self.rect.x_range(), top..=top + LINE_HEIGHT)
    }

    pub fn line_at(&self, y: f32) -> usize {
        (self.top + f64::from((y - self.rect.min.y) / LINE_HEIGHT)) as usize
    }

    pub fn text_left(&self) -> f32 {
        self.rect.min.x + self.gutter - self.left
    }

    pub fn lay_out(painter: &Painter, line: &str) -> Arc<Galley> {
        painter.layout_job(highlighted(line, &FontId::monospace(15.0)))
    }

    /// A painter that keeps off the line numbers.
    pub fn beside_gutter(&self, painter: &Painter) -> Painter {
        painter.with_clip_rect(self.rect.with_min_x(self.rect.min.x + self.gutter - 2.0))
    }

    pub fn write(&self, painter: &Painter, line: usize, text: Arc<Galley>, number_colour: Color32) {
        let middle = self.row(line).center().y;
        let corner = pos2(self.rect.min.x + self.gutter - 10.0, middle);
        painter.text(corner, Align2::RIGHT_CENTER, line + 1, FontId::monospace(12.0), number_colour);
        self.beside_gutter(painter).galley(pos2(self.text_left(), middle - text.size().y / 2.0), text, INK);
    }
}

/// Keeps `current`, counted from 1, a third of the way down.
pub fn listing(ui: &Ui, rect: Rect, lines: &[String], current: Option<u32>) {
    let (painter, current) = (ui.painter_at(rect), current.and_then(|line| (line as usize).checked_sub(1)));
    let rows = (rect.height() / LINE_HEIGHT) as usize;
    let top = current.unwrap_or(0).saturating_sub(rows / 3).min(lines.len().saturating_sub(rows));
    let sheet = Sheet::new(rect, lines.len(), top as f64, 0.0);
    for (index, line) in lines.iter().enumerate().skip(top).take(rows) {
        if Some(index) == current {
            painter.rect_filled(sheet.row(index), 2.0, CHOSEN);
        }
        sheet.write(&painter, index, Sheet::lay_out(&painter, line), if Some(index) == current { INK } else { FAINT });
    }
}
