//! A question with a key for each answer.

use egui::{Rect, Ui, vec2};
use protocol::Request;

use super::card::frame;
use crate::desk::{Deed, Desk, Dialog, Screen};
use crate::theme::colour::BLUE;
use crate::widgets::*;

const MOST_ROWS: usize = 6;

pub struct Choice {
    title: String,
    about: String,
    options: Vec<(String, Deed)>,
    dismissal: String,
    shown: bool,
}

impl Choice {
    pub fn new(title: impl Into<String>, about: impl Into<String>) -> Choice {
        Choice {
            title: title.into(),
            about: about.into(),
            options: Vec::new(),
            dismissal: tr!("Cancel", "取消"),
            shown: false,
        }
    }

    pub fn option(mut self, label: impl Into<String>, deed: impl FnOnce(&mut Screen) + 'static) -> Choice {
        self.options.push((label.into(), Box::new(deed)));
        self
    }

    pub fn sending(self, label: impl Into<String>, request: Request) -> Choice {
        self.option(label, |screen| screen.desk.send(request))
    }

    pub fn dismissed_by(self, dismissal: String) -> Choice {
        Choice { dismissal, ..self }
    }
}

impl Dialog for Choice {
    fn show(&mut self, ui: &mut Ui, page: Rect, desk: &mut Desk) -> bool {
        let columns = self.options.len().div_ceil(MOST_ROWS).max(1);
        let rows = self.options.len().div_ceil(columns);
        let size = vec2(if columns > 1 { 500.0 } else { 400.0 }, (rows + 1) as f32 * 44.0 + 6.0);
        let mut room = frame(ui, page, &self.title, &self.about, size);
        let last = room.cut_bottom(46.0).cut_bottom(40.0);
        let cells = room.rows(rows).into_iter().flat_map(|row| row.columns(columns));
        let keys = self
            .options
            .iter()
            .zip(cells)
            .map(|((label, _), cell)| Key::new(label).size(15.0).tone(BLUE).respond(ui, cell));
        // The second tap of a double tap lands on whatever has just appeared under the finger.
        let meant = |key: &egui::Response| was_released(ui, key) && !key.double_clicked() && !key.triple_clicked();
        let chosen = keys.collect::<Vec<_>>().iter().position(meant);
        let dismiss = Key::new(&self.dismissal).size(15.0).respond(ui, last);
        // A stray Enter then does no harm.
        if !std::mem::replace(&mut self.shown, true) {
            dismiss.request_focus();
        }
        if let Some(index) = chosen {
            desk.later(self.options.swap_remove(index).1);
        }
        chosen.is_none() && !was_released(ui, &dismiss)
    }
}
