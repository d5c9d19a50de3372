//! The offsets and variables that programs read and write, in inner units.

mod life;
mod tool_shape;

use std::collections::BTreeMap;

pub use life::{LifeGroup, LifeTool, LifeUnit};
pub use tool_shape::{ToolKind, ToolShape};

use crate::geometry::Vector;

/// Common variables below this are cleared at power-off.
pub const FIRST_RETAINED_VARIABLE: u32 = 500;
/// In the table of origins.
pub const ROW_OF_G59: u32 = 6;
/// How many work systems G54.1 has.
pub const FURTHER_SYSTEMS: u32 = 48;

/// One row of the tool table. Machine position = work position + origin + `geometry` + `wear`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ToolOffset {
    pub geometry: Vector,
    pub wear: Vector,
    /// The nose radius, or a cutter's radius.
    pub radius: f64,
    pub radius_wear: f64,
    /// The direction of the imaginary tip, 0-9.
    pub tip: u8,
    /// The length that a mill's G43 applies.
    pub length: f64,
    /// A grooving blade's width, for programming its other corner.
    pub width: f64,
    pub width_wear: f64,
    pub shape: Option<ToolShape>,
    /// What the setter calls the tool.
    pub name: String,
}

/// Rows that are absent are zero, and variables that are absent are null.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tables {
    pub tools: BTreeMap<u16, ToolOffset>,
    /// Row 0 shifts every work origin; rows 1-6 are G54-G59, and the systems of G54.1 follow.
    pub origins: BTreeMap<u16, Vector>,
    /// Common macro variables, by number.
    pub variables: BTreeMap<u32, f64>,
    /// Tool-life groups, by number.
    pub life: BTreeMap<u16, LifeGroup>,
}

/// One write to the tables. The interpreter runs ahead on a copy, and sends each write down with the
/// moves, so that the stored tables change only when the machine gets there.
#[derive(Clone, Debug, PartialEq)]
pub enum Change {
    Tool(u16, Box<ToolOffset>),
    Origin(u16, Vector),
    Variable(u32, Option<f64>),
    /// Defines a tool-life group, or deletes it.
    LifeGroup(u16, Option<Box<LifeGroup>>),
    /// Deletes every tool-life group.
    ClearLife,
    /// Adds uses or minutes to one tool of a group; see [`LifeGroup::count`].
    LifeUsed {
        group: u16,
        member: usize,
        amount: f64,
    },
}

impl Tables {
    /// Takes what is on the disk, and keeps the variables that never go there.
    pub fn reload(&mut self, mut stored: Tables) {
        stored.variables.extend(self.variables.range(..FIRST_RETAINED_VARIABLE));
        *self = stored;
    }

    pub fn apply(&mut self, change: &Change) {
        match change {
            Change::Tool(number, offset) => drop(self.tools.insert(*number, ToolOffset::clone(offset))),
            Change::Origin(number, origin) => drop(self.origins.insert(*number, *origin)),
            Change::Variable(number, Some(value)) => drop(self.variables.insert(*number, *value)),
            Change::Variable(number, None) => drop(self.variables.remove(number)),
            Change::LifeGroup(number, Some(group)) => drop(self.life.insert(*number, LifeGroup::clone(group))),
            Change::LifeGroup(number, None) => drop(self.life.remove(number)),
            Change::ClearLife => self.life.clear(),
            Change::LifeUsed { group, member, amount } => {
                if let Some(group) = self.life.get_mut(group) {
                    group.count(*member, *amount);
                }
            }
        }
    }
}
