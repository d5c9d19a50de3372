//! One value that can be entered, so that a change can be told, undone or repeated without touching its neighbours.

use std::collections::{BTreeMap, BTreeSet};

use model::geometry::Axis;
use model::tables::{Tables, ToolOffset};
use serde::{Deserialize, Serialize};
use toml::Value;

/// Lengths are in inner units: X is a radius.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Cell {
    Geometry {
        offset: u16,
        axis: Axis,
    },
    Wear {
        offset: u16,
        axis: Axis,
    },
    Tool {
        offset: u16,
        column: Column,
    },
    Origin {
        row: u16,
        axis: Axis,
    },
    Variable {
        number: u32,
    },
    LifeGroup {
        group: u16,
    },
    /// Of the machine file, and so in no table.
    Parameter {
        key: String,
    },
}

/// The columns of the tool table that belong to no axis.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Column {
    Radius,
    WearRadius,
    Length,
    Width,
    WearWidth,
    Tip,
    Shape,
    Name,
}

impl Column {
    const ALL: [Column; 8] = {
        use Column::*;
        [Radius, WearRadius, Length, Width, WearWidth, Tip, Shape, Name]
    };

    fn read(self, tool: &ToolOffset) -> Option<Value> {
        Some(match self {
            Column::Radius => tool.radius.into(),
            Column::WearRadius => tool.radius_wear.into(),
            Column::Length => tool.length.into(),
            Column::Width => tool.width.into(),
            Column::WearWidth => tool.width_wear.into(),
            Column::Tip => tool.tip.into(),
            Column::Shape => Value::try_from(tool.shape?).ok()?,
            Column::Name => tool.name.clone().into(),
        })
    }

    fn write(self, tool: &mut ToolOffset, value: Option<&Value>) {
        let length = typed(value).unwrap_or(0.0);
        match self {
            Column::Radius => tool.radius = length,
            Column::WearRadius => tool.radius_wear = length,
            Column::Length => tool.length = length,
            Column::Width => tool.width = length,
            Column::WearWidth => tool.width_wear = length,
            Column::Tip => tool.tip = typed(value).unwrap_or(0),
            Column::Shape => tool.shape = typed(value),
            Column::Name => tool.name = typed(value).unwrap_or_default(),
        }
    }
}

fn typed<T: serde::de::DeserializeOwned>(value: Option<&Value>) -> Option<T> {
    value?.clone().try_into().ok()
}

fn put<K: Ord, V>(table: &mut BTreeMap<K, V>, key: K, value: Option<V>) {
    match value {
        Some(value) => drop(table.insert(key, value)),
        None => drop(table.remove(&key)),
    }
}

fn unlike<K: Ord + Copy, V: PartialEq>(one: &BTreeMap<K, V>, other: &BTreeMap<K, V>) -> BTreeSet<K> {
    one.keys().chain(other.keys()).copied().filter(|key| one.get(key) != other.get(key)).collect()
}

impl Cell {
    /// `None` for what is not set.
    pub fn read(&self, tables: &Tables) -> Option<Value> {
        let blank = ToolOffset::default();
        let tool = |offset| tables.tools.get(offset).unwrap_or(&blank);
        match self {
            Cell::Geometry { offset, axis } => Some(tool(offset).geometry[*axis].into()),
            Cell::Wear { offset, axis } => Some(tool(offset).wear[*axis].into()),
            Cell::Tool { offset, column } => column.read(tool(offset)),
            Cell::Origin { row, axis } => Some(tables.origins.get(row).map_or(0.0, |origin| origin[*axis]).into()),
            Cell::Variable { number } => tables.variables.get(number).map(|value| (*value).into()),
            Cell::LifeGroup { group } => Value::try_from(tables.life.get(group)?).ok(),
            Cell::Parameter { .. } => None,
        }
    }

    pub fn write(&self, tables: &mut Tables, value: Option<&Value>) {
        let length = typed(value).unwrap_or(0.0);
        match self {
            Cell::Geometry { offset, axis } => tables.tools.entry(*offset).or_default().geometry[*axis] = length,
            Cell::Wear { offset, axis } => tables.tools.entry(*offset).or_default().wear[*axis] = length,
            Cell::Tool { offset, column } => column.write(tables.tools.entry(*offset).or_default(), value),
            Cell::Origin { row, axis } => tables.origins.entry(*row).or_default()[*axis] = length,
            Cell::Variable { number } => put(&mut tables.variables, *number, typed(value)),
            Cell::LifeGroup { group } => put(&mut tables.life, *group, typed(value)),
            Cell::Parameter { .. } => {}
        }
    }

    /// The cells that differ.
    pub fn changed(before: &Tables, after: &Tables) -> Vec<Cell> {
        let mut cells = Vec::new();
        for offset in unlike(&before.tools, &after.tools) {
            cells.extend(Axis::ALL.map(|axis| Cell::Geometry { offset, axis }));
            cells.extend(Axis::ALL.map(|axis| Cell::Wear { offset, axis }));
            cells.extend(Column::ALL.map(|column| Cell::Tool { offset, column }));
        }
        for row in unlike(&before.origins, &after.origins) {
            cells.extend(Axis::ALL.map(|axis| Cell::Origin { row, axis }));
        }
        cells.extend(unlike(&before.variables, &after.variables).into_iter().map(|number| Cell::Variable { number }));
        cells.extend(unlike(&before.life, &after.life).into_iter().map(|group| Cell::LifeGroup { group }));
        cells.retain(|cell| cell.read(before) != cell.read(after));
        cells
    }

    /// Of a tool or an origin.
    pub fn is_offset(&self) -> bool {
        matches!(self, Cell::Geometry { .. } | Cell::Wear { .. } | Cell::Tool { .. } | Cell::Origin { .. })
    }
}

/// A cell, and what it holds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Setting {
    pub cell: Cell,
    pub value: Option<Value>,
}

impl Setting {
    pub fn of(cell: Cell, tables: &Tables) -> Setting {
        Setting { value: cell.read(tables), cell }
    }

    pub fn write(&self, tables: &mut Tables) {
        self.cell.write(tables, self.value.as_ref());
    }
}
