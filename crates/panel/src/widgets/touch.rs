//! How a widget answers to a finger and to the keyboard.

use egui::{Event, Id, Modifiers, Rect, Response, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo, vec2};

use super::layout::{KEY_HEIGHT, ROUNDING};
use crate::theme::colour::INK;

/// A widget is known by its place.
pub(super) fn id_at(ui: &Ui, kind: &str, rect: Rect) -> Id {
    ui.scope_id().with((kind, [rect.min.x, rect.min.y, rect.max.x, rect.max.y].map(|edge| edge as i32)))
}

/// Makes something that is already drawn answer to a touch, and to the keyboard.
pub fn touched(ui: &Ui, rect: Rect, name: &str) -> bool {
    super::press::was_released(ui, &interact(ui, rect, id_at(ui, "touch", rect), Sense::click(), name))
}

pub fn interact(ui: &Ui, rect: Rect, id: Id, sense: Sense, name: &str) -> Response {
    let response = ui.interact(rect, id, sense);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, ui.is_enabled(), name));
    show_focus(ui, &response);
    response
}

pub(super) fn show_focus(ui: &Ui, response: &Response) {
    if response.has_focus() {
        ui.painter().rect_stroke(response.rect, ROUNDING, Stroke::new(2.0, INK), StrokeKind::Inside);
    }
    if response.gained_focus() {
        // Rows exist only while they are in sight, so the next must show for the focus to reach it.
        ui.scroll_to_rect(response.rect.expand2(vec2(0.0, KEY_HEIGHT)), None);
    }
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

/// Keeps the arrow keys for a widget that has the focus, and tells which way they point on the screen.
pub fn arrows(ui: &Ui, response: &Response) -> egui::Vec2 {
    use egui::Key::{ArrowDown, ArrowLeft, ArrowRight, ArrowUp};
    if !response.has_focus() {
        return egui::Vec2::ZERO;
    }
    let arrows = egui::EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
    ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
    let struck = |key| ui.input(|input| f32::from(input.key_pressed(key) && !input.modifiers.alt));
    vec2(struck(ArrowRight) - struck(ArrowLeft), struck(ArrowDown) - struck(ArrowUp))
}
