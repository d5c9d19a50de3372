//! Work origins: the shift of them all, G54-G59, and the systems of G54.1.

use model::tables::{FURTHER_SYSTEMS, ROW_OF_G59};

use super::cells;
use crate::prelude::*;
use crate::units::Unit;

const G59: u16 = ROW_OF_G59 as u16;

/// `origin` is the socket's number for it.
fn name_of(origin: u16) -> String {
    match origin {
        0 => tr!("Shift", "总偏移"),
        1..=G59 => format!("G{}", 53 + origin),
        _ => format!("G54.1 P{}", origin - G59),
    }
}

/// The reply leaves out the systems of G54.1 that were never set.
fn value_of(offsets: &Offsets, origin: u16, axis: Axis) -> f64 {
    let further = || offsets.further_origins.iter().find(|(system, _)| G59 + system == origin).map(|(_, row)| row);
    let row = offsets.origins.get(usize::from(origin)).or_else(further);
    row.and_then(|row| row.get(&axis)).copied().unwrap_or(0.0)
}

pub fn show(ui: &mut Ui, rect: Rect, desk: &mut Desk, status: &Status, offsets: &Offsets) {
    let heading = |it: &AxisStatus| cells::heading(&it.axis.to_string(), desk.unit().along(it.axis), status);
    let columns: Vec<Column> = [Column::words("", 0.8)].into_iter().chain(status.axes.iter().map(heading)).collect();
    table(ui, rect, "origins", &columns, (1 + ROW_OF_G59 + FURTHER_SYSTEMS) as usize, |row, index| {
        let origin = index as u16;
        let name = name_of(origin);
        row.highlight(status.modal_codes.contains(&name));
        row.text(Text::new(&name).colour(BLUE).fit());
        for axis in status.axes.iter().map(|it| it.axis) {
            let (value, unit) = (value_of(offsets, origin, axis), desk.unit().along(axis));
            if row.field(&format!("{name} {axis}"), cells::figure(unit.show(value), value)) {
                desk.open(entry(origin, axis, value, unit));
            }
        }
    });
}

fn entry(origin: u16, axis: Axis, now: f64, unit: Unit) -> Entry {
    let about = tr!(
        "Now {}. Measure makes the tool's present position read what you enter.",
        "当前值 {}。“测量”使刀具当前位置显示为输入值。",
        unit.show(now)
    );
    let request = move |value, measure| Request::SetOrigin { origin, axis, value, measure };
    Entry::length(format!("{} {axis}", name_of(origin)), unit)
        .about(about)
        .sets(move |value| request(value, false))
        .on_number(tr!("Measure", "测量"), move |screen, value| screen.desk.send(request(value, true)))
}
