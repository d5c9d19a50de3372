//! The flat entities of a DXF file, seen from above.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use model::geometry::{MM_PER_INCH, Point};

use super::curves::{Spline, flatten};
use super::engraver::Engraver;
use super::records::{Record, Records};
use super::{Drawn, number, quote};

/// What explains a drawing, and is no part of the shape.
const NOTES: [&str; 15] = [
    "ATTDEF",
    "DIMENSION",
    "HATCH",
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

pub fn draw(text: &str, engraver: &mut Engraver) -> Drawn {
    if text.starts_with("AutoCAD Binary DXF") {
        return Err("it is a binary DXF; save it as ASCII".into());
    }
    let (mut records, mut section, mut unit) = (Records::new(text), "", engraver.settings.dxf_unit);
    let (mut hidden, mut passed_over) = (BTreeSet::new(), BTreeSet::new());
    while let Some(record) = records.read(&mut engraver.line)? {
        match (section, record.kind) {
            (_, "SECTION") => {
                section = record.text(2).unwrap_or("");
                unit = unit.map_or_else(|| declared_unit(&record), |unit| Ok(Some(unit)))?;
            }
            (_, "ENDSEC") => section = "",
            // Frozen, or switched off.
            ("TABLES", "LAYER") if record.has_flag(1)? || record.number_or(62, 0.0)? < 0.0 => {
                hidden.extend(record.text(2).map(str::to_uppercase));
            }
            ("ENTITIES", kind) => {
                let members = members(&record, &mut records, &mut engraver.line)?;
                let on_paper = record.number_or(67, 0.0)? == 1.0 || record.number_or(60, 0.0)? == 1.0;
                if on_paper || record.text(8).is_some_and(|layer| hidden.contains(&layer.to_uppercase())) {
                    continue;
                } else if NOTES.contains(&kind) {
                    passed_over.insert(kind);
                } else {
                    engraver.line = record.line;
                    entity(&record, &members, unit.unwrap_or(1.0), engraver)?;
                }
            }
            _ => {}
        }
    }
    if !passed_over.is_empty() {
        engraver.announce(&format!("Not cut: {}", Vec::from_iter(passed_over).join(", ")));
    }
    Ok(())
}

/// mm in one unit, if the header says.
fn declared_unit(header: &Record) -> Drawn<Option<f64>> {
    let Some(pair) = header.groups.windows(2).find(|pair| pair[0] == (9, "$INSUNITS")) else { return Ok(None) };
    match number(pair[1].1)? {
        0.0 => Ok(None),
        1.0 => Ok(Some(MM_PER_INCH)),
        2.0 => Ok(Some(12.0 * MM_PER_INCH)),
        4.0 => Ok(Some(1.0)),
        5.0 => Ok(Some(10.0)),
        6.0 => Ok(Some(1000.0)),
        other => Err(format!("its unit is number {other}; set program.drawing.dxf_unit")),
    }
}

/// The records that belong to an entity: an old polyline's vertices, or a block's attributes.
fn members<'a>(entity: &Record, records: &mut Records<'a>, line: &mut u32) -> Drawn<Vec<Record<'a>>> {
    let mut members = Vec::new();
    if entity.kind != "POLYLINE" && entity.number_or(66, 0.0)? != 1.0 {
        return Ok(members);
    }
    loop {
        match records.read(line)? {
            Some(member) if matches!(member.kind, "VERTEX" | "ATTRIB") => members.push(member),
            Some(end) if end.kind == "SEQEND" => return Ok(members),
            _ => return Err(format!("the {} on line {} has no SEQEND", quote(entity.kind), entity.line)),
        }
    }
}

/// 1 if the entity's own plane faces up, and -1 if it faces down, as after mirroring.
fn facing(record: &Record) -> Drawn<f64> {
    let (lean, up) = (record.number_or(210, 0.0)?.hypot(record.number_or(220, 0.0)?), record.number_or(230, 1.0)?);
    if lean < 1e-6 * up.abs() { Ok(up.signum()) } else { Err(format!("the {} is not in the XY plane", record.kind)) }
}

/// The sweep from one angle on to another; a whole turn if they are the same.
fn sweep(from: f64, to: f64) -> f64 {
    Some((to - from).rem_euclid(TAU)).filter(|sweep| *sweep > 1e-9).unwrap_or(TAU)
}

fn entity(record: &Record, members: &[Record], unit: f64, engraver: &mut Engraver) -> Drawn {
    let tolerance = engraver.settings.tolerance;
    match record.kind {
        "LINE" => engraver.polyline(&[record.point(10)? * unit, record.point(11)? * unit], 0.0),
        "CIRCLE" | "ARC" => {
            let (side, centre) = (facing(record)?, record.point(10)?);
            let angle = |code| if record.kind == "ARC" { record.number(code).map(f64::to_radians) } else { Ok(0.0) };
            let (from, scale) =
                (centre + Point::from_angle(angle(50)?) * record.number(40)?, Point::new(side, 1.0) * unit);
            engraver.arc((from * scale).extend(0.0), centre * scale, side * sweep(angle(50)?, angle(51)?))
        }
        "LWPOLYLINE" => polyline(record, light_vertices(record)?, unit, engraver),
        "POLYLINE" if record.has_flag(16 | 64)? => Err("the POLYLINE is a mesh".into()),
        "POLYLINE" => polyline(record, old_vertices(members)?, unit, engraver),
        "ELLIPSE" => {
            let (centre, major) = (record.point(10)? * unit, record.point(11)? * unit);
            let (minor, first) = (major.perp() * record.number(40)? * facing(record)?, record.number_or(41, 0.0)?);
            let whole = sweep(first, record.number_or(42, TAU)?);
            let at = |share: f64| {
                let Point { x: cos, y: sin } = Point::from_angle(first + whole * share);
                centre + major * cos + minor * sin
            };
            engraver.polyline(&flatten(at, tolerance), 0.0)
        }
        "SPLINE" => {
            let points: Vec<_> = record.points(10)?.into_iter().map(|point| point * unit).collect();
            let spline = Spline::new(record.number(71)?, record.numbers(40)?, &points, &record.numbers(41)?)?;
            spline.spans().try_for_each(|span| engraver.polyline(&flatten(span, tolerance), 0.0))
        }
        "INSERT" => Err("an INSERT is a block; explode it before saving".into()),
        kind => Err(format!("{} is not an entity that can be cut", quote(kind))),
    }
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

fn polyline(record: &Record, mut vertices: Vec<Vertex>, unit: f64, engraver: &mut Engraver) -> Drawn {
    let side = facing(record)?;
    if record.has_flag(1)? {
        vertices.extend(vertices.first().copied());
    }
    vertices.windows(2).try_for_each(|ends| {
        let ([from, to], bulge) =
            ([ends[0].0, ends[1].0].map(|end| end * Point::new(side, 1.0) * unit), ends[0].1 * side);
        if bulge.abs() < 1e-6 {
            return engraver.polyline(&[from, to], 0.0);
        }
        let centre = from.midpoint(to) + (to - from).perp() * (1.0 / bulge - bulge) / 4.0;
        engraver.arc(from.extend(0.0), centre, 4.0 * bulge.atan())
    })
}
