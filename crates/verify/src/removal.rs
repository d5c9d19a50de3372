//! What each stroke takes off the work.
//!
//! A tool with a shape takes what it sweeps. One without is only its nose, yet the real tool clears far
//! more than that; so the rest is inferred from how it moves. Two models are kept: the part as it is
//! drawn, and the material that is surely still there, against which collisions are judged.

use model::geometry::Point;

use super::GRAZE;
use super::stock::{Chip, Spread, Stock, folded};
use super::strokes::{Action, Stroke, Work};
use super::tool::Tool;
use super::zone::Zone;

/// The widest blade, and the share of the work's diameter that a drill may have, when neither is known.
const UNKNOWN_BLADE: f64 = 4.0;
const UNKNOWN_DRILL: f64 = 0.6;
/// The radius that such a drill is drawn with.
const DRAWN_DRILL: f64 = 0.5;
/// A radial cut this near to a face takes the face off: the larger figure if the tool then leaves by the front.
const FACING_DEPTHS: [f64; 2] = [2.5, 8.0];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    Drawn,
    Sure,
}

/// Room to be cleared.
struct Bite {
    zone: Zone,
    spread: Spread,
}

/// Makes `stroke` on `stock`, and returns its chip. `then` is the heading of the stroke after it.
pub fn remove(stock: &mut Stock, model: Model, stroke: &Stroke, tool: &Tool, then: Point) -> Chip {
    let bites = bites(stock, model, stroke, tool, then);
    bites.iter().fold(Chip::default(), |_, bite| stock.cut(&bite.zone, bite.spread))
}

fn bites(stock: &Stock, model: Model, stroke: &Stroke, tool: &Tool, then: Point) -> Vec<Bite> {
    let just = |zone| Bite { zone, spread: Spread::None };
    let swept = tool.edge.swept(stroke.from, stroke.to);
    match stroke.action {
        _ if matches!(stroke.work, Work::OffAxis | Work::Handling) || !stroke.located => Vec::new(),
        Action::Tap if model == Model::Drawn => Vec::new(),
        Action::Thread { lead, phase } if model == Model::Drawn => {
            thread_form(stroke, tool, lead, phase).map(just).collect()
        }
        _ if tool.shape.is_some() => vec![just(swept)],
        Action::Rapid => Vec::new(),
        _ if is_on_the_axis(stroke) => {
            let (left, right) = (stroke.from.x.min(stroke.to.x), stroke.from.x.max(stroke.to.x));
            let guess = if model == Model::Sure { UNKNOWN_DRILL * stock.outside(left, right) } else { DRAWN_DRILL };
            vec![just(swept), just(Zone::rectangle(Point::new(left, 0.0), Point::new(right, guess)))]
        }
        _ => {
            let beside = radial_cut(stock, model, stroke, tool, &swept, then).map(just);
            let spread = if stroke.inside { Spread::Inward } else { Spread::Outward };
            [Bite { zone: swept, spread }].into_iter().chain(beside).collect()
        }
    }
}

pub fn is_on_the_axis(stroke: &Stroke) -> bool {
    stroke.from.y.abs() < GRAZE && stroke.to.y.abs() < GRAZE
}

/// A thread shows in the section as the tool's form, once in every lead.
fn thread_form(stroke: &Stroke, tool: &Tool, lead: f64, phase: f64) -> impl Iterator<Item = Zone> {
    let out = if stroke.inside { -stroke.from.y.signum() } else { stroke.from.y.signum() };
    let flank = Point::new(30_f64.to_radians().tan(), out) * lead;
    let form = if tool.shape.is_some() {
        tool.edge.clone()
    } else {
        Zone::around([Point::ZERO, flank, flank.with_x(-flank.x)])
    };
    let (from, to) = (stroke.from, stroke.to);
    let turn = |z: f64| ((z - phase) / lead).ceil() as i64;
    // A thread finer than the model's slices is drawn by its crests.
    let turns = if lead < 0.05 { 0..0 } else { turn(from.x.min(to.x))..turn(from.x.max(to.x)) };
    turns.take(50_000).map(move |turn| {
        let at = from.lerp(to, (phase + turn as f64 * lead - from.x) / (to.x - from.x));
        form.swept(at, at)
    })
}

/// A cut across the axis either faces off what stands in front of it, or is a plunge with a blade.
fn radial_cut(stock: &Stock, model: Model, stroke: &Stroke, tool: &Tool, swept: &Zone, then: Point) -> Option<Zone> {
    if stroke.heading().x.abs() > 0.02 || stroke.from == stroke.to {
        return None;
    }
    let (low, high) = swept.bounds();
    let (band, z) = (folded((low.y, high.y)), high.x);
    // The rest of the tool stands behind its tip, on the side that it works from.
    let (inner, outer) = if stroke.inside { (0.0, band.1) } else { (band.0, band.1.max(stock.radius())) };
    let block = |left: f64, right: f64| Zone::rectangle(Point::new(left, inner), Point::new(right, outer));
    if !(stock.holds(z + stock.pitch(), band) || stock.holds(low.x + stock.pitch(), band)) {
        return None;
    }
    let most = FACING_DEPTHS[usize::from(then.x > 0.1)];
    let mut depths =
        (1..).map(|slice| f64::from(slice) * stock.pitch()).take_while(|depth| *depth <= most + stock.pitch());
    Some(match depths.find(|depth| !stock.holds(z + depth, band)) {
        Some(depth) => block(low.x, z + depth),
        None if model == Model::Drawn => block(low.x, low.x + stock.pitch()),
        None if tool.tip.x > 0.0 => block(z - UNKNOWN_BLADE, z),
        None => block(low.x, low.x + UNKNOWN_BLADE),
    })
}

/// Whether the run of cuts at the start of `strokes` is made from inside a hole. The tip number says so,
/// or else the level at which the tool next comes back toward the front.
pub fn works_inside(stock: &Stock, strokes: &[Stroke], tool: &Tool) -> bool {
    let run = &strokes[..strokes
        .iter()
        .take_while(|stroke| stroke.action != Action::Rapid && stroke.tool == strokes[0].tool)
        .count()];
    let points = || run.iter().flat_map(|stroke| [stroke.from, stroke.to]);
    let Some(highest) = points().max_by(|a, b| a.y.abs().total_cmp(&b.y.abs())) else { return false };
    if tool.tip.y != 0.0 {
        return tool.tip.y * highest.y > 0.0;
    }
    let Some(front) = stock.front().map(|front| front - stock.pitch() / 2.0) else { return false };
    let deepest = points().map(|point| point.x).fold(front, f64::min);
    let (Some(bore), outside) = (stock.bore_at(front), stock.outside(deepest, front)) else { return false };
    let level = highest.y.abs();
    let mut rapids = strokes[run.len()..].iter().take_while(|stroke| stroke.action == Action::Rapid);
    // A blade in a groove only backs out, and goes on toward the chuck.
    let retract = rapids.clone().next().unwrap_or(&run[run.len() - 1]).to;
    let back = rapids.find(|stroke| stroke.to.x > stroke.from.x).map_or(retract, |stroke| stroke.from).y.abs();
    let flat = points().all(|point| point.y.abs() > level - GRAZE);
    match back - level {
        _ if level > outside - GRAZE => false,
        // Dragged back along its own cut, the tool has taken the thinner side.
        lift if flat && lift.abs() < GRAZE => level - bore / 2.0 < outside - level,
        lift => lift <= -GRAZE,
    }
}
