//! Cycle start, and the keys that stop. Those stay alive while the controller is silent, since they may get through.

use egui::Modifiers;

use super::keys::Keys;
use super::start::{self, Start};
use crate::prelude::*;

pub fn obey_keyboard(ui: &Ui, desk: &mut Desk) {
    use egui::Key::{F9, F10, F11, F12};
    if shortcut(ui, Modifiers::SHIFT, F9) {
        desk.later(start::press);
    }
    for (key, request) in [(F10, Request::Hold), (F11, Request::Reset), (F12, Request::EmergencyStop { on: true })] {
        // Unlike a shortcut, a stop key counts whatever else is held down with it.
        if ui.input(|input| input.key_pressed(key)) {
            desk.send(request);
        }
    }
}

impl Keys<'_> {
    pub fn run_keys(&mut self, mut rect: Rect, start: &Start) {
        let state = self.status.state;
        let key = self.symbol(Icon::Start, tr!("Cycle start", "循环启动")).size(14.0).caption(start.face());
        let key = if start.is_barred() { key } else { key.tone(GREEN) }.lit(state == RunState::Running);
        let cell = rect.cut_left(rect.width() * 0.38);
        if key.at(self.ui, cell) {
            self.desk.later(start::press);
        }
        // The face is a key's small print, which has no name of its own.
        interact(
            self.ui,
            cell,
            Id::unique("face"),
            egui::Sense::hover(),
            &tr!("Starts: {}", "将启动：{}", start.face()),
        );
        let [hold, reset, emergency] = rect.split();
        let key = Key::new(tr!("Hold", "暂停")).named(tr!("Feed hold", "进给保持")).icon(Icon::Hold).tone(AMBER);
        self.sends_at_once(key.lit(state == RunState::Held), hold, Request::Hold);
        self.sends_at_once(Key::new(tr!("Reset", "复位")).icon(Icon::Reset), reset, Request::Reset);
        self.emergency_key(emergency);
    }

    fn emergency_key(&mut self, rect: Rect) {
        let key = |label| Key::new(label).icon(Icon::Emergency).size(13.0).lit(true);
        if !self.status.emergency_stop {
            self.sends_at_once(key(tr!("E-STOP", "急停")).tone(DEEP_RED), rect, Request::EmergencyStop { on: true });
        } else if key(tr!("Release", "解除")).named(tr!("Release E-stop", "解除急停")).tone(RED).at_once(self.ui, rect)
        {
            // Hitting the key twice must not let go of it again.
            let about = tr!("Make sure the danger is over. Then press Reset.", "请确认危险已排除，然后按复位。");
            let question = Choice::new(tr!("Emergency stop", "急停"), about);
            self.desk.open(question.sending(tr!("Release it", "解除"), Request::EmergencyStop { on: false }));
        }
    }
}
