//! Drilling and tapping on the axis.

use model::geometry::Point;
use part::figure;

use super::{Cut, Cutter};
use crate::frame::Frame;
use crate::goal::Threaded;
use crate::profile::{EVERYWHERE, FAR, Profile};
use crate::route::APPROACH;
use crate::step::Move;

/// Beyond so many diameters, breaking the chip is not enough to get it out of the hole.
const DEEP: f64 = 5.0;

/// As deep as the part and the drill's reach allow.
pub fn drill(cutter: &mut Cutter, peck: f64) {
    let (tool, goal, stock) = (cutter.route.tool, cutter.goal, cutter.stock());
    let axis = Profile::level(0.0, EVERYWHERE);
    let stopped_by = |floor: Profile| floor.above(&axis, 1e-6).first().map_or(FAR, |first| first.start);
    let waste = goal.drawn(Frame::Inside).within(&(goal.length.end..FAR));
    let needed =
        waste.above(&Profile::level(waste.after(goal.length.end), EVERYWHERE), 1e-6).first().map(|it| it.start);
    let needed = needed.filter(|_| goal.through).map_or(FAR, |end| end + tool.point());
    let depth = stopped_by(tool.path_over(&goal.for_drills())).min(stopped_by(tool.holder_on(&stock))).min(needed);
    let depth = (depth * 1000.0 + 0.01).floor() / 1000.0;
    // It is worth a step only if its full diameter goes further than the hole does already.
    let narrow = stock.above(&Profile::level(-tool.width() / 2.0, EVERYWHERE), 0.01).first().map_or(FAR, |it| it.start);
    if depth - tool.point() < narrow.max(goal.length.start) + 0.05 || narrow > goal.length.end {
        return;
    }
    let start = Point::new(stopped_by(tool.resting_on(&stock)).min(depth) - APPROACH, 0.0);
    let (mouth, end) = (start.with_x(start.x.min(-cutter.work.face - APPROACH)), start.with_x(depth));
    cutter.route.rapid(mouth);
    cutter.route.rapid(start);
    if depth - start.x > 1.2 * peck {
        let (to, out) = (cutter.route.tip_at(end), depth - start.x > DEEP * tool.width());
        cutter.route.moves.push(Move::Pecks { to, peck, out });
    } else {
        cutter.route.feed_to(end);
    }
    cutter.route.rapid(mouth);
    let body = tool.edge.corners.windows(2).map(|ends| model::geometry::Span::line(ends[0] + end, ends[1] + end));
    cutter.work.take(Frame::Inside, &Profile::over(body));
}

pub fn tap(cutter: &mut Cutter, thread: &Threaded) -> Cut {
    let (tool, end) = (cutter.route.tool, thread.along.end);
    let lead_in = (2.0 * thread.screw.pitch).max(3.0);
    if cutter.work.hole(end + thread.screw.pitch / 2.0) < -thread.crest - 0.02 {
        return Err(format!(
            "the tap needs a hole of {} mm, half a pitch deeper than the thread",
            figure(-2.0 * thread.crest)
        ));
    } else if cutter.work.hole(thread.along.start - 2.0 * thread.screw.pitch) < tool.width() / 2.0 {
        return Err("the tap would also cut the hole in front of the thread".into());
    } else if end + cutter.work.face + APPROACH > tool.reach() {
        return Err(format!("the thread needs a tap that reaches {} mm", (end + cutter.work.face + APPROACH).ceil()));
    }
    cutter.route.rapid(Point::new(-cutter.work.face - lead_in, 0.0));
    let to = cutter.route.tip_at(Point::new(end, 0.0));
    cutter.route.moves.push(Move::Tap { to, left_hand: thread.screw.left_hand });
    Ok(())
}
