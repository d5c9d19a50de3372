//! The outlines of a tool, about its imaginary tip.
//!
//! Each is first drawn for an outside tool that cuts toward the chuck, about the centre of its nose,
//! and then mirrored to suit its tip number.

use std::f64::consts::TAU;

use model::geometry::{Point, tip_direction};
use model::tables::{ToolKind, ToolOffset, ToolShape};

use super::zone::Zone;

/// Enough for the nose to be within 0.3 % of its radius.
const NOSE_CORNERS: u32 = 48;
/// How far a holder reaches toward the turret.
const HOLDER: f64 = 100.0;

#[derive(Clone, Debug, Default)]
pub struct Tool {
    pub shape: Option<ToolShape>,
    /// What cuts.
    pub edge: Zone,
    /// What must touch nothing.
    pub holder: Vec<Zone>,
    pub back_edge: Option<BackEdge>,
    /// The signs of Z and X that lead from the nose's centre to the tip.
    pub tip: Point,
}

/// The edge that follows the nose, and is not meant to cut a wall.
#[derive(Clone, Debug)]
pub struct BackEdge {
    pub zone: Zone,
    /// From the nose along it.
    pub heading: Point,
}

impl Tool {
    /// `side` is the sign of X at which the tool works, which decides where its tip number does not.
    pub fn new(offset: &ToolOffset, side: f64) -> Tool {
        let (radius, tip) = ((offset.radius + offset.radius_wear).abs(), tip_direction(offset.tip));
        let Some(shape) = offset.shape else {
            return Tool { edge: Zone::around(circle(-tip * radius, radius)), tip, ..Tool::default() };
        };
        let drawn = match shape.kind {
            ToolKind::Turning | ToolKind::Boring => insert(&shape, radius, tip),
            ToolKind::Threading => vee(&shape),
            ToolKind::Grooving => blade(&shape, radius, tip.x == 0.0 && tip.y != 0.0),
            ToolKind::FaceGrooving => face_blade(&shape, radius, tip.y == 0.0 && tip.x != 0.0),
            ToolKind::Drill | ToolKind::Tap => drill(&shape),
        };
        let inside = shape.diameter.is_some();
        let out = if tip.y != 0.0 {
            -tip.y
        } else if inside {
            -side
        } else {
            side
        };
        let signs = Point::new(if tip.x > 0.0 && shape.kind != ToolKind::Drill { -1.0 } else { 1.0 }, out);
        // Threading tools and drills are set by their points, whatever their radius.
        let to_centre =
            if matches!(shape.kind, ToolKind::Threading | ToolKind::Drill) { Point::ZERO } else { -tip * radius };
        let place = |zone: &Zone| zone.mapped(|corner| corner * signs + to_centre);
        // A bar comes from the front, also when its insert cuts backward.
        let bar = |zone: &Zone| zone.mapped(|corner| corner * Point::new(1.0, out) + to_centre);
        Tool {
            shape: Some(shape),
            edge: place(&drawn.edge),
            holder: drawn.holder.iter().map(|zone| if inside { bar(zone) } else { place(zone) }).collect(),
            back_edge: drawn.back_edge.map(|back| BackEdge { zone: place(&back.zone), heading: back.heading * signs }),
            tip,
        }
    }

    pub fn is(&self, kind: ToolKind) -> bool {
        self.shape.is_some_and(|shape| shape.kind == kind)
    }

    /// An insert should not cut with more than two thirds of its edge.
    pub fn max_depth(&self) -> Option<f64> {
        let shape = self.shape?;
        let is_insert = matches!(shape.kind, ToolKind::Turning | ToolKind::Boring);
        shape.max_depth.or(is_insert.then(|| edge_length(&shape) * 2.0 / 3.0))
    }
}

fn circle(centre: Point, radius: f64) -> impl Iterator<Item = Point> {
    let corners = if radius > 0.0 { NOSE_CORNERS } else { 1 };
    (0..corners)
        .map(move |corner| centre + Point::from_angle(TAU * f64::from(corner) / f64::from(NOSE_CORNERS)) * radius)
}

fn edge_length(shape: &ToolShape) -> f64 {
    shape.edge.unwrap_or(shape.diameter.map_or(12.0, |bar| (0.55 * bar).min(12.0)))
}

