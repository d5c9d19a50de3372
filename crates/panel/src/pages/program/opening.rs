//! Bringing a program into the editor, and putting it away.

use super::draft::Draft;
use super::mdi::Mdi;
use super::open_program::{self, OpenProgram, Opened};
use crate::prelude::*;

tabs!(Tab {
    Directory "Directory" "程序目录",
    Editor "Editor" "程序内容",
    Mdi "MDI" "MDI",
});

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
    desk.later(move |screen| {
        if name == "MDI" {
            screen.memory.of::<Mdi>().bring_back(line);
            return (screen.desk.page, *screen.memory.of()) = (Page::Program, Tab::Mdi);
        }
        let show = move |screen: &mut Screen| {
            (screen.desk.page, *screen.memory.of()) = (Page::Program, Tab::Editor);
            if let Some((open, line)) = screen.memory.of::<Opened>().as_mut().zip(line) {
                open.editor.go_to(line as usize);
            }
        };
        if open_program::still_open(screen, &name).is_some() {
            return screen.desk.later(show);
        }
        put_away(screen, move |screen| {
            screen.desk.call(Request::ReadProgram { name: name.clone() }, move |screen, reply| {
                if let (Reply::Text(text), None) = (reply, screen.memory.of::<Opened>()) {
                    *screen.memory.of::<Opened>() = Some(OpenProgram::new(name, &text));
                    show(screen);
                }
            });
        });
    });
}

/// Closes the open program, asking what is to become of unsaved edits, and then goes on.
pub fn put_away(Screen { desk, memory }: &mut Screen, then: impl FnOnce(&mut Screen) + Clone + 'static) {
    let close = move |screen: &mut Screen| {
        *screen.memory.of::<Opened>() = None;
        screen.memory.of::<Draft>().discard();
        then(screen);
    };
    let Some(open) = open_program::unsaved(memory) else { return desk.later(close) };
    let after_saving = close.clone();
    let question = Choice::new(tr!("{} has unsaved edits", "{} 有未保存的修改", open.name), "")
        .option(tr!("Save them", "保存"), |screen| open_program::save(screen, after_saving))
        .option(tr!("Discard them", "放弃修改"), close);
    desk.open(question);
}
