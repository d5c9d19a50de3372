//! A flat view of the machine's space: zoom, pan, fit, and the grid.

use egui::{Align2, FontId, Painter, Response, Vec2};

use crate::prelude::*;
use crate::units::Unit;

/// In screen points to the mm.
const SCALES: std::ops::RangeInclusive<f32> = 0.01..=20_000.0;

/// Points of the plane are in mm: to the right, and along X as a radius.
#[derive(Clone, Copy, PartialEq)]
pub struct View {
    pub rect: Rect,
    pub centre: Pos2,
    pub scale: f32,
    /// 1 when X points up the screen.
    pub x_up: f32,
}

impl View {
    pub fn fitting(bounds: Rect, rect: Rect, x_up: f32) -> View {
        let scale = (rect.shrink2(vec2(14.0, 20.0)).size() / bounds.size().max(Vec2::splat(1.0))).min_elem();
        View { rect, centre: bounds.center(), scale: scale.clamp(*SCALES.start(), *SCALES.end()), x_up }
    }

    /// With the axis near the edge, for a path that keeps to one side of it.
    pub fn resting(bounds: Rect, rect: Rect, x_up: f32) -> View {
        let view = View::fitting(bounds, rect, x_up);
        let spare = (rect.height() / view.scale - bounds.height()) / 2.0 - 40.0 / view.scale;
        View { centre: view.centre + vec2(0.0, spare.max(0.0)), ..view }
    }

    /// Frames its rectangle, and returns a painter that keeps within it.
    pub fn canvas(&self, ui: &Ui) -> Painter {
        ui.painter().rect_stroke(self.rect, ROUNDING, (1.0, KEY), egui::StrokeKind::Inside);
        ui.painter_at(self.rect.shrink(2.0))
    }

    fn stretch(&self) -> Vec2 {
        vec2(self.scale, -self.scale * self.x_up)
    }

    pub fn on_screen(&self, point: Pos2) -> Pos2 {
        self.rect.center() + (point - self.centre) * self.stretch()
    }

    pub fn in_plane(&self, position: Pos2) -> Pos2 {
        self.centre + (position - self.rect.center()) / self.stretch()
    }

    pub fn zoom(&mut self, factor: f32, about: Pos2) {
        let fixed = self.in_plane(about);
        self.scale = (self.scale * factor).clamp(*SCALES.start(), *SCALES.end());
        self.centre += fixed - self.in_plane(about);
    }

    /// Drag or arrows pan; the wheel or a pinch zooms.
    pub fn steer(&mut self, ui: &Ui, response: &Response) {
        let pull = response.drag_delta() - arrows(ui, response) * 40.0;
        self.centre -= pull / self.stretch();
        let factor = ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta().y / 200.0).exp());
        if let Some(position) = response.hover_pos().filter(|_| factor != 1.0) {
            self.zoom(factor, position);
        }
    }

    /// `x_reads` is what the X readout shows for 1 mm of the plane.
    pub fn paint_grid(&self, painter: &Painter, unit: Unit, x_reads: f32, names: [&str; 2]) {
        let seen = Rect::from_two_pos(self.in_plane(self.rect.min), self.in_plane(self.rect.max));
        let (font, size) = (FontId::monospace(11.0), unit.size() as f32);
        let colour = |value: f32| if value == 0.0 { FAINT } else { INK.gamma_multiply(0.07) };
        for (z, label) in ticks(seen.x_range(), self.scale, 1.0 / size) {
            let x = self.on_screen(pos2(z, 0.0)).x;
            painter.vline(x, self.rect.y_range(), (1.0, colour(z)));
            if (self.rect.min.x + 30.0..self.rect.max.x - 60.0).contains(&x) {
                painter.text(pos2(x + 3.0, self.rect.max.y - 3.0), Align2::LEFT_BOTTOM, label, font.clone(), DIM);
            }
        }
        for (x, label) in ticks(seen.y_range(), self.scale, x_reads / size) {
            let y = self.on_screen(pos2(0.0, x)).y;
            painter.hline(self.rect.x_range(), y, (1.0, colour(x)));
            if (self.rect.min.y + 40.0..self.rect.max.y - 16.0).contains(&y) {
                painter.text(pos2(self.rect.min.x + 4.0, y - 1.0), Align2::LEFT_BOTTOM, label, font.clone(), DIM);
            }
        }
        let inside = self.rect.shrink(5.0);
        painter.text(inside.right_bottom(), Align2::RIGHT_BOTTOM, names[0], FontId::proportional(14.0), BLUE);
        painter.text(inside.left_top(), Align2::LEFT_TOP, names[1], FontId::proportional(14.0), BLUE);
    }
}

/// Places in `range` whose readings are round, with those readings. One mm reads as `reads`.
fn ticks(range: egui::Rangef, scale: f32, reads: f32) -> impl Iterator<Item = (f32, String)> {
    let least = 56.0 / scale * reads;
    let decade = 10f32.powf(least.log10().floor());
    let step =
        [1.0, 2.0, 5.0].into_iter().map(|times| times * decade).find(|step| *step >= least).unwrap_or(10.0 * decade);
    let places = (-step.log10() - 0.01).ceil().max(0.0) as usize;
    let counts = (range.min * reads / step).ceil() as i64..=(range.max * reads / step).floor() as i64;
    counts.take(100).map(move |count| (count as f32 * step / reads, format!("{:.places$}", count as f32 * step)))
}
