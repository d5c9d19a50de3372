//! Named parameters, and the arithmetic in which NGC goes its own way.

use model::alarm::catalogue::language as alarms;
use model::alarm::catalogue::linuxcnc::UNSET_PARAMETER;

use crate::call::Entry;
use crate::dialect::SystemVariable;
use crate::outcome::Interrupt;
use crate::program::Span;
use crate::program::ngc::{Ngc, spelling};
use crate::scopes::Scope;
use crate::{Interpreter, Outcome};

/// EQ and NE take numbers that are nearer than this for the same. The other comparisons are exact.
const SAME: f64 = 0.0001;
const MOST_NAMES: usize = 10_000;

impl Interpreter {
    /// How many subroutines are open.
    pub fn call_level(&self) -> usize {
        self.flow.calls().filter(|call| matches!(call.entry, Entry::Macro { .. })).count()
    }

    pub(super) fn scope(&mut self) -> &mut Scope {
        let level = self.call_level();
        self.variables.scopes.at_mut(level)
    }

    pub(super) fn name_at(&self, name: Span) -> String {
        spelling(&self.flow.source().text()[name.range()])
    }

    /// The dialect lists these under their names in angle brackets.
    fn predefined(&self, name: &str) -> Option<&'static SystemVariable> {
        let is_named = |listed: &str| listed.get(1..listed.len() - 1) == Some(name);
        self.dialect.variables.iter().find(|entry| entry.name.is_some_and(is_named))
    }

    pub(super) fn parameter(&self, name: &str) -> Result<Option<f64>, Interrupt> {
        let scopes = &self.variables.scopes;
        if !name.starts_with('_') {
            return Ok(scopes.at(self.call_level()).and_then(|scope| scope.names.get(name)).copied());
        }
        self.predefined(name).map_or(Ok(scopes.globals.get(name).copied()), |entry| (entry.read)(self, 0).map(Some))
    }

    pub(super) fn set_parameter(&mut self, name: String, value: f64) -> Outcome {
        let global = name.starts_with('_');
        if global && (self.predefined(&name).is_some() || name.contains('[')) {
            return Err(alarms::READ_ONLY.raise(format!("#<{name}>")));
        }
        let names = if global { &mut self.variables.scopes.globals } else { &mut self.scope().names };
        if names.len() >= MOST_NAMES && !names.contains_key(&name) {
            return Err(alarms::BAD_VARIABLE.raise(format!("the limit is {MOST_NAMES} names")));
        }
        names.insert(name, value);
        Ok(())
    }

    fn required_parameter(&self, name: &str) -> Result<f64, Interrupt> {
        let why = if name.contains('[') { ": there is no INI file and no HAL here" } else { "" };
        self.parameter(name)?.ok_or_else(|| UNSET_PARAMETER.raise(format!("#<{name}>{why}")).into())
    }

    /// `pop` takes the operands, the last first.
    pub(crate) fn ngc_term(&self, term: Ngc, mut pop: impl FnMut() -> Option<f64>) -> Result<f64, Interrupt> {
        let mut pop = || pop().unwrap_or(0.0);
        let operate: fn(f64, f64) -> f64 = match term {
            Ngc::Named(name) => return self.required_parameter(&self.name_at(name)),
            Ngc::Exists(name) => return Ok(self.parameter(&self.name_at(name))?.is_some().into()),
            Ngc::Floor => return Ok(pop().floor()),
            Ngc::Ceiling => return Ok(pop().ceil()),
            Ngc::Angle => |a, b| a.atan2(b).to_degrees(),
            Ngc::Modulo => f64::rem_euclid,
            Ngc::Equal => |a, b| ((a - b).abs() < SAME).into(),
            Ngc::Unequal => |a, b| ((a - b).abs() >= SAME).into(),
            Ngc::Greater => |a, b| (a > b).into(),
            Ngc::GreaterOrEqual => |a, b| (a >= b).into(),
            Ngc::Less => |a, b| (a < b).into(),
            Ngc::LessOrEqual => |a, b| (a <= b).into(),
            Ngc::And => |a, b| (a != 0.0 && b != 0.0).into(),
            Ngc::Or => |a, b| (a != 0.0 || b != 0.0).into(),
            Ngc::Xor => |a, b| ((a != 0.0) != (b != 0.0)).into(),
        };
        match pop() {
            0.0 if term == Ngc::Modulo => Err(alarms::DIVISION_BY_ZERO.raise("").into()),
            right => Ok(operate(pop(), right)),
        }
    }
}
