//! Starting inside a program. The approach is shown, and only cycle start carries it out.

use egui::{Rect, Ui, vec2};
use protocol::{Mode, Reply, Request, RestartPlan, RunState, Status, Target};

use super::card::frame;
use super::choice::Choice;
use super::entry::Entry;
use crate::desk::{Desk, Dialog, under_way};
use crate::page::{GraphicsTab, Page};
use crate::widgets::*;

/// Long enough for the drives to be enabled again.
const RESET_SECONDS: f64 = 10.0;

/// Clears any alarm and chooses Auto mode on the way. None of it moves the machine.
pub fn prepare(desk: &mut Desk, target: Target) {
    let Some(status) = desk.status.clone() else { return };
    if under_way(&status) {
        return desk.send(Request::Restart(target));
    }
    if status.state == RunState::Alarm {
        desk.send(Request::Reset);
    }
    desk.send(Request::Mode { mode: Mode::Auto });
    let ready = |status: &Status| status.state == RunState::Ready && status.mode == Mode::Auto && !status.busy;
    // If it never is, the controller's refusal says why.
    desk.when(RESET_SECONDS, ready, |screen, _| {
        screen.desk.ask(Request::Restart(target), |screen, outcome| match outcome {
            Ok(Reply::Restart(plan)) => review(&mut screen.desk, plan),
            // A dialog bars Cycle start, which the operator is about to press and which would run from the top.
            other => {
                let why = crate::language::refusal(other.err().unwrap_or_default());
                screen.desk.open(
                    Choice::new(tr!("No restart is prepared", "再启动未准备"), why).dismissed_by(tr!("Close", "关闭")),
                );
            }
        });
    });
}

pub fn review(desk: &mut Desk, plan: RestartPlan) {
    desk.open(Approach { plan, stops: desk.stops });
}

/// The line at which a restart can be offered.
pub fn on_offer(status: &Status) -> Option<u32> {
    status.program.interrupted_at.filter(|_| status.program.restart.is_none() && !under_way(status))
}

pub fn offer_key(ui: &Ui, rect: Rect, desk: &mut Desk, line: u32) {
    if Key::new(tr!("Restart at line {line}", "从第 {line} 行再启动")).size(13.0).lit(true).at(ui, rect) {
        prepare(desk, Target::default());
    }
}

pub fn menu(status: &Status) -> Choice {
    let about =
        tr!("The approach is shown first, and only Cycle start moves.", "先显示接近过程，按循环启动后才会运动。");
    let mut menu = Choice::new(tr!("Start inside the program", "程序再启动"), about);
    if let Some(line) = on_offer(status) {
        menu = menu.option(tr!("Where it stopped, at line {line}", "从中断处：第 {line} 行"), |screen| {
            prepare(&mut screen.desk, Target::default())
        });
    }
    let by_line = Entry::number(tr!("Line", "行号"))
        .on_whole(tr!("Next", "下一步"), |screen, line| at_line(&mut screen.desk, None, line));
    let by_tool = Entry::number(tr!("Turret station", "刀位号")).on_whole(tr!("Prepare", "准备"), |screen, tool| {
        prepare(&mut screen.desk, Target { tool: Some(tool), ..Target::default() })
    });
    menu.option(tr!("At a line", "从指定行"), |screen| screen.desk.open(by_line))
        .option(tr!("At a tool", "从指定刀具"), |screen| screen.desk.open(by_tool))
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

struct Approach {
    plan: RestartPlan,
    stops: u64,
}

impl Dialog for Approach {
    fn lets_start(&self) -> bool {
        true
    }

    fn show(&mut self, ui: &mut Ui, page: Rect, desk: &mut Desk) -> bool {
        let plan = &self.plan;
        let title = tr!("Restart {} at line {}", "从 {} 第 {} 行再启动", plan.file, plan.line);
        let title = title + &plan.pass.map(|pass| tr!(", pass {pass}", "，第 {pass} 刀")).unwrap_or_default();
        let mut room = frame(ui, page, &title, &plan.modal_codes.join(" "), vec2(500.0, 320.0));
        let [drop, picture] = room.cut_bottom(40.0).split();
        let columns = [Column::words(tr!("Cycle start does this first (mm)", "按循环启动后先执行（毫米）"), 1.0)];
        table(ui, room, "approach", &columns, plan.steps.len(), |row, index| {
            row.text(Text::new(crate::language::refusal(plan.steps[index].clone())))
        });
        if Key::new(tr!("Drop it (reset)", "取消（复位）")).at_once(ui, drop) {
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
