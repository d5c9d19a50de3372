//! Where the tools fall short, and which tool would not.

use model::alarm::catalogue::making::{BAD_STEP, NO_TOOL_FOR_PART};
use model::geometry::Point;
use part::{Entry, Problem, figure, place};

use super::maker::{Maker, Task};
use crate::frame::Frame;
use crate::profile::{EVERYWHERE, Profile, Stretch, overlap, widened};

const BLADES: [&str; 3] = ["a grooving blade", "an inside grooving tool", "a face-grooving blade"];

pub fn lacking(entry: Entry, why: impl Into<String>) -> Problem {
    Problem::new(&NO_TOOL_FOR_PART, entry, why)
}

/// After all steps, the user's changes included.
pub fn what_is_left(maker: &Maker) -> Option<Problem> {
    if maker.jobs.is_empty() {
        return Some(lacking(Entry::Key("stock"), "the stock is the part already, so there is nothing to cut"));
    }
    let left = stock_left(maker)?;
    let why = format!("with the steps in this order and these tools, {}", left.alarm.detail);
    let entry = Entry::Key(if maker.part.order.is_empty() { "steps" } else { "order" });
    Some(Problem { at: left.at, ..Problem::new(&BAD_STEP, entry, why) })
}

pub fn stock_left(maker: &Maker) -> Option<Problem> {
    let first = |frame| Some((frame, maker.work.rest(frame, &maker.goal).into_iter().next()?));
    let (frame, rest) = Frame::ALL.into_iter().find_map(first)?;
    let (stock, drawn) = (maker.work.stock(frame, &maker.goal), maker.goal.drawn(frame));
    let places = (0..50).map(|nth| rest.start + (rest.end - rest.start) * (f64::from(nth) + 0.5) / 50.0);
    let thickness = |along: &f64| (stock.after(*along) - drawn.after(*along)) - 1e-9 * (along - rest.start);
    let worst = places.max_by(|a, b| thickness(a).total_cmp(&thickness(b)))?;
    let at = frame.map(Point::new(worst, drawn.after(worst)));
    let why = format!("stock is left at {}; {}", place(at), needed(maker, frame, &rest, worst));
    Some(Problem { alarm: NO_TOOL_FOR_PART.raise(why), entry: maker.goal.entry_near(frame.side(), at), at: Some(at) })
}

fn needed(maker: &Maker, frame: Frame, rest: &Stretch, worst: f64) -> String {
    let (drawn, stock) = (maker.goal.drawn(frame), maker.work.stock(frame, &maker.goal));
    let (floor, depth) =
        (drawn.after(worst), (worst + maker.work.face + 1.0).max(rest.end + maker.work.face + 1.0).ceil());
    let spans = drawn.within(&widened(rest, 0.01)).spans();
    let hollows = spans
        .iter()
        .filter_map(|span| span.bend.filter(|bend| bend.sweep > 0.0).map(|it| it.centre.distance(span.from)));
    let nose = hollows.fold(maker.goal.corners[frame as usize], f64::min);
    let bend =
        drawn.within(&widened(&(worst..worst), 0.01)).spans().first().and_then(|span| Some((span.bend?, span.from)));
    let round = bend.map(|(bend, from)| (bend.centre, bend.centre.distance(from)));
    // A flat blade cannot make the bottom of a hollow.
    let round =
        round.filter(|(centre, radius)| (drawn.after(centre.x) - centre.y + radius).abs() < 0.01).map(|it| it.1);
    let is_pocket = frame == Frame::Face || drawn.highest(&(maker.goal.length.start..worst)) > floor + 0.002;
    let beside = Profile::level(drawn.lowest(rest), EVERYWHERE).above(drawn, -0.005);
    let width =
        beside.iter().find(|flat| overlap(flat, &widened(rest, 0.01))).map_or(0.0, |flat| flat.end - flat.start);
    let hole = 2.0 * maker.work.hole(worst);
    let is_flat = drawn.after(rest.end + 0.02) > -0.002 && drawn.after(rest.end - 0.02) < -0.5;
    let has_insert = maker.tools.iter().any(|tool| Task::Finish { frame, mends: false }.suits(tool));
    match frame {
        Frame::Outside if rest.end > maker.work.jaws - 1.0 => {
            "it is too near the jaws, so the bar must stand further out".into()
        }
        _ if is_pocket && round.is_some_and(|radius| radius >= 0.5) => {
            let (kind, radius) = (BLADES[frame as usize], round.unwrap_or_default());
            format!("it needs {kind} with a round nose of R{} at most", figure(radius))
        }
        _ if is_pocket => {
            let kind = BLADES[frame as usize];
            let reach = (stock.highest(&(rest.start - 20.0..rest.end)) - drawn.lowest(rest) + 0.5).ceil();
            let fits = if frame == Frame::Inside {
                format!(", and fits a hole of {} mm", figure(hole))
            } else {
                String::new()
            };
            let width = if width > 0.2 {
                format!("{} mm wide at most", figure((width * 20.0).floor() / 20.0))
            } else {
                "that is narrower".into()
            };
            format!("it needs {kind} {width}, with corners of R{} at most, that reaches {reach} mm{fits}", figure(nose))
        }
        Frame::Inside if is_flat && maker.work.hole(rest.end) < 0.5 => format!(
            "the flat bottom needs a drill of up to {} mm with a flat end (`angle = 180`), or a point drawn in it",
            figure(-2.0 * drawn.after(rest.end - 0.02))
        ),
        Frame::Inside if hole < 0.1 || !has_insert && -2.0 * floor - hole < 0.5 => {
            let diameter = -2.0 * maker.goal.for_drills().after(worst);
            format!("it needs a drill of {} mm that reaches {depth} mm", figure(diameter))
        }
        Frame::Inside => format!(
            "it needs a boring bar with a `width` of {} mm at most and a nose of R{} at most, that reaches {depth} mm",
            figure(((hole - 0.399) * 10.0).floor().max(1.0) / 10.0),
            figure(nose)
        ),
        _ => {
            format!("it needs a turning tool with an approach of 90° or more, and a nose of R{} at most", figure(nose))
        }
    }
}
