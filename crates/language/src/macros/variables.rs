//! Local, common and system variables.

use std::collections::{BTreeMap, BTreeSet};

use model::alarm::catalogue::language as alarms;
use model::alarm::catalogue::milling::UNSET_VARIABLE;
use model::command::Live;
use model::tables::{Change, Tables};

use super::{Interrupt, SystemVariable};
use crate::flow::Call;
use crate::{Interpreter, Outcome};

/// One level of local variables.
#[derive(Clone, Debug)]
pub struct Locals {
    /// By number; #0 stays null.
    pub values: [Option<f64>; 51],
    /// The arguments that were written without a point and so scaled, each with its number and its digits.
    pub unscaled: Vec<(u32, f64)>,
}

impl Locals {
    pub fn as_written(&self, number: u32) -> Option<f64> {
        self.unscaled.iter().rfind(|(other, _)| *other == number).map(|(_, digits)| *digits)
    }
}

impl Default for Locals {
    fn default() -> Locals {
        Locals { values: [None; 51], unscaled: Vec::new() }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Variables {
    pub locals: Locals,
    /// The locals of the callers.
    outer: Vec<Locals>,
    /// G66, the latest last.
    pub modal_calls: Vec<Call>,
    /// The `$NAME` variables.
    pub names: BTreeMap<String, Option<f64>>,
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

    pub fn forget_unstored(&mut self) {
        self.unstored.clear();
        self.fresh = false;
    }
}

impl Interpreter {
    pub fn is_common(&self, number: u32) -> bool {
        self.dialect.rules.commons.iter().any(|range| range.contains(&number))
    }

    /// The entry that holds a system variable, and the variable's place in it.
    fn system_variable(&self, number: u32) -> Outcome<(&'static SystemVariable, u32)> {
        let entry = self.dialect.variables.iter().find(|entry| entry.numbers.contains(&number));
        let entry = entry.ok_or_else(|| alarms::BAD_VARIABLE.raise(format!("#{number}")))?;
        Ok((entry, number - entry.numbers.start()))
    }

    pub(crate) fn read_variable(&self, number: u32) -> Result<Option<f64>, Interrupt> {
        let or_unset = |value: Option<f64>| match value {
            None if self.dialect.rules.unset_alarms => Err(UNSET_VARIABLE.raise(format!("#{number}")).into()),
            _ => Ok(value.or((!self.dialect.rules.null_variables).then_some(0.0))),
        };
        if number <= self.dialect.rules.last_local {
            or_unset(self.variables.locals.values[number as usize])
        } else if self.is_common(number) {
            or_unset(self.tables.variables.get(&number).copied())
        } else {
            let (entry, index) = self.system_variable(number)?;
            (entry.read)(self, index).map(Some)
        }
    }

    pub(crate) fn write_variable(&mut self, number: u32, value: Option<f64>) -> Result<(), Interrupt> {
        let read_only = || alarms::READ_ONLY.raise(format!("#{number}"));
        if number == 0 {
            return Err(read_only().into());
        } else if number <= self.dialect.rules.last_local {
            self.variables.locals.values[number as usize] = value;
            self.variables.locals.unscaled.retain(|(other, _)| *other != number);
        } else if self.is_common(number) {
            self.tables.apply(&Change::Variable(number, value));
            self.variables.unstored.insert(number);
        } else if self.output.is_tracing() {
            return Err(alarms::NOT_IN_PROFILE.raise("a roughing profile cannot write a system variable").into());
        } else {
            let (entry, index) = self.system_variable(number)?;
            let read_only = || entry.name.map_or_else(read_only, |name| alarms::READ_ONLY.raise(format!("#{name}")));
            entry.write.ok_or_else(read_only)?(self, index, value.unwrap_or(0.0))?;
        }
        Ok(())
    }
}
