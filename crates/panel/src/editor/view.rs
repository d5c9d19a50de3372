//! The editor on the screen: scrolling, pointing, and marking mistakes.

use egui::text::CCursor;
use egui::{EventFilter, Galley, Id, Painter, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};
use protocol::AlarmRow;

use super::document::{Document, Spot};
use super::keys;
use super::listing::{LINE_HEIGHT, Sheet};
use crate::theme::colour::{BACK, BLUE, CHOSEN, FAINT, INK, LIT, RULE, STRIPE, alarm_colour};
use crate::widgets::*;

const SCROLL_BAR_WIDTH: f32 = 20.0;

#[derive(Default)]
pub struct Marks<'a> {
    pub mistakes: &'a [AlarmRow],
    /// The line that is being executed, from 1.
    pub running: Option<u32>,
    pub locked: bool,
}

#[derive(Default)]
pub struct Editor {
    pub document: Document,
    /// A touch selects up to where it lands, as with Shift held down.
    pub marking: bool,
    top: f64,
    left: f32,
    /// Where the cursor was when it was last brought into sight.
    seen: Spot,
    wants_focus: bool,
}

/// How far along its line a byte is drawn.
fn offset_of(galley: &Galley, line: &str, byte: usize) -> f32 {
    galley.pos_from_cursor(CCursor::new(line[..line.floor_char_boundary(byte)].chars().count())).min.x
}

impl Editor {
    pub fn new(text: &str) -> Editor {
        Editor { document: Document::new(text), wants_focus: true, ..Editor::default() }
    }

    pub fn id() -> Id {
        Id::unique("editor")
    }

    pub fn focus(&mut self) {
        self.wants_focus = true;
    }

    /// `line` counts from 1.
    pub fn go_to(&mut self, line: usize) {
        self.document.move_to(self.document.spot(line.saturating_sub(1), 0), false);
        self.top = self.document.cursor.line.saturating_sub(4) as f64;
        self.focus();
    }

    fn sheet(&self, rect: Rect) -> Sheet {
        Sheet::new(rect, self.document.lines().len(), self.top, self.left)
    }

