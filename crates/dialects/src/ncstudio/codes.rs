//! The code tables.

use language::kit::contour::Sense::{Anticlockwise, Clockwise};
use language::kit::nose::Side;
use language::kit::{BeforeMove, GCode as G, Group, Leaving, MCode as M};
use model::command::Function;

use super::holes::{self, Kind};
use super::{calls, coordinates, motion, patterns, ports, tools, transforms};

#[rustfmt::skip]
pub const G_CODES: &[G] = &[
    G::contour(0.0, motion::rapid, "Rapid, with Z first if it rises and last if it falls; F is the speed of rapids").with("axes F").keeping("F"),
    G::contour(1.0, motion::line, "Line").with("axes F"),
    G::contour(2.0, |cnc, words| motion::arc(cnc, words, Clockwise), "Arc or helix, clockwise; in G17, K is the pitch").with("axes R I J K F"),
    G::contour(3.0, |cnc, words| motion::arc(cnc, words, Anticlockwise), "Arc or helix, anticlockwise").with("axes R I J K F"),
    G::once(4.0, motion::dwell, "Dwell, in ms").with("P"),
    G::once(28.0, coordinates::go_home, "To the reference point, by way of the point given; with no word, X, Y and Z").with("axes"),
    G::once(34.0, patterns::circle, "K holes round a circle of radius I about X Y, from angle J; positive K goes clockwise").with("X Y I J K"),
    G::once(35.0, patterns::line, "K holes from X Y, I apart, at angle J").with("X Y I J K"),
    G::once(36.0, patterns::arc, "As G34, with P degrees between the holes").with("X Y I J P K"),
    G::once(37.0, patterns::grid, "A grid from X Y: P holes I apart in X, by K holes J apart in Y").with("X Y I P J K"),
    G::mode(40.0, Group::Nose, |cnc, _| tools::compensate(cnc, None), "Cutter compensation off"),
    G::mode(41.0, Group::Nose, |cnc, _| tools::compensate(cnc, Some(Side::Left)), "Cutter compensation, tool on the left").with("D"),
    G::mode(42.0, Group::Nose, |cnc, _| tools::compensate(cnc, Some(Side::Right)), "Cutter compensation, tool on the right").with("D"),
    G::mode(43.0, Group::Length, |cnc, _| cnc.keep(tools::LENGTH_SIGN, 1.0), "Add the tool's length").with("H"),
    G::mode(44.0, Group::Length, |cnc, _| cnc.keep(tools::LENGTH_SIGN, -1.0), "Subtract the tool's length").with("H"),
    G::mode(49.0, Group::Length, |cnc, _| cnc.keep(tools::LENGTH_SIGN, 0.0), "Length compensation off"),
    G::mode(50.0, Group::Scaling, transforms::unscale, "Scaling off"),
    G::once(50.1, transforms::unmirror, "Mirror off, for the axes named or for all").with("axes").in_group(Group::Mirror),
    G::once(51.0, transforms::scale, "Scale the axes named about X Y Z, by P or by I J K").with("X Y Z P I J K").in_group(Group::Scaling),
    G::once(51.1, transforms::mirror, "Mirror about the coordinates given").with("axes").in_group(Group::Mirror),
    G::flag(53.0, |cnc, _| transforms::refuse_scaled(cnc), "This block's move is in machine coordinates"),
    G::once(65.0, calls::call, "Call P, a number or a \"name\", L times").with("P L"),
    G::once(68.0, transforms::rotate, "Rotate the plane by R degrees about X Y Z; rotations nest").with("X Y Z R").in_group(Group::Rotation),
    G::flag(69.0, transforms::unrotate, "Undo the latest rotation"),
    G::hole(73.0, |cnc, words| holes::run(cnc, words, Kind::BreakChip), "Drill in pecks of Q, backing off after each").with("X Y Z R Q F K"),
    G::hole(74.0, |cnc, words| holes::run(cnc, words, Kind::LeftTap), "Tap, left-hand; the lead is F / S").with("X Y Z R P F K"),
    G::hole(76.0, |cnc, words| holes::run(cnc, words, Kind::Unsupported), "Fine boring: only as the library's O676"),
    G::hole(81.0, |cnc, words| holes::run(cnc, words, Kind::Drill), "Drill").with("X Y Z R F K"),
    G::hole(82.0, |cnc, words| holes::run(cnc, words, Kind::Spot), "Drill, and dwell P ms").with("X Y Z R P F K"),
    G::hole(83.0, |cnc, words| holes::run(cnc, words, Kind::Peck), "Drill in pecks of Q, returning to R after each").with("X Y Z R Q F K"),
    G::hole(84.0, |cnc, words| holes::run(cnc, words, Kind::RightTap), "Tap; the lead is F / S").with("X Y Z R P F K"),
    G::hole(85.0, |cnc, words| holes::run(cnc, words, Kind::Ream), "Feed in and out").with("X Y Z R F K"),
    G::hole(86.0, |cnc, words| holes::run(cnc, words, Kind::StopAndLeave), "Feed in, and rapid out with the spindle stopped").with("X Y Z R F K"),
    G::hole(87.0, |cnc, words| holes::run(cnc, words, Kind::Unsupported), "Back boring: only as the library's O687"),
    G::hole(88.0, |cnc, words| holes::run(cnc, words, Kind::Unsupported), "Boring with a manual return: only as the library's O688"),
    G::hole(89.0, |cnc, words| holes::run(cnc, words, Kind::Bore), "Feed in, dwell P ms, and feed out").with("X Y Z R P F K"),
    G::once(92.0, coordinates::rename_in_all, "Rename the tool's position, by moving the stored origins of all work systems").with("axes"),
    G::flag(903.0, motion::fix_feed, "The feed override does not scale this block's cut"),
    G::once(904.0, ports::seek, "Move each axis at signed feed F until port P has level L, by X Y Z at most").with("FX PX LX FY PY LY FZ PZ LZ X Y Z"),
    G::accepted(905.0, "This block cuts at F, even if the machine file sets a default feed"),
    G::once(906.0, ports::wait, "Wait for the machine; with PLC, for up to P ms until that input has LEVEL").with("PLC LEVEL P"),
    G::refused(907.0, "the shorter way round, when Y is a rotary axis"),
    G::refused(908.0, "degrees, when Y is a rotary axis"),
    G::once(916.0, ports::latch, "Arm the encoder latch; homing does that itself").with("PX LX PY LY PZ LZ"),
    G::once(918.0, ports::latch, "Clear the encoder latch; homing does that itself"),
    G::once(919.0, ports::latch, "Work out the overrun past the latch; homing does that itself").with("H"),
    G::once(921.0, coordinates::rename_in_current, "Rename the tool's position in this work system").with("axes"),
    G::once(922.0, coordinates::set_origin, "Set an origin: P0 to P5 are G54 to G59, P-1 the one in force, P-4 the external offset").with("axes P"),
    G::once(923.0, tools::set_offset, "Set the offsets of tool P, or of the current tool; Z is its length").with("X Y Z P"),
    G::once(992.0, coordinates::shift, "Until the program ends: rename the position to X Y Z, or move the origin on by I J K").with("X Y Z I J K"),
];

