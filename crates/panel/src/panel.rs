//! The whole screen: the header, a page with its dialog, the page keys, and the machine panel.

use std::path::PathBuf;

use egui::{Event, ViewportCommand};

use crate::connection::Connection;
use crate::editor::Editor;
use crate::language::{LANGUAGE, Language};
use crate::pages::Pages;
use crate::pages::program::{self, Mdi};
use crate::prelude::*;
use crate::settings::Settings;
use crate::{header, machine, theme, welcome};

const MACHINE_PANEL_WIDTH: f32 = 244.0;
const NOTICE_SECONDS: f64 = 10.0;

#[derive(Default)]
struct WritingSettings(bool);

pub struct Panel {
    screen: Screen,
    pages: Pages,
    /// The panel's own simulation has still to be introduced.
    welcome: bool,
    settings_on_disk: Settings,
    /// While a dialog is open: what had the keyboard's focus before it.
    focus_before_dialog: Option<Option<Id>>,
}

impl Panel {
    /// `folder` is the panel's own. `own_simulation` says that the controller is the lathe that the panel started.
    pub fn new(connection: Box<dyn Connection>, folder: PathBuf, own_simulation: bool) -> Panel {
        let mut screen = Screen { desk: Desk::new(connection, folder), memory: Memory::default() };
        program::recover(&mut screen, own_simulation);
        Panel {
            pages: Pages::default(),
            welcome: own_simulation,
            settings_on_disk: screen.desk.settings.clone(),
            focus_before_dialog: None,
            screen,
        }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        self.begin_frame(&ui.ctx().clone());
        let mut screen = ui.ctx().content_rect();
        ui.painter().rect_filled(screen, 0.0, BACK);
        let machine = screen.cut_right(MACHINE_PANEL_WIDTH + (screen.width() - theme::SMALLEST_SCREEN.x) * 0.08);
        let mut page = screen.shrink(GAP).with_max_x(screen.max.x - 2.0);
        let (top, page_keys) = (page.cut_top(header::HEIGHT), page.cut_bottom(40.0));

        self.show_page(ui, page);
        self.show_dialog(ui, page);
        self.show_page_keys(&area(ui, "page keys", page_keys), page_keys);
        let mdi = self.screen.memory.of::<Mdi>().summary();
        header::show(&area(ui, "header", top), top, &mut self.screen.desk, &mdi);
        machine::show(&area(ui, "machine", machine), machine, &mut self.screen);
        self.show_notice(ui, page);

        self.run_deeds();
        program::keep_draft(&mut self.screen);
        self.keep_settings();
    }

    fn begin_frame(&mut self, context: &egui::Context) {
        theme::scale_to_screen(context);
        LANGUAGE.set(if theme::has_chinese(context) { self.screen.desk.settings.language } else { Language::English });
        let touched = context.input_mut(|input| {
            // A key that is held down must not press a button over and over.
            let presses = |key: &egui::Key| matches!(key, egui::Key::Enter | egui::Key::Space);
            input.events.retain(|event| !matches!(event, Event::Key { key, repeat: true, .. } if presses(key)));
            let fresh = |event: &Event| matches!(event, Event::Key { pressed: true, repeat: false, .. });
            input.pointer.any_pressed() || input.events.iter().any(fresh)
        });
        // A key that kept the focus after a touch elsewhere would be pressed by a stray Space.
        let on_text = |id| id == Editor::id() || id == Entry::id();
        if context.input(|input| input.pointer.any_pressed())
            && !context.memory(|memory| memory.focused().is_some_and(on_text))
        {
            context.memory_mut(|memory| memory.stop_text_input());
        }
        keypad::deliver(context);
        if touched {
            self.screen.desk.notice = None;
        }
        self.screen.desk.begin_frame(context);
        self.run_deeds();
        if self.screen.desk.status.as_ref().is_some_and(|status| status.simulated) && std::mem::take(&mut self.welcome)
        {
            welcome::offer_examples(&mut self.screen.desk);
        }
        if context.input(|input| input.viewport().close_requested())
            && program::unsaved(&mut self.screen.memory).is_some()
        {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            program::put_away(&mut self.screen, |screen| {
                screen.desk.context.send_viewport_cmd(ViewportCommand::Close);
            });
        }
    }

