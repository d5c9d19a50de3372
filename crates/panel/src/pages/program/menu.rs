//! What the editor does on request: finding, replacing, the clipboard, renumbering and restart.

use super::open_program::{self, Opened};
use super::{directory, opening};
use crate::dialog::restart;
use crate::editor::{Blocks, Document, renumber};
use crate::prelude::*;

/// What was last looked for.
#[derive(Default)]
struct Wanted(String);

pub fn find(screen: &mut Screen) {
    let entry = Entry::code(tr!("Find", "查找"), &screen.memory.of::<Wanted>().0);
    screen.desk.open(entry.on(tr!("Find it", "查找"), not_empty, |screen, wanted| {
        *screen.memory.of() = Wanted(wanted);
        find_next(screen);
    }));
}

pub fn replace(screen: &mut Screen) {
    let entry = Entry::code(tr!("Replace what?", "要替换的内容"), &screen.memory.of::<Wanted>().0);
    screen.desk.open(entry.on(tr!("Next", "下一步"), not_empty, |screen, wanted| {
        *screen.memory.of() = Wanted(wanted.clone());
        let (entry, once) = (Entry::code(tr!("Replace {wanted} with", "将 {wanted} 替换为"), ""), wanted.clone());
        let entry = entry.on_text(tr!("The next one", "替换下一处"), move |screen, with| {
            edit(screen, |document| {
                document.move_to(document.selection().start, false);
                document.find(&once).then(|| document.insert(&with)).map(|()| None).ok_or(not_found(&once))
            })
        });
        screen.desk.open(entry.on_text(tr!("Every one", "全部替换"), move |screen, with| {
            edit(screen, |document| {
                Ok(Some(tr!("Replaced: {}.", "已替换 {} 处。", document.replace_every(&wanted, &with))))
            });
        }));
    }));
}

pub fn copy(screen: &mut Screen) {
    to_the_clipboard(screen, false);
}

pub fn cut(screen: &mut Screen) {
    to_the_clipboard(screen, true);
}

/// The selection, or else the cursor's line.
fn to_the_clipboard(screen: &mut Screen, remove: bool) {
    let Some(open) = screen.memory.of::<Opened>() else { return };
    let document = &mut open.editor.document;
    if document.selection().is_empty() {
        document.select_line();
    }
    screen.desk.context.copy_text(document.selected_text());
    if remove {
        document.insert("");
    }
    open.editor.marking = false;
    open.editor.focus();
}

/// The text comes as if the keyboard had pasted it.
pub fn paste(screen: &mut Screen) {
    screen.desk.context.memory_mut(|memory| memory.request_focus(crate::editor::Editor::id()));
    screen.desk.context.send_viewport_cmd(egui::ViewportCommand::RequestPaste);
}

fn not_found(wanted: &str) -> String {
    tr!("{wanted} is not in this program.", "未找到 {wanted}。")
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

pub fn find_next(screen: &mut Screen) {
    match screen.memory.of::<Wanted>().0.clone() {
        wanted if wanted.is_empty() => find(screen),
        wanted => edit(screen, |document| document.find(&wanted).then_some(None).ok_or(not_found(&wanted))),
    }
}

fn restart_here(screen: &mut Screen) {
    let (Some(open), Some(status)) = (screen.memory.of::<Opened>(), screen.desk.status.clone()) else { return };
    if open.is_unsaved() {
        return screen.desk.refuse(tr!("Save the program first.", "请先保存程序。"));
    }
    let subprogram = Some(&open.name).filter(|name| status.program.selected.as_ref() != Some(name));
    restart::at_line(&mut screen.desk, subprogram.cloned(), open.editor.document.cursor.line as u32 + 1);
}

pub fn tool_menu(name: &str, locked: bool) -> Choice {
    let go_to =
        |screen: &mut Screen, line| screen.memory.of::<Opened>().iter_mut().for_each(|open| open.editor.go_to(line));
    let save_as = directory::new_name(tr!("Save as", "另存为"), name, |screen, name| {
        directory::unless_taken(&mut screen.desk, name, |screen, name| open_program::save_as(screen, name, |_| {}));
    });
    let menu = Choice::new(name, "")
        .option(tr!("Go to line", "转到行"), move |screen| {
            screen.desk.open(Entry::number(tr!("Line", "行号")).on_whole(tr!("Go", "前往"), go_to));
        })
        .option(tr!("Find next", "下一个"), find_next)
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
    menu.option(tr!("Replace", "替换"), replace)
        .option(tr!("Cut", "剪切"), cut)
        .option(tr!("Delete the line", "删除本行"), move |screen| edit(screen, delete_line))
        .option(tr!("Renumber the numbered blocks", "重排已有段号"), numbering(Blocks::Numbered))
        .option(tr!("Number every block", "为所有程序段编号"), numbering(Blocks::Every))
}
