//! The Editor tab: its keys, and the line that tells what is wrong.

use egui::Modifiers;

use super::open_program::{self, OpenProgram, Opened};
use super::{directory, letters, opening};
use crate::desk::under_way;
use crate::dialog::restart;
use crate::editor::{Blocks, Document, Marks, renumber};
use crate::prelude::*;

/// What was last looked for.
#[derive(Default)]
struct Wanted(String);

pub fn show(memory: &mut Memory, ui: &Ui, mut rect: Rect, desk: &mut Desk, status: &Status) {
    let (opened, Wanted(wanted)) = memory.both::<Opened, Wanted>();
    let Some(open) = opened else { return offer_selected(ui, rect, desk, status) };
    open.follow_the_store(desk);
    open.check(desk);
    let is = |name: &Option<String>| name.as_ref() == Some(&open.name);
    let running = (under_way(status) && is(&status.program.file)).then_some(status.program.line);
    let programs = desk.fetch::<Vec<ProgramRow>>(Request::Programs, desk.settled_revision);
    let locked = programs.is_some_and(|rows| rows.iter().any(|row| row.name == open.name && row.locked));
    let (keys, title) = (rect.cut_bottom(KEY_HEIGHT), rect.cut_top(18.0));
    letters::editor_keypad(ui, &mut rect, desk);
    let verdict = rect.cut_bottom(34.0);
    let here = |row: &&AlarmRow| row.file.is_none() || is(&row.file);
    let mistakes: Vec<AlarmRow> = open.mistakes.iter().flatten().filter(here).cloned().collect();
    open.editor.show(ui, rect, &tr!("Program text", "程序文本"), &Marks { mistakes: &mistakes, running, locked });
    show_title(ui, title, open, locked);
    show_verdict(ui, verdict, desk, open);
    show_keys(ui, keys, desk, open, wanted, locked);
}

fn offer_selected(ui: &Ui, mut rect: Rect, desk: &mut Desk, status: &Status) {
    if let Some(name) = &status.program.selected
        && Key::new(tr!("Open {name}", "打开 {name}")).at(ui, rect.cut_bottom(KEY_HEIGHT))
    {
        opening::open(desk, name, None);
    }
    empty(ui, rect, tr!("No program is open. Choose one in the directory.", "未打开程序，请在程序目录中选择。"));
}

fn show_title(ui: &Ui, mut rect: Rect, open: &OpenProgram, locked: bool) {
    let document = &open.editor.document;
    let place = tr!("Line {} of {}", "第 {} 行，共 {} 行", document.cursor.line + 1, document.lines().len());
    Text::new(place).size(13.0).colour(DIM).right().at(ui, rect.cut_right(170.0));
    match (open.is_unsaved(), locked) {
        (true, _) => Text::new(tr!("{} (not saved)", "{}（未保存）", open.name)).colour(AMBER),
        (_, true) => Text::new(tr!("{} (locked)", "{}（已锁定）", open.name)),
        _ => Text::new(&open.name),
    }
    .at(ui, rect);
}

/// The mistake at or after the cursor; a touch goes to the next.
fn show_verdict(ui: &Ui, rect: Rect, desk: &mut Desk, open: &mut OpenProgram) {
    let room = card(ui, rect).expand2(vec2(0.0, 7.0));
    let line = open.editor.document.cursor.line as u32 + 1;
    let Some(mistakes) = &open.mistakes else {
        return Text::new(tr!("Checking...", "正在检查...")).size(13.0).colour(FAINT).at(ui, room);
    };
    let from = |line: u32| mistakes.iter().find(|it| it.line >= Some(line)).or(mistakes.first());
    let (Some(mistake), Some(next)) = (from(line), from(line + 1)) else {
        return Text::new(tr!("No mistakes found.", "未发现错误。")).size(13.0).colour(DIM).at(ui, room);
    };
    let more = if mistakes.len() > 1 { format!("(+{}) ", mistakes.len() - 1) } else { String::new() };
    let text = Text::new(more + &opening::placed(mistake, &open.name)).size(12.0).wrap();
    text.colour(alarm_colour(mistake)).at(ui, room);
    if touch_area(ui, rect, &tr!("Go to the mistake", "转到错误处")).clicked() {
        let target = if mistake.line == Some(line) { next } else { mistake };
        opening::open(desk, target.file.as_ref().unwrap_or(&open.name), target.line);
    }
}

