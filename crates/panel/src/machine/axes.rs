//! The axis keys, the step sizes and the handwheel.

use egui::{Modifiers, Sense};

use super::keys::{Keys, grid};
use crate::prelude::*;
use crate::units::Unit;

/// Well within the 150 ms after which the controller ends a jog by itself.
const REPEAT_SECONDS: f64 = 0.04;
/// How far a finger travels on the handwheel for one click.
const CLICK_TRAVEL: f32 = 10.0;
const MOST_CLICKS: f32 = 20.0;

type Way = (Axis, Direction);

#[derive(Default)]
pub struct AxisKeys {
    rapid: bool,
    /// Only a fresh press begins a jog, so one that was ended for any reason stays ended.
    jogging: Option<Way>,
    stops_at_press: u64,
    sent_at: f64,
    unanswered: bool,
    /// Which of the further axes have the corner keys.
    corner_pair: usize,
    /// The handwheel's travel, and how much of it has been sent as clicks.
    travel: f32,
    travel_sent: f32,
}

fn opposite(direction: Direction) -> Direction {
    if direction == Direction::Plus { Direction::Minus } else { Direction::Plus }
}

impl AxisKeys {
    pub(super) fn show(&mut self, keys: &mut Keys, rect: Rect) {
        use egui::Key::{ArrowDown, ArrowLeft, ArrowRight, ArrowUp};
        let cells = grid(rect, 4);
        let up = if keys.desk.settings.front_turret { Direction::Minus } else { Direction::Plus };
        let mut ways = vec![
            ((Axis::X, up), 1, Some(ArrowUp)),
            ((Axis::Z, Direction::Minus), 4, Some(ArrowLeft)),
            ((Axis::Z, Direction::Plus), 6, Some(ArrowRight)),
            ((Axis::X, opposite(up)), 9, Some(ArrowDown)),
        ];
        for (axis, [plus, minus]) in self.corner_axes(keys.status).into_iter().zip([[0, 8], [2, 10]]) {
            ways.extend([((axis, Direction::Plus), plus, None), ((axis, Direction::Minus), minus, None)]);
        }
        let mut held = false;
        for (way, cell, arrow) in ways {
            held |= self.axis_key(keys, cells[cell], way, arrow) && self.jogging == Some(way);
        }
        self.keep_jogging(keys, held);
        self.centre_key(keys, cells[5]);
        self.handwheel(keys, cells[3].union(cells[11]));
        step_sizes(keys, &cells[12..]);
    }

    fn corner_axes(&self, status: &Status) -> Vec<Axis> {
        let further = further_axes(status);
        let pairs = further.chunks(2);
        pairs.clone().nth(self.corner_pair % pairs.len().max(1)).unwrap_or_default().to_vec()
    }

    pub(super) fn next_corner_axes(&mut self) {
        self.corner_pair += 1;
    }

    /// Tells whether it is held down.
    fn axis_key(
        &mut self,
        keys: &mut Keys,
        rect: Rect,
        way @ (axis, direction): Way,
        arrow: Option<egui::Key>,
    ) -> bool {
        let (ui, status) = (keys.ui, keys.status);
        let on_wheel = status.mode == Mode::Handwheel && status.handwheel_axis == Some(axis);
        let key = keys.key(format!("{axis}{}", if direction == Direction::Plus { '+' } else { '-' }));
        let key = if arrow.is_some() { key.size(17.0).tone(FAINT.lerp_to_gamma(INK, 0.4)) } else { key.size(15.0) };
        let key = if on_wheel || self.jogging == Some(way) { key.tone(LIT).lit(true) } else { key }.respond(ui, rect);
        if was_pressed(ui, &key) || arrow.is_some_and(|arrow| shortcut(ui, Modifiers::ALT, arrow)) {
            match status.mode {
                Mode::Jog => (self.jogging, self.stops_at_press, self.sent_at) = (Some(way), keys.desk.stops, f64::MIN),
                Mode::Step => keys.desk.send(Request::Step { axis, direction }),
                Mode::Handwheel => keys.desk.send(Request::HandwheelAxis { axis }),
                Mode::Home | Mode::ProgramHome => keys.desk.send(Request::Home { axis: Some(axis) }),
                _ => keys.desk.refuse(tr!(
                    "The axis keys need Jog, Step, Wheel or Home mode.",
                    "轴键须在手动、单步、手轮或回零方式下使用。"
                )),
            }
        }
        is_down(ui, &key) || arrow.is_some_and(|arrow| ui.input(|input| input.modifiers.alt && input.key_down(arrow)))
    }

