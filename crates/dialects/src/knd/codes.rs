//! The codes that are KND's own, or that it reads in its own way.

use language::kit::contour::Sense::{Anticlockwise, Clockwise};
use language::kit::cycles::{FACING, TURNING};
use language::kit::ops::{contour, single};
use language::kit::{BeforeMove, Entry, GCode as G, Leaving, MCode as M};
use model::command::Rotation;

use super::{cycles, machine, threading};
use crate::economy;

#[rustfmt::skip]
pub const G_CODES: &[G] = &[
    G::contour(1.0, |cnc, words| contour::line(cnc, words, &[], None), "Line").with("axes F"),
    G::contour(2.0, |cnc, words| cycles::arc(cnc, words, Clockwise), "Arc, clockwise; by R up to 180°").with("axes R I K F"),
    G::contour(3.0, |cnc, words| cycles::arc(cnc, words, Anticlockwise), "Arc, anticlockwise; by R up to 180°").with("axes R I K F"),
    G::accepted(21.0, "Millimetres; there are no inches"),
    G::cycle(32.0, threading::single, "Thread: lead F, or for this block I threads an inch").with("X Z F I Q").keeping("F"),
    G::once(50.0, machine::set_position_or_clamp, "Name the tool's position, or shift it by U W; S limits the speed under G96").with("axes S").keeping("S"),
    G::once(71.0, |cnc, words| cycles::rough(cnc, words, TURNING), "Rough along Z, type I: depth U, retract R; then allowances U W").with("U R, then P Q U W F"),
    G::once(72.0, |cnc, words| cycles::rough(cnc, words, FACING), "Rough along X, type I: depth W or U, retract R; then allowances U W").with("W R, then P Q U W F"),
    G::once(73.0, cycles::pattern, "Repeat the profile: stock U (radius) and W in 1000 × R passes; then allowances U W").with("U W R, then P Q U W F"),
    G::once(74.0, |cnc, words| cycles::groove(cnc, words, TURNING), "Peck along Z: back-off R; then peck Q and step P (radius) in µm, relief R").with("R, then X Z P Q R F"),
    G::once(75.0, |cnc, words| cycles::groove(cnc, words, FACING), "Peck along X: back-off R; then peck P (radius) and step Q in µm, relief R").with("R, then X Z P Q R F"),
    G::once(76.0, threading::in_passes, "Thread in passes: P finishing passes, run-out and angle, least cut Q in µm, allowance R; then taper R, height P and first cut Q in µm").with("P Q R, then X Z R P Q F I").keeping("F"),
    G::once(78.0, threading::from_crest, "Thread from its crest: P depth mode, flank and angle, allowance R; then pull-out E, run-out J, screw-in K, depth R (diameter), H starts, L passes").with("P R, then X Z F I E J K R H L Q").keeping("F"),
    G::cycle(90.0, |cnc, words| single::run(cnc, words, TURNING, words.length('R')), "Turning cycle, with taper R").with("X Z R F"),
    G::cycle(92.0, threading::one_pass, "Threading cycle: taper R, L starts, run-out P in tenths of a lead at the slope J:K").with("X Z R F I L P J K Q").keeping("F"),
    G::cycle(93.0, threading::tap, "Tap toward -Z with a floating holder; the spindle then turns as before").with("Z F I").keeping("F"),
    G::cycle(94.0, |cnc, words| single::run(cnc, words, FACING, words.length('R')), "Facing cycle, with taper R").with("X Z R F"),
];

#[rustfmt::skip]
pub const M_CODES: &[M] = &[
    M::run(2, Leaving, machine::end, "End, as M30; with a warning if that stops the spindle or the coolant"),
    M::run(3, BeforeMove, |cnc, _| machine::start(cnc, Rotation::Forward), "Spindle forward; not straight from reverse"),
    M::run(4, BeforeMove, |cnc, _| machine::start(cnc, Rotation::Reverse), "Spindle reverse; not straight from forward"),
    M::run(21, BeforeMove, |cnc, words| machine::output_on(cnc, words, 1, 3), "Output 1 on; for P ms, or with Q until input 3 is on").owning("P Q"),
    M::run(22, BeforeMove, |cnc, _| machine::switch(cnc, 1, false), "Output 1 off"),
    M::run(23, BeforeMove, |cnc, words| machine::output_on(cnc, words, 2, 4), "Output 2 on; for P ms, or with Q until input 4 is on").owning("P Q"),
    M::run(24, BeforeMove, |cnc, _| machine::switch(cnc, 2, false), "Output 2 off"),
    M::run(41, BeforeMove, |cnc, words| machine::shift(cnc, words, 1), "Gear range 1, with pauses of P and Q ms at L rpm").owning("P Q L"),
    M::run(42, BeforeMove, |cnc, words| machine::shift(cnc, words, 2), "Gear range 2, likewise").owning("P Q L"),
    M::run(91, Leaving, |cnc, words| economy::jump_on_input(cnc, words, 'P', (1, false)), "Jump to block P if input 1 is off").owning("P").reading_inputs(),
    M::run(92, Leaving, |cnc, words| economy::jump_on_input(cnc, words, 'P', (1, true)), "Jump to block P if input 1 is on").owning("P").reading_inputs(),
    M::run(93, Leaving, |cnc, words| economy::jump_on_input(cnc, words, 'P', (2, false)), "Jump to block P if input 2 is off").owning("P").reading_inputs(),
    M::run(94, Leaving, |cnc, words| economy::jump_on_input(cnc, words, 'P', (2, true)), "Jump to block P if input 2 is on").owning("P").reading_inputs(),
    M::run(98, Leaving, |cnc, words| economy::call(cnc, words, Entry::Subprogram), "Call P; P30100 calls O0100 three times").owning("P"),
];
