//! The cycle start, feed hold and reset keys that are wired to inputs.

use logic::External;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Start,
    Hold,
    Reset,
}

/// What the machine logic last showed.
#[derive(Default)]
pub struct WiredKeys {
    pub seen: External,
}

impl WiredKeys {
    /// The key pressed since the last call. Of several at once, the one that stops more wins.
    pub fn pressed(&mut self, now: External) -> Option<Key> {
        let before = std::mem::replace(&mut self.seen, now);
        let keys = [
            (now.resets != before.resets, Key::Reset),
            (now.feed_holds != before.feed_holds, Key::Hold),
            (now.cycle_starts != before.cycle_starts, Key::Start),
        ];
        keys.into_iter().find_map(|(pressed, key)| pressed.then_some(key))
    }
}