fn show_keys(ui: &Ui, rect: Rect, desk: &mut Desk, open: &mut OpenProgram, wanted: &str, locked: bool) {
    let [save, undo, redo, find, next, tools, keypad] = rect.split();
    let chord = |key| shortcut(ui, Modifiers::COMMAND, key);
    if Key::new(tr!("Save", "保存")).lit(open.is_unsaved()).at(ui, save) | chord(egui::Key::S) {
        desk.later(|screen| open_program::save(screen, |_| {}));
    }
    if Key::new(tr!("Undo", "撤销")).enabled(!locked).at(ui, undo) {
        open.editor.document.undo();
    }
    if Key::new(tr!("Redo", "重做")).enabled(!locked).at(ui, redo) {
        open.editor.document.redo();
    }
    if Key::new(tr!("Find", "查找")).at(ui, find) | chord(egui::Key::F) {
        let entry =
            Entry::text(tr!("Find", "查找"), wanted).on(tr!("Find it", "查找"), not_empty, |screen, wanted| {
                *screen.memory.of() = Wanted(wanted);
                find_next(screen);
            });
        desk.open(if locked { entry } else { entry.on(tr!("Replace all", "全部替换"), not_empty, replace) });
    }
    if Key::new(tr!("Find next", "下一个")).enabled(!wanted.is_empty()).at(ui, next) | chord(egui::Key::G) {
        desk.later(find_next);
    }
    if Key::new(tr!("Tools", "工具")).at(ui, tools) {
        desk.open(tool_menu(&open.name, locked));
    }
    letters::keypad_key(ui, keypad, desk);
}

fn not_empty(text: &str) -> Result<String, String> {
    if text.is_empty() { Err(tr!("Enter what to look for.", "请输入查找内容。")) } else { Ok(text.to_owned()) }
}

/// Does something to the open document, which gives a refusal or a word on what it did.
fn edit(screen: &mut Screen, change: impl FnOnce(&mut Document) -> Result<Option<String>, String>) {
    let Some(open) = screen.memory.of::<Opened>() else { return };
    open.editor.focus();
    match change(&mut open.editor.document) {
        Ok(told) => told.into_iter().for_each(|told| screen.desk.tell(told)),
        Err(why) => screen.desk.refuse(why),
    }
}

fn find_next(screen: &mut Screen) {
    let wanted = screen.memory.of::<Wanted>().0.clone();
    edit(screen, |document| {
        document.find(&wanted).then_some(None).ok_or(tr!("{wanted} is not in this program.", "未找到 {wanted}。"))
    });
}

fn replace(screen: &mut Screen, wanted: String) {
    let entry = Entry::text(tr!("Replace every {wanted} with", "将所有 {wanted} 替换为"), "");
    screen.desk.open(entry.on_text(tr!("Replace", "替换"), move |screen, with| {
        edit(screen, |document| {
            Ok(Some(tr!("Replaced: {}.", "已替换 {} 处。", document.replace_every(&wanted, &with))))
        });
    }));
}

fn restart_here(screen: &mut Screen) {
    let (Some(open), Some(status)) = (screen.memory.of::<Opened>(), screen.desk.status.clone()) else { return };
    if open.is_unsaved() {
        return screen.desk.refuse(tr!("Save the program first.", "请先保存程序。"));
    }
    let subprogram = Some(&open.name).filter(|name| status.program.selected.as_ref() != Some(name));
    restart::at_line(&mut screen.desk, subprogram.cloned(), open.editor.document.cursor.line as u32 + 1);
}

fn tool_menu(name: &str, locked: bool) -> Choice {
    let go_to =
        |screen: &mut Screen, line| screen.memory.of::<Opened>().iter_mut().for_each(|open| open.editor.go_to(line));
    let save_as = directory::new_name(tr!("Save as", "另存为"), name, |screen, name| {
        directory::unless_taken(&mut screen.desk, name, |screen, name| open_program::save_as(screen, name, |_| {}));
    });
    let menu = Choice::new(name, "")
        .option(tr!("Go to line", "转到行"), move |screen| {
            screen.desk.open(Entry::number(tr!("Line", "行号")).on_whole(tr!("Go", "前往"), go_to));
        })
        .option(tr!("Restart at this line", "从本行再启动"), restart_here)
        .option(tr!("Save as", "另存为"), |screen| screen.desk.open(save_as))
        .option(tr!("Close the program", "关闭程序"), |screen| opening::put_away(screen, |_| {}));
    if locked {
        return menu;
    }
    let numbering = |blocks| {
        move |screen: &mut Screen| {
            edit(screen, |document| {
                renumber(document.lines(), blocks).map(|text| document.replace_all(&text)).map(|()| None)
            })
        }
    };
    let delete_line = |document: &mut Document| {
        document.select_line();
        document.insert("");
        Ok(None)
    };
    menu.option(tr!("Delete the line", "删除本行"), move |screen| edit(screen, delete_line))
        .option(tr!("Renumber the numbered blocks", "重排已有段号"), numbering(Blocks::Numbered))
        .option(tr!("Number every block", "为所有程序段编号"), numbering(Blocks::Every))
}
