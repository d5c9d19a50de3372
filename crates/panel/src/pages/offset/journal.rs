//! What was changed, when and from what; and putting it back.

use serde_json::Value;

use crate::language::names::known_parameter;
use crate::prelude::*;
use crate::units::{Unit, moment};

/// The controller's name for it, in the words of the screen.
fn subject(row: &JournalRow) -> String {
    let word = |word: &str| match word {
        "offset" => tr!("Offset", "刀补"),
        "wear" => tr!("wear", "磨损"),
        "radius" => tr!("radius", "半径"),
        "tip" => tr!("tip", "刀尖方位"),
        "length" => tr!("length", "长度"),
        "width" => tr!("width", "刀宽"),
        "shape" => tr!("shape", "形状"),
        "name" => tr!("name", "名称"),
        "group" => tr!("Tool group", "刀具组"),
        "shift" => tr!("Shift", "总偏移"),
        other => other.to_owned(),
    };
    known_parameter(&row.what).unwrap_or_else(|| row.what.split(' ').map(word).collect::<Vec<_>>().join(" "))
}

fn figure(value: &Value) -> String {
    match (value, value.as_f64()) {
        (_, Some(number)) => Unit::Mm.brief(number),
        (Value::Null, _) => "-".into(),
        (Value::String(text), _) => text.clone(),
        (Value::Bool(true), _) => tr!("Yes", "是"),
        (Value::Bool(false), _) => tr!("No", "否"),
        _ => "...".into(),
    }
}

/// It names the change, so that an undo is never blind.
fn ask(desk: &mut Desk, row: &JournalRow) {
    let (what, old, new) = (subject(row), figure(&row.old), figure(&row.new));
    let about = tr!(
        "{what} goes back from {new} to {old}. Lengths are in mm.",
        "{what} 将由 {new} 恢复为 {old}。长度单位为毫米。"
    );
    desk.open(
        Choice::new(tr!("Undo this change?", "撤销此修改？"), about)
            .sending(tr!("Undo it", "确认撤销"), Request::Undo { number: Some(row.number) }),
    );
}

/// For the last change that was made by hand or in MDI.
pub fn undo_key(ui: &Ui, rect: Rect, desk: &mut Desk, status: &Status) {
    let rows = desk.fetch::<Vec<JournalRow>>(Request::Journal, status.revision).unwrap_or_default();
    let last = rows.iter().find(|row| !row.undone && matches!(row.by.as_str(), "operator" | "mdi"));
    let pressed = Key::new(tr!("Undo", "撤销")).size(13.0).enabled(last.is_some()).at(ui, rect);
    if let Some(row) = last.filter(|_| pressed || shortcut(ui, egui::Modifiers::COMMAND, egui::Key::Z)) {
        ask(desk, row);
    }
}

pub fn show(ui: &mut Ui, rect: Rect, desk: &mut Desk, status: &Status) {
    let rows = desk.fetch::<Vec<JournalRow>>(Request::Journal, status.revision).unwrap_or_default();
    let columns = [
        Column::words(tr!("Time", "时间"), 2.6),
        Column::words(tr!("What, in mm", "项目（毫米）"), 2.9),
        Column::figures(tr!("Was", "原值"), 1.5),
        Column::figures(tr!("Became", "新值"), 1.5),
        Column::words(tr!("By", "来源"), 1.3),
        Column::words("", 1.2),
    ];
    table(ui, rect, "journal", &columns, rows.len(), |row, index| {
        let (change, colour) = (&rows[index], if rows[index].undone { FAINT } else { INK });
        let by = match change.by.as_str() {
            "operator" => tr!("hand", "手动"),
            "program" => tr!("program", "程序"),
            "undo" => tr!("undo", "撤销"),
            other => other.to_uppercase(),
        };
        row.text(Text::new(moment(change.time)).size(12.0).colour(DIM).fit());
        row.sentence(Text::new(subject(change)).colour(colour));
        [&change.old, &change.new].into_iter().for_each(|value| row.text(Text::figure(figure(value)).colour(colour)));
        row.text(Text::new(by).size(12.0).colour(DIM).fit());
        let key = Key::new(tr!("Undo", "撤销")).size(13.0).named(tr!("Undo change {}", "撤销修改 {}", change.number));
        if row.key(key.enabled(!change.undone)) {
            ask(desk, change);
        }
    });
}
