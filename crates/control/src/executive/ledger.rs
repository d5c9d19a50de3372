//! The commands that have been planned but that the machine has not reached.

use std::collections::VecDeque;
use std::sync::Arc;

use language::Modes;
use model::command::{Command, Origin, Tag};
use model::tables::Change;

use crate::Reach;

/// Bounds the memory of a program that computes a great deal behind one slow move.
const MOST_ENTRIES: usize = 16_384;

struct Entry {
    serial: u64,
    reach: Reach,
    modes: Arc<Modes>,
    /// What is to be done in passing, without stopping the path.
    effect: Option<Box<Command>>,
    silent: bool,
}

#[derive(Default)]
pub struct Ledger {
    entries: VecDeque<Entry>,
    executing: Option<(Reach, Arc<Modes>)>,
    /// The last entry begun that was not silent.
    seen: Option<Reach>,
    modes_at_start: Option<Arc<Modes>>,
    last_serial: u64,
    first_serial: u64,
}

impl Ledger {
    /// The tag that the next entry gets.
    pub fn next_tag(&self, origin: Origin) -> Tag {
        Tag { serial: self.last_serial + 1, origin }
    }

    pub fn enter(&mut self, reach: Reach, modes: Arc<Modes>, effect: Option<Box<Command>>, silent: bool) {
        self.last_serial += 1;
        self.entries.push_back(Entry { serial: self.last_serial, reach, modes, effect, silent });
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn is_full(&self) -> bool {
        self.entries.len() >= MOST_ENTRIES
    }

    /// Begins the entries up to `serial`, as far as the first with an effect, and returns that effect.
    /// One that is not `ready` to be done is left for later.
    pub fn begin_up_to(&mut self, serial: u64, ready: impl Fn(&Command) -> bool) -> Option<Box<Command>> {
        let due = |entry: &mut Entry| entry.serial <= serial && entry.effect.as_deref().is_none_or(&ready);
        while let Some(Entry { reach, modes, effect, silent, .. }) = self.entries.pop_front_if(due) {
            self.executing = Some((reach, modes));
            self.seen = if silent { self.seen } else { Some(reach) };
            if effect.is_some() {
                return effect;
            }
        }
        None
    }

    pub fn executing(&self) -> Option<&(Reach, Arc<Modes>)> {
        self.executing.as_ref()
    }

    pub fn seen(&self) -> Option<Reach> {
        self.seen
    }

    /// The writes to the tables that the machine has not reached.
    pub fn writes(&self) -> impl Iterator<Item = &Command> {
        self.entries.iter().filter_map(|entry| entry.effect.as_deref()).filter(|it| matches!(it, Command::Store(_)))
    }

    pub fn replace_writes(&mut self, changes: Vec<Change>) {
        let effects = self.entries.iter_mut().filter_map(|entry| entry.effect.as_deref_mut());
        let writes = effects.filter(|it| matches!(it, Command::Store(_)));
        writes.zip(changes).for_each(|(write, change)| *write = Command::Store(change));
    }

    /// Serials up to this one belong to earlier runs.
    pub fn first_serial(&self) -> u64 {
        self.first_serial
    }

    pub fn forget_what_has_not_begun(&mut self) {
        self.entries.clear();
    }

    /// Begins a run in these modes, which hold until the machine reaches its first command.
    pub fn open(&mut self, modes: Arc<Modes>) {
        self.modes_at_start = Some(modes);
    }

    pub fn modes_at_start(&self) -> Option<&Arc<Modes>> {
        self.modes_at_start.as_ref()
    }

    pub fn close(&mut self) {
        *self = Ledger { first_serial: self.last_serial, last_serial: self.last_serial, ..Ledger::default() };
    }
}
