//! The Setup page: how this panel shows things, and its keyboard.

use crate::language::Language;
use crate::prelude::*;

pub fn show(ui: &Ui, rect: Rect, desk: &mut Desk) {
    let mut room = card(ui, rect);
    let has_font = crate::theme::has_chinese(ui.ctx());
    let settings = &mut desk.settings;
    let languages =
        [(Language::English, "English".into()), (Language::Chinese, if has_font { "中文" } else { "Chinese" }.into())];
    let mut language = settings.language;
    pick(ui, room.cut_top(40.0), tr!("Language", "语言"), &mut language, &languages);
    let units =
        [(None, tr!("As the program", "随程序")), (Some(false), tr!("mm", "毫米")), (Some(true), tr!("inch", "英寸"))];
    pick(ui, room.cut_top(40.0), tr!("Readouts and entries", "显示与输入单位"), &mut settings.inch, &units);
    let sides = [(false, tr!("Rear: X+ is up", "后置：X+ 向上")), (true, tr!("Front: X+ is down", "前置：X+ 向下"))];
    pick(ui, room.cut_top(40.0), tr!("Turret", "刀架位置"), &mut settings.front_turret, &sides);
    let panels = [(false, tr!("On the screen", "显示")), (true, tr!("Hidden: it has real keys", "隐藏：使用实体按键"))];
    pick(ui, room.cut_top(40.0), tr!("Machine panel", "机床面板"), &mut settings.hide_machine_panel, &panels);
    if has_font || language == Language::English {
        settings.language = language;
    } else {
        settings.language = Language::English;
        desk.refuse(
            "Chinese needs a CJK font, and this system has none. Install fonts-noto-cjk, then start the panel again."
                .into(),
        );
    }
    room.cut_top(6.0);
    ui.painter().hline(room.x_range(), room.min.y - GAP, (1.0, KEY));
    let pitch = (room.height() / keyboard().len() as f32 - GAP).min(24.0);
    for (keys, effect) in keyboard() {
        let mut row = room.cut_top(pitch);
        Text::new(keys).mono().size(13.0).colour(BLUE).fit().at(ui, row.cut_left(160.0));
        Text::new(effect).fit().at(ui, row);
    }
}

fn pick<T: Copy + PartialEq>(ui: &Ui, mut row: Rect, title: String, value: &mut T, options: &[(T, String)]) {
    Text::new(title).colour(DIM).fit().at(ui, row.cut_left(160.0));
    for ((option, label), cell) in options.iter().zip(row.columns(3)) {
        if Key::new(label).lit(option == value).at(ui, cell) {
            *value = *option;
        }
    }
}

fn keyboard() -> [(&'static str, String); 11] {
    [
        ("F1 - F8", tr!("A page; again for its next tab", "切换页面；再按一次切换子页")),
        ("Shift+F9", tr!("Cycle start", "循环启动")),
        ("F10", tr!("Feed hold", "进给保持")),
        ("F11", tr!("Reset", "复位")),
        ("F12", tr!("Emergency stop", "急停")),
        ("Ctrl+1 - Ctrl+8", tr!("The modes, in the order of their keys", "操作方式，顺序与按键相同")),
        ("Alt+← ↑ ↓ →", tr!("The X and Z axis keys", "X、Z 轴键")),
        ("Alt+PgUp, PgDn", tr!("One click of the handwheel", "手轮转动一格")),
        ("Tab, ← ↑ ↓ →", tr!("Go from key to key; Enter or Space presses it", "移动焦点；回车或空格键按下")),
        ("Esc", tr!("Close a dialog, or leave the editor", "关闭对话框或离开编辑器")),
        (
            "Ctrl+S, F, G, H, Z, Y",
            tr!("Save, find, find next, replace, undo, redo", "保存、查找、下一个、替换、撤销、重做"),
        ),
    ]
}
