//! The Program page: the directory, the editor and MDI.

mod directory;
mod draft;
mod editing;
mod mdi;
mod open_program;

use std::path::PathBuf;

pub use mdi::Mdi;
use open_program::OpenProgram;

use super::{Page, TABS};
use crate::prelude::*;

tabs!(Tab {
    Directory "Directory" "程序目录",
    Editor "Editor" "程序内容",
    Mdi "MDI" "MDI",
});

#[derive(Default)]
pub struct ProgramPage {
    pub tab: Tab,
    /// The tab that was last drawn, and the frame after that; a text that has just appeared takes the keyboard.
    shown: Option<(Tab, u64)>,
    pub mdi: Mdi,
    directory: directory::Directory,
    open: Option<OpenProgram>,
    wanted: String,
    draft: draft::Draft,
}

/// An alarm may name a subprogram by its whole path.
fn name_of(file: &str) -> &str {
    file.rsplit('/').next().unwrap_or(file)
}

/// An alarm's cause after its line, and after its file if that is another than `program`.
pub fn placed(alarm: &AlarmRow, program: &str) -> String {
    let other = alarm.file.as_deref().map(name_of).filter(|name| *name != program);
    match (other, alarm.line) {
        (Some(name), Some(line)) => tr!("{name}, line {line}: {}", "{name} 第 {line} 行：{}", cause(alarm)),
        (None, Some(line)) => tr!("Line {line}: {}", "第 {line} 行：{}", cause(alarm)),
        (_, None) => cause(alarm),
    }
}

/// Shows a program in the editor, at a line from 1.
pub fn open(desk: &mut Desk, file: &str, line: Option<u32>) {
    let name = name_of(file).to_owned();
    desk.later(move |panel| {
        let (desk, page) = (&mut panel.desk, &mut panel.pages.program);
        if name == "MDI" {
            page.mdi.bring_back(line);
            return (desk.page, page.tab) = (Page::Program, Tab::Mdi);
        }
        let show = move |panel: &mut Panel| {
            (panel.desk.page, panel.pages.program.tab) = (Page::Program, Tab::Editor);
            if let Some((open, line)) = panel.pages.program.open.as_mut().zip(line) {
                open.editor.go_to(line as usize);
            }
        };
        if page.open_name() == Some(&name) {
            return desk.later(show);
        }
        page.put_away(desk, move |panel| {
            panel.desk.call(Request::ReadProgram { name: name.clone() }, move |panel, reply| {
                if let (Reply::Text(text), None) = (reply, &panel.pages.program.open) {
                    panel.pages.program.open = Some(OpenProgram::new(name, &text));
                    show(panel);
                }
            });
        });
    });
}

impl ProgramPage {
    /// Takes up the edits that were unsaved when the panel last ended.
    pub fn new(desk: &mut Desk, own_simulation: bool) -> ProgramPage {
        let file: PathBuf = desk.folder.join(if own_simulation { "unsaved-simulation.json" } else { "unsaved.json" });
        let (draft, open) = draft::Draft::read(file);
        if let Some(open) = &open {
            desk.page = Page::Program;
            let name = open.name.clone();
            // The language is known only once there is a frame.
            desk.later(move |panel| {
                panel.desk.refuse(tr!("The unsaved edits of {name} were recovered.", "已恢复 {name} 中未保存的修改。"));
            });
        }
        ProgramPage {
            tab: if open.is_some() { Tab::Editor } else { Tab::Directory },
            open,
            draft,
            ..Default::default()
        }
    }

    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, desk: &mut Desk, status: &Status) {
        tabs(ui, rect.cut_top(TABS), Tab::ALL, &mut self.tab);
        let frame = ui.ctx().cumulative_pass_nr();
        if self.shown.replace((self.tab, frame + 1)) != Some((self.tab, frame)) {
            match self.tab {
                Tab::Directory => {}
                Tab::Editor => self.open.iter_mut().for_each(|open| open.editor.focus()),
                Tab::Mdi => self.mdi.editor.focus(),
            }
        }
        match self.tab {
            Tab::Directory => self.directory.show(ui, rect, desk, status),
            Tab::Editor => editing::show(self, ui, rect, desk, status),
            Tab::Mdi => self.mdi.show(ui, rect, desk, status),
        }
    }

    pub fn open_name(&self) -> Option<&str> {
        self.open.as_ref().map(|open| open.name.as_str())
    }

    pub fn is_unsaved(&self) -> bool {
        self.open.as_ref().is_some_and(OpenProgram::is_unsaved)
    }

    pub fn keep_draft(&mut self, desk: &mut Desk) {
        self.draft.keep(desk, self.open.as_ref().filter(|open| open.is_unsaved()));
    }

    /// Closes the open program, asking what is to become of unsaved edits, and then goes on.
    pub fn put_away(&mut self, desk: &mut Desk, then: impl FnOnce(&mut Panel) + Clone + 'static) {
        let close = move |panel: &mut Panel| {
            panel.pages.program.open = None;
            panel.pages.program.draft.discard();
            then(panel);
        };
        let Some(open) = self.open.as_ref().filter(|open| open.is_unsaved()) else { return desk.later(close) };
        let after_saving = close.clone();
        let question = Choice::new(tr!("{} has unsaved edits", "{} 有未保存的修改", open.name), "")
            .option(tr!("Save them", "保存"), |panel| open_program::save(panel, after_saving))
            .option(tr!("Discard them", "放弃修改"), close);
        desk.open(question);
    }
}

/// Cuts the on-screen keys off the bottom of `rect`, if they are wanted. They type into the editor.
fn editor_keypad(ui: &Ui, rect: &mut Rect, desk: &Desk) {
    if desk.settings.editor_keypad {
        keypad::letters(ui, rect.cut_bottom(keypad::HEIGHT), crate::editor::Editor::id());
    }
}

fn keypad_key(ui: &Ui, rect: Rect, desk: &mut Desk) {
    desk.settings.editor_keypad ^= Key::new(tr!("Keypad", "键盘")).lit(desk.settings.editor_keypad).at(ui, rect);
}
