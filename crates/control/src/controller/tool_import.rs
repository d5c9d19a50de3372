//! Taking over LinuxCNC's tool table.

use model::config::program::Units;
use model::tables::{Change, ToolOffset};
use store::parse_linuxcnc_tools;

use super::{Controller, Refusal, refuse};

impl Controller {
    /// Each tool of the table replaces its row, wear and all, and keeps its name and its shape.
    pub(super) fn import_tools(&mut self, text: &str, units: &str) -> Result<(), Refusal> {
        let Some(units) = Units::ALL.iter().find(|known| known.to_string() == units) else {
            return refuse("Say whether the table is in `mm` or in `inch`.");
        };
        let tools = parse_linuxcnc_tools("the tool table", text, *units)?;
        if tools.is_empty() {
            return refuse("The table holds no tool.");
        }
        let changes = tools.into_iter().map(|(offset, row)| {
            let ToolOffset { name, shape, .. } = self.executive.tables.tools.get(&offset).cloned().unwrap_or_default();
            Change::Tool(offset, Box::new(ToolOffset { name, shape, ..row }))
        });
        self.change_all(&changes.collect::<Vec<_>>())
    }
}
