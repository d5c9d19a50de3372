//! The Position page: readouts, loads, modes, counters, the running program and quick MDI.

use super::program::{self, Mdi};
use crate::desk::under_way;
use crate::editor::listing;
use crate::prelude::*;
use crate::units::{Unit, duration};

tabs!(Readout {
    Absolute "Absolute" "绝对坐标",
    Relative "Relative" "相对坐标",
    Machine "Machine" "机床坐标",
    ToGo "To go" "余移动量",
});

/// A load bar is full at this many percent of the rated torque.
const FULL_LOAD: f64 = 150.0;

#[derive(Default)]
pub struct PositionPage {
    pub large: Readout,
}

impl Readout {
    fn of(self, axis: &AxisStatus) -> f64 {
        [axis.absolute, axis.relative, axis.machine, axis.to_go][self as usize]
    }
}

impl PositionPage {
    pub fn show(&mut self, ui: &Ui, mut rect: Rect, desk: &mut Desk, status: &Status, mdi: &Mdi) {
        let quick = rect.cut_bottom(KEY_HEIGHT);
        self.readouts(ui, rect.cut_top(rect.height() - (rect.height() * 0.44).max(190.0)), desk, status);
        let side = rect.cut_right((rect.width() * 0.42).max(236.0));
        running_program(ui, rect, desk, status, mdi);
        modes_and_counters(ui, side, desk, status);
        quick_mdi(ui, quick, desk, mdi);
    }

    fn readouts(&mut self, ui: &Ui, rect: Rect, desk: &mut Desk, status: &Status) {
        let mut room = card(ui, rect).expand2(vec2(0.0, 4.0));
        let order: Vec<Readout> =
            [self.large].into_iter().chain(Readout::ALL.iter().copied().filter(|it| *it != self.large)).collect();
        let cells = |mut row: Rect| {
            let (letter, large) = (row.cut_left(54.0), row.cut_left(row.width() * 0.42));
            (letter, [vec![large], row.columns(3)].concat())
        };
        let (corner, headings) = cells(room.cut_top(26.0));
        Text::new(desk.unit().symbol()).size(13.0).colour(DIM).at(ui, corner);
        for (readout, cell) in order.iter().zip(headings) {
            let colour = if *readout == order[0] { BLUE } else { DIM };
            Text::new(readout.name()).size(13.0).colour(colour).right().paint(ui, cell.shrink2(vec2(4.0, 0.0)));
            if touch_area(ui, cell, &readout.name()).clicked() {
                self.large = *readout;
                ui.ctx().request_repaint();
            }
        }
        for (axis, row) in status.axes.iter().zip(room.rows(status.axes.len().max(3))) {
            ui.painter().hline(row.x_range(), row.min.y - GAP / 2.0, (1.0, KEY));
            let ((letter, cells), unit) = (cells(row), desk.unit().along(axis.axis));
            axis_letter(ui, letter, axis, status.diameter);
            for (readout, cell) in order.iter().zip(cells) {
                let (mut room, large) = (cell.shrink2(vec2(4.0, 0.0)), *readout == order[0]);
                if *readout == Readout::Relative {
                    let key =
                        cell.shrink2(vec2(0.0, if large { 0.0 } else { (cell.height() - KEY_HEIGHT).max(0.0) / 2.0 }));
                    if field(ui, key, &tr!("Set relative {}", "设定相对坐标 {}", axis.axis), Text::new("")) {
                        set_relative(desk, axis.axis);
                    }
                    room.max.x -= 1.0;
                }
                // The size suits the longest value, so it never changes as an axis moves.
                let size = (room.width() / 4.8).min(row.height() * 0.85).floor();
                let colour = if large { INK } else { DIM.lerp_to_gamma(INK, 0.4) };
                Text::figure(unit.show(readout.of(axis))).size(size).colour(colour).at(ui, room);
            }
        }
    }
}

fn axis_letter(ui: &Ui, mut rect: Rect, axis: &AxisStatus, diameter: bool) {
    load_bar(ui, rect.cut_bottom(7.0).with_max_y(rect.max.y + 8.0), axis.load);
    Text::new(axis.axis.to_string()).size(rect.height().min(30.0) * 0.9).colour(BLUE).at(ui, rect.cut_left(22.0));
    let colour = if axis.homed { GREEN } else { FAINT };
    let centre = pos2(rect.max.x - 8.0, rect.center().y + 1.0);
    ui.painter().circle_stroke(centre, 5.0, (1.2, colour));
    if axis.homed {
        ui.painter().circle_filled(centre, 2.8, colour);
    }
    if diameter && axis.axis == Axis::X {
        Text::new("Ø").size(12.0).colour(DIM).paint(ui, rect.translate(vec2(-5.0, 4.0)));
    }
}

fn load_bar(ui: &Ui, rect: Rect, load: f64) {
    let colour = match load {
        ..80.0 => GREEN,
        80.0..100.0 => AMBER,
        _ => RED,
    };
    bar(ui, rect, load / FULL_LOAD, colour);
}

