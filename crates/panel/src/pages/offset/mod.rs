//! The Offset page: tools, setting them, work origins, variables and tool life.

mod life;
mod origins;
mod setting;
mod shapes;
mod tools;
mod variables;

use super::TABS;
use crate::prelude::*;
use crate::units::Unit;

tabs!(Tab {
    Geometry "Geometry" "刀具偏置",
    Wear "Wear" "刀具磨损",
    Setting "Set tool" "对刀",
    Shape "Shape" "刀具形状",
    Work "Work" "工件坐标",
    Variables "Variables" "宏变量",
    Life "Tool life" "刀具寿命",
});

#[derive(Default)]
pub struct OffsetPage {
    pub tab: Tab,
    setting: setting::ToolSetting,
}

impl OffsetPage {
    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, desk: &mut Desk, status: &Status) {
        tabs(ui, rect.cut_top(TABS), Tab::ALL, &mut self.tab);
        let Some(offsets) = desk.fetch::<Offsets>(Request::Offsets, status.revision) else { return };
        match self.tab {
            Tab::Geometry => tools::show(ui, rect, desk, status, &offsets, false),
            Tab::Wear => tools::show(ui, rect, desk, status, &offsets, true),
            Tab::Setting => self.setting.show(ui, rect, desk, status, &offsets),
            Tab::Shape => shapes::show(ui, rect, desk, &offsets),
            Tab::Work => origins::show(ui, rect, desk, status, &offsets),
            Tab::Variables => variables::show(ui, rect, desk, &offsets),
            Tab::Life => life::show(ui, rect, desk, &offsets),
        }
    }
}

/// Marks X where it is a diameter, since a radius entered there would be out by half.
fn heading(name: &str, unit: Unit, status: &Status) -> Column {
    let mark = if name == "X" && status.diameter { " Ø" } else { "" };
    Column::figures(format!("{name}{mark}, {}", unit.symbol()), 1.0)
}

/// Zeros are faint, so that what has been entered stands out.
fn figure(text: String, value: f64) -> Text {
    Text::figure(text).colour(if value == 0.0 { FAINT } else { INK })
}
