//! Codes that mean the same on most controls. A dialect takes the lists that it has.

use language::kit::nose::Side;
use language::kit::ops::holes::LEAVE_AT_APPROACH;
use language::kit::ops::{contour, coordinates, feeds, program, reference, spindle, supervision, tools, wrap};
use language::kit::{
    AfterMove, BeforeMove, GCode as G, Group, Interpreter, Leaving, MCode as M, Outcome, Words, calls,
};
use model::command::{Function, Rotation};
use model::config::program::Units;
use model::geometry::{Axis, Plane, Spindle};

pub const UVWH: [(char, Axis); 4] = [('U', Axis::X), ('W', Axis::Z), ('V', Axis::Y), ('H', Axis::C)];

pub const BASIC: &[G] = &[
    G::contour(0.0, contour::rapid, "Rapid").with("axes"),
    G::once(4.0, feeds::dwell, "Dwell: P in ms, X or U in s; with no word, exact stop")
        .with("P X U")
        .fit_for_profiles(),
    G::once(8.5, feeds::oscillate, "Oscillating feed: P2 on, I times a turn, amplitude K; P0 off").with("P I K"),
    G::once(28.0, reference::first_point, "To the reference point, by way of the point given").with("axes"),
    G::mode(40.0, Group::Nose, |cnc, _| compensate(cnc, None), "Nose compensation off"),
    G::mode(41.0, Group::Nose, |cnc, _| compensate(cnc, Some(Side::Left)), "Nose compensation, tool on the left"),
    G::mode(42.0, Group::Nose, |cnc, _| compensate(cnc, Some(Side::Right)), "Nose compensation, tool on the right"),
    G::mode(96.0, Group::Speed, spindle::hold_surface_speed, "Constant surface speed, in m/min or ft/min").with("S"),
    G::mode(97.0, Group::Speed, spindle::hold_speed, "Constant spindle speed, in rpm").with("S"),
];

pub const PLANES: &[G] = &[
    G::mode(17.0, Group::Plane, |cnc, _| contour::select_plane(cnc, Plane::XY), "XY plane"),
    G::mode(18.0, Group::Plane, |cnc, _| contour::select_plane(cnc, Plane::ZX), "ZX plane"),
    G::mode(19.0, Group::Plane, |cnc, _| contour::select_plane(cnc, Plane::YZ), "YZ plane"),
];

pub const fn units(inch: f64, mm: f64) -> [G; 2] {
    [
        G::mode(inch, Group::Units, |cnc, _| cnc.set(|modes| modes.units = Units::Inch), "Inches"),
        G::mode(mm, Group::Units, |cnc, _| cnc.set(|modes| modes.units = Units::Mm), "Millimetres"),
    ]
}

pub const fn feed_modes(per_minute: f64, per_turn: f64) -> [G; 2] {
    [
        G::mode(per_minute, Group::Feed, |cnc, _| feeds::select(cnc, false), "Feed per minute"),
        G::mode(per_turn, Group::Feed, |cnc, _| feeds::select(cnc, true), "Feed per revolution"),
    ]
}

pub const PATH_MODES: &[G] = &[
    G::mode(61.0, Group::Path, |cnc, _| supervision::path_mode(cnc, true, false), "Exact stop in every block"),
    G::mode(64.0, Group::Path, blend, "Blend from block to block"),
];

pub fn blend(cnc: &mut Interpreter, _: &Words) -> Outcome {
    supervision::path_mode(cnc, false, false)
}

#[rustfmt::skip]
pub const SUPERVISION: &[G] = &[
    G::mode(25.0, Group::SpeedWatch, supervision::unwatch_speed, "Spindle speed watch off, except in threads; until it is written, the machine file decides"),
    G::mode(26.0, Group::SpeedWatch, supervision::watch_speed, "Alarm if the spindle strays by R percent, once it has come within Q percent or P ms have passed").with("P Q R"),
    G::mode(63.0, Group::Path, |cnc, _| supervision::path_mode(cnc, false, true), "Tapping mode: as G64, with feed and spindle override at 100 %, and no hold or single block"),
];

pub const DISTANCES: &[G] = &[
    G::mode(90.0, Group::Distance, |cnc, _| cnc.set(|modes| modes.incremental = false), "Axis words are positions"),
    G::mode(91.0, Group::Distance, |cnc, _| cnc.set(|modes| modes.incremental = true), "Axis words are distances"),
];

#[rustfmt::skip]
pub const fn hole_returns(to_start: f64, to_r: f64) -> [G; 2] {
    [
        G::mode(to_start, Group::HoleReturn, |cnc, _| cnc.keep(LEAVE_AT_APPROACH, 0.0), "Hole cycles end at the level they began at"),
        G::mode(to_r, Group::HoleReturn, |cnc, _| cnc.keep(LEAVE_AT_APPROACH, 1.0), "Hole cycles end at the R level"),
    ]
}

