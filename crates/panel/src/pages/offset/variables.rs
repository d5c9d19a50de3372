//! The common macro variables.

use crate::prelude::*;

pub fn show(ui: &mut Ui, mut rect: Rect, desk: &mut Desk, offsets: &Offsets) {
    const ACROSS: usize = 2;
    let mut keys = rect.cut_bottom(KEY_HEIGHT);
    let pair = || [Column::words(tr!("Variable", "变量号"), 0.5), Column::figures(tr!("Value", "数值"), 1.0)];
    let columns: Vec<Column> = (0..ACROSS).flat_map(|_| pair()).collect();
    let rows: Vec<_> = offsets.variables.chunks(ACROSS).collect();
    table(ui, rect, "variables", &columns, rows.len(), |row, index| {
        for &(number, value) in rows[index] {
            row.text(Text::new(format!("#{number}")).mono().colour(BLUE));
            let shown =
                if value.abs() < 1e12 { ((value * 1e8).round() / 1e8).to_string() } else { format!("{value:e}") };
            if row.field(&tr!("Value of #{number}", "#{number} 的值"), Text::figure(shown)) {
                desk.open(variable_entry(number).about(tr!("Now {value}", "当前值 {value}")));
            }
        }
    });
    if Key::new(tr!("Set a variable", "设定变量")).at(ui, keys.cut_right(150.0)) {
        let next = |screen: &mut Screen, number| screen.desk.open(variable_entry(number));
        desk.open(Entry::number(tr!("Variable number", "变量号")).on_whole(tr!("Next", "下一步"), next));
    }
    Text::new(tr!("Common variables that are not listed are null.", "未列出的公共变量为空值。"))
        .colour(DIM)
        .at(ui, keys);
}

fn variable_entry(number: u32) -> Entry {
    let set = move |value| Request::SetVariable { number, value };
    Entry::number(format!("#{number}")).sets(move |value| set(Some(value))).or(tr!("Make null", "置空"), set(None))
}
