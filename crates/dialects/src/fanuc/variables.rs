//! System variables. Positions come in the order X, Z, C, Y.

use language::kit::ops::supervision::{self, BLOCK_LOCKS, FEED_LOCKS};
use language::kit::system::{self, Column};
use language::kit::{Group, Interpreter, Interrupt, Reading, Slot, SystemVariable, tool_column};
use model::alarm::catalogue::language::BAD_VARIABLE;
use model::geometry::Axis;
use model::tables::{FURTHER_SYSTEMS, ROW_OF_G59};

const AXES: [Axis; 4] = [Axis::X, Axis::Z, Axis::C, Axis::Y];
const MILLISECOND_TIMER: Slot = Slot("#3001");
const HOUR_TIMER: Slot = Slot("#3002");
const PARTS_ADDED: Slot = Slot("#3901");
const PARTS_WANTED: Slot = Slot("#3902");

fn modal_code(cnc: &Interpreter, index: u32) -> Reading {
    let group = match index + 1 {
        1 => Some(Group::Motion),
        2 => Some(Group::Speed),
        3 => Some(Group::Distance),
        5 => Some(Group::Feed),
        6 => Some(Group::Units),
        7 => Some(Group::Nose),
        8 => Some(Group::SpeedWatch),
        9 => Some(Group::Stroke),
        10 => Some(Group::Holes),
        11 => Some(Group::HoleReturn),
        12 => Some(Group::ModalCall),
        14 => Some(Group::Work),
        15 => Some(Group::Path),
        16 => Some(Group::Plane),
        21 => Some(Group::Polar),
        _ => None,
    };
    system::modal_code(cnc, group)
}

fn parts(cnc: &Interpreter) -> Reading {
    Ok(cnc.live()?.parts.into())
}

fn calendar(cnc: &Interpreter, index: u32) -> Reading {
    Ok(cnc.live()?.calendar.unwrap_or([20_000_101, 0])[index as usize].into())
}

fn further_origin(index: u32) -> Result<(u32, Axis), Interrupt> {
    let axis = AXES.get(index as usize % 20).ok_or_else(|| BAD_VARIABLE.raise(format!("#{}", 7001 + index)))?;
    Ok((ROW_OF_G59 + 1 + index / 20, *axis))
}

/// Row `row` of the origins table starts at #5201 + 20 × row.
macro_rules! origin_row {
    ($row:literal, $help:literal) => {
        SystemVariable::new(
            5201 + 20 * $row..=5204 + 20 * $row,
            |cnc, at| system::origin(cnc, $row, AXES[at as usize]),
            $help,
        )
        .writable(|cnc, at, value| system::set_origin(cnc, $row, AXES[at as usize], value))
    };
}

