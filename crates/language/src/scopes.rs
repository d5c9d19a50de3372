//! NGC's named parameters, and what else belongs to one call of a subroutine.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::Modes;

#[derive(Clone, Debug, Default)]
pub struct Scope {
    pub names: BTreeMap<String, f64>,
    /// The passes that each open `repeat` has still to begin, by its label.
    pub repeats: BTreeMap<String, u32>,
    /// From M70 or M73, and whether the return restores them.
    pub saved: Option<(Arc<Modes>, bool)>,
}

#[derive(Clone, Debug, Default)]
pub struct Scopes {
    /// The names that start with `_`.
    pub globals: BTreeMap<String, f64>,
    /// The main program's comes first. Those beyond the open calls are left over.
    levels: Vec<Scope>,
}

impl Scopes {
    pub fn at(&self, level: usize) -> Option<&Scope> {
        self.levels.get(level)
    }

    pub fn at_mut(&mut self, level: usize) -> &mut Scope {
        self.levels.resize_with(self.levels.len().max(level + 1), Scope::default);
        &mut self.levels[level]
    }
}
