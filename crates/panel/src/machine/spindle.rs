//! The spindle keys.

use super::keys::Keys;
use crate::desk::under_way;
use crate::prelude::*;

/// What the keys start with until a speed is entered: slow enough for any work in the chuck.
const FIRST_RPM: u32 = 100;

/// The jog key is down, since so many stops. Only a fresh press begins a jog.
#[derive(Default)]
pub struct SpindleJog {
    since_stops: Option<u64>,
    renewal: super::axes::Renewal,
}

impl Keys<'_> {
    pub fn main_spindle(&mut self, rect: Rect, jog: &mut SpindleJog) {
        let cells = self.row(rect);
        self.spindle(&cells, false);
        self.spindle_jog(cells[4], jog);
        cells.get(5).inspect(|cell| self.orient(**cell));
    }

    /// Reverse, stop, forward and the speed. A paused program would go on at any speed that was sent, so its spindle
    /// starts with its own.
    pub fn spindle(&mut self, cells: &[Rect], live: bool) {
        let own = self.desk.settings.spindle_rpm[usize::from(live)].unwrap_or(FIRST_RPM);
        let rpm = (!under_way(self.status)).then_some(f64::from(own));
        let now = self.status.spindles.get(usize::from(live)).map(|spindle| spindle.turning);
        let named = |name: String| if live { tr!("Live {name}", "动力头{name}") } else { name };
        for (turning, icon, label, name, cell) in [
            (Turning::Reverse, Icon::Reverse, tr!("Rev", "反转"), tr!("Spindle rev", "主轴反转"), cells[0]),
            (Turning::Forward, Icon::Forward, tr!("Fwd", "正转"), tr!("Spindle fwd", "主轴正转"), cells[2]),
        ] {
            let key = self.symbol(icon, label).named(named(name)).lamp(now == Some(turning), GREEN);
            self.sends(key, cell, Request::Spindle { turning, rpm, live });
        }
        let stop = self.symbol(Icon::Stop, tr!("Stop", "停止")).named(named(tr!("Spindle stop", "主轴停"))).tone(RED);
        self.sends_at_once(stop, cells[1], Request::Spindle { turning: Turning::Stop, rpm: None, live });
        let speed = match rpm {
            Some(rpm) => self.key(rpm.to_string()).caption("rpm"),
            None => self.key("S").caption(tr!("program", "随程序")).enabled(false),
        };
        let name = if live { tr!("Live-tool speed", "动力头转速") } else { tr!("Spindle speed", "主轴转速") };
        if speed.named(&name).at(self.ui, cells[3]) {
            let about = tr!("In rpm. It acts when forward or reverse is pressed.", "单位 rpm，按正转或反转后生效。");
            let set = move |screen: &mut Screen, rpm: std::num::NonZeroU32| {
                screen.desk.settings.spindle_rpm[usize::from(live)] = Some(rpm.get())
            };
            self.desk.open(Entry::number(name).about(about).on_whole(tr!("Set", "设定"), set));
        }
    }

    fn spindle_jog(&mut self, rect: Rect, jog: &mut SpindleJog) {
        let key = self.symbol(Icon::Inch, tr!("Jog", "点动")).named(tr!("Spindle jog", "主轴点动"));
        let key = key.lamp(jog.since_stops.is_some(), GREEN).respond(self.ui, rect);
        if was_pressed(self.ui, &key) {
            jog.since_stops = Some(self.desk.stops);
        }
        let held = is_down(self.ui, &key) && self.ui.input(|input| input.focused);
        // The controller ends the jog once it is no longer renewed.
        jog.since_stops = jog.since_stops.filter(|stops| held && *stops == self.desk.stops);
        if jog.since_stops.is_some() && jog.renewal.is_due(self.desk) {
            self.desk.ask(Request::SpindleJog, |screen, outcome| {
                let jog = screen.memory.of::<SpindleJog>();
                jog.renewal.answered();
                if let Err(why) = outcome {
                    jog.since_stops = None;
                    screen.desk.refuse(why);
                }
            });
        }
    }

    pub fn orient(&mut self, rect: Rect) {
        let on = self.status.spindles.first().is_some_and(|spindle| spindle.positioning);
        self.sends(self.symbol(Icon::Orient, tr!("Orient", "定向")).lamp(on, TEAL), rect, Request::Orient { on: !on });
    }
}
