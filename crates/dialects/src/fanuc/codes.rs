//! The code tables. Systems B and C give other numbers to some of system A's codes.

use language::kit::contour::Sense::{Anticlockwise, Clockwise};
use language::kit::cycles::{FACING, TURNING};
use language::kit::ops::{coordinates, feeds, profile, program, reference, spindle, wrap};
use language::kit::{AfterMove, BeforeMove, GCode as G, Group, Leaving, MCode as M};
use model::command::Rotation;
use model::config::program::GcodeSystem;
use model::geometry::Axis;

use super::{cycles, data, face, holes, motion, spindles};
use crate::common;

#[rustfmt::skip]
pub const G_CODES: &[G] = &[
    G::contour(1.0, motion::line, "Line; C chamfers the corner, R rounds it, A is the line's angle; each also after a comma").with("axes F C R A I K"),
    G::contour(2.0, |cnc, words| motion::arc(cnc, words, Clockwise), "Arc, clockwise; with no radius or centre, a line and a warning").with("axes R I J K F ,C ,R"),
    G::contour(3.0, |cnc, words| motion::arc(cnc, words, Anticlockwise), "Arc, anticlockwise").with("axes R I J K F ,C ,R"),
    G::flag(5.1, |_, words| data::pass_over(words, "QR"), "Look-ahead mode; it is always on").with("Q R"),
    G::flag(8.0, data::advanced_preview, "Look-ahead mode; it is always on").with("P"),
    G::flag(9.0, feeds::stop_exactly_once, "Exact stop in this block"),
    G::once(10.0, data::set, "Set data: P wear, P10000 + n geometry, P0 work shift, L2 origins, L3 tool life, L10 geometry, L11 wear, L20 origins of G54.1").with("L P axes R C Q"),
    G::accepted(15.0, "Polar words off; there is no G16"),
    G::once(22.0, reference::zone_on, "Second stroke zone on, between X Z and I K if given").with("X Z I K").in_group(Group::Stroke),
    G::mode(23.0, Group::Stroke, reference::zone_off, "Second stroke zone off"),
    G::once(31.0, motion::skip, "Line until the skip signal; with P98 or P99, until the torque reaches Q 255ths of the rating").with("axes F P Q"),
    G::cycle(34.0, |cnc, words| motion::thread(cnc, words, true), "Thread whose lead grows by K each turn").with("X Z F K Q").keeping("F"),
    G::mode(40.0, Group::Nose, motion::cancel_compensation, "Nose compensation off; I and K point along the next surface, which the nose stays clear of").with("I K"),
    G::accepted(40.1, "Normal-direction control off"),
    G::refused(43.0, "a mill's length offset; on a lathe the T word brings the offset"),
    G::accepted(49.0, "Length offset off; there is none"),
    G::mode(50.2, Group::Polygon, spindle::end_polygon, "Polygon turning off"),
    G::once(51.2, spindle::start_polygon, "Polygon turning: the cutter makes Q turns for P of the work, phase R").with("P Q R").in_group(Group::Polygon),
    G::once(53.0, reference::machine_move, "Rapid in machine coordinates").with("axes"),
    G::mode(54.1, Group::Work, data::select_further_system, "Further work system P, 1 to 48").with("P"),
    G::call(65.0, data::macro_block, "Call macro P or <NAME>, L times; with H first, one macro A operation").with("P L arguments, or H P Q R"),
    G::refused(68.0, "mirroring for a second turret; use G51.1"),
    G::accepted(69.0, "Second turret off"),
    G::accepted(69.1, "Rotation off"),
    G::hole(81.0, |cnc, words| holes::drill(cnc, words, Axis::Z, holes::Kind::Plain), "Drill along Z in one go").with("axes R F K"),
    G::hole(82.0, |cnc, words| holes::drill(cnc, words, Axis::Z, holes::Kind::Plain), "As G81, with dwell P").with("axes R P F K"),
    G::hole(83.0, |cnc, words| holes::drill(cnc, words, Axis::Z, holes::Kind::Peck), "Drill along Z: R level, pecks Q in increments, dwell P, K times. As on a Haas: pecks of I shrinking by J to K, R a position").with("axes R P Q I J F K"),
    G::hole(83.5, |cnc, words| holes::drill(cnc, words, Axis::Z, holes::Kind::BreakChip), "As G83, only breaking the chip").with("axes R P Q F K"),
    G::hole(83.6, |cnc, words| holes::drill(cnc, words, Axis::Z, holes::Kind::Peck), "As G83").with("axes R P Q F K"),
    G::hole(84.2, |cnc, words| cnc.keep(holes::RIGID, 1.0).and_then(|()| holes::tap(cnc, words, Axis::Z)), "As M29 with G84").with("axes R P Q F K"),
    G::hole(84.0, |cnc, words| holes::tap(cnc, words, Axis::Z), "Tap along Z; left-hand if the spindle runs in reverse").with("axes R P Q F K"),
    G::hole(85.0, |cnc, words| holes::drill(cnc, words, Axis::Z, holes::Kind::Bore), "Bore along Z, and feed out twice as fast").with("axes R P F K"),
    G::refused(86.0, "boring with a spindle stop; use G85"),
    G::hole(87.0, |cnc, words| holes::drill(cnc, words, Axis::X, holes::Kind::Peck), "Drill along X; R is a radius").with("axes R P Q F K"),
    G::hole(87.5, |cnc, words| holes::drill(cnc, words, Axis::X, holes::Kind::BreakChip), "As G87, only breaking the chip").with("axes R P Q F K"),
    G::hole(87.6, |cnc, words| holes::drill(cnc, words, Axis::X, holes::Kind::Peck), "As G87").with("axes R P Q F K"),
    G::hole(88.0, |cnc, words| holes::tap(cnc, words, Axis::X), "Tap along X").with("axes R P Q F K"),
    G::hole(89.0, |cnc, words| holes::drill(cnc, words, Axis::X, holes::Kind::Bore), "Bore along X").with("axes R P F K"),
    G::flag(103.0, |_, words| data::pass_over(words, "P"), "Limit the look-ahead; it waits by itself where it must").with("P"),
    G::once(107.0, wrap::cylinder, "As G07.1").with("C"),
    G::mode(112.0, Group::Polar, face::enter, "As G12.1; if its blocks name Y, as on a Haas: X and Y are lengths on the face, from C0"),
    G::mode(12.1, Group::Polar, face::enter, "Polar mode: X and C are lengths on the face"),
    G::mode(113.0, Group::Polar, wrap::leave_polar, "As G13.1"),
    G::flag(187.0, data::accuracy, "Accuracy; `motion.tolerance` decides, with a warning if E is finer").with("P E"),
    G::call(1900.0, |_, words| data::pass_over(words, "DLK"), "The bar's size, for the control's own graphics; passed over").with("D L K"),
    G::call(1901.0, |_, words| data::pass_over(words, "DELK"), "The same for a tube").with("D E L K"),
];

