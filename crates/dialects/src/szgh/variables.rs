//! System variables. Positions come in fives: X, Z, Y, A and B.

use language::kit::system::{self, Column};
use language::kit::{Group, Interpreter, Reading, SystemVariable, tool_column};
use model::geometry::Axis;

use super::machine::AXES;

fn axis(index: u32) -> Axis {
    AXES[index as usize % 5]
}

fn modal_code(cnc: &Interpreter, number: u32) -> Reading {
    let group = match number {
        1 if cnc.hole_cycle().is_some() => Some(Group::Holes),
        1 => Some(Group::Motion),
        2 => Some(Group::Speed),
        3 => Some(Group::Feed),
        5 => Some(Group::Work),
        6 => Some(Group::Units),
        7 => Some(Group::Nose),
        16 => Some(Group::Plane),
        21 => Some(Group::Polar),
        _ => None,
    };
    system::modal_code(cnc, group)
}

/// Until the tool moves again after a skip, this is where the signal came.
fn work_position(cnc: &Interpreter, index: u32) -> Reading {
    let now = system::machine_position(cnc)?;
    let position = cnc.last_skip().filter(|(_, rest)| *rest == now).map_or(now, |(latched, _)| latched);
    system::coordinate(cnc, position - cnc.modes().offset(), axis(index))
}

#[rustfmt::skip]
pub fn all() -> Vec<SystemVariable> {
    use SystemVariable as V;
    vec![
        V::new(1000..=1031, |cnc, port| system::inputs(cnc, port, 1), "Inputs 0 to 31"),
        V::new(1032..=1032, |cnc, _| system::inputs(cnc, 0, 16), "Inputs 0 to 15 as one number"),
        V::new(1033..=1047, |cnc, index| system::inputs(cnc, 33 + index, 1), "Inputs 33 to 47"),
        V::new(1100..=1131, |cnc, port| system::outputs(cnc, port, 1), "Outputs 0 to 31")
            .writable(|cnc, port, value| system::set_outputs(cnc, port, 1, value)),
        V::new(1132..=1132, |cnc, _| system::outputs(cnc, 0, 16), "Outputs 0 to 15 as one number")
            .writable(|cnc, _, value| system::set_outputs(cnc, 0, 16, value)),
        V::new(1133..=1133, |cnc, _| system::outputs(cnc, 16, 32), "Outputs 16 to 47 as one number")
            .writable(|cnc, _, value| system::set_outputs(cnc, 16, 32, value)),
        V::new(1134..=1147, |cnc, index| system::outputs(cnc, 34 + index, 1), "Outputs 34 to 47")
            .writable(|cnc, index, value| system::set_outputs(cnc, 34 + index, 1, value)),
        tool_column!(1500..=1531, Column::GeometryRadiusX, "X of offsets 1 to 32, as a radius"),
        tool_column!(1600..=1631, Column::Geometry(Axis::Z), "Z of the offsets"),
        tool_column!(1700..=1731, Column::Geometry(Axis::Y), "Y of the offsets"),
        tool_column!(1800..=1831, Column::Radius, "Nose radius"),
        tool_column!(1900..=1931, Column::WearRadiusX, "X wear, as a radius"),
        tool_column!(2000..=2031, Column::Wear(Axis::Z), "Z wear"),
        tool_column!(2100..=2131, Column::Wear(Axis::Y), "Y wear"),
        tool_column!(2200..=2231, Column::RadiusWear, "Wear of the nose radius"),
        system::ALARM,
        V::new(4000..=4030, modal_code, "The G code of group n: 1 motion, 2 speed, 3 feed, 5 work, 6 units, 7 nose, 16 plane"),
        V::new(4120..=4120, |cnc, _| Ok(cnc.modes().feed()), "F"),
        V::new(4121..=4121, |cnc, _| Ok(cnc.block().m_code.into()), "The last M code"),
        V::new(4122..=4122, |cnc, _| Ok(cnc.block().label.into()), "The last N number"),
        V::new(4123..=4123, |cnc, _| Ok(cnc.program_number().into()), "The program's number"),
        V::new(4124..=4124, |cnc, _| Ok(cnc.modes().speed()), "S"),
        V::new(4125..=4125, system::tool_word, "T"),
        V::new(5001..=5005, |cnc, index| system::block_end(cnc, axis(index)), "The last block's end: X, Z, Y, A, B"),
        V::new(5006..=5010, |cnc, index| system::coordinate(cnc, system::machine_position(cnc)?, axis(index)), "Machine position"),
        V::new(5011..=5015, work_position, "Work position; after G31, where the signal came"),
        V::new(5201..=5235, |cnc, index| system::origin(cnc, index / 5, axis(index)), "The common shift, then the origins of G54 to G59, in fives")
            .writable(|cnc, index, value| system::set_origin(cnc, index / 5, axis(index), value)),
    ]
}
