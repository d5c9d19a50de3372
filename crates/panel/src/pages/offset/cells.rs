//! The headings and figures that the tables of offsets share.

use crate::prelude::*;
use crate::units::Unit;

/// Marks X where it is a diameter, since a radius entered there would be out by half.
pub fn heading(name: &str, unit: Unit, status: &Status) -> Column {
    let mark = if name == "X" && status.diameter { " Ø" } else { "" };
    Column::figures(format!("{name}{mark}, {}", unit.symbol()), 1.0)
}

/// Zeros are faint, so that what has been entered stands out.
pub fn figure(text: String, value: f64) -> Text {
    Text::figure(text).colour(if value == 0.0 { FAINT } else { INK })
}
