//! The shapes of tools, for prove-out, and the length that G43 applies.

use model::tables::{ToolKind, ToolShape};

use super::cells;
use crate::desk::Dialog;
use crate::dialog::{cancel_key, frame};
use crate::prelude::*;

names!(ToolKind {
    Turning "Turning" "外圆刀",
    Boring "Boring" "镗刀",
    Threading "Threading" "螺纹刀",
    Grooving "Grooving" "切槽刀",
    FaceGrooving "Face grooving" "端面槽刀",
    Drill "Drill" "钻头",
    Tap "Tap" "丝锥",
});

const BARE: ToolShape = ToolShape {
    kind: ToolKind::Turning,
    angle: None,
    approach: None,
    edge: None,
    width: None,
    diameter: None,
    reach: None,
    max_depth: None,
    pitch: None,
};

fn sizes(shape: &mut ToolShape) -> [(String, &mut Option<f64>); 8] {
    [
        (tr!("Angle", "刀尖角"), &mut shape.angle),
        (tr!("Approach", "主偏角"), &mut shape.approach),
        (tr!("Edge", "刃长"), &mut shape.edge),
        (tr!("Width", "宽度"), &mut shape.width),
        (tr!("Diameter", "直径"), &mut shape.diameter),
        (tr!("Reach", "伸出长度"), &mut shape.reach),
        (tr!("Max. depth", "最大切深"), &mut shape.max_depth),
        (tr!("Pitch", "螺距"), &mut shape.pitch),
    ]
}

fn in_words(mut shape: ToolShape) -> String {
    let kind = shape.kind.name();
    let given = sizes(&mut shape)
        .into_iter()
        .filter_map(|(name, size)| Some(format!(", {} {}", name.to_lowercase(), (*size)?)));
    kind + &given.collect::<String>()
}

/// As an inline table of TOML.
fn written(shape: &ToolShape) -> String {
    let fields = serde_json::to_value(shape).unwrap_or_default();
    let given = fields.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null());
    format!("{{ {} }}", given.map(|(key, value)| format!("{key} = {value}")).collect::<Vec<_>>().join(", "))
}

pub fn show(ui: &mut Ui, rect: Rect, desk: &mut Desk, offsets: &Offsets) {
    let unit = desk.unit();
    let columns = [
        Column::words(tr!("No.", "序号"), 0.5),
        Column::words(tr!("Shape, for prove-out", "形状（用于程序校验）"), 3.7),
        Column::figures(tr!("G43 length", "G43 长度"), 1.0),
    ];
    table(ui, rect, "shapes", &columns, offsets.tools.len(), |row, index| {
        let tool @ &ToolRow { offset, shape, .. } = &offsets.tools[index];
        row.text(Text::new(format!("{offset:02}")).mono().colour(BLUE));
        if row.field(
            &tr!("Offset {offset}: shape", "{offset} 号刀补：形状"),
            Text::new(shape.map(in_words).unwrap_or_default()),
        ) {
            desk.open(ShapeEntry { offset, shape: shape.unwrap_or(BARE) });
        }
        let (title, length) =
            (tr!("Offset {offset}: length", "{offset} 号刀补：长度"), super::tools::value_of(tool, ToolField::Length));
        if row.field(&title, cells::figure(unit.show(length), length)) {
            desk.open(Entry::length(title, unit).sets(move |value| Request::SetTool {
                offset,
                field: ToolField::Length,
                value,
                add: false,
            }));
        }
    });
}

#[derive(Clone, Copy)]
struct ShapeEntry {
    offset: u16,
    shape: ToolShape,
}

impl ShapeEntry {
    fn ask_for_size(self, desk: &mut Desk, index: usize, name: String) {
        let reopen = move |screen: &mut Screen, size| {
            let mut entry = self;
            *sizes(&mut entry.shape)[index].1 = size;
            screen.desk.open(entry);
        };
        let entry = Entry::number(name).on_number(tr!("OK", "确定"), move |screen, size| reopen(screen, Some(size)));
        desk.open(entry.on_text(tr!("Leave out", "不指定"), move |screen, _| reopen(screen, None)));
    }
}

impl Dialog for ShapeEntry {
    fn show(&mut self, ui: &mut Ui, page: Rect, desk: &mut Desk) -> bool {
        use ToolKind::*;
        let (offset, unchanged) = (self.offset, *self);
        let about = tr!(
            "In mm and degrees. A size that is left out takes a usual value.",
            "单位为毫米和度，未指定的尺寸取常用值。"
        );
        let mut room =
            frame(ui, page, &tr!("The shape of offset {offset}", "{offset} 号刀补的形状"), &about, vec2(500.0, 280.0));
        let [cancel, remove, set] = room.cut_bottom(40.0).split();
        let verdict = self.shape.check();
        Text::new(verdict.clone().err().unwrap_or_default())
            .size(13.0)
            .colour(AMBER)
            .fit()
            .at(ui, room.cut_bottom(24.0));
        let kinds = room.cut_top(44.0).columns(7);
        let cells = room.rows(4).into_iter().flat_map(|row| row.columns(2));
        for (index, ((name, size), cell)) in sizes(&mut self.shape).into_iter().zip(cells).enumerate() {
            let [label, value] = cell.split();
            Text::new(&name).colour(DIM).right().paint(ui, label.shrink(4.0));
            if field(ui, value, &name, Text::figure(size.map(|size| size.to_string()).unwrap_or_default())) {
                unchanged.ask_for_size(desk, index, name);
            }
        }
        for (kind, cell) in [Turning, Boring, Threading, Grooving, FaceGrooving, Drill, Tap].into_iter().zip(kinds) {
            if Key::new(kind.name()).lit(kind == self.shape.kind).at(ui, cell) && kind != self.shape.kind {
                self.shape = ToolShape { kind, ..BARE };
            }
        }
        let setting = Key::new(tr!("Set", "设定")).lit(true).enabled(verdict.is_ok()).at(ui, set);
        if setting | Key::new(tr!("No shape", "清除形状")).at(ui, remove) {
            desk.send(Request::SetToolShape { offset, shape: setting.then(|| written(&self.shape)) });
            return false;
        }
        !cancel_key().at(ui, cancel)
    }
}