fn set_relative(desk: &mut Desk, axis: Axis) {
    let entry = Entry::length(tr!("Relative {axis}", "相对坐标 {axis}"), desk.unit().along(axis));
    let set = move |value| Request::SetRelative { axis, value };
    desk.open(entry.sets(set).or(tr!("Zero", "清零"), set(0.0)));
}

fn running_program(ui: &Ui, rect: Rect, desk: &mut Desk, status: &Status, mdi: &Mdi) {
    let (program, room) = (&status.program, card(ui, rect).expand(4.0));
    let line = under_way(status).then_some(program.line);
    match program.file.as_ref().filter(|_| line.is_some()).or(program.selected.as_ref()) {
        Some(name) if line.is_some() && name == "MDI" => listing(ui, room, &mdi.running, line),
        Some(name) => {
            let lines = desk.fetch::<Vec<String>>(Request::ReadProgram { name: name.clone() }, desk.settled_revision);
            listing(ui, room, lines.as_deref().map_or(&[], Vec::as_slice), line);
            if touch_area(ui, rect, &tr!("Open in the editor", "在编辑器中打开")).clicked() {
                program::open(desk, name, line);
            }
        }
        None => empty(ui, rect, tr!("No program is selected.", "未选择程序。")),
    }
}

fn modes_and_counters(ui: &Ui, rect: Rect, desk: &mut Desk, status: &Status) {
    let mut room = card(ui, rect).expand2(vec2(0.0, 2.0));
    let counters = &status.counters;
    let pitch = (room.height() / 9.0).min(24.0) - GAP;
    let mut line = |name: String| {
        let mut row = room.cut_bottom(pitch);
        Text::new(name).size(13.0).colour(DIM).fit().at(ui, row.cut_left(104.0));
        row
    };
    Text::figure(duration(counters.total_running_seconds)).at(ui, line(tr!("Total run time", "累计运行时间")));
    let left = status.program.seconds_left.map(|left| format!(" -{}", duration(left))).unwrap_or_default();
    Text::figure(duration(counters.cycle_seconds) + &left).at(ui, line(tr!("Cycle time", "加工时间")));
    let parts = line(tr!("Parts / total", "件数 / 累计"));
    Text::figure(format!("{} / {}", counters.parts, counters.total_parts)).colour(BLUE).at(ui, parts);
    if touch_area(ui, parts.expand2(vec2(4.0, 8.0)), &tr!("Set the part count", "设定加工件数")).clicked() {
        let entry = Entry::number(tr!("Parts made", "加工件数"));
        let entry = entry.on_whole(tr!("Set", "设定"), |screen, parts| screen.desk.send(Request::SetParts { parts }));
        desk.open(entry.or(tr!("Zero", "清零"), Request::SetParts { parts: 0 }));
    }
    for (index, spindle) in status.spindles.iter().enumerate().rev() {
        let mut row = line(match index {
            0 if spindle.surface_speed => surface_speed(spindle.programmed, desk.unit()),
            0 => tr!("Spindle S{}", "主轴 S{}", spindle.programmed),
            _ => tr!("Live {:.0} rpm", "动力头 {:.0} rpm", spindle.rpm),
        });
        Text::figure(format!("{:.0}%", spindle.load)).at(ui, row.cut_right(38.0));
        load_bar(ui, row.shrink2(vec2(0.0, row.height() / 2.0 - 3.0)), spindle.load);
    }
    ui.painter().hline(room.x_range(), room.max.y, (1.0, KEY));
    Text::new(status.modal_codes.join(" ")).size(14.0).wrap().at(ui, room);
}

/// With its unit, so that it cannot pass for rpm.
fn surface_speed(metres_a_minute: f64, unit: Unit) -> String {
    const METRES_PER_FOOT: f64 = 0.3048;
    match unit {
        Unit::Inch => format!("S{:.0} ft/min", metres_a_minute / METRES_PER_FOOT),
        _ => format!("S{metres_a_minute} m/min"),
    }
}

fn quick_mdi(ui: &Ui, mut rect: Rect, desk: &mut Desk, mdi: &Mdi) {
    Text::new("MDI").colour(DIM).centre().at(ui, rect.cut_left(44.0));
    let text = match mdi.summary().as_str() {
        "" => Text::new(tr!("Touch to enter a block", "点击输入程序段")).colour(FAINT),
        block => Text::new(block).mono().size(15.0),
    };
    if field(ui, rect, &tr!("Quick MDI", "快速 MDI"), text) {
        let about = tr!("Nothing moves until Cycle start is pressed.", "按循环启动后才会执行。");
        let entry = Entry::text("MDI", mdi.first_line()).about(about);
        desk.open(
            entry
                .on_text(tr!("Load", "载入"), |screen, text| screen.memory.of::<Mdi>().load(&mut screen.desk, &text)),
        );
    }
}
