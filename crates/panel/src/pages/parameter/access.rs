//! Access levels and their passwords.

use crate::prelude::*;

pub fn show(ui: &Ui, mut rect: Rect, desk: &mut Desk, status: &Status) {
    let levels = [
        (
            Level::Operator,
            tr!("Runs programs, moves the machine by hand and enters wear.", "运行程序、手动操作、输入磨损。"),
        ),
        (
            Level::Setter,
            tr!("Also edits programs and offsets, uses MDI and makes backups.", "另可编辑程序和刀补、使用 MDI、备份。"),
        ),
        (
            Level::Builder,
            tr!(
                "Also changes parameters and passwords, forces I/O and restores.",
                "另可修改参数和密码、强制 I/O、恢复数据。"
            ),
        ),
    ];
    for (level, may) in levels {
        let (mut room, name) = (card(ui, rect.cut_top(84.0)), level.name());
        let [password, enter] = room.cut_right(220.0).shrink2(vec2(0.0, 12.0)).split();
        Text::new(&name).size(18.0).colour(if level == status.level { BLUE } else { INK }).at(ui, room.cut_top(24.0));
        Text::new(may).colour(DIM).wrap().at(ui, room);
        let label = if level == status.level { tr!("In use", "当前权限") } else { tr!("Log in", "登录") };
        if Key::new(label).named(tr!("Log in as {name}", "以{name}登录")).lit(level == status.level).at(ui, enter) {
            log_in(desk, level);
        }
        let title = tr!("New password of the {name}", "{name}的新密码");
        if level > Level::Operator && Key::new(tr!("Password", "修改密码")).named(&title).at(ui, password) {
            let entry = Entry::password(title).about(tr!("Leave it empty to remove the password.", "留空则取消密码。"));
            desk.open(
                entry.on_text(tr!("Next", "下一步"), move |screen, password| {
                    confirm(&mut screen.desk, level, password)
                }),
            );
        }
    }
}

/// A password is asked for only if the level has one.
fn log_in(desk: &mut Desk, level: Level) {
    desk.ask(Request::Login { level, password: None }, move |screen, outcome| {
        if outcome.is_err() {
            let log_in = move |screen: &mut Screen, password| {
                screen.desk.send(Request::Login { level, password: Some(password) })
            };
            screen.desk.open(
                Entry::password(tr!("Password of the {}", "{}密码", level.name()))
                    .on_text(tr!("Log in", "登录"), log_in),
            );
        }
    });
}

fn confirm(desk: &mut Desk, level: Level, first: String) {
    let same = move |text: &str| {
        (text == first).then(|| first.clone()).ok_or(tr!("That is not the same.", "两次输入不一致。"))
    };
    desk.open(Entry::password(tr!("The same again", "请再输入一次")).on(
        tr!("Set", "设定"),
        same,
        move |screen, password| {
            let request = Request::SetPassword { level, password: Some(password).filter(|it| !it.is_empty()) };
            screen.desk.send_and_tell(request, tr!("The password is changed.", "密码已修改。"));
        },
    ));
}
