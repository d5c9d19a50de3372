//! What is always in sight: run state, mode, program, tool, feed, speed, bus, and the active alarm.

use crate::prelude::*;
use crate::units::{Unit, duration, fixed};

pub const HEIGHT: f32 = 80.0;

/// `mdi` is what cycle start would begin with in MDI mode.
pub fn show(ui: &Ui, mut rect: Rect, desk: &mut Desk, mdi: &str) {
    let mut line = rect.cut_bottom(26.0);
    let Some(status) = desk.status.clone() else {
        state(ui, rect.cut_left(108.0), tr!("OFFLINE", "未连接"), String::new(), DEEP_RED, INK);
        card(ui, rect);
        return message(ui, line, tr!("No connection to the controller", "与控制器无连接"), DEEP_RED, INK);
    };
    let (fill, ink) = match status.state {
        RunState::Running => (GREEN, BACK),
        RunState::Held | RunState::Stopped => (AMBER, BACK),
        RunState::Alarm => (DEEP_RED, INK),
        _ => (KEY, INK),
    };
    state(ui, rect.cut_left(108.0), status.state.name(), tr!("{} mode", "{}方式", status.mode.name()), fill, ink);
    figures(ui, rect, &status, desk.unit(), mdi);
    if status.simulated {
        let badge = line.cut_right(104.0);
        ui.painter().rect_filled(badge, ROUNDING, VIOLET);
        Text::new(tr!("SIMULATION", "仿真")).colour(BACK).centre().at(ui, badge);
    }
    match status.alarms.iter().find(|alarm| !alarm.warning).or(status.alarms.first()) {
        Some(alarm) => {
            let more = if status.alarms.len() > 1 { format!("(+{}) ", status.alarms.len() - 1) } else { String::new() };
            let (fill, ink) = if alarm.warning { (AMBER, BACK) } else { (DEEP_RED, INK) };
            message(ui, line, format!("{more}{}  {}", alarm.number, cause(alarm)), fill, ink);
            if touch_area(ui, line, &tr!("Show the alarm", "查看报警")).clicked() {
                desk.page = Page::Alarm;
            }
        }
        None => match reminder(&status) {
            Some(text) => message(ui, line, text, CARD, AMBER),
            None => message(ui, line, format!("{}  ·  {}", status.machine, status.level.name()), CARD, DIM),
        },
    }
}

fn state(ui: &Ui, rect: Rect, state: String, mode: String, fill: Color32, ink: Color32) {
    ui.painter().rect_filled(rect, ROUNDING, fill);
    let mut rect = rect.shrink(4.0);
    Text::new(mode).size(13.0).colour(ink).centre().fit().at(ui, rect.cut_bottom(15.0));
    Text::new(state).size(19.0).colour(ink).centre().fit().at(ui, rect);
}

fn figures(ui: &Ui, rect: Rect, status: &Status, unit: Unit, mdi: &str) {
    let mut rect = card(ui, rect).expand2(vec2(0.0, 4.0));
    let figure = |mut cell: Rect, caption: String, value: Text| {
        Text::new(caption).size(12.0).colour(DIM).right().fit().at(ui, cell.cut_top(14.0));
        value.right().fit().at(ui, cell);
    };
    let digits = |text: String| Text::figure(text).size(21.0);
    let spread = (rect.width() - 400.0).max(0.0) / 8.0;
    let bus = match status.bus.healthy {
        true => Text::new(tr!("OK", "正常")).colour(GREEN),
        false => Text::new(tr!("Down", "断开")).colour(RED),
    };
    figure(rect.cut_right(44.0 + spread), tr!("Bus", "总线"), bus.size(17.0));
    let rpm = status.spindles.first().map_or(0.0, |spindle| spindle.rpm);
    figure(rect.cut_right(66.0 + spread), "S rpm".into(), digits(fixed(rpm, 0)));
    let feed = fixed(status.feed / unit.size(), usize::from(unit == Unit::Inch));
    figure(rect.cut_right(72.0 + spread), format!("F {}/min", unit.symbol()), digits(feed));
    let tool = format!("T{:02}{:02}", status.tool, status.offset);
    figure(rect.cut_right(64.0 + spread), tr!("Tool", "刀具"), digits(tool));

    let program = &status.program;
    let left = program.seconds_left.map(|left| tr!(", {} left", "，剩余 {}", duration(left))).unwrap_or_default();
    let (caption, name) = match (&program.file, status.mode) {
        (Some(file), _) if crate::desk::under_way(status) => {
            (tr!("Line {}{left}", "第 {} 行{left}", program.line), file.as_str())
        }
        (_, Mode::Mdi) => (tr!("Next MDI block", "待执行 MDI"), mdi),
        _ => (tr!("Selected program", "当前程序"), program.selected.as_deref().unwrap_or("-")),
    };
    Text::new(caption).size(12.0).colour(DIM).at(ui, rect.cut_top(14.0));
    Text::new(name).size(17.0).at(ui, rect);
}

fn message(ui: &Ui, rect: Rect, text: String, fill: Color32, ink: Color32) {
    ui.painter().rect_filled(rect, ROUNDING, fill);
    Text::new(text).colour(ink).at(ui, rect.shrink2(vec2(8.0, 0.0)));
}

/// What is no alarm, but would surprise an operator who had forgotten it.
fn reminder(status: &Status) -> Option<String> {
    let unhomed = status.axes.iter().filter(|axis| !axis.homed && !axis.axis.is_rotary());
    let unhomed = unhomed.map(|axis| axis.axis.to_string()).collect::<Vec<_>>().join(" ");
    let locks = [Switch::MachineLock, Switch::AuxiliaryLock, Switch::DryRun, Switch::HandwheelTrial];
    if let Some(plan) = &status.program.restart {
        Some(tr!(
            "Cycle start restarts at line {}. Reset drops that.",
            "循环启动将从第 {} 行再启动，复位可取消。",
            plan.line
        ))
    } else if status.forced {
        Some(tr!("I/O points are forced. Free them on the Diagnosis page.", "有 I/O 点被强制，请在诊断页面解除。"))
    } else if status.tap_in_hole {
        Some(tr!(
            "A tap stands in its hole. Press More, then Retract tap.",
            "丝锥仍在孔内。请按“更多”，再按“退出丝锥”。"
        ))
    } else if !unhomed.is_empty() {
        Some(tr!(
            "Not homed: {unhomed}. Press Home, then Home all.",
            "未回零：{unhomed}。请按“机械回零”，再按“全部回零”。"
        ))
    } else if let Some(lock) = locks.iter().find(|lock| status.switches.contains(lock)) {
        Some(tr!("{} is on.", "{}已打开。", lock.name()))
    } else if status.thread_learned {
        Some(tr!("Threads follow the groove that was picked up.", "螺纹修复已启用：将沿已对刀的螺纹槽切削。"))
    } else if status.overrides.get(&Override::Feed) == Some(&0.0) {
        Some(tr!("The feed override is at 0 %.", "进给倍率为 0%。"))
    } else {
        status.restart_needed.then(|| tr!("Changed parameters wait for a restart.", "已修改的参数需重启后生效。"))
    }
}
