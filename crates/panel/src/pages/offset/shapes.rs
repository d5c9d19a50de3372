//! What each tool is: its name, its shape for prove-out, and the length that G43 applies.

use super::cells;
use super::change::Change;
use super::shape_form::{ShapeForm, in_words};
use super::tools::value_of;
use crate::prelude::*;

pub fn show(ui: &mut Ui, rect: Rect, desk: &mut Desk, offsets: &Offsets) {
    let unit = desk.unit();
    let columns = [
        Column::words(tr!("Tool", "刀具"), 72.0),
        Column::words(tr!("Name", "名称"), (rect.width() - 190.0) * 0.42),
        Column::words(tr!("Shape", "形状"), (rect.width() - 190.0) * 0.58),
        Column::figures(tr!("G43 length", "G43 长度"), 90.0),
    ];
    table(ui, rect, "shapes", &columns, offsets.tools.len(), |row, index| {
        let tool @ &ToolRow { offset, shape, .. } = &offsets.tools[index];
        cells::tool(row.ui, row.cell(), desk, tool, BLUE);
        let title = tr!("Offset {offset}: name", "{offset} 号刀补：名称");
        if row.field(&title, Text::new(&tool.name)) {
            let name = move |screen: &mut Screen, name| screen.desk.send(Request::NameTool { offset, name });
            desk.open(Entry::text(title, &tool.name).on_text(tr!("Set", "设定"), name));
        }
        if row.field(
            &tr!("Offset {offset}: shape", "{offset} 号刀补：形状"),
            Text::new(shape.map(in_words).unwrap_or_default()),
        ) {
            desk.open(ShapeForm::of(tool));
        }
        let (title, field) = (tr!("Offset {offset}: length", "{offset} 号刀补：长度"), ToolField::Length);
        let old = value_of(tool, field);
        if row.field(&title, cells::figure(unit.show(old), old)) {
            desk.open(Entry::length(&title, unit).on_number(tr!("Set", "设定"), move |screen, new| {
                Change { title, unit, old, new }
                    .send(&mut screen.desk, Request::SetTool { offset, field, value: new, add: false });
            }));
        }
    });
}
