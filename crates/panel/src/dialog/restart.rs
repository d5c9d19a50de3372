//! Starting inside a program. The approach is shown, and only cycle start carries it out.

use egui::{Rect, Ui, vec2};
use protocol::{Reply, Request, RestartPlan, Status, Target};

use super::card::frame;
use super::entry::Entry;
use crate::desk::{Desk, Dialog, Screen, under_way};
use crate::page::{GraphicsTab, Page};
use crate::widgets::*;

pub fn prepare(desk: &mut Desk, target: Target) {
    desk.call(Request::Restart(target), |screen, reply| {
        if let Reply::Restart(plan) = reply {
            let stops = screen.desk.stops;
            screen.desk.open(Approach { plan, stops });
        }
    });
}

pub fn at_line(desk: &mut Desk, file: Option<String>, line: u32) {
    let target = Target { line: Some(line), file, ..Target::default() };
    let about = tr!("If the line is a cycle, enter the pass to begin with.", "如该行是循环，可输入从第几刀开始。");
    let entry = Entry::number(tr!("Restart at line {line}", "从第 {line} 行再启动")).about(about);
    let read = |text: &str| match text.trim() {
        "" => Ok(None),
        pass => pass.parse().map(Some).map_err(|_| tr!("A pass is a whole number.", "刀次须为整数。")),
    };
    desk.open(
        entry.on(tr!("Prepare", "准备"), read, move |screen, pass| {
            prepare(&mut screen.desk, Target { pass, ..target })
        }),
    );
}

pub fn show_keys(ui: &Ui, cells: &[Rect], desk: &mut Desk, status: &Status) {
    let interrupted = Key::new(tr!("Where it stopped", "从中断处")).enabled(status.program.interrupted_at.is_some());
    let line = status.program.interrupted_at.map(|line| tr!("line {line}", "第 {line} 行"));
    if interrupted.caption_if(line).at(ui, cells[0]) {
        prepare(desk, Target::default());
    }
    if Key::new(tr!("At a line", "从指定行")).at(ui, cells[1]) {
        let next = |screen: &mut Screen, line| at_line(&mut screen.desk, None, line);
        desk.open(Entry::number(tr!("Line", "行号")).on_whole(tr!("Next", "下一步"), next));
    }
    if Key::new(tr!("At a tool", "从指定刀具")).at(ui, cells[2]) {
        let next =
            |screen: &mut Screen, tool| prepare(&mut screen.desk, Target { tool: Some(tool), ..Target::default() });
        desk.open(Entry::number(tr!("Turret station", "刀位号")).on_whole(tr!("Prepare", "准备"), next));
    }
}

struct Approach {
    plan: RestartPlan,
    stops: u64,
}

impl Dialog for Approach {
    fn show(&mut self, ui: &mut Ui, page: Rect, desk: &mut Desk) -> bool {
        let plan = &self.plan;
        let title = tr!("Restart {} at line {}", "从 {} 第 {} 行再启动", plan.file, plan.line);
        let mut room = frame(ui, page, &title, &plan.modal_codes.join(" "), vec2(500.0, 320.0));
        let [drop, picture] = room.cut_bottom(40.0).split();
        let columns = [Column::words(tr!("Cycle start does this first (mm)", "按循环启动后先执行（毫米）"), 1.0)];
        table(ui, room, "approach", &columns, plan.steps.len(), |row, index| row.text(Text::new(&plan.steps[index])));
        if Key::new(tr!("Drop it (reset)", "取消（复位）")).at(ui, drop) {
            desk.send(Request::Reset);
        }
        if Key::new(tr!("Show the approach", "显示接近轨迹")).at(ui, picture) {
            desk.page = Page::Graphics;
            desk.later(|screen| *screen.memory.of() = GraphicsTab::Side);
            return false;
        }
        desk.stops == self.stops && desk.status.as_deref().is_some_and(|status| !under_way(status))
    }
}
