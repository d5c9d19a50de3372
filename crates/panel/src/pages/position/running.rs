//! The program on the run screen: choosing it, following it, and the MDI line.

use crate::desk::{Dialog, under_way};
use crate::dialog::{cancel_key, frame, restart};
use crate::editor::listing;
use crate::pages::program::{self, Mdi};
use crate::prelude::*;

pub fn show(ui: &Ui, mut rect: Rect, Screen { desk, memory }: &mut Screen, status: &Status) {
    let (program, free) = (&status.program, !under_way(status));
    let mut top = rect.cut_top(32.0);
    if Key::new(tr!("Start at...", "再启动..."))
        .size(13.0)
        .enabled(free && program.selected.is_some())
        .at(ui, top.cut_right(84.0))
    {
        desk.open(restart::menu(status));
    }
    let (name, line) =
        (program.file.as_ref().filter(|_| !free).or(program.selected.as_ref()), (!free).then_some(program.line));
    let choose = tr!("Choose a program", "选择程序");
    let title = name.map_or(Text::new(&choose).colour(BLUE), Text::new).size(16.0);
    if field(ui, top, &choose, title) {
        desk.open(Picker);
    }
    Icon::Down.paint(ui.painter(), Rect::from_center_size(top.right_center() - vec2(14.0, 0.0), vec2(11.0, 11.0)), DIM);
    let room = card(ui, rect).expand(4.0);
    match name {
        Some(name) if !free && name == "MDI" => listing(ui, room, &memory.of::<Mdi>().running, line),
        Some(name) if free || program.selected.is_some() && status.mode != Mode::Mdi => {
            let armed = program.restart.as_ref();
            let (name, line) = armed.map_or((name, line), |plan| (&plan.file, Some(plan.line)));
            // What a key such as Orient carries out is no stored program.
            let stored = desk.fetch::<Vec<ProgramRow>>(Request::Programs, desk.settled_revision).unwrap_or_default();
            if stored.iter().any(|row| row.name == *name) {
                let lines =
                    desk.fetch::<Vec<String>>(Request::ReadProgram { name: name.clone() }, desk.settled_revision);
                listing(ui, room, lines.as_deref().map_or(&[], Vec::as_slice), line);
                if touched(ui, rect, &tr!("Open in the editor", "在编辑器中打开")) {
                    program::open(desk, name, line);
                }
            }
        }
        _ => {}
    }
}

/// One touch selects a program and chooses Auto mode.
struct Picker;

impl Dialog for Picker {
    fn show(&mut self, ui: &mut Ui, page: Rect, desk: &mut Desk) -> bool {
        let Some(status) = desk.status.clone() else { return false };
        let mut room = frame(ui, page, &tr!("The program to run", "选择要运行的程序"), "", vec2(620.0, 520.0));
        let cancel = room.cut_bottom(40.0);
        let programs = desk.fetch::<Vec<ProgramRow>>(Request::Programs, status.revision).unwrap_or_default();
        let (columns, mut open) =
            ([Column::words(tr!("Name", "名称"), 1.0), Column::words(tr!("Comment", "注释"), 2.4)], true);
        table(ui, room, "picker", &columns, programs.len(), |row, index| {
            let ProgramRow { name, comment, .. } = &programs[index];
            if row
                .choose(&tr!("Select {name}", "选择 {name}"), status.program.selected.as_ref() == Some(name))
                .clicked()
            {
                desk.send_all([Request::Select { name: name.clone() }, Request::Mode { mode: Mode::Auto }]);
                open = false;
            }
            row.text(Text::new(name).size(16.0));
            row.text(Text::new(comment).size(13.0).colour(DIM));
        });
        open && !cancel_key().at(ui, cancel)
    }
}

pub fn mdi_line(ui: &Ui, mut rect: Rect, Screen { desk, memory }: &mut Screen, status: &Status) {
    let (mdi, in_mode) = (memory.of::<Mdi>(), status.mode == Mode::Mdi);
    Text::new("MDI").colour(if in_mode { BLUE } else { DIM }).centre().at(ui, rect.cut_left(36.0));
    let text = match mdi.summary().as_str() {
        "" => Text::new(tr!("Touch to enter a block", "点击输入程序段")).colour(FAINT),
        block => Text::new(block).mono().size(15.0).colour(if in_mode { INK } else { FAINT }),
    };
    if field(ui, rect, &tr!("Quick MDI", "快速 MDI"), text) {
        mdi.offer_entry(desk);
    }
}
