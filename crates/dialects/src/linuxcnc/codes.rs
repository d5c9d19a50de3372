//! The code tables. A block may hold no letter but those that its codes list here.

use language::kit::contour::Sense::{Anticlockwise, Clockwise};
use language::kit::cycles::{FACING, TURNING};
use language::kit::nose::Side::{Left, Right};
use language::kit::ops::{coordinates as shared, program, spindle};
use language::kit::{AfterMove, BeforeMove, GCode as G, Group, Interpreter, MCode as M, Outcome, Words};
use model::command::Rotation;

use super::coordinates::{self, FIRST_HOME, SECOND_HOME};
use super::holes::{self, Kind};
use super::profiles::{self, Reach};
use super::{machine, motion, threading, tools};

/// For a mode that other codes look up by its number.
fn noted(_: &mut Interpreter, _: &Words) -> Outcome {
    Ok(())
}

#[rustfmt::skip]
pub const G_CODES: &[G] = &[
    G::contour(0.0, motion::rapid, "Rapid, in a straight line").with("axes"),
    G::contour(1.0, motion::line, "Line").with("axes"),
    G::contour(2.0, |cnc, words| motion::arc(cnc, words, Clockwise), "Arc, clockwise, in P turns").with("axes R I J K P"),
    G::contour(3.0, |cnc, words| motion::arc(cnc, words, Anticlockwise), "Arc, anticlockwise, in P turns").with("axes R I J K P"),
    G::once(4.0, motion::dwell, "Dwell: P in s").with("P").fit_for_profiles(),
    G::refused(5.0, "a spline"),
    G::refused(5.1, "a spline"),
    G::refused(5.2, "a spline"),
    G::mode(7.0, Group::Diameter, |cnc, _| cnc.set(|modes| modes.diameter = true), "X is a diameter"),
    G::mode(8.0, Group::Diameter, |cnc, _| cnc.set(|modes| modes.diameter = false), "X is a radius"),
    G::once(10.0, coordinates::set_data, "Set data: L1 tool P, L10 and L11 the same from the position; L2 origin P, L20 the same from the position").with("axes L P R Q I J"),
    G::once(28.0, |cnc, words| coordinates::go_home(cnc, words, FIRST_HOME), "To the point of G28.1, or else the reference point; with no word, all axes").with("axes"),
    G::once(28.1, |cnc, _| coordinates::store_home(cnc, FIRST_HOME), "Store this position for G28"),
    G::once(30.0, |cnc, words| coordinates::go_home(cnc, words, SECOND_HOME), "To the point of G30.1, or else reference point 2; with no word, all axes").with("axes"),
    G::once(30.1, |cnc, _| coordinates::store_home(cnc, SECOND_HOME), "Store this position for G30"),
    G::cycle(33.0, threading::thread, "Thread: K a turn, along the move").with("X Z K $"),
    G::cycle(33.1, threading::tap, "Tap rigidly to the point and back: lead K, I times as fast on the way out").with("axes K I $"),
    G::cycle(38.2, |cnc, words| motion::probe(cnc, words, true), "Line until the skip signal, which must come").with("axes"),
    G::cycle(38.3, |cnc, words| motion::probe(cnc, words, false), "Line until the skip signal").with("axes"),
    G::refused(38.4, "probing away from the work"),
    G::refused(38.5, "probing away from the work"),
    G::mode(40.0, Group::Nose, tools::end_compensation, "Nose compensation off"),
    G::mode(41.0, Group::Nose, |cnc, words| tools::compensate(cnc, words, Left), "Nose compensation on the left, for tool D or the one in the cut").with("D"),
    G::mode(41.1, Group::Nose, |cnc, words| tools::compensate_given(cnc, words, Left), "Nose compensation on the left: diameter D, orientation L").with("D L"),
    G::mode(42.0, Group::Nose, |cnc, words| tools::compensate(cnc, words, Right), "Nose compensation on the right, for tool D or the one in the cut").with("D"),
    G::mode(42.1, Group::Nose, |cnc, words| tools::compensate_given(cnc, words, Right), "Nose compensation on the right: diameter D, orientation L").with("D L"),
    G::mode(43.0, Group::Length, tools::take_offset, "Take up the offset of tool H, or of the one in the cut").with("H"),
    G::once(43.1, tools::replace_offset, "Replace the offset in force, for the axes named").with("axes").in_group(Group::Length),
    G::once(43.2, tools::add_offset, "Add that of tool H, or the values given, to the offset in force").with("axes H").in_group(Group::Length),
    G::mode(49.0, Group::Length, tools::drop_offset, "No tool offset"),
    G::once(52.0, coordinates::set_shift, "Shift every work system by so much").with("axes"),
    G::flag(53.0, motion::check_machine_move, "This block's G00 or G01 is in machine coordinates"),
    G::mode(59.1, Group::Work, |cnc, _| shared::select_system(cnc, 7), "Work system 7"),
    G::mode(59.2, Group::Work, |cnc, _| shared::select_system(cnc, 8), "Work system 8"),
    G::mode(59.3, Group::Work, |cnc, _| shared::select_system(cnc, 9), "Work system 9"),
    G::mode(61.0, Group::Path, |cnc, _| cnc.set(|modes| modes.exact_stop = true), "Exact stop in every block"),
    G::mode(61.1, Group::Path, |cnc, _| cnc.set(|modes| modes.exact_stop = true), "As G61"),
    G::mode(64.0, Group::Path, motion::blend, "Blend within `motion.tolerance`; a finer P is warned of").with("P Q"),
    G::once(70.0, profiles::finish, "Finish the profile of subroutine Q from X Z, in P passes from distance D to E").with("X Z Q D E P"),
    G::once(71.0, |cnc, words| profiles::rough(cnc, words, TURNING, Reach::All), "Rough the profile of subroutine Q along Z from X Z: depth I, retract R, distance D left").with("X Z Q D I R"),
    G::once(71.1, |cnc, words| profiles::rough(cnc, words, TURNING, Reach::NoPockets), "As G71, without the pockets").with("X Z Q D I R"),
    G::once(71.2, |cnc, words| profiles::rough(cnc, words, TURNING, Reach::Pockets), "As G71, for the pockets that G71.1 has left").with("X Z Q D I R"),
    G::once(72.0, |cnc, words| profiles::rough(cnc, words, FACING, Reach::All), "As G71, along X").with("X Z Q D I R"),
    G::once(72.1, |cnc, words| profiles::rough(cnc, words, FACING, Reach::NoPockets), "As G72, without the pockets").with("X Z Q D I R"),
    G::once(72.2, |cnc, words| profiles::rough(cnc, words, FACING, Reach::Pockets), "As G72, for the pockets that G72.1 has left").with("X Z Q D I R"),
    G::hole(73.0, |cnc, words| holes::make(cnc, words, Kind::BreakChip), "As G83, only breaking the chip").with("X Y Z R Q L"),
    G::hole(74.0, |cnc, words| holes::make(cnc, words, Kind::Tap(Rotation::Reverse)), "As G84, left-hand").with("X Y Z R P L $"),
    G::cycle(76.0, threading::passes, "Thread in passes: lead P, crest I from here, first cut J, depth K, degression R, flank angle Q, H spring passes, tapers E at ends L").with("Z P I J K R Q H E L $"),
    G::contour(80.0, motion::none, "No motion and no cycle"),
    G::hole(81.0, |cnc, words| holes::make(cnc, words, Kind::Drill), "Drill square to the plane, from level R, L times: along Z needs G17").with("X Y Z R L"),
    G::hole(82.0, |cnc, words| holes::make(cnc, words, Kind::Dwell), "As G81, with dwell P in s").with("X Y Z R P L"),
    G::hole(83.0, |cnc, words| holes::make(cnc, words, Kind::Peck), "As G81, in pecks of Q").with("X Y Z R Q L"),
    G::hole(84.0, |cnc, words| holes::make(cnc, words, Kind::Tap(Rotation::Forward)), "Tap, with the lead that F and S make, and dwell P").with("X Y Z R P L $"),
    G::hole(85.0, |cnc, words| holes::make(cnc, words, Kind::Ream), "As G81, and feed out").with("X Y Z R L"),
    G::hole(86.0, |cnc, words| holes::make(cnc, words, Kind::StopSpindle), "As G82, and come out with the spindle stopped").with("X Y Z R P L $"),
    G::refused(87.0, "back boring"),
    G::refused(88.0, "boring with a retract by hand"),
    G::hole(89.0, |cnc, words| holes::make(cnc, words, Kind::Bore), "As G82, and feed out").with("X Y Z R P L"),
    G::mode(90.1, Group::Centres, noted, "I, J and K are the centre's position"),
    G::mode(91.1, Group::Centres, noted, "I, J and K are distances to the centre"),
    G::once(92.0, coordinates::rename_position, "Shift every work system so that the tool has this position").with("axes"),
    G::once(92.1, |cnc, _| coordinates::end_shift(cnc, true), "End the shift of G52 and G92, and forget it"),
    G::once(92.2, |cnc, _| coordinates::end_shift(cnc, false), "End that shift, and keep it for G92.3"),
    G::once(92.3, coordinates::restore_shift, "Bring that shift back"),
    G::mode(93.0, Group::Feed, |cnc, _| motion::select_feed(cnc, false), "Each cut takes 1/F minutes"),
    G::mode(94.0, Group::Feed, |cnc, _| motion::select_feed(cnc, false), "Feed per minute; F must follow"),
    G::mode(95.0, Group::Feed, |cnc, _| motion::select_feed(cnc, true), "Feed per revolution; F must follow").with("$"),
    G::mode(96.0, Group::Speed, machine::hold_surface_speed, "Constant surface speed, in m/min or ft/min, up to D rpm").with("S D $"),
    G::mode(97.0, Group::Speed, spindle::hold_speed, "Constant spindle speed, in rpm").with("S $"),
    G::mode(98.0, Group::HoleReturn, noted, "Hole cycles end at the level they began at"),
    G::mode(99.0, Group::HoleReturn, noted, "Hole cycles end at the R level"),
];

