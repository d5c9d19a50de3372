//! A tool's insert and holder, in the very outlines that prove-out checks.

use std::rc::Rc;

use egui::{Painter, Shape};

use crate::prelude::*;

/// As an inline table of TOML.
pub fn written(shape: &ToolShape) -> String {
    let fields = serde_json::to_value(shape).unwrap_or_default();
    let given = fields.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null());
    format!("{{ {} }}", given.map(|(key, value)| format!("{key} = {value}")).collect::<Vec<_>>().join(", "))
}

pub fn outlines(desk: &mut Desk, shape: &ToolShape, radius: f64, tip: u8) -> Option<Rc<SceneRow>> {
    shape.check().ok().filter(|()| radius.abs() <= 1000.0)?;
    desk.fetch(Request::Outline { shape: written(shape), radius, tip }, 0)
}

pub fn outlines_of(desk: &mut Desk, tool: &ToolRow) -> Option<Rc<SceneRow>> {
    let value = |field| tool.values.get(&field).copied().unwrap_or(0.0);
    outlines(desk, tool.shape.as_ref()?, value(ToolField::Radius), value(ToolField::Tip) as u8)
}

/// From X as a diameter and Z, to Z and a radius.
pub fn in_plane([diameter, z]: [f32; 2]) -> Pos2 {
    pos2(z, diameter / 2.0)
}

/// Outlines are convex. They are mirrored on the way to the screen, and egui smooths only clockwise ones.
pub fn fill(painter: &Painter, mut corners: Vec<Pos2>, colour: Color32) {
    corners.dedup_by(|a, b| a.distance(*b) < 0.7);
    if corners.len() > 1 && corners[0].distance(corners[corners.len() - 1]) < 0.7 {
        corners.pop();
    }
    let edges = corners.iter().zip(corners.iter().cycle().skip(1));
    if edges.map(|(a, b)| a.x * b.y - b.x * a.y).sum::<f32>() < 0.0 {
        corners.reverse();
    }
    painter.add(Shape::convex_polygon(corners, colour, egui::Stroke::NONE));
}

/// The first outline is what cuts.
pub fn paint(painter: &Painter, outlines: &[Vec<[f32; 2]>], on_screen: impl Fn(Pos2) -> Pos2) {
    for (index, outline) in outlines.iter().enumerate().rev() {
        fill(
            painter,
            outline.iter().map(|it| on_screen(in_plane(*it))).collect(),
            if index == 0 { CARBIDE } else { RULE },
        );
    }
}

/// The working end of a tool, as large as fits.
pub fn portrait(ui: &Ui, rect: Rect, outlines: &[Vec<[f32; 2]>], x_up: f32) {
    /// In mm from the tip. Blades and drills go on far beyond what tells them apart.
    const NEAR: f32 = 22.0;
    let near = |it: &[f32; 2]| in_plane(*it).clamp(pos2(-NEAR, -NEAR), pos2(NEAR, NEAR));
    let edge = Rect::from_points(&outlines.iter().take(1).flatten().map(near).chain([Pos2::ZERO]).collect::<Vec<_>>());
    let scale = rect.size().min_elem() / (edge.size().max_elem().max(8.0) * 1.7);
    let on_screen = |point: Pos2| rect.center() + (point - edge.center() * 1.3) * vec2(scale, -scale * x_up);
    paint(&ui.painter_at(rect), outlines, on_screen);
    ui.painter().circle_filled(on_screen(Pos2::ZERO), (rect.height() / 50.0).max(1.5), BLUE);
}
