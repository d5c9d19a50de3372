//! What the groups of machine keys have in common.

use crate::prelude::*;

/// Keys that act on the machine, and are dead while it is not heard.
pub struct Keys<'a> {
    pub ui: &'a Ui,
    pub desk: &'a mut Desk,
    pub status: &'a Status,
    /// A row has room for a sixth key.
    pub wide: bool,
}

impl Keys<'_> {
    pub fn key(&self, label: impl Into<String>) -> Key {
        Key::new(label).size(13.0).enabled(self.desk.status.is_some())
    }

    pub fn symbol(&self, icon: Icon, label: impl Into<String>) -> Key {
        self.key(label).icon(icon).size(if self.wide { 12.0 } else { 11.0 })
    }

    pub fn row(&self, rect: Rect) -> Vec<Rect> {
        rect.columns(5 + usize::from(self.wide))
    }

    pub fn sends(&mut self, key: Key, rect: Rect, request: Request) {
        if key.at(self.ui, rect) {
            self.desk.send(request);
        }
    }

    /// For whatever stops or slows.
    pub fn sends_at_once(&mut self, key: Key, rect: Rect, request: Request) {
        if key.at_once(self.ui, rect) {
            self.desk.send(request);
        }
    }

    pub fn switch(&mut self, rect: Rect, switch: Switch) {
        let (icon, label, colour) = match switch {
            Switch::SingleBlock => (Icon::Single, tr!("Single", "单段"), LIT),
            Switch::BlockSkip => (Icon::Skip, tr!("Skip", "跳段"), LIT),
            Switch::OptionalStop => (Icon::OptionalStop, switch.name(), LIT),
            Switch::DryRun => (Icon::DryRun, switch.name(), AMBER),
            Switch::MachineLock => (Icon::Lock, tr!("Lock", "机床锁"), AMBER),
            Switch::AuxiliaryLock => (Icon::Lock, switch.name(), AMBER),
            Switch::HandwheelTrial => (Icon::Wheel, switch.name(), AMBER),
        };
        let on = self.status.switches.contains(&switch);
        let (key, request) =
            (self.symbol(icon, label).named(switch.name()).lamp(on, colour), Request::Switch { switch, on: !on });
        match switch {
            Switch::SingleBlock | Switch::OptionalStop | Switch::HandwheelTrial if !on => {
                self.sends_at_once(key, rect, request)
            }
            _ => self.sends(key, rect, request),
        }
    }
}