    pub fn show(&mut self, ui: &Ui, rect: Rect, name: &str, marks: &Marks) {
        let mut room = rect.shrink(3.0);
        let scroll_bar = room.cut_right(SCROLL_BAR_WIDTH);
        let response = ui.interact(room, Editor::id(), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::MultilineTextInput, !marks.locked, name));
        if ui.is_enabled() {
            self.point(ui, &response);
            self.type_in(ui, &response, marks.locked);
        }
        ui.painter().rect(
            rect,
            ROUNDING,
            BACK,
            (1.0, if response.has_focus() { BLUE } else { RULE }),
            egui::StrokeKind::Inside,
        );
        self.scroll(ui, scroll_bar, room);
        let (sheet, painter) = (self.sheet(room), ui.painter_at(room));
        for line in sheet.in_sight(self.document.lines().len()) {
            self.paint_line(&painter, &sheet, line, marks, response.has_focus());
        }
    }

    /// A finger scrolls, and a mouse selects.
    fn point(&mut self, ui: &Ui, response: &Response) {
        let (touching, pressed, shift, wheel) = ui.input(|input| {
            (input.any_touches(), input.pointer.primary_pressed(), input.modifiers.shift, input.smooth_scroll_delta())
        });
        let pull = if touching { response.drag_delta() } else { wheel * f32::from(response.hovered()) };
        self.top -= f64::from(pull.y / LINE_HEIGHT);
        self.left = (self.left - pull.x).max(0.0);
        let points = response.clicked() || !touching && (pressed || response.dragged());
        if let Some(position) = response.interact_pointer_pos().filter(|_| points) {
            let sheet = self.sheet(response.rect);
            let line = self.document.spot(sheet.line_at(position.y), 0).line;
            let text = &self.document.lines()[line];
            let column =
                Sheet::lay_out(ui.painter(), text).cursor_from_pos(vec2(position.x - sheet.text_left(), 5.0)).index.0;
            let byte = text.char_indices().nth(column).map_or(text.len(), |(byte, _)| byte);
            self.document.move_to(Spot { line, byte }, shift || self.marking || response.dragged() && !pressed);
            self.wants_focus = true;
        }
    }

    fn type_in(&mut self, ui: &Ui, response: &Response, locked: bool) {
        if response.has_focus() {
            let arrows = EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
            ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
            let page = self.sheet(response.rect).lines_in_sight() as usize;
            for event in ui.input(|input| input.events.clone()) {
                if keys::obey(ui, &mut self.document, &event, page, locked) {
                    self.seen = Spot { line: usize::MAX, byte: 0 };
                }
            }
        }
        if std::mem::take(&mut self.wants_focus) && !response.has_focus() {
            response.request_focus();
            ui.ctx().request_repaint();
        }
    }

    fn scroll(&mut self, ui: &Ui, bar: Rect, room: Rect) {
        let (sheet, cursor) = (self.sheet(room), self.document.cursor);
        let (lines, in_sight) = (self.document.lines().len() as f64, sheet.lines_in_sight());
        if std::mem::replace(&mut self.seen, cursor) != cursor {
            self.top = self.top.max(cursor.line as f64 + 1.0 - in_sight).min(cursor.line as f64);
            let text = &self.document.lines()[cursor.line];
            let x = offset_of(&Sheet::lay_out(ui.painter(), text), text, cursor.byte);
            self.left = self.left.max(x + sheet.gutter + 20.0 - room.width()).min((x - 40.0).max(0.0));
        }
        let last_top = (lines - in_sight).max(0.0);
        let length = (bar.height() * (in_sight / lines) as f32).max(KEY_HEIGHT).min(bar.height());
        let travel = (bar.height() - length).max(1.0);
        let grip = interact(ui, bar, Id::unique("editor scroll bar"), Sense::DRAG, &tr!("Scroll bar", "滚动条"));
        if let Some(position) = grip.interact_pointer_pos() {
            self.top = f64::from((position.y - bar.min.y - length / 2.0) / travel) * last_top;
        }
        self.top = self.top.clamp(0.0, last_top);
        if last_top > 0.0 {
            let top = bar.min.y + (self.top / last_top) as f32 * travel;
            ui.painter().rect_filled(
                Rect::from_x_y_ranges(bar.x_range().shrink(4.0), top..=top + length),
                ROUNDING,
                RULE,
            );
        }
    }

    fn paint_line(&self, painter: &Painter, sheet: &Sheet, line: usize, marks: &Marks, focused: bool) {
        let (text, row, cursor) = (&self.document.lines()[line], sheet.row(line), self.document.cursor);
        let (galley, inner) = (Sheet::lay_out(painter, text), sheet.beside_gutter(painter));
        let x = |byte: usize| sheet.text_left() + offset_of(&galley, text, byte);
        let number = Some(line as u32 + 1);
        if marks.running == number || cursor.line == line {
            painter.rect_filled(row, 2.0, if marks.running == number { CHOSEN } else { STRIPE });
        }
        let selection = self.document.selection();
        if !selection.is_empty() && (selection.start.line..=selection.end.line).contains(&line) {
            let from = if selection.start.line == line { x(selection.start.byte) } else { x(0) };
            let to = if selection.end.line == line { x(selection.end.byte) } else { x(usize::MAX) + 6.0 };
            inner.rect_filled(Rect::from_x_y_ranges(from..=to, row.y_range()), 0.0, LIT);
        }
        let mut number_colour = if cursor.line == line { INK } else { FAINT };
        for mistake in marks.mistakes.iter().filter(|mistake| mistake.line == number) {
            number_colour = alarm_colour(mistake);
            let (from, to) = mistake.word.unwrap_or((0, usize::MAX));
            painter.rect_filled(row, 2.0, number_colour.gamma_multiply(0.14));
            inner.hline(x(from)..=x(to).max(x(from) + 8.0), row.max.y - 2.0, (2.0, number_colour));
        }
        if focused && cursor.line == line {
            inner.vline(x(cursor.byte), row.y_range().shrink(1.0), (2.0, INK));
        }
        sheet.write(painter, line, galley.clone(), number_colour);
    }
}