fn insert(shape: &ToolShape, radius: f64, tip: Point) -> Tool {
    let angle = shape.angle.unwrap_or(80.0).to_radians();
    let neutral = (TAU / 2.0 - angle) / 2.0;
    let approach = shape.approach.map_or(
        if tip.x == 0.0 && tip.y != 0.0 { neutral } else { (TAU / 2.0 - angle).min(95_f64.to_radians()) },
        f64::to_radians,
    );
    let (main, back) = (Point::from_angle(TAU / 2.0 - approach), Point::from_angle(TAU / 2.0 - approach - angle));
    // The sharp corner that the nose rounds off.
    let corner = -(main + back).normalize() * radius / (angle / 2.0).sin();
    let length = edge_length(shape).max(2.0 * corner.length());
    let (main_end, back_end) = (corner + main * length, corner + back * length);
    let holder = match shape.diameter {
        Some(bar) => {
            let far_side = shape.width.unwrap_or(1.25 * bar) - radius;
            bar_and_block(Point::new(main_end.x.max(0.0) + length / 4.0, far_side - bar), bar, shape.reach)
        }
        None => {
            let heel = (main_end.x + shape.width.unwrap_or(25.0)).max(back_end.x);
            let heel =
                Point::new(heel, back_end.y + (heel - back_end.x) * (back.y / back.x.max(0.1)).clamp(0.25, 10.0));
            vec![Zone::around([
                main_end,
                back_end,
                heel,
                heel.with_y(heel.y + HOLDER),
                main_end.with_y(heel.y + HOLDER),
            ])]
        }
    };
    let back_zone = Zone::around([-back.perp() * radius, back_end, Point::ZERO]);
    Tool {
        edge: Zone::around(circle(Point::ZERO, radius).chain([main_end, back_end, main_end + back * length])),
        holder,
        back_edge: Some(BackEdge { zone: back_zone, heading: back }),
        ..Tool::default()
    }
}

/// A bar whose corner nearest to the tip is at `corner`, and the block that holds it if its reach is known.
fn bar_and_block(corner: Point, bar: f64, reach: Option<f64>) -> Vec<Zone> {
    let end = reach.unwrap_or(2.0 * HOLDER).max(corner.x);
    let block = reach.map(|_| {
        Zone::rectangle(Point::new(end, corner.y - bar / 2.0), Point::new(end + HOLDER, corner.y + 1.5 * bar))
    });
    [Zone::rectangle(corner, Point::new(end, corner.y + bar))].into_iter().chain(block).collect()
}

/// What carries a blade or a threading insert that begins at Z `left` and stands `reach` out of it.
fn carrier(shape: &ToolShape, left: f64, reach: f64) -> Vec<Zone> {
    match shape.diameter {
        Some(bar) => bar_and_block(Point::new(left, reach), bar, None),
        None => vec![Zone::rectangle(Point::new(left, reach), Point::new(left + 20.0, reach + HOLDER))],
    }
}

fn vee(shape: &ToolShape) -> Tool {
    let reach = shape.reach.unwrap_or(3.0);
    let half = reach * (shape.angle.unwrap_or(60.0).to_radians() / 2.0).tan();
    let edge = Zone::around([Point::ZERO, Point::new(-half, reach), Point::new(half, reach)]);
    Tool { edge, holder: carrier(shape, -half, reach), ..Tool::default() }
}

/// A blade's end and sides, with its leading corner's centre at the origin unless it is `centred`.
fn blade_outline(shape: &ToolShape, radius: f64, centred: bool, reach: f64) -> (Zone, f64) {
    let width = shape.width.unwrap_or_default();
    let round = radius.min(width / 2.0);
    let (left, bottom) = (if centred { -width / 2.0 } else { -radius }, -radius);
    let corners =
        [left + round, left + width - round].into_iter().flat_map(|z| circle(Point::new(z, bottom + round), round));
    (Zone::around(corners.chain([Point::new(left, bottom + reach), Point::new(left + width, bottom + reach)])), left)
}

fn blade(shape: &ToolShape, radius: f64, centred: bool) -> Tool {
    let reach = shape.reach.unwrap_or(if shape.diameter.is_some() { 4.0 } else { HOLDER });
    let (edge, left) = blade_outline(shape, radius, centred, reach);
    Tool { edge, holder: carrier(shape, left, reach - radius), ..Tool::default() }
}

fn face_blade(shape: &ToolShape, radius: f64, centred: bool) -> Tool {
    let across = blade(shape, radius, centred);
    let turned = |zone: &Zone| zone.mapped(|corner| Point::new(corner.y, corner.x));
    Tool { edge: turned(&across.edge), holder: across.holder.iter().map(turned).collect(), ..Tool::default() }
}

fn drill(shape: &ToolShape) -> Tool {
    let radius = shape.diameter.unwrap_or_default() / 2.0;
    let point = radius / (shape.angle.unwrap_or(118.0).to_radians() / 2.0).tan();
    let reach = shape.reach.unwrap_or(2.0 * HOLDER).max(point);
    let corners = [(0.0, 0.0), (point, radius), (point, -radius), (reach, radius), (reach, -radius)];
    let chuck = shape
        .reach
        .map(|_| Zone::rectangle(Point::new(reach, -radius - 10.0), Point::new(reach + HOLDER, radius + 10.0)));
    Tool { edge: Zone::around(corners.map(Point::from)), holder: chuck.into_iter().collect(), ..Tool::default() }
}
