//! The machine panel, which is always in sight.

mod axes;
mod keys;
mod more;

use egui::Modifiers;
use keys::{Keys, grid};

use crate::desk::under_way;
use crate::pages::program::{self, Mdi};
use crate::prelude::*;

const MODES: [Mode; 8] =
    [Mode::Edit, Mode::Auto, Mode::Mdi, Mode::Jog, Mode::Step, Mode::Handwheel, Mode::Home, Mode::ProgramHome];
const SWITCHES: [Switch; 7] = [
    Switch::SingleBlock,
    Switch::BlockSkip,
    Switch::OptionalStop,
    Switch::DryRun,
    Switch::MachineLock,
    Switch::AuxiliaryLock,
    Switch::HandwheelTrial,
];
/// Between groups of keys.
const SPACE: f32 = 5.0;

/// What the spindle keys start with; `None` is the last speed.
#[derive(Default)]
struct SpindleRpm(Option<f64>);

impl Keys<'_> {
    fn modes(&mut self, rect: Rect) {
        use egui::Key::{Num1, Num2, Num3, Num4, Num5, Num6, Num7, Num8};
        let digits = [Num1, Num2, Num3, Num4, Num5, Num6, Num7, Num8];
        for ((mode, cell), digit) in MODES.into_iter().zip(grid(rect, 2)).zip(digits) {
            let key = self.key(mode.name()).named(tr!("{} mode key", "{}方式键", mode.name()));
            if key.lit(self.status.mode == mode).at(self.ui, cell) | shortcut(self.ui, Modifiers::CTRL, digit) {
                self.desk.send(Request::Mode { mode });
            }
        }
    }

    fn switches(&mut self, rect: Rect) {
        let cells = grid(rect, 2);
        for (switch, cell) in SWITCHES.into_iter().zip(&cells) {
            let on = self.status.switches.contains(&switch);
            self.sends(self.key(switch.name()).lit(on), *cell, Request::Switch { switch, on: !on });
        }
        if self.key(tr!("More", "更多")).at(self.ui, cells[7]) {
            self.desk.open(more::More::default());
        }
    }

    fn overrides(&mut self, rect: Rect) {
        let cells = rect.rows(2).into_iter().flat_map(|row| row.columns(2));
        for (of, mut cell) in [Override::Feed, Override::Rapid, Override::Spindle, Override::Jog].into_iter().zip(cells)
        {
            let (now, name) = (self.status.overrides.get(&of).copied(), of.name());
            let width = cell.width() * 0.28;
            let sides = [("-", cell.cut_left(width), false), ("+", cell.cut_right(width), true)];
            for (sign, side, up) in sides {
                let percent = next_override(of, now.unwrap_or(100.0), up);
                let key = self.key(sign).size(18.0).named(format!("{name} {sign}"));
                self.sends(key, side, Request::Override { of, percent });
            }
            let mut cell = cell.expand2(vec2(GAP, -2.0));
            Text::new(name).size(11.0).colour(DIM).centre().fit().paint(self.ui, cell.cut_top(12.0));
            let colour = if now == Some(100.0) { INK } else { AMBER };
            let percent = now.map(|now| format!("{now:.0}%")).unwrap_or_default();
            Text::figure(percent).size(15.0).centre().colour(colour).at(self.ui, cell);
        }
    }

    /// The stop keys stay alive while the controller is silent, since they may still get through.
    fn run_keys(&mut self, rect: Rect) {
        let (ui, [start, hold, reset, emergency]) = (self.ui, rect.split());
        let state = self.status.state;
        let key =
            self.key(tr!("Cycle start", "循环 启动")).named(tr!("Cycle start", "循环启动")).size(15.0).tone(GREEN);
        if key.lit(state == RunState::Running).at(ui, start) | shortcut(ui, Modifiers::SHIFT, egui::Key::F9) {
            self.desk.later(cycle_start);
        }
        let key = Key::new(tr!("Feed hold", "进给 保持")).size(15.0).tone(AMBER).lit(state == RunState::Held);
        if was_pressed(ui, &key.respond(ui, hold)) || struck(ui, egui::Key::F10) {
            self.desk.send(Request::Hold);
        }
        let key = Key::new(tr!("Reset", "复位")).size(15.0);
        if was_pressed(ui, &key.respond(ui, reset)) || struck(ui, egui::Key::F11) {
            self.desk.send(Request::Reset);
        }
        self.emergency_key(emergency);
    }

    fn emergency_key(&mut self, rect: Rect) {
        let (ui, pressed_in) = (self.ui, self.status.emergency_stop);
        let label = if pressed_in { tr!("Release E-stop", "解除 急停") } else { tr!("E-STOP", "急停") };
        let key = Key::new(label).size(15.0).tone(if pressed_in { RED } else { DEEP_RED }).lit(true);
        let touched = was_pressed(ui, &key.respond(ui, rect));
        if struck(ui, egui::Key::F12) || touched && !pressed_in {
            self.desk.send(Request::EmergencyStop { on: true });
        } else if touched {
            // Hitting the key twice must not let go of it again.
            let about = tr!("Make sure the danger is over. Then press Reset.", "请确认危险已排除，然后按复位。");
            let question = Choice::new(tr!("Emergency stop", "急停"), about);
            self.desk.open(question.sending(tr!("Release it", "解除"), Request::EmergencyStop { on: false }));
        }
    }
}

