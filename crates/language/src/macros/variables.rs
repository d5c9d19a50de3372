//! Local, common and system variables.

use model::alarm::catalogue::language as alarms;
use model::alarm::catalogue::milling::UNSET_VARIABLE;
use model::tables::Change;

use crate::dialect::SystemVariable;
use crate::outcome::Interrupt;
use crate::{Interpreter, Outcome};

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

    /// A local, common or system variable; `None` is null.
    pub fn read_variable(&self, number: u32) -> Result<Option<f64>, Interrupt> {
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

    /// Sets a local, common or system variable; `None` is null.
    pub fn write_variable(&mut self, number: u32, value: Option<f64>) -> Result<(), Interrupt> {
        let read_only = || alarms::READ_ONLY.raise(format!("#{number}"));
        if number == 0 {
            return Err(read_only().into());
        } else if number <= self.dialect.rules.last_local {
            self.variables.locals.values[number as usize] = value;
            self.variables.locals.unscaled.retain(|(other, _)| *other != number);
        } else if self.is_common(number) {
            self.tables.apply(&Change::Variable(number, value));
            self.variables.mark_unstored(number);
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
