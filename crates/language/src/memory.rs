//! Numbers that outlast their block, such as the depth of cut from a cycle's first block.

use std::sync::Arc;

/// Names one remembered number. Each operation or dialect declares its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot(pub &'static str);

/// Cheap to clone, as every copy of the modes holds one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Memory(Option<Arc<Vec<(Slot, f64)>>>);

impl Memory {
    pub fn get(&self, slot: Slot) -> Option<f64> {
        self.0.as_ref()?.iter().find(|(other, _)| *other == slot).map(|(_, value)| *value)
    }

    /// Stores `given` if there is one, and returns what is remembered now.
    pub fn update(&mut self, slot: Slot, given: Option<f64>) -> Option<f64> {
        let Some(value) = given else { return self.get(slot) };
        let entries = Arc::make_mut(self.0.get_or_insert_default());
        entries.retain(|(other, _)| *other != slot);
        entries.push((slot, value));
        given
    }

    pub fn clear(&mut self) {
        self.0 = None;
    }
}
