//! The parts that pages are built from. Everything is placed in a rectangle that is cut from the page, so
//! nothing moves when a value changes.

mod key;
pub mod keypad;
mod table;
mod text;

use egui::{Event, Modifiers, Response, Role, Sense, Stroke, StrokeKind, UiBuilder, WidgetInfo};
pub use key::{Key, is_down, was_pressed};
pub use table::{Column, table};
pub use text::Text;

use crate::prelude::{BACK, BLUE, CARD, Color32, DIM, INK, Id, Named, RULE, Rect, Ui, vec2};

pub const GAP: f32 = 4.0;
pub const ROUNDING: f32 = 4.0;
/// Tall enough for a finger.
pub const KEY_HEIGHT: f32 = 36.0;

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

/// A widget is known by its place.
fn id_at(ui: &Ui, kind: &str, rect: Rect) -> Id {
    ui.scope_id().with((kind, [rect.min.x, rect.min.y, rect.max.x, rect.max.y].map(|edge| edge as i32)))
}

/// Paints a card, and returns the room inside it.
pub fn card(ui: &Ui, rect: Rect) -> Rect {
    ui.painter().rect_filled(rect, ROUNDING, CARD);
    rect.shrink(8.0)
}

/// A card with nothing but a few words on it.
pub fn empty(ui: &Ui, rect: Rect, text: String) {
    let room = card(ui, rect).shrink2(vec2(24.0, 0.0));
    let text = Text::new(text).size(15.0).colour(DIM).centre().wrap();
    let top = room.center().y - text.height(ui, room.width()) / 2.0;
    text.at(ui, room.with_min_y(top));
}

/// Makes something that is already drawn answer to a touch, and to the keyboard.
pub fn touch_area(ui: &Ui, rect: Rect, name: &str) -> Response {
    interact(ui, rect, id_at(ui, "touch", rect), Sense::click(), name)
}

pub fn interact(ui: &Ui, rect: Rect, id: Id, sense: Sense, name: &str) -> Response {
    let response = ui.interact(rect, id, sense);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, ui.is_enabled(), name));
    show_focus(ui, &response);
    response
}

fn show_focus(ui: &Ui, response: &Response) {
    if response.has_focus() {
        ui.painter().rect_stroke(response.rect, ROUNDING, Stroke::new(2.0, INK), StrokeKind::Inside);
    }
    if response.gained_focus() {
        // Rows exist only while they are in sight, so the next must show for the focus to reach it.
        ui.scroll_to_rect(response.rect.expand2(vec2(0.0, KEY_HEIGHT)), None);
    }
}

/// A value in a sunken box, which a touch opens for entry.
pub fn field(ui: &Ui, rect: Rect, name: &str, value: Text) -> bool {
    sunken(ui, rect, value);
    touch_area(ui, rect, name).clicked()
}

fn sunken(ui: &Ui, rect: Rect, value: Text) {
    ui.painter().rect(rect, ROUNDING, BACK, Stroke::new(1.0, RULE), StrokeKind::Inside);
    value.at(ui, rect.shrink2(vec2(6.0, 0.0)));
}

/// Draws a row of tabs.
pub fn tabs<T: Named + PartialEq>(ui: &Ui, rect: Rect, all: &[T], current: &mut T) {
    ui.painter().hline(rect.x_range(), rect.max.y - 0.5, Stroke::new(1.0, RULE));
    let width = rect.width().min(all.len() as f32 * 120.0);
    for (tab, cell) in all.iter().zip(rect.with_max_x(rect.min.x + width).columns(all.len())) {
        if touch_area(ui, cell, &tr!("{} tab", "{}页", tab.name())).clicked() {
            *current = *tab;
            ui.ctx().request_repaint();
        }
        let chosen = tab == current;
        Text::new(tab.name()).size(15.0).colour(if chosen { INK } else { DIM }).centre().fit().at(ui, cell);
        if chosen {
            ui.painter().rect_filled(cell.with_min_y(cell.max.y - 3.0), 0.0, BLUE);
        }
    }
}

/// The one after `current`, and then the first again.
pub fn advance<T: Copy + PartialEq>(current: &mut T, all: &[T]) {
    *current = all[all.iter().position(|it| it == current).map_or(0, |index| (index + 1) % all.len())];
}

/// A bar that is filled to `share`.
pub fn bar(ui: &Ui, rect: Rect, share: f64, colour: Color32) {
    ui.painter().rect_filled(rect, 2.0, RULE.gamma_multiply(0.6));
    ui.painter().rect_filled(rect.with_max_x(rect.min.x + rect.width() * share.clamp(0.0, 1.0) as f32), 2.0, colour);
}

/// A round lamp, dark when `colour` is `None`.
pub fn lamp(ui: &Ui, centre: egui::Pos2, colour: Option<Color32>) {
    ui.painter().circle(centre, 5.5, colour.unwrap_or(BACK), Stroke::new(1.0, colour.unwrap_or(DIM)));
}

/// Whether the key was struck with just these modifiers. Holding it down does not strike it again.
pub fn shortcut(ui: &Ui, with: Modifiers, wanted: egui::Key) -> bool {
    let struck = |event: &Event| match event {
        Event::Key { key, modifiers, pressed: true, repeat: false, .. } => {
            *key == wanted && modifiers.matches_exact(with)
        }
        _ => false,
    };
    ui.is_enabled() && ui.input(|input| input.events.iter().any(struck))
}