/// Unlike a shortcut, a stop key counts whatever else is held down with it.
fn struck(ui: &Ui, key: egui::Key) -> bool {
    ui.input(|input| input.key_pressed(key))
}

fn next_override(of: Override, now: f64, up: bool) -> f64 {
    let steps: Vec<u8> = match of {
        Override::Rapid => vec![0, 5, 25, 50, 100],
        Override::Spindle => (50..=120).step_by(10).collect(),
        Override::Feed | Override::Jog => (0..=150).step_by(10).collect(),
    };
    let mut steps = steps.into_iter().map(f64::from);
    if up { steps.find(|step| *step > now) } else { steps.rfind(|step| *step < now) }.unwrap_or(now)
}

fn cycle_start(screen: &mut Screen) {
    let Screen { desk, memory } = screen;
    match desk.status.clone() {
        Some(status) if !under_way(&status) && status.mode == Mode::Mdi => memory.of::<Mdi>().run(desk),
        Some(status)
            if !under_way(&status)
                && program::unsaved(memory)
                    .is_some_and(|open| status.program.selected.as_ref() == Some(&open.name)) =>
        {
            desk.refuse(tr!(
                "This program has unsaved edits. Save or discard them first.",
                "该程序有未保存的修改，请先保存或放弃。"
            ));
        }
        _ => desk.send(Request::Start),
    }
}

pub fn show(ui: &Ui, rect: Rect, Screen { desk, memory }: &mut Screen) {
    ui.painter().rect_filled(rect, 0.0, CARD);
    let status = desk.status.clone().unwrap_or_default();
    let mut keys = Keys { ui, desk, status: &status };
    let mut room = rect.shrink(GAP);
    let pitch = (room.height() + GAP - 5.0 * SPACE) / 13.6;
    let mut group = |rows: f32| room.cut_top(rows * pitch - GAP + SPACE).with_max_y(room.min.y - GAP - SPACE);
    keys.modes(group(2.0));
    memory.of::<axes::AxisKeys>().show(&mut keys, group(4.0));
    show_equipment(&mut keys, group(2.0), memory.of::<SpindleRpm>().0);
    keys.switches(group(2.0));
    keys.overrides(group(2.0));
    keys.run_keys(group(1.6));
}

fn show_equipment(keys: &mut Keys, rect: Rect, rpm: Option<f64>) {
    let cells = grid(rect, 2);
    if keys.spindle(&cells, false, rpm) {
        let about = tr!("In rpm. It acts when forward or reverse is pressed.", "单位 rpm，按正转或反转后生效。");
        let entry = Entry::number(tr!("Speed for the spindle keys", "手动主轴转速")).about(about);
        let set = |screen: &mut Screen, rpm: u32| *screen.memory.of() = SpindleRpm(Some(rpm.into()));
        keys.desk.open(entry.on_whole(tr!("Set", "设定"), set));
    }
    for (device, cell) in [Device::Coolant, Device::Chuck, Device::Tailstock].into_iter().zip(&cells[4..]) {
        keys.device(*cell, device);
    }
    keys.sends(keys.key(tr!("Next tool", "换刀")), cells[7], Request::Turret { station: None });
}
