//! The modal single cycles: turning (G90) and facing (G94), and the words that they share with G92.

use model::geometry::{Axis, Plane, Vector};

use crate::cycles::{BoxCycle, FACING, box_cycle};
use crate::memory::Slot;
use crate::nose::Side;
use crate::{Interpreter, Outcome, Words};

const END: [Slot; 2] = [Slot("cycle X"), Slot("cycle Z")];
/// Not zero while the code has been written alone, and has made no pass.
const LONE: Slot = Slot("lone cycle code");
const TAPER: Slot = Slot("cycle taper");

/// The cut's end and its taper, where what the block leaves out is as in the pass before. `None` if
/// the block asks for no pass.
pub fn end_and_taper(cnc: &mut Interpreter, words: &Words, taper: Option<f64>) -> Option<(Vector, f64)> {
    end_and_taper_across(cnc, words, Axis::X, taper)
}

/// The same, with `radial` in the place of X.
pub fn end_and_taper_across(
    cnc: &mut Interpreter,
    words: &Words,
    radial: Axis,
    taper: Option<f64>,
) -> Option<(Vector, f64)> {
    let axes = [radial, Axis::Z];
    let again = taper.is_some() && END.iter().any(|slot| cnc.cycle.get(*slot).is_some());
    let taper = cnc.cycle.update(TAPER, taper).unwrap_or(0.0);
    let mut end = cnc.position;
    for (axis, slot) in axes.into_iter().zip(END) {
        let given = cnc.given(words, axis).map(|given| given.from(cnc.position[axis]));
        end[axis] = cnc.cycle.update(slot, given).unwrap_or(end[axis]);
    }
    let asked = again || axes.iter().any(|axis| cnc.names(words, *axis));
    (asked && (end != cnc.position || taper != 0.0)).then_some((end, taper))
}

pub fn run(cnc: &mut Interpreter, words: &Words, plane: Plane, taper: Option<f64>) -> Outcome {
    // Elsewhere a lone G90 chooses positions, which is harmless until it runs as a cycle, and G94 a feed per minute.
    let is_lone = cnc.block.names_motion && !cnc.names_an_axis(words) && taper.is_none();
    let was_lone = cnc.cycle.update(LONE, cnc.block.names_motion.then_some(is_lone.into())) == Some(1.0);
    let pass = end_and_taper(cnc, words, taper);
    if is_lone && plane == FACING || was_lone && pass.is_some() {
        cnc.doubt(words, "a code with no X or Z has chosen a cycle here, and no mode of feed or distance");
        cnc.cycle.update(LONE, Some(0.0));
    }
    let Some((end, taper)) = pass else { return Ok(()) };
    let (start, feed) = (cnc.position, cnc.feed()?);
    let mut commands = box_cycle(start, &BoxCycle { plane, end, taper, feed, exit_feed: feed })?;
    if cnc.modes.side.is_none() || cnc.modes.tool.radius == 0.0 || commands.len() < 4 {
        return cnc.emit_cycle(commands);
    }
    // The tool is inside the box, whichever of G41 and G42 is in force; the way back cancels.
    let (back, flat) = (commands.pop(), |point: Vector| Plane::ZX.project(point));
    let corner = start.with(plane.second, end[plane.second]);
    let side = if flat(corner - start).perp_dot(flat(end - corner)) > 0.0 { Side::Left } else { Side::Right };
    cnc.rapid_to(start)?;
    commands.into_iter().try_for_each(|command| cnc.emit_compensated(command, side))?;
    back.map_or(Ok(()), |back| cnc.emit(back))
}
