//! Guided tool setting, by a trial cut or against a master tool.

use super::change::Change;
use super::tools::value_of;
use crate::prelude::*;

#[derive(Default)]
pub struct ToolSetting {
    /// The station in the turret, and another offset than its own that was chosen for it.
    chosen: Option<(u16, u16)>,
}

/// Says that the offset in force is not the tool's own, with a key that mends it.
pub fn offer_own_offset(ui: &Ui, mut rect: Rect, desk: &mut Desk, status: &Status) {
    let offset = status.tool.max(1);
    if Key::new(tr!("Use offset {offset}", "使用 {offset} 号刀补")).tone(AMBER).lit(true).at(ui, rect.cut_right(130.0))
    {
        desk.send(Request::UseOffset { offset });
    }
    let text = tr!(
        "The readouts are not of the tip of tool {offset}, so no origin can be measured.",
        "坐标显示的不是 {offset} 号刀的刀尖，不能测量工件坐标。"
    );
    Text::new(text).size(13.0).colour(AMBER).amid(ui, rect.shrink2(vec2(6.0, 0.0)));
}

impl ToolSetting {
    pub fn show(&mut self, ui: &Ui, mut rect: Rect, desk: &mut Desk, status: &Status, offsets: &Offsets) {
        let station = status.tool;
        self.chosen = self.chosen.filter(|(chosen_for, _)| *chosen_for == station);
        let offset = self.chosen.map_or(station.max(1), |(_, offset)| offset);
        let mut top = card(ui, rect.cut_top(46.0)).expand2(vec2(0.0, 3.0));
        let number = Text::figure(format!("{offset:02}")).size(18.0);
        if field(ui, top.cut_right(64.0), &tr!("Offset to set", "要设定的刀补号"), number) {
            let choose =
                move |screen: &mut Screen, offset| screen.memory.of::<ToolSetting>().chosen = Some((station, offset));
            desk.open(Entry::number(tr!("Offset to set", "要设定的刀补号")).on_whole(tr!("OK", "确定"), choose));
        }
        if status.offset_astray
            && Key::new(tr!("Use offset {offset}", "使用 {offset} 号刀补"))
                .size(13.0)
                .tone(AMBER)
                .at(ui, top.cut_right(100.0))
        {
            desk.send(Request::UseOffset { offset });
        }
        let title = tr!(
            "Tool {station} is in position. Its measurements go to offset",
            "当前为 {station} 号刀，测量结果写入刀补号"
        );
        Text::new(title).size(15.0).fit().at(ui, top);
        let tool = offsets.tools.iter().find(|tool| tool.offset == offset);
        for ((axis, fields), rect) in
            [(Axis::Z, [ToolField::Z, ToolField::WearZ]), (Axis::X, [ToolField::X, ToolField::WearX])]
                .into_iter()
                .zip(rect.columns(2))
        {
            let [geometry, wear] = fields.map(|field| tool.map_or(0.0, |tool| value_of(tool, field)));
            if let Some(axis) = status.axes.iter().find(|it| it.axis == axis) {
                Guide { offset, axis, geometry, wear, status }.show(ui, rect, desk);
            }
        }
    }
}

struct Guide<'a> {
    offset: u16,
    axis: &'a AxisStatus,
    geometry: f64,
    wear: f64,
    status: &'a Status,
}