    fn run_deeds(&mut self) {
        while let Some(deed) = self.screen.desk.next_deed() {
            deed(&mut self.screen);
        }
    }

    fn show_page(&mut self, ui: &mut Ui, rect: Rect) {
        let mut ui = area(ui, &format!("{:?}", self.screen.desk.page), rect);
        if self.screen.desk.dialog.is_some() {
            self.focus_before_dialog.get_or_insert_with(|| ui.memory(|memory| memory.focused()));
            ui.disable();
        } else if let Some(Some(id)) = self.focus_before_dialog.take() {
            ui.memory_mut(|memory| memory.request_focus(id));
        }
        self.pages.show(&mut ui, rect, &mut self.screen);
    }

    /// A dialog covers the page only: the machine panel and the header stay in reach.
    fn show_dialog(&mut self, ui: &mut Ui, rect: Rect) {
        let mut ui = area(ui, "dialog", rect);
        // The key that opened it in this frame must not answer it too.
        let Some(mut dialog) = self.focus_before_dialog.and_then(|_| self.screen.desk.dialog.take()) else { return };
        ui.painter().rect_filled(rect, 0.0, BACK.gamma_multiply(0.75));
        if dialog.show(&mut ui, rect, &mut self.screen.desk) && !shortcut(&ui, egui::Modifiers::NONE, egui::Key::Escape)
        {
            self.screen.desk.dialog.get_or_insert(dialog);
        } else {
            ui.ctx().request_repaint();
        }
    }

    fn show_page_keys(&mut self, ui: &Ui, rect: Rect) {
        use egui::Key::{F1, F2, F3, F4, F5, F6, F7, F8};
        let cells = rect.columns(Page::ALL.len());
        for ((page, cell), function) in Page::ALL.iter().zip(cells).zip([F1, F2, F3, F4, F5, F6, F7, F8]) {
            let key = Key::new(page.name()).caption(function.name()).lit(self.screen.desk.page == *page);
            if key.at(ui, cell) | shortcut(ui, egui::Modifiers::NONE, function) {
                if std::mem::replace(&mut self.screen.desk.page, *page) == *page && self.screen.desk.dialog.is_none() {
                    self.pages.next_tab(*page, &mut self.screen.memory);
                }
                (self.screen.desk.dialog, self.focus_before_dialog) = (None, None);
                ui.memory_mut(|memory| memory.stop_text_input());
                ui.ctx().request_repaint();
            }
        }
    }

    /// It lasts until the next key, and takes no touch, so it is never in the way.
    fn show_notice(&mut self, ui: &mut Ui, page: Rect) {
        let Some(notice) = &self.screen.desk.notice else { return };
        let until = notice.since + if notice.refusal { NOTICE_SECONDS } else { NOTICE_SECONDS / 3.0 };
        if self.screen.desk.now >= until {
            return self.screen.desk.notice = None;
        }
        self.screen.desk.wake_at(until);
        let text = Text::new(&notice.text).size(15.0).colour(BACK).wrap();
        let height = text.height(ui, page.width() - 40.0) + 20.0;
        let rect = page.shrink(8.0).cut_bottom(height.min(page.height() / 2.0));
        ui.painter().rect_filled(rect, ROUNDING, if notice.refusal { AMBER } else { BLUE });
        text.at(ui, rect.shrink2(vec2(12.0, 10.0)));
    }

    fn keep_settings(&mut self) {
        let WritingSettings(writing) = self.screen.memory.of();
        if self.screen.desk.settings == self.settings_on_disk || std::mem::replace(writing, true) {
            return;
        }
        self.settings_on_disk = self.screen.desk.settings.clone();
        let (settings, folder) = (self.screen.desk.settings.clone(), self.screen.desk.folder.clone());
        self.screen.desk.in_background(
            move || settings.write(&folder),
            |screen, written| {
                *screen.memory.of() = WritingSettings(false);
                if let Err(error) = written {
                    screen
                        .desk
                        .refuse(tr!("The panel's settings cannot be kept: {error}", "无法保存面板设置：{error}"));
                }
            },
        );
    }
}
