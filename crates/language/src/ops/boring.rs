//! Boring cycles that stop the spindle, so that the bar leaves no score on its way out.

use model::command::{Command, Feed, Move, Rotation, SpindleOrder};
use model::geometry::{Spindle, Vector};

use crate::cycles::{Drilling, Hole, drill};
use crate::{Interpreter, Outcome};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WayOut {
    /// With the spindle stopped.
    Stopped,
    /// The same, after the operator has had a look.
    AfterStop,
    /// With the spindle oriented, and the edge this far off the wall.
    Shifted(Vector),
    /// In and out that way. The approach level lies beyond the work, and the cut is made coming back.
    FromBehind(Vector),
}

/// Bores one hole, and leaves `spindle` turning as it was.
pub fn bore(cnc: &mut Interpreter, hole: &Hole, spindle: Spindle, way_out: WayOut) -> Outcome {
    let (start, feed, running) = (cnc.position, cnc.feed()?, cnc.ordered[spindle as usize]);
    let (level, orient) = (|level| start.with(hole.axis, level), Command::Orient { spindle, angle: 0.0 });
    // Off the wall, along the hole, and back onto its axis.
    let pass = |from: f64, to: f64, shift: Vector| {
        let stops = [level(from), level(from) + shift, level(to) + shift, level(to)];
        let legs = [0, 1, 2].map(|leg| Command::Move(Move::line(stops[leg], stops[leg + 1], Feed::Rapid)));
        [orient.clone()].into_iter().chain(legs)
    };
    let mut commands = Vec::new();
    match way_out {
        WayOut::Stopped | WayOut::AfterStop => {
            let mut at_bottom = vec![Command::Spindle(SpindleOrder { rotation: Rotation::Stop, ..running })];
            at_bottom.extend((way_out == WayOut::AfterStop).then_some(Command::Stop { optional: false }));
            commands = drill(start, hole, &Drilling { at_bottom, ..Drilling::at(feed) })?;
        }
        WayOut::Shifted(shift) => {
            commands = drill(start, &Hole { leave: hole.bottom, ..*hole }, &Drilling::at(feed))?;
            commands.extend(pass(hole.bottom, hole.leave, shift));
        }
        WayOut::FromBehind(shift) => {
            commands.extend(pass(start[hole.axis], hole.approach, shift));
            commands.push(Command::Spindle(running));
            commands.extend(drill(level(hole.approach), &Hole { leave: hole.bottom, ..*hole }, &Drilling::at(feed))?);
            commands.extend(pass(hole.bottom, hole.leave, shift));
        }
    }
    commands.push(Command::Spindle(running));
    cnc.emit_cycle(commands)
}
