//! A run's variables, and what it last saw of the machine.

use std::collections::{BTreeMap, BTreeSet};

use model::command::Live;
use model::tables::{Change, Tables};

use crate::call::{Call, Locals};
use crate::outcome::Interrupt;
use crate::scopes::Scopes;

#[derive(Clone, Debug, Default)]
pub struct Variables {
    pub locals: Locals,
    /// The locals of the callers.
    outer: Vec<Locals>,
    /// G66, the latest last.
    pub modal_calls: Vec<Call>,
    /// The `$NAME` variables.
    pub names: BTreeMap<String, Option<f64>>,
    pub scopes: Scopes,
    /// The common variables that have changed since the last `Store`.
    unstored: BTreeSet<u32>,
    live: Live,
    /// Whether `live` has come since the last block ran.
    fresh: bool,
}

impl Variables {
    pub fn enter(&mut self, arguments: Locals) {
        self.outer.push(std::mem::replace(&mut self.locals, arguments));
    }

    pub fn leave(&mut self) {
        self.locals = self.outer.pop().unwrap_or_default();
    }

    pub fn leave_all_calls(&mut self) {
        self.modal_calls.clear();
        while !self.outer.is_empty() {
            self.leave();
        }
    }

    pub fn live(&self) -> Result<&Live, Interrupt> {
        if self.fresh { Ok(&self.live) } else { Err(Interrupt::NeedsLive) }
    }

    /// As it was at the last `Synchronise`.
    pub fn last_live(&self) -> &Live {
        &self.live
    }

    /// Returns whether time has passed since the last.
    pub fn take_live(&mut self, live: &Live) -> bool {
        self.fresh = true;
        std::mem::replace(&mut self.live, *live).seconds_since_power_on != live.seconds_since_power_on
    }

    pub fn expire_live(&mut self) {
        self.fresh = false;
    }

    /// While `waiting`, nothing is handed out.
    pub fn next_unstored(&mut self, tables: &Tables, waiting: bool) -> Option<Change> {
        let number = (!waiting).then(|| self.unstored.pop_first()).flatten()?;
        Some(Change::Variable(number, tables.variables.get(&number).copied()))
    }

    /// A common variable has changed.
    pub fn mark_unstored(&mut self, number: u32) {
        self.unstored.insert(number);
    }

    pub fn forget_unstored(&mut self) {
        self.unstored.clear();
        self.fresh = false;
    }
}