#[rustfmt::skip]
pub fn all() -> Vec<SystemVariable> {
    use SystemVariable as V;
    vec![
        V::new(1000..=1031, |cnc, port| system::inputs(cnc, port, 1), "Inputs 0 to 31"),
        V::new(1032..=1032, |cnc, _| system::inputs(cnc, 0, 32), "The same as one number"),
        V::new(1100..=1131, |cnc, port| system::outputs(cnc, port, 1), "Outputs 0 to 31")
            .writable(|cnc, port, value| system::set_outputs(cnc, port, 1, value)),
        V::new(1132..=1133, |cnc, index| system::outputs(cnc, 32 * index, 32), "Outputs 0 to 31, and 32 to 63, as one number")
            .writable(|cnc, index, value| system::set_outputs(cnc, 32 * index, 32, value)),
        tool_column!(2001..=2099, Column::Wear(Axis::X), "X wear of offsets 1 to 99"),
        tool_column!(2101..=2199, Column::Wear(Axis::Z), "Z wear"),
        tool_column!(2201..=2299, Column::RadiusWear, "Wear of the nose radius"),
        tool_column!(2301..=2399, Column::Tip, "Tip number"),
        tool_column!(2401..=2449, Column::Wear(Axis::Y), "Y wear"),
        tool_column!(2451..=2499, Column::Geometry(Axis::Y), "Y geometry"),
        V::new(2501..=2501, |cnc, _| Ok(-system::origin(cnc, 0, Axis::X)?), "Work shift in X: the common shift, with the other sign")
            .writable(|cnc, _, value| system::set_origin(cnc, 0, Axis::X, -value)),
        V::new(2601..=2601, |cnc, _| Ok(-system::origin(cnc, 0, Axis::Z)?), "Work shift in Z")
            .writable(|cnc, _, value| system::set_origin(cnc, 0, Axis::Z, -value)),
        tool_column!(2701..=2799, Column::Geometry(Axis::X), "X geometry"),
        tool_column!(2801..=2899, Column::Geometry(Axis::Z), "Z geometry"),
        tool_column!(2901..=2999, Column::Radius, "Nose radius"),
        system::ALARM,
        V::new(3001..=3001, |cnc, _| system::timer(cnc, MILLISECOND_TIMER, 0.001), "Timer in ms")
            .writable(|cnc, _, value| system::set_timer(cnc, MILLISECOND_TIMER, value * 0.001)),
        V::new(3002..=3002, |cnc, _| system::timer(cnc, HOUR_TIMER, 3600.0), "Timer in hours")
            .writable(|cnc, _, value| system::set_timer(cnc, HOUR_TIMER, value * 3600.0)),
        V::new(3003..=3003, |cnc, _| Ok(cnc.recall(BLOCK_LOCKS)), "1 locks single block; M codes are waited for even with 2")
            .writable(|cnc, _, bits| Ok(supervision::lock(cnc, BLOCK_LOCKS, bits)?)),
        V::new(3004..=3004, |cnc, _| Ok(cnc.recall(FEED_LOCKS)), "The sum of 1 to lock the hold, 2 the feed override and 4 exact stops")
            .writable(|cnc, _, bits| Ok(supervision::lock(cnc, FEED_LOCKS, bits)?)),
        V::new(3006..=3006, |_, _| Ok(0.0), "Writing stops the program, with the block's comment as a message")
            .writable(|cnc, _, _| Ok(system::stop_with_message(cnc)?)),
        V::new(3011..=3012, calendar, "The local date as 20260131, and the time as 235959; with no machine, the start of 2000"),
        V::new(3901..=3901, |cnc, _| Ok(parts(cnc)? + cnc.recall(PARTS_ADDED)), "Parts made; writing changes what programs read, not the machine's counter")
            .writable(|cnc, _, value| Ok(cnc.keep(PARTS_ADDED, value - parts(cnc)?)?)),
        V::new(3902..=3902, |cnc, _| Ok(cnc.recall(PARTS_WANTED)), "Kept, for a program that counts up to it")
            .writable(|cnc, _, value| Ok(cnc.keep(PARTS_WANTED, value)?)),
        V::new(4001..=4030, modal_code, "The G code of group n: 1 motion, 2 speed, 3 distance, 5 feed, 6 units, 7 nose, 10 holes, 14 work, 16 plane"),
        V::new(4109..=4109, |cnc, _| Ok(cnc.modes().feed()), "F"),
        V::new(4113..=4113, |cnc, _| Ok(cnc.block().m_code.into()), "The last M code"),
        V::new(4114..=4114, |cnc, _| Ok(cnc.block().label.into()), "The last N number"),
        V::new(4115..=4115, |cnc, _| Ok(cnc.program_number().into()), "The program's number"),
        V::new(4119..=4119, |cnc, _| Ok(cnc.modes().speed()), "S"),
        V::new(4120..=4120, system::tool_word, "T"),
        V::new(5001..=5004, |cnc, index| system::block_end(cnc, AXES[index as usize]), "The last block's end: X, Z, C, Y"),
        V::new(5021..=5024, |cnc, index| system::coordinate(cnc, system::machine_position(cnc)?, AXES[index as usize]), "Machine position"),
        V::new(5041..=5044, |cnc, index| system::coordinate(cnc, system::work_position(cnc)?, AXES[index as usize]), "Work position"),
        V::new(5061..=5064, |cnc, index| system::coordinate(cnc, system::skip_position(cnc), AXES[index as usize]), "Where the last skip signal came"),
        V::new(5081..=5084, |cnc, index| system::coordinate(cnc, cnc.modes().frame.wear, AXES[index as usize]), "The wear in force"),
        V::new(5121..=5124, |cnc, index| system::coordinate(cnc, cnc.modes().frame.geometry, AXES[index as usize]), "The geometry offset in force"),
        origin_row!(0, "The common shift"),
        origin_row!(1, "The origin of G54"),
        origin_row!(2, "G55"),
        origin_row!(3, "G56"),
        origin_row!(4, "G57"),
        origin_row!(5, "G58"),
        origin_row!(6, "G59"),
        V::new(7001..=6984 + 20 * FURTHER_SYSTEMS, |cnc, index| further_origin(index).and_then(|(row, axis)| system::origin(cnc, row, axis)), "The origins of G54.1: four from #7001, four from #7021 and so on")
            .writable(|cnc, index, value| further_origin(index).and_then(|(row, axis)| system::set_origin(cnc, row, axis, value))),
    ]
}