impl Guide<'_> {
    fn show(&self, ui: &Ui, rect: Rect, desk: &mut Desk) {
        let (mut room, unit, axis) = (card(ui, rect), desk.unit(), self.axis.axis);
        let (cut, measure) = match axis {
            Axis::Z => (
                tr!("1. Face the end, or touch it. Before Z moves, press:", "1. 车削或轻触端面，在移动 Z 轴前按："),
                tr!("2. Back off. Enter the Z that this face is to have.", "2. 退刀，输入该端面的 Z 坐标。"),
            ),
            _ => (
                tr!("1. Turn a short length. Before X moves, press:", "1. 车削一小段外圆，在移动 X 轴前按："),
                tr!("2. Back off, stop the spindle, and measure it.", "2. 退刀，停止主轴后测量。"),
            ),
        };
        let master = room.cut_bottom(KEY_HEIGHT);
        let mut result = room.cut_bottom(26.0);
        Text::new(tr!("{axis} geometry", "{axis} 偏置")).colour(DIM).at(ui, result.cut_left(100.0));
        Text::figure(unit.show(self.geometry)).size(18.0).at(ui, result);
        let (enter, step_2, mut latch, step_1) =
            (room.cut_bottom(40.0), room.cut_bottom(40.0), room.cut_bottom(40.0), room.cut_bottom(40.0));
        paint_cut(ui, room, axis, desk.settings.x_up());
        Text::new(cut).wrap().at(ui, step_1);
        Text::new(measure).wrap().at(ui, step_2.translate(vec2(0.0, 4.0)));
        // What another tool left behind is good for that tool's offset alone.
        let other = self.axis.latched_tool.filter(|tool| *tool != self.status.tool && *tool != self.offset);
        let held = match other {
            Some(tool) => Some(tr!("remembered with tool {tool}", "由 {tool} 号刀记录")),
            None => self.axis.latched.map(|at| tr!("at machine {}", "机床坐标 {}", unit.show(at))),
        };
        if held.is_some()
            && Key::new(tr!("Forget", "清除")).named(tr!("Forget {axis}", "清除 {axis}")).at(ui, latch.cut_right(64.0))
        {
            desk.send(Request::Unlatch { axis });
        }
        let key = Key::new(tr!("Remember {axis}", "记录 {axis}"));
        let key = if other.is_some() { key.tone(AMBER) } else { key.lit(held.is_some()) };
        if key.caption_if(held).at(ui, latch) {
            desk.send(Request::Latch { axis });
        }
        let what = match (axis, self.status.diameter) {
            (Axis::Z, _) => tr!("Enter Z", "输入 Z"),
            (_, true) => tr!("Enter the diameter", "输入直径"),
            (_, false) => tr!("Enter the radius", "输入半径"),
        };
        if Key::new(&what).tone(BLUE).at(ui, enter) {
            match other {
                Some(tool) => desk.refuse(tr!(
                    "{axis} was remembered with tool {tool}. Press Remember {axis} again, or Forget.",
                    "{axis} 是用 {tool} 号刀记录的。请重新记录或清除。"
                )),
                None => desk.open(self.measurement(Entry::length(what, unit))),
            }
        }
        if Key::new(tr!("Or: {axis} from the master tool", "或：{axis} 定点对刀")).at(ui, master) {
            desk.open(self.against_the_master());
        }
    }

    fn done(&self) -> String {
        let (offset, axis) = (self.offset, self.axis.axis);
        tr!(
            "{axis} of offset {offset} is set, and its wear is cleared.",
            "{offset} 号刀补的 {axis} 已设定，磨损已清零。"
        )
    }

    fn measurement(&self, entry: Entry) -> Entry {
        let (offset, axis, done) = (self.offset, self.axis.axis, self.done());
        let from = match self.axis.latched {
            Some(_) => tr!("Offset {offset}, from the remembered position.", "{offset} 号刀补，按已记录的位置计算。"),
            None => tr!("Offset {offset}, from where the tool is now.", "{offset} 号刀补，按刀具当前位置计算。"),
        };
        let (title, old, wear) =
            (tr!("Offset {offset}: {axis} geometry", "{offset} 号刀补：{axis} 偏置"), self.geometry, self.wear);
        let set = move |screen: &mut Screen, value| {
            let request = Request::Measure { offset, axis, value };
            // With the offset in force, the readout tells by how much it would change.
            let status =
                screen.desk.status.as_deref().filter(|status| status.offset == offset && !status.offset_astray);
            let reads = status.and_then(|status| status.axes.iter().find(|it| it.axis == axis));
            match reads.map(|it| it.absolute + it.latched.map_or(0.0, |at| at - it.machine)) {
                Some(reads) => Change { title, unit: screen.desk.unit(), old, new: old + wear + reads - value }
                    .send(&mut screen.desk, request),
                None => screen.desk.send_and_tell(request, done),
            }
        };
        entry.about(from).on_number(tr!("Set", "设定"), set)
    }

    fn against_the_master(&self) -> Choice {
        let (offset, axis, done) = (self.offset, self.axis.axis, self.done());
        let about = tr!(
            "Relative {axis} was zeroed with the master tool on a point, and this tool now touches the same point.",
            "基准刀在对刀点时已将相对坐标 {axis} 清零，且当前刀具正位于同一点。"
        );
        let set = move |screen: &mut Screen| screen.desk.send_and_tell(Request::MeasureRelative { offset, axis }, done);
        Choice::new(tr!("Offset {offset}", "{offset} 号刀补"), about).option(tr!("Set {axis}", "设定 {axis}"), set)
    }
}

/// A bar in the chuck, and the tool on the surface that is to be cut.
fn paint_cut(ui: &Ui, rect: Rect, axis: Axis, x_up: f32) {
    let scale = (rect.height() / 13.0).min(rect.width() / 22.0);
    let at = |z: f32, x: f32| rect.center() + vec2(z, (1.0 - x) * x_up) * scale;
    let painter = ui.painter();
    painter.rect_filled(Rect::from_two_pos(at(-10.0, 5.0), at(-7.0, -5.0)), 2.0, RULE);
    painter.rect_filled(Rect::from_two_pos(at(-7.0, 3.0), at(4.0, -3.0)), 0.0, FAINT);
    painter.extend(egui::Shape::dashed_line(&[at(-11.0, 0.0), at(7.0, 0.0)], (1.0, DIM), 6.0, 3.0));
    let (surface, (z, x)) = if axis == Axis::Z {
        ([at(4.0, 3.0), at(4.0, -3.0)], (4.0, 1.5))
    } else {
        ([at(4.0, 3.0), at(0.0, 3.0)], (0.0, 3.0))
    };
    painter.line_segment(surface, (3.0, BLUE));
    let insert = vec![at(z, x), at(z + 0.6, x + 3.2), at(z + 3.8, x + 3.8), at(z + 3.2, x + 0.6)];
    painter.add(egui::Shape::convex_polygon(insert, CARBIDE, egui::Stroke::NONE));
}