pub const COORDINATES: &[G] = &[
    G::once(27.0, reference::check_point, "Rapid that must end at the reference point").with("axes"),
    G::once(29.0, reference::come_back, "Back from the reference point, by way of the point of G28").with("axes"),
    G::once(30.0, reference::other_point, "To reference point 2, 3 or 4, by way of the point given").with("P axes"),
    G::once(50.1, coordinates::unmirror, "Mirror off, for the axes named or for all")
        .with("axes")
        .in_group(Group::Mirror),
    G::once(51.1, coordinates::mirror, "Mirror about the coordinates given").with("axes").in_group(Group::Mirror),
    G::once(52.0, coordinates::set_local, "Local origin; U and W mean the same as X and Z").with("axes"),
    G::mode(54.0, Group::Work, |cnc, _| coordinates::select_system(cnc, 1), "Work system 1"),
    G::mode(55.0, Group::Work, |cnc, _| coordinates::select_system(cnc, 2), "Work system 2"),
    G::mode(56.0, Group::Work, |cnc, _| coordinates::select_system(cnc, 3), "Work system 3"),
    G::mode(57.0, Group::Work, |cnc, _| coordinates::select_system(cnc, 4), "Work system 4"),
    G::mode(58.0, Group::Work, |cnc, _| coordinates::select_system(cnc, 5), "Work system 5"),
    G::mode(59.0, Group::Work, |cnc, _| coordinates::select_system(cnc, 6), "Work system 6"),
];

pub const WRAPPING: &[G] = &[
    G::once(7.1, wrap::cylinder, "Cylindrical mode on radius C; C0 ends it").with("C"),
    G::mode(12.1, Group::Polar, wrap::enter_polar, "Polar mode: X and C are lengths on the face"),
    G::mode(13.1, Group::Polar, wrap::leave_polar, "Polar mode off"),
];

pub const CALLS_AND_DATA: &[G] = &[
    G::flag(11.0, tools::close_life_data, "End of tool-life data"),
    G::call(66.0, calls::call_after_moves, "Call macro P after every move")
        .with("P L arguments")
        .in_group(Group::ModalCall),
    G::mode(67.0, Group::ModalCall, calls::cancel_modal_call, "Modal call off"),
    G::mode(80.0, Group::Holes, end_holes, "Drilling or tapping cycle off"),
];

fn compensate(cnc: &mut Interpreter, side: Option<Side>) -> Outcome {
    if side == cnc.modes().side { Ok(()) } else { cnc.set(|modes| modes.side = side) }
}

fn end_holes(cnc: &mut Interpreter, _: &Words) -> Outcome {
    if cnc.hole_cycle().is_some() {
        cnc.clear_cycle_words();
    }
    Ok(())
}

pub const BASIC_M: &[M] = &[
    M::run(0, AfterMove, |cnc, _| program::stop(cnc, false), "Stop"),
    M::run(1, AfterMove, |cnc, _| program::stop(cnc, true), "Optional stop"),
    M::run(2, Leaving, program::end, "End; stops the spindles and the coolant"),
    M::run(3, BeforeMove, |cnc, _| spindle::start(cnc, Spindle::Main, Rotation::Forward), "Spindle forward"),
    M::run(4, BeforeMove, |cnc, _| spindle::start(cnc, Spindle::Main, Rotation::Reverse), "Spindle reverse"),
    M::run(5, AfterMove, |cnc, _| spindle::stop(cnc, Spindle::Main), "Spindle stop"),
    M::run(8, BeforeMove, |cnc, _| program::coolant(cnc, true), "Coolant on"),
    M::run(9, AfterMove, |cnc, _| program::coolant(cnc, false), "Coolant off"),
    M::run(30, Leaving, program::end, "End; stops the spindles and the coolant"),
    M::run(98, Leaving, program::call_subprogram, "Call P, L times; P30100 calls O0100 three times").with("P L"),
    M::run(99, Leaving, program::come_back, "Return, to block P if given; a main program repeats").with("P"),
];

pub const GEARS: &[M] = &[
    M::machine(41, BeforeMove, Function::Gear(1), "Gear range 1"),
    M::machine(42, BeforeMove, Function::Gear(2), "Gear range 2"),
    M::machine(43, BeforeMove, Function::Gear(3), "Gear range 3"),
    M::machine(44, BeforeMove, Function::Gear(4), "Gear range 4"),
];

pub const fn c_axis(on: u16, off: u16) -> [M; 2] {
    [
        M::run(
            on,
            BeforeMove,
            |cnc, _| spindle::engage(cnc, Spindle::Main, true),
            "The spindle becomes the C axis, at C0",
        ),
        M::run(off, BeforeMove, |cnc, _| spindle::engage(cnc, Spindle::Main, false), "The C axis becomes the spindle"),
    ]
}

/// Forward, reverse and stop, from `first` on.
pub const fn live_tool(first: u16) -> [M; 3] {
    [
        M::run(
            first,
            BeforeMove,
            |cnc, _| spindle::start(cnc, Spindle::Live, Rotation::Forward),
            "Live tool forward; S is now its speed",
        ),
        M::run(
            first + 1,
            BeforeMove,
            |cnc, _| spindle::start(cnc, Spindle::Live, Rotation::Reverse),
            "Live tool reverse",
        ),
        M::run(first + 2, AfterMove, |cnc, _| spindle::stop(cnc, Spindle::Live), "Live tool stop"),
    ]
}
