//! The codes that are the YH-990's own, or that it reads in its own way.

use language::kit::contour::Sense::{Anticlockwise, Clockwise};
use language::kit::cycles::{FACING, TURNING};
use language::kit::ops::{coordinates, spindle};
use language::kit::{AfterMove, BeforeMove, GCode as G, Group, Leaving, MCode as M};
use model::command::Command;
use model::geometry::Spindle;

use super::{cycles, machine, motion, threading, variables};

#[rustfmt::skip]
pub const G_CODES: &[G] = &[
    G::contour(1.0, motion::line, "Line; L chamfers the corner by its legs, R rounds it (negative where that is a G02)").with("axes F L R"),
    G::contour(2.0, |cnc, words| motion::arc(cnc, words, Clockwise), "Arc, clockwise").with("axes R I K F"),
    G::contour(3.0, |cnc, words| motion::arc(cnc, words, Anticlockwise), "Arc, anticlockwise").with("axes R I K F"),
    G::once(26.0, motion::to_program_zero, "Rapid to `program.program_zero`; the axes are named without numbers").with("axes"),
    G::once(31.0, motion::skip, "Line until input L is off, or K is on").with("axes F L K"),
    G::cycle(32.0, |cnc, words| threading::single(cnc, words, 0.0), "Thread: lead F, or I threads an inch").with("X Z F I").keeping("F"),
    G::cycle(33.0, threading::tap, "Tap along Z with a floating holder; the spindle ends stopped").with("Z F I J").keeping("F"),
    G::cycle(34.0, threading::growing, "Thread whose lead grows by K each turn").with("X Z F I K").keeping("F"),
    G::once(50.0, coordinates::rename_or_clamp, "Name the tool's position; with only S, limit the speed under G96").with("axes S").keeping("S"),
    G::mode(54.0, Group::Work, motion::unshift, "Cancel the shift of G55"),
    G::once(55.0, motion::shift, "Shift the zero: to X Z from the unshifted zero, or to U W from the tool").with("axes").in_group(Group::Work),
    G::call(65.0, variables::operate, "One macro A operation").with("H P Q R"),
    G::once(71.0, |cnc, words| cycles::rough(cnc, words, TURNING), "Rough along Z, type I: depth U, retract R; then allowances U W").with("U R, then P Q U W F"),
    G::once(72.0, |cnc, words| cycles::rough(cnc, words, FACING), "Rough along X, type I: depth W, retract R; then allowances U W").with("W R, then P Q U W F"),
    G::once(73.0, cycles::pattern, "Repeat the profile: stock U (radius) and W in R passes; then allowances U W").with("U W R, then P Q U W F"),
    G::once(74.0, cycles::drill, "Drill in pecks of I: come out and return to J short, or back off K; dwell R s").with("Z I J K R F"),
    G::once(75.0, cycles::groove, "Groove in pecks of I, backing off K (diameters); dwell R s").with("X I K R F"),
    G::once(76.0, threading::in_passes, "Thread in passes: P finishing passes, run-out and angle, least cut Q, allowance R; then taper R, height P, cut Q, first cut J; all in mm").with("P Q R, then X Z R P Q J F I").keeping("F"),
    G::once(86.0, |cnc, words| threading::from_crest(cnc, words, false), "Thread from its crest: lead K, depth R (diameter) in L passes, first pass Q, pull-out I or screw-in D (negative: internal), run-out J, P starts").with("X Z K R I D J L P Q"),
    G::once(87.0, |cnc, words| threading::from_crest(cnc, words, true), "As G86, with K threads an inch").with("X Z K R I D J L P Q"),
    G::mode(90.0, Group::Distance, |cnc, _| cnc.set(|modes| modes.incremental = false), "C and A are positions"),
    G::mode(91.0, Group::Distance, |cnc, _| cnc.set(|modes| modes.incremental = true), "C and A are distances"),
    G::cycle(92.0, threading::one_pass, "Threading cycle: taper R, run-out K along and J across, L starts, start angle Q in degrees").with("X Z R F I J K L Q").keeping("F"),
    G::cycle(93.0, |cnc, words| cycles::single(cnc, words, TURNING), "Turning cycle, with taper R").with("X Z R F"),
    G::cycle(94.0, |cnc, words| cycles::single(cnc, words, FACING), "Facing cycle, with taper R").with("X Z R F"),
];

#[rustfmt::skip]
pub const M_CODES: &[M] = &[
    M::run(1, AfterMove, machine::wait, "Wait until input L is off, or K is on; alarm after J s").owning("L K J"),
    M::run(5, AfterMove, |cnc, _| machine::stop(cnc, Spindle::Main), "Spindle stop; S is now its speed"),
    M::run(20, BeforeMove, |cnc, words| machine::output(cnc, words, true), "Output K on").owning("K"),
    M::run(21, BeforeMove, |cnc, words| machine::output(cnc, words, false), "Output K off").owning("K"),
    M::run(22, BeforeMove, machine::pulse, "Output K on for J s").owning("K J"),
    M::run(26, BeforeMove, |cnc, words| machine::spin(cnc, words, 1.0), "Spin `program.spin_axis` forward at S rpm").owning("S"),
    M::run(27, BeforeMove, |cnc, words| machine::spin(cnc, words, -1.0), "Spin that axis in reverse").owning("S"),
    M::run(28, AfterMove, |cnc, _| spindle::spin(cnc, cnc.settings().spin_axis, 0.0), "Stop that axis"),
    M::run(31, AfterMove, |cnc, _| cnc.emit(Command::CountPart), "Count a part"),
    M::run(35, BeforeMove, machine::load, "Wait J s until input L is off, or K is on; else drop output I for R s and try again, P times").owning("L K J I R P").reading_inputs(),
    M::run(65, AfterMove, |cnc, _| machine::stop(cnc, Spindle::Live), "Live tool stop; S is now its speed"),
    M::run(91, Leaving, machine::jump_on_input, "Jump to block N if input L is off, or K is on").owning("L K N").reading_inputs(),
    M::run(92, Leaving, machine::jump, "Jump to block N; with L, that many times and then go on").owning("N L"),
    M::run(98, Leaving, machine::call, "Call P; P30100 calls O0100 three times; I J K, twice over, become #1 to #6").owning("P I J K"),
];
