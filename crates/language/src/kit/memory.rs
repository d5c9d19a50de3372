//! Numbers that outlast their block: with the modes, with the modal cycle, or for the run.

use crate::memory::{Memory, Slot};
use crate::{Interpreter, Outcome};

impl Interpreter {
    /// Stores `given` with the modes if there is one, and returns what is remembered now, or 0.
    pub fn remember(&mut self, slot: Slot, given: Option<f64>) -> f64 {
        if given.is_some() {
            self.modes_mut().memory.update(slot, given);
        }
        self.recall(slot)
    }

    /// [`Interpreter::remember`], for the one-line handlers of the code tables.
    pub fn keep(&mut self, slot: Slot, value: f64) -> Outcome {
        self.remember(slot, Some(value));
        Ok(())
    }

    pub fn recall(&self, slot: Slot) -> f64 {
        self.remembered(slot).unwrap_or(0.0)
    }

    /// What is stored with the modes.
    pub fn remembered(&self, slot: Slot) -> Option<f64> {
        self.modes.memory.get(slot)
    }

    /// Like [`Interpreter::remember`], with `otherwise` in place of 0.
    pub fn remember_or(&mut self, slot: Slot, given: Option<f64>, otherwise: f64) -> f64 {
        self.modes_mut().memory.update(slot, given).unwrap_or(otherwise)
    }

    /// A word of the modal cycle in force.
    pub fn cycle_word(&self, slot: Slot) -> Option<f64> {
        self.cycle.get(slot)
    }

    /// Keeps `given`, if there is one, until the cycle is cancelled. Returns what is kept now.
    pub fn keep_cycle_word(&mut self, slot: Slot, given: Option<f64>) -> Option<f64> {
        self.cycle.update(slot, given)
    }

    /// Forgets the words of the modal cycle.
    pub fn clear_cycle_words(&mut self) {
        self.cycle.clear();
    }

    /// A copy of the modal cycle's words.
    pub fn cycle_words(&self) -> Memory {
        self.cycle.clone()
    }

    /// Goes back to a copy from [`Interpreter::cycle_words`].
    pub fn restore_cycle_words(&mut self, words: &Memory) {
        self.cycle = words.clone();
    }

    /// What has been noted in this run.
    pub fn noted(&self, slot: Slot) -> Option<f64> {
        self.flow.noted.get(slot)
    }

    /// Notes `given`, if there is one, for this run only. Returns what is noted now.
    pub fn note(&mut self, slot: Slot, given: Option<f64>) -> Option<f64> {
        self.flow.noted.update(slot, given)
    }

    /// A copy of this run's notes.
    pub fn notes(&self) -> Memory {
        self.flow.noted.clone()
    }

    /// Goes back to a copy from [`Interpreter::notes`].
    pub fn restore_notes(&mut self, notes: &Memory) {
        self.flow.noted = notes.clone();
    }
}