#[rustfmt::skip]
pub fn of_system(system: GcodeSystem) -> Vec<G> {
    let n = |numbers: [f64; 3]| numbers[system as usize];
    let mut codes = vec![
        G::cycle(32.0, |cnc, words| motion::thread(cnc, words, false), "Thread: lead F, start angle Q").with("X Z F E Q").keeping("F"),
        G::once(n([50.0, 92.0, 92.0]), data::set_position_or_clamp, "Name the tool's position; S limits the speed under G96, or with P2 or P12 the live tool's").with("axes S P").keeping("S").fit_for_profiles(),
        G::once(n([50.3, 92.1, 92.1]), coordinates::clear_shifts, "Take such shifts off the axes named").with("axes"),
        G::once(n([70.0, 70.0, 72.0]), profile::finish, "Finish the profile from N P to N Q").with("P Q"),
        G::once(n([71.0, 71.0, 73.0]), |cnc, words| cycles::rough(cnc, words, TURNING), "Rough along Z: depth U, retract R; then allowances U W. In one block: depth D, more stock I K").with("U R, then P Q U W F"),
        G::once(n([72.0, 72.0, 74.0]), |cnc, words| cycles::rough(cnc, words, FACING), "Rough along X: depth W, otherwise the same").with("W R, then P Q U W F"),
        G::once(n([73.0, 73.0, 75.0]), cycles::pattern, "Repeat the profile: stock U (radius) and W in R passes. In one block: I K D").with("U W R, then P Q U W F"),
        G::once(n([74.0, 74.0, 76.0]), |cnc, words| cycles::groove(cnc, words, TURNING), "Peck along Z: back-off R; then step P (radius) and peck Q in increments, relief R. In one block: I K D").with("R, then X Z P Q R F"),
        G::once(n([75.0, 75.0, 77.0]), |cnc, words| cycles::groove(cnc, words, FACING), "Peck along X: peck P and step Q, otherwise the same").with("R, then X Z P Q R F"),
        G::once(n([76.0, 76.0, 78.0]), cycles::thread_passes, "Thread in passes: P finishing passes, run-out and angle, least cut Q, allowance R; then taper R, height P, first cut Q. In one block: I K D A P Q").with("P Q R, then X Z R P Q F").keeping("F"),
        G::cycle(n([90.0, 77.0, 20.0]), |cnc, words| cycles::single(cnc, words, TURNING), "Turning cycle, with taper R or I").with("X Z R I F"),
        G::cycle(n([92.0, 78.0, 21.0]), cycles::thread_pass, "Threading cycle, with taper R or I and start angle Q").with("X Z R I F Q").keeping("F"),
        G::cycle(n([94.0, 79.0, 24.0]), |cnc, words| cycles::single(cnc, words, FACING), "Facing cycle, with taper R or K").with("X Z R K F"),
    ];
    codes.extend(common::units(n([20.0, 20.0, 70.0]), n([21.0, 21.0, 71.0])));
    codes.extend(common::feed_modes(n([98.0, 94.0, 94.0]), n([99.0, 95.0, 95.0])));
    if system == GcodeSystem::A {
        let elsewhere = "a code of systems B and C; set `program.gcode_system`";
        codes.extend([33.0, 77.0, 78.0, 79.0, 91.0, 95.0].map(|number| G::refused(number, elsewhere)));
    } else {
        codes.extend(common::DISTANCES);
        codes.extend(common::hole_returns(98.0, 99.0));
        codes.extend([
            G::cycle(33.0, |cnc, words| motion::thread(cnc, words, false), "As G32").with("X Z F E Q").keeping("F"),
            G::refused(50.0, "a code of system A; here it is G92"),
        ]);
    }
    codes
}

