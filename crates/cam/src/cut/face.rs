//! Facing, and parting off.

use model::geometry::Point;
use part::figure;

use super::{Cut, Cutter, SKIN};
use crate::frame::Frame;
use crate::profile::FAR;
use crate::route::APPROACH;
use crate::step::Move;

pub fn face(cutter: &mut Cutter, depth: f64) {
    let (tool, front) = (cutter.route.tool, cutter.goal.section.front);
    while cutter.work.face > front + SKIN {
        let left = cutter.work.face - front;
        let z = cutter.work.face - left / (left / depth - 1e-6).ceil();
        let (along, rim) = (-z - tool.nose, cutter.stock().highest(&(-FAR..-z)));
        cutter.route.go(Point::new(along, rim + tool.nose + APPROACH));
        // The centre of the nose goes to the axis, or it would leave a pip.
        let end = Point::new(along, cutter.work.hole(-z));
        cutter.route.feed_to(end);
        cutter.route.rapid(end.with_x(along - APPROACH));
        cutter.work.face_off(z);
        cutter.route.free = tool.resting_on(&cutter.stock());
    }
}

pub fn part_off(cutter: &mut Cutter, peck: f64) -> Cut {
    let (tool, back, stock) = (cutter.route.tool, cutter.goal.length.end, cutter.stock());
    let kerf = back..back + tool.width();
    if kerf.end > cutter.work.jaws {
        return Err(format!(
            "the blade is too near the jaws; the bar must stand {} mm further out",
            figure(kerf.end - cutter.work.jaws)
        ));
    }
    let bore = -cutter.work.stock(Frame::Inside, cutter.goal).highest(&kerf);
    let end = Point::new(back + tool.width() / 2.0, bore - 0.1);
    let short = tool.holder_on(&stock).after(end.x) - end.y;
    if short > 0.0 {
        return Err(format!("parting off needs a blade that reaches {} mm", (tool.reach() + short).ceil()));
    }
    let start = end.with_y(stock.highest(&kerf) + tool.nose + Frame::Outside.lift());
    cutter.route.go(start);
    if start.y - end.y > 1.2 * peck {
        let to = cutter.route.tip_at(end);
        cutter.route.moves.push(Move::Pecks { to, peck, out: false });
    } else {
        cutter.route.feed_to(end);
        cutter.route.rapid(start);
    }
    cutter.work.parted = true;
    Ok(())
}
