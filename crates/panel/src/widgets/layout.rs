//! Cutting the screen into rectangles.

use egui::{Rect, Ui, UiBuilder};

pub const GAP: f32 = 4.0;
pub const ROUNDING: f32 = 5.0;
/// Tall enough for a finger.
pub const KEY_HEIGHT: f32 = 36.0;
/// The height of a page's row of tabs.
pub const TABS: f32 = 34.0;

/// Takes pieces off a rectangle, leaving a gap.
pub trait Cut: Sized {
    fn cut_top(&mut self, height: f32) -> Rect;
    fn cut_bottom(&mut self, height: f32) -> Rect;
    fn cut_left(&mut self, width: f32) -> Rect;
    fn cut_right(&mut self, width: f32) -> Rect;
    fn columns(self, count: usize) -> Vec<Rect>;
    fn rows(self, count: usize) -> Vec<Rect>;

    fn split<const N: usize>(self) -> [Rect; N] {
        let columns = self.columns(N);
        std::array::from_fn(|index| columns[index])
    }
}

fn share(length: f32, count: usize) -> f32 {
    (length + GAP) / count.max(1) as f32 - GAP
}

impl Cut for Rect {
    fn cut_top(&mut self, height: f32) -> Rect {
        let piece = self.with_max_y(self.min.y + height);
        self.min.y += height + GAP;
        piece
    }

    fn cut_bottom(&mut self, height: f32) -> Rect {
        let piece = self.with_min_y(self.max.y - height);
        self.max.y -= height + GAP;
        piece
    }

    fn cut_left(&mut self, width: f32) -> Rect {
        let piece = self.with_max_x(self.min.x + width);
        self.min.x += width + GAP;
        piece
    }

    fn cut_right(&mut self, width: f32) -> Rect {
        let piece = self.with_min_x(self.max.x - width);
        self.max.x -= width + GAP;
        piece
    }

    fn columns(mut self, count: usize) -> Vec<Rect> {
        let width = share(self.width(), count);
        (0..count).map(|_| self.cut_left(width)).collect()
    }

    fn rows(mut self, count: usize) -> Vec<Rect> {
        let height = share(self.height(), count);
        (0..count).map(|_| self.cut_top(height)).collect()
    }
}

/// A part of the screen whose widgets are told apart from those of other parts, and clipped to it.
pub fn area(ui: &mut Ui, name: &str, rect: Rect) -> Ui {
    let mut area = ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect));
    area.shrink_clip_rect(rect);
    area
}
