//! The lines and arcs of one entity.

use std::f64::consts::TAU;

use glam::DAffine2;
use model::geometry::{Bend, Point, Span};

use super::curves::{Spline, flatten};
use super::records::Record;
use super::{Content, Drawn, number};

/// What explains a drawing, and is no part of the shape.
const NOTES: [&str; 14] = [
    "ATTDEF",
    "DIMENSION",
    "IMAGE",
    "LEADER",
    "MLEADER",
    "MTEXT",
    "MULTILEADER",
    "POINT",
    "RAY",
    "SOLID",
    "TEXT",
    "TOLERANCE",
    "VIEWPORT",
    "XLINE",
];

/// A corner of a polyline, and the tangent of a quarter of the sweep from there to the next.
type Vertex = (Point, f64);

/// From an entity's own figures to mm in model space.
#[derive(Clone, Copy)]
pub struct Placing {
    pub map: DAffine2,
    pub tolerance: f64,
}

impl Placing {
    /// Within an entity's own plane, which faces down after mirroring.
    pub fn in_plane_of(self, record: &Record) -> Drawn<Placing> {
        Ok(Placing { map: self.map * DAffine2::from_scale(Point::new(facing(record)?, 1.0)), ..self })
    }

    fn line(&self, from: Point, to: Point) -> Span {
        Span::line(self.map.transform_point2(from), self.map.transform_point2(to))
    }

    fn curve(&self, at: impl Fn(f64) -> Point) -> Vec<Span> {
        let points = flatten(|share| self.map.transform_point2(at(share)), self.tolerance);
        points.windows(2).map(|ends| Span::line(ends[0], ends[1])).collect()
    }

    /// Scaled unevenly, it is an ellipse.
    fn arc(&self, from: Point, centre: Point, sweep: f64) -> Vec<Span> {
        let at = |share: f64| centre + Point::from_angle(sweep * share).rotate(from - centre);
        let (matrix, sense) = (self.map.matrix2, self.map.matrix2.determinant().signum());
        if (matrix.x_axis.perp() * sense).distance(matrix.y_axis) > 1e-9 * matrix.x_axis.length() {
            return self.curve(at);
        }
        let bend = Some(Bend { centre: self.map.transform_point2(centre), sweep: sweep * sense });
        vec![Span { bend, ..self.line(from, at(1.0)) }]
    }
}

fn facing(record: &Record) -> Drawn<f64> {
    let (lean, up) = (record.number_or(210, 0.0)?.hypot(record.number_or(220, 0.0)?), record.number_or(230, 1.0)?);
    if lean < 1e-6 * up.abs() { Ok(up.signum()) } else { Err(format!("the {} is not in the XY plane", record.kind)) }
}

/// The sweep from one angle on to another; a whole turn if they are the same.
fn sweep(from: f64, to: f64) -> f64 {
    Some((to - from).rem_euclid(TAU)).filter(|sweep| *sweep > 1e-9).unwrap_or(TAU)
}

pub fn content(record: &Record, members: &[Record], placing: Placing) -> Drawn<Content> {
    Ok(Content::Figure(match record.kind {
        "LINE" => vec![placing.line(record.point(10)?, record.point(11)?)],
        "CIRCLE" | "ARC" => {
            let (placing, centre) = (placing.in_plane_of(record)?, record.point(10)?);
            let angle = |code| if record.kind == "ARC" { record.number(code).map(f64::to_radians) } else { Ok(0.0) };
            let from = centre + Point::from_angle(angle(50)?) * record.number(40)?;
            placing.arc(from, centre, sweep(angle(50)?, angle(51)?))
        }
        "LWPOLYLINE" => polyline(record, light_vertices(record)?, placing)?,
        "POLYLINE" if record.has_flag(16 | 64)? => return Err("the POLYLINE is a mesh".into()),
        "POLYLINE" => polyline(record, old_vertices(members)?, placing)?,
        "ELLIPSE" => {
            let (centre, major) = (record.point(10)?, record.point(11)?);
            let (minor, first) = (major.perp() * record.number(40)? * facing(record)?, record.number_or(41, 0.0)?);
            let whole = sweep(first, record.number_or(42, TAU)?);
            placing.curve(|share| {
                let Point { x: cos, y: sin } = Point::from_angle(first + whole * share);
                centre + major * cos + minor * sin
            })
        }
        "SPLINE" => {
            let spline =
                Spline::new(record.number(71)?, record.numbers(40)?, &record.points(10)?, &record.numbers(41)?)?;
            let mut spans = Vec::new();
            for piece in spline.spans() {
                spans.extend(placing.curve(piece));
                super::reader::within_limit(spans.len())?;
            }
            spans
        }
        // Its first point only gives its height.
        "HATCH" => {
            let border = record.points(10).unwrap_or_default().into_iter().skip(1);
            return Ok(Content::Note(border.map(|point| placing.map.transform_point2(point)).collect()));
        }
        kind => return Ok(if NOTES.contains(&kind) { Content::Note(Vec::new()) } else { Content::Unknown }),
    }))
}

fn light_vertices(record: &Record) -> Drawn<Vec<Vertex>> {
    let mut vertices: Vec<Vertex> = record.points(10)?.into_iter().map(|point| (point, 0.0)).collect();
    let mut begun = 0;
    for (code, value) in &record.groups {
        begun += usize::from(*code == 10);
        if *code == 42 && begun > 0 {
            vertices[begun - 1].1 = number(value)?;
        }
    }
    Ok(vertices)
}

fn old_vertices(members: &[Record]) -> Drawn<Vec<Vertex>> {
    let mut vertices = Vec::new();
    for member in members {
        // The frame of a fitted spline is not on the line.
        if !member.has_flag(16)? {
            vertices.push((member.point(10)?, member.number_or(42, 0.0)?));
        }
    }
    Ok(vertices)
}

fn polyline(record: &Record, mut vertices: Vec<Vertex>, placing: Placing) -> Drawn<Vec<Span>> {
    let (placing, mut spans) = (placing.in_plane_of(record)?, Vec::new());
    if record.has_flag(1)? {
        vertices.extend(vertices.first().copied());
    }
    for ends in vertices.windows(2) {
        let ((from, bulge), (to, _)) = (ends[0], ends[1]);
        if bulge.abs() < 1e-6 {
            spans.push(placing.line(from, to));
        } else {
            let centre = from.midpoint(to) + (to - from).perp() * (1.0 / bulge - bulge) / 4.0;
            spans.extend(placing.arc(from, centre, 4.0 * bulge.atan()));
        }
        super::reader::within_limit(spans.len())?;
    }
    Ok(spans)
}
