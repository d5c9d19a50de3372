//! What the groups of machine keys have in common.

use crate::desk::under_way;
use crate::prelude::*;

/// Keys that act on the machine, and are dead while it is not heard.
pub struct Keys<'a> {
    pub ui: &'a Ui,
    pub desk: &'a mut Desk,
    pub status: &'a Status,
}

impl Keys<'_> {
    pub fn key(&self, label: impl Into<String>) -> Key {
        Key::new(label).size(13.0).enabled(self.desk.status.is_some())
    }

    pub fn sends(&mut self, key: Key, rect: Rect, request: Request) {
        if key.at(self.ui, rect) {
            self.desk.send(request);
        }
    }

    pub fn device(&mut self, rect: Rect, device: Device) {
        let on = self.status.devices.get(&device).copied();
        let key = self.key(device.name()).lit(on == Some(true)).enabled(on.is_some());
        let request = Request::Device { device, on: on != Some(true) };
        if on == Some(true) && matches!(device, Device::Chuck | Device::Tailstock) {
            // A stray touch must not drop the work.
            if key.at(self.ui, rect) {
                let question = Choice::new(device.name(), tr!("Is the work supported?", "工件是否已托稳？"));
                self.desk.open(question.sending(tr!("Release the work", "松开工件"), request));
            }
        } else {
            self.sends(key, rect, request);
        }
    }

    /// Draws forward, stop, reverse and the speed key, and tells whether that was pressed.
    ///
    /// A paused program would go on at any speed that was sent, so its spindle starts with its own.
    pub fn spindle(&mut self, cells: &[Rect], live: bool, rpm: Option<f64>) -> bool {
        let programmed = under_way(self.status);
        let rpm = rpm.filter(|_| !programmed);
        let now = self.status.spindles.get(usize::from(live)).map(|spindle| spindle.turning);
        let keys = [
            (Turning::Forward, tr!("Spindle fwd", "正转")),
            (Turning::Stop, tr!("Spindle stop", "主轴停")),
            (Turning::Reverse, tr!("Spindle rev", "反转")),
        ];
        for ((turning, label), cell) in keys.into_iter().zip(cells) {
            let name = if live { tr!("Live {label}", "动力头{label}") } else { label.clone() };
            let key = self.key(label).named(name).lit(now == Some(turning) && turning != Turning::Stop);
            self.sends(key, *cell, Request::Spindle { turning, rpm: rpm.filter(|_| turning != Turning::Stop), live });
        }
        let speed = match rpm {
            Some(rpm) => self.key(format!("S{rpm}")).caption("rpm"),
            None if programmed => self.key("S").caption(tr!("program's", "随程序")).enabled(false),
            None => self.key("S").caption(tr!("last used", "沿用上次")),
        };
        let name = if live { tr!("Live-tool speed", "动力头转速") } else { tr!("Spindle speed", "主轴转速") };
        speed.named(name).at(self.ui, cells[3])
    }
}

pub fn grid(rect: Rect, rows: usize) -> Vec<Rect> {
    rect.rows(rows).into_iter().flat_map(|row| row.columns(4)).collect()
}