#[rustfmt::skip]
pub const M_CODES: &[M] = &[
    M::run(3, BeforeMove, |cnc, words| machine::turn(cnc, words, Rotation::Forward), "Spindle forward; $1 is the live tool").with("$"),
    M::run(4, BeforeMove, |cnc, words| machine::turn(cnc, words, Rotation::Reverse), "Spindle reverse").with("$"),
    M::run(5, BeforeMove, |cnc, words| machine::turn(cnc, words, Rotation::Stop), "Spindle stop; $-1 stops both").with("$"),
    M::run(6, BeforeMove, tools::change, "Stop the spindle, and bring the tool that T has selected; G43 takes up its offset").reading_inputs(),
    M::run(7, BeforeMove, |cnc, _| program::coolant(cnc, true), "Coolant on"),
    M::run(9, BeforeMove, |cnc, _| program::coolant(cnc, false), "Coolant off"),
    M::run(19, BeforeMove, machine::orient, "Orient the spindle to R degrees").with("R P Q $"),
    M::run(48, BeforeMove, |cnc, _| machine::lock_overrides(cnc, false), "The overrides act"),
    M::run(49, BeforeMove, |cnc, _| machine::lock_overrides(cnc, true), "The feed and spindle overrides do not act"),
    M::run(50, BeforeMove, machine::switch_feed_override, "The feed override acts; with P0 it does not").with("P"),
    M::run(51, BeforeMove, machine::switch_spindle_override, "The spindle override acts; with P0 it does not").with("P $"),
    M::run(52, BeforeMove, |_, words| machine::only_off(words, "adaptive feed"), "P0: no adaptive feed").with("P"),
    M::run(53, BeforeMove, |_, words| machine::only_on(words), "The feed hold input acts, as it always does").with("P"),
    M::run(60, AfterMove, |cnc, _| program::stop(cnc, false), "Stop"),
    M::run(61, BeforeMove, tools::declare, "Tool Q is in the cut; nothing moves").with("Q"),
    M::run(62, BeforeMove, |cnc, words| machine::output(cnc, words, true), "Output P on, before the next move").with("P"),
    M::run(63, BeforeMove, |cnc, words| machine::output(cnc, words, false), "Output P off, before the next move").with("P"),
    M::run(64, BeforeMove, |cnc, words| machine::output(cnc, words, true), "Output P on").with("P"),
    M::run(65, BeforeMove, |cnc, words| machine::output(cnc, words, false), "Output P off").with("P"),
    M::run(66, BeforeMove, machine::await_input, "Read input P into #5399, or wait Q s for it: L1 to rise, L2 to fall, L3 to be on, L4 off").with("P E L Q").reading_inputs(),
    M::run(67, BeforeMove, machine::analogue_output, "Refused: an analogue output").with("E Q"),
    M::run(68, BeforeMove, machine::analogue_output, "Refused: an analogue output").with("E Q"),
    M::run(70, BeforeMove, |cnc, _| cnc.save_modes(false), "Save the modes"),
    M::run(71, BeforeMove, |cnc, _| cnc.forget_saved_modes(), "Forget the saved modes"),
    M::run(72, BeforeMove, |cnc, _| cnc.restore_modes(), "Restore the saved modes"),
    M::run(73, BeforeMove, |cnc, _| cnc.save_modes(true), "Save the modes, and restore them when the subroutine returns"),
];