    fn keep_jogging(&mut self, keys: &mut Keys, held: bool) {
        let Some((axis, direction)) = self.jogging else { return };
        let (desk, focused) = (&mut *keys.desk, keys.ui.input(|input| input.focused));
        if !(held && focused && keys.status.mode == Mode::Jog && desk.stops == self.stops_at_press) {
            self.jogging = None;
            // If this is lost, the jog ends for want of being repeated.
            return desk.ask(Request::JogStop, |_, _| {});
        }
        desk.wake_at(desk.now + REPEAT_SECONDS);
        if !self.unanswered && desk.now >= self.sent_at + REPEAT_SECONDS {
            (self.unanswered, self.sent_at) = (true, desk.now);
            desk.ask(Request::Jog { axis, direction, rapid: self.rapid }, |screen, outcome| {
                screen.memory.of::<AxisKeys>().unanswered = false;
                if let Err(why) = outcome {
                    screen.memory.of::<AxisKeys>().jogging = None;
                    screen.desk.refuse(why);
                }
            });
        }
    }

    fn centre_key(&mut self, keys: &mut Keys, rect: Rect) {
        self.rapid &= keys.status.mode == Mode::Jog;
        if matches!(keys.status.mode, Mode::Home | Mode::ProgramHome) {
            keys.sends(keys.key(tr!("Home all", "全部回零")).tone(BLUE), rect, Request::Home { axis: None });
        } else {
            let key = keys.key(tr!("Rapid", "快速")).named(tr!("Rapid jog", "快速移动")).lit(self.rapid);
            self.rapid ^= key.enabled(keys.status.mode == Mode::Jog).at(keys.ui, rect);
        }
    }

    /// A wheel seen edge on, which is rolled by a finger, the mouse wheel, or Page Up and Page Down with Alt.
    fn handwheel(&mut self, keys: &mut Keys, rect: Rect) {
        let ui = keys.ui;
        let active = keys.status.mode == Mode::Handwheel || keys.status.switches.contains(&Switch::HandwheelTrial);
        self.paint_wheel(ui, rect, if active { BLUE } else { FAINT });
        let wheel = interact(ui, rect, Id::unique("handwheel"), Sense::DRAG, &tr!("Handwheel", "手轮"));
        let notch = |event: &egui::Event| match event {
            egui::Event::MouseWheel { unit: egui::MouseWheelUnit::Line, delta, .. } => delta.y.clamp(-1.0, 1.0),
            _ => 0.0,
        };
        let notches = if wheel.hovered() { ui.input(|input| input.events.iter().map(notch).sum()) } else { 0.0 };
        let struck = |key| f32::from(shortcut(ui, Modifiers::ALT, key));
        self.travel +=
            (notches + struck(egui::Key::PageUp) - struck(egui::Key::PageDown)) * CLICK_TRAVEL - wheel.drag_delta().y;
        let clicks = ((self.travel - self.travel_sent) / CLICK_TRAVEL).trunc();
        if clicks != 0.0 {
            self.travel_sent += clicks * CLICK_TRAVEL;
            keys.desk.send(Request::Handwheel { clicks: clicks.clamp(-MOST_CLICKS, MOST_CLICKS) as i32 });
        }
    }

    fn paint_wheel(&self, ui: &Ui, mut rect: Rect, colour: Color32) {
        ui.painter().rect(rect, ROUNDING, BACK, (1.0, RULE), egui::StrokeKind::Inside);
        Text::new("+").size(15.0).colour(colour).centre().paint(ui, rect.cut_top(16.0));
        Text::new("-").size(15.0).colour(colour).centre().paint(ui, rect.cut_bottom(16.0));
        let (rim, radius) = (rect.shrink2(vec2(9.0, 0.0)), rect.height() / 2.0);
        ui.painter().rect_filled(rim, 6.0, KEY);
        for notch in 0..24 {
            let (sin, cos) = (notch as f32 * std::f32::consts::TAU / 24.0 - self.travel / radius).sin_cos();
            if cos > 0.3 {
                ui.painter().hline(
                    rim.x_range().shrink(3.0),
                    rim.center().y + sin * radius,
                    (2.0 * cos, colour.gamma_multiply(cos)),
                );
            }
        }
    }
}

pub(super) fn further_axes(status: &Status) -> Vec<Axis> {
    status.axes.iter().map(|it| it.axis).filter(|axis| !matches!(axis, Axis::X | Axis::Z)).collect()
}

fn step_sizes(keys: &mut Keys, cells: &[Rect]) {
    let unit = keys.desk.unit();
    let sizes = if unit == Unit::Inch { [0.0001, 0.0005, 0.001, 0.01] } else { [0.001, 0.01, 0.1, 1.0] };
    for (shown, cell) in sizes.into_iter().zip(cells) {
        let size = shown * unit.size();
        let key = keys.key(shown.to_string()).named(tr!("Step size {shown}", "步长 {shown}")).caption(unit.symbol());
        keys.sends(key.lit((keys.status.increment - size).abs() < 1e-9), *cell, Request::Increment { size });
    }
}
