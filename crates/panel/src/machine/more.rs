//! The machine keys that are seldom needed.

use super::axes::{self, AxisKeys};
use super::keys::Keys;
use crate::desk::Dialog;
use crate::dialog::{frame, restart};
use crate::prelude::*;

#[derive(Clone, Default)]
pub struct More {
    live_rpm: Option<f64>,
}

impl Dialog for More {
    fn show(&mut self, ui: &mut Ui, page: Rect, desk: &mut Desk) -> bool {
        let Some(status) = desk.status.clone() else { return false };
        let mut room = frame(ui, page, &tr!("More machine keys", "更多机床按键"), "", vec2(500.0, 10.0 * 42.0));
        let close = room.cut_bottom(KEY_HEIGHT);
        let mut row = |title: String, keys: usize| {
            let mut row = room.cut_top(37.0);
            Text::new(title).colour(DIM).fit().at(ui, row.cut_left(96.0));
            row.columns(keys)
        };
        let mut keys = Keys { ui, desk, status: &status };
        restart::show_keys(ui, &row(tr!("Restart", "程序再启动"), 3), keys.desk, &status);
        load_watch(&mut keys, &row(tr!("Load watch", "负载监控"), 4));
        let devices = [Device::Lubrication, Device::WorkLight, Device::SpindleClamp];
        devices
            .into_iter()
            .zip(row(tr!("Equipment", "辅助装置"), 4))
            .for_each(|(device, cell)| keys.device(cell, device));
        let cells = row(tr!("Motion", "运动"), 4);
        turret_and_axes(&mut keys, &cells);
        vary_speed(&mut keys, cells[2]);
        threads(&mut keys, &row(tr!("Threads", "螺纹"), 4));
        for (on, title) in [(true, tr!("User keys on", "用户键 开")), (false, tr!("User keys off", "用户键 关"))]
        {
            for (key, cell) in (1..).zip(row(title, 5)) {
                let name = format!("K{key} {}", if on { tr!("on", "开") } else { tr!("off", "关") });
                keys.sends(Key::new(name), cell, Request::UserKey { key, on });
            }
        }
        if status.spindles.len() > 1 {
            self.live_spindle(&mut keys, &row(tr!("Live tool", "动力头"), 4));
        }
        for (range, cell) in (1..).zip(row(tr!("Gear range", "主轴档位"), 4)) {
            keys.sends(Key::new(range.to_string()).lit(status.gear == Some(range)), cell, Request::Gear { range });
        }
        !Key::new(tr!("Close", "关闭")).at(ui, close)
    }
}

impl More {
    fn live_spindle(&self, keys: &mut Keys, cells: &[Rect]) {
        if keys.spindle(cells, true, self.live_rpm) {
            let reopen = |screen: &mut Screen, rpm: u32| screen.desk.open(More { live_rpm: Some(rpm.into()) });
            keys.desk.open(
                Entry::number(tr!("Live-tool speed, rpm", "动力头转速 rpm")).on_whole(tr!("Set", "设定"), reopen),
            );
        }
    }
}

fn turret_and_axes(keys: &mut Keys, cells: &[Rect]) {
    if Key::new(tr!("To station", "指定刀位")).at(keys.ui, cells[0]) {
        let index = |screen: &mut Screen, station| screen.desk.send(Request::Turret { station: Some(station) });
        keys.desk.open(Entry::number(tr!("Turret station", "刀位号")).on_whole(tr!("Index", "换刀"), index));
    }
    let key = Key::new(tr!("Other axis keys", "切换轴键")).enabled(axes::further_axes(keys.status).len() > 2);
    if key.at(keys.ui, cells[1]) {
        keys.desk.later(|screen| screen.memory.of::<AxisKeys>().next_corner_axes());
    }
}

fn load_watch(keys: &mut Keys, cells: &[Rect]) {
    let state = keys.status.load_watch;
    let learn = Key::new(tr!("Learn next part", "学习下一件")).lit(state == LoadWatchState::Learning);
    keys.sends(learn, cells[0], Request::LearnLoad { on: true });
    let forget = Key::new(tr!("Forget loads", "清除负载")).enabled(state != LoadWatchState::Off);
    keys.sends(forget, cells[1], Request::LearnLoad { on: false });
    Text::new(state.name()).colour(DIM).centre().at(keys.ui, cells[2]);
}

fn vary_speed(keys: &mut Keys, rect: Rect) {
    if !Key::new(tr!("Vary speed", "主轴变速")).at(keys.ui, rect) {
        return;
    }
    let about = tr!(
        "Against chatter: percent to either side. It rests in threads.",
        "用于抑制振纹：上下波动的百分比，车螺纹时暂停。"
    );
    let entry = Entry::number(tr!("Vary the spindle's speed", "主轴转速波动")).about(about).on_number(
        tr!("Next", "下一步"),
        |screen, percent| {
            let period = Entry::number(tr!("Period, in seconds", "周期（秒）"));
            screen.desk.open(period.sets(move |period| Request::VarySpeed { percent, period }));
        },
    );
    keys.desk.open(entry.or(tr!("Off", "关闭"), Request::VarySpeed { percent: 0.0, period: 1.0 }));
}

fn threads(keys: &mut Keys, cells: &[Rect]) {
    let status = keys.status;
    keys.sends(Key::new(tr!("Retract tap", "退出丝锥")).enabled(status.tap_in_hole), cells[0], Request::RetractTap);
    let pick_up = Key::new(tr!("Pick up thread", "螺纹修复对刀")).lit(status.thread_learned);
    keys.sends(pick_up, cells[1], Request::LearnThread { on: true });
    let forget = Key::new(tr!("Forget thread", "取消螺纹修复")).enabled(status.thread_learned);
    keys.sends(forget, cells[2], Request::LearnThread { on: false });
}