#[rustfmt::skip]
pub const M_CODES: &[M] = &[
    M::run(2, Leaving, calls::end, "End; stops the spindles and the coolant"),
    M::run(6, BeforeMove, tools::change, "Change to the tool that T selected"),
    M::machine(10, BeforeMove, Function::Builder(10), "Clamp the tool, as the machine file's M10 says"),
    M::machine(11, BeforeMove, Function::Builder(11), "Release the tool, as the machine file's M11 says"),
    M::run(17, Leaving, calls::come_back, "Return from a subprogram"),
    M::run(30, Leaving, calls::end, "End; stops the spindles and the coolant"),
    M::run(98, Leaving, calls::call, "As G65").owning("P L"),
    M::run(99, Leaving, calls::start_again, "Leave every subprogram, and run the main program again, from block P if given").with("P"),
    M::run(801, BeforeMove, ports::show_message, "Show a message").with("\"text\" or MSG\"text\""),
    M::run(802, BeforeMove, ports::system_message, "P458752 clears the external offset; P196608 and P196609 wait for the machine").owning("P"),
    M::run(901, BeforeMove, ports::set_output, "Set output PLC to LEVEL, or output H to P").owning("H P"),
    M::run(902, BeforeMove, coordinates::zero_machine, "Programs count the machine coordinate of axis H (0 to 3: X Y Z A) from here").owning("H").reading_inputs(),
    M::run(903, BeforeMove, tools::declare, "Tool T is the one in the spindle").with("T"),
];