#[rustfmt::skip]
pub const M_CODES: &[M] = &[
    M::run(3, BeforeMove, |cnc, words| spindles::turn(cnc, words, Rotation::Forward), "Spindle forward; P1 or P11 means the main spindle, P2 or P12 the live tool").with("P"),
    M::run(4, BeforeMove, |cnc, words| spindles::turn(cnc, words, Rotation::Reverse), "Spindle reverse").with("P"),
    M::run(5, AfterMove, |cnc, words| spindles::turn(cnc, words, Rotation::Stop), "Spindle stop").with("P"),
    M::run(6, BeforeMove, |_, _| Ok(()), "Nothing: the T word has changed the tool"),
    M::run(7, BeforeMove, |cnc, _| program::coolant(cnc, true), "Coolant on"),
    M::run(14, BeforeMove, |cnc, words| spindles::engage_or_clamp(cnc, words, true), "The spindle becomes the C axis, at C0; after M154 it is clamped, as on a Haas"),
    M::run(15, BeforeMove, |cnc, words| spindles::engage_or_clamp(cnc, words, false), "The C axis becomes the spindle; after M154 it is only released"),
    M::run(19, BeforeMove, spindles::orient, "Orient the spindle, to P or R degrees if the block has no move").with("P R"),
    M::run(23, BeforeMove, |cnc, _| cnc.keep(cycles::NO_RUN_OUT, -1.0), "Thread run-out on"),
    M::run(24, BeforeMove, |cnc, _| cnc.keep(cycles::NO_RUN_OUT, 1.0), "Thread run-out off"),
    M::run(29, BeforeMove, |cnc, _| cnc.keep(holes::RIGID, 1.0), "Rigid tapping: the spindle stays stopped after the next tapping cycle").with("S"),
    M::run(97, Leaving, |cnc, words| program::call_label(cnc, words, 'P'), "Call the blocks from N P to the next M99, L times").with("P L"),
    M::run(98, Leaving, data::call, "Call P or <NAME>, L times; P30100 calls O0100 three times; Q alone calls a label").with("P Q L"),
    M::run(133, BeforeMove, |cnc, words| spindles::live_tool(cnc, words, Rotation::Forward), "Live tool forward, at P rpm; S is now its speed").with("P"),
    M::run(134, BeforeMove, |cnc, words| spindles::live_tool(cnc, words, Rotation::Reverse), "Live tool reverse").with("P"),
    M::run(154, BeforeMove, |cnc, _| spindles::engage(cnc, true), "The spindle becomes the C axis, at C0"),
    M::run(155, BeforeMove, |cnc, _| spindles::engage(cnc, false), "The C axis becomes the spindle"),
];
