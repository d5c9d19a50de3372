//! What a run began from, which a restart must begin from too.

use std::collections::BTreeMap;

use model::geometry::{Axis, PerAxis};
use model::tables::Tables;
use serde::{Deserialize, Serialize};

/// X, Z, Y, C, A and B, in slide mm and turns.
type Axes = [f64; Axis::COUNT];

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Outset {
    pub position: Axes,
    /// The work system: 1 is G54.
    pub system: u16,
    /// The G50 shift, the G52 shift, and the tool's geometry and wear.
    pub shifts: [Axes; 4],
    pub variables: BTreeMap<u32, f64>,
    /// Geometry and wear, and origins, of the rows that the program has changed since.
    pub tools: BTreeMap<u16, [Axes; 2]>,
    pub origins: BTreeMap<u16, Axes>,
}

impl Outset {
    /// Keeps what is needed to get `then` back from `now`.
    pub fn keep_tables(&mut self, then: &Tables, now: &Tables) {
        let tool = |tables: &Tables, number| {
            tables.tools.get(&number).map(|it| [it.geometry.0, it.wear.0]).unwrap_or_default()
        };
        let origin = |tables: &Tables, number| tables.origins.get(&number).copied().unwrap_or_default().0;
        let tools = now.tools.keys().copied().filter(|number| tool(then, *number) != tool(now, *number));
        let origins = now.origins.keys().copied().filter(|number| origin(then, *number) != origin(now, *number));
        self.tools = tools.map(|number| (number, tool(then, number))).collect();
        self.origins = origins.map(|number| (number, origin(then, number))).collect();
        self.variables.clone_from(&then.variables);
    }

    pub fn tables(&self, now: &Tables) -> Tables {
        let mut tables = Tables { variables: self.variables.clone(), ..now.clone() };
        for (number, lengths) in &self.tools {
            let tool = tables.tools.entry(*number).or_default();
            [tool.geometry, tool.wear] = lengths.map(PerAxis);
        }
        tables.origins.extend(self.origins.iter().map(|(number, origin)| (*number, PerAxis(*origin))));
        tables
    }
}
