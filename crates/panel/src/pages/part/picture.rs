//! The part in section, with its stock and its dimensions.

use egui::{Align2, FontId, Mesh, Painter, Sense, Shape};
use model::geometry::{Point, Span};
use part::{Edge, Part, Section, Side};

use super::lists;
use crate::prelude::*;
use crate::units::Unit;

/// How near to an edge a finger must land, in points of the screen.
const REACH: f32 = 24.0;
const LETTERS: f32 = 11.5;
const SIDES: [Side; 2] = [Side::Outside, Side::Inside];

/// From the socket's X and Z.
pub fn point([x, z]: [f32; 2]) -> Point {
    Point::new(z.into(), f64::from(x) / 2.0)
}

pub struct Picture<'a> {
    painter: Painter,
    rect: Rect,
    part: &'a Part,
    section: &'a Section,
    unit: Unit,
    /// Where Z0 is on the axis, and the points of the screen in a mm along each of the section's axes.
    origin: Pos2,
    scale: egui::Vec2,
}

fn chords(span: &Span) -> impl Iterator<Item = Point> {
    let count = (span.sweep().abs() / 0.15).ceil().max(1.0);
    (0..=count as u32).map(move |nth| span.at(f64::from(nth) / count))
}

impl<'a> Picture<'a> {
    pub fn new(ui: &Ui, rect: Rect, part: &'a Part, section: &'a Section, desk: &Desk) -> Picture<'a> {
        let (stock, room) = (&part.stock, rect.shrink2(vec2(24.0, 22.0)));
        // Of a long bar, only a little more than the part is shown.
        let points = SIDES.iter().flat_map(|side| &section.contour(*side).points).map(|point| point.x);
        let end = points.chain(part.part_off).chain(part.threads.iter().map(|it| it.to)).fold(stock.face, f64::min);
        let length = stock.length.min((1.3 * (stock.face - end)).max(stock.diameter));
        let scale = (room.size() / vec2(length as f32, stock.diameter as f32)).min_elem().max(0.01);
        let origin = room.center() - vec2((stock.face - length / 2.0) as f32 * scale, 0.0);
        let (painter, scale) = (ui.painter_at(rect.shrink(2.0)), vec2(scale, -scale * desk.settings.x_up()));
        Picture { painter, rect, part, section, unit: desk.unit(), origin, scale }
    }

    fn at(&self, point: Point) -> Pos2 {
        self.origin + vec2(point.x as f32, point.y as f32) * self.scale
    }

    /// On both sides of the axis.
    fn line(&self, points: impl IntoIterator<Item = Point>, width: f32, colour: Color32) {
        let points: Vec<Point> = points.into_iter().collect();
        for side in [Point::ONE, Point::new(1.0, -1.0)] {
            self.painter.line(points.iter().map(|point| self.at(*point * side)).collect(), (width, colour));
        }
    }

    /// Half of the section, as a closed outline.
    fn outline(&self) -> Vec<Point> {
        let (stock, front) = (&self.part.stock, self.section.front);
        let back = self.part.part_off.unwrap_or(stock.face - stock.length);
        let [mut outside, inside] = [(Side::Outside, stock.diameter), (Side::Inside, stock.bore)].map(|(side, bar)| {
            let mut points: Vec<Point> =
                self.section.contour(side).edges.iter().flat_map(|it| chords(&it.span)).collect();
            let end = points.last().map_or(front, |last| last.x);
            points.extend([end, back].map(|z| Point::new(z, bar / 2.0)).into_iter().filter(|_| end > back + 0.002));
            points
        });
        outside.extend(inside.into_iter().rev());
        outside.push(outside[0]);
        outside.into_iter().map(|point| point.with_x(point.x.max(back))).collect()
    }

    /// Between two neighbouring corners along Z, the metal is a stack of trapezoids.
    fn fill(&self, outline: &[Point]) {
        let mut places: Vec<f64> = outline.iter().map(|point| point.x).collect();
        places.sort_by(f64::total_cmp);
        let mut mesh = Mesh::default();
        for ends in places.windows(2).filter(|ends| ends[1] - ends[0] > 1e-6) {
            let middle = f64::midpoint(ends[0], ends[1]);
            let over = outline.windows(2).filter(|edge| (edge[0].x < middle) != (edge[1].x < middle));
            let on = |edge: &[Point], z: f64| edge[0].lerp(edge[1], (z - edge[0].x) / (edge[1].x - edge[0].x));
            let mut edges: Vec<[Point; 2]> = over.map(|edge| [on(edge, ends[0]), on(edge, ends[1])]).collect();
            edges.sort_by(|a, b| (a[0].y + a[1].y).total_cmp(&(b[0].y + b[1].y)));
            for (pair, side) in edges.as_chunks::<2>().0.iter().flat_map(|pair| [(pair, 1.0), (pair, -1.0)]) {
                let first = mesh.vertices.len() as u32;
                let corners = pair.as_flattened().iter().map(|corner| self.at(corner.with_y(corner.y * side)));
                corners.for_each(|corner| mesh.colored_vertex(corner, CARD.lerp_to_gamma(STEEL, 0.45)));
                mesh.indices.extend([0, 1, 2, 1, 2, 3].map(|corner| first + corner));
            }
        }
        self.painter.add(mesh);
    }

    pub fn paint(&self, chosen: Option<(Side, usize)>) {
        let (stock, outline) = (&self.part.stock, self.outline());
        let (radius, jaws) = (stock.diameter / 2.0, stock.face - stock.length);
        self.line([(jaws, radius), (stock.face, radius), (stock.face, 0.0)].map(Point::from), 1.0, RULE);
        self.line([(jaws - 9.0, radius), (jaws, radius), (jaws, radius + 9.0)].map(Point::from), 3.0, FAINT);
        self.fill(&outline);
        let surfaces = outline.windows(2).filter(|edge| edge[0].y.max(edge[1].y) > 1e-6);
        surfaces.for_each(|edge| self.line(edge.iter().copied(), 1.5, INK));
        let axis = [self.rect.min.x, self.rect.max.x].map(|x| pos2(x, self.origin.y));
        self.painter.extend(Shape::dashed_line(&axis, (1.0, FAINT), 14.0, 5.0));
        if let Some((side, index)) = chosen {
            let contour = self.section.contour(side);
            contour
                .edges
                .iter()
                .filter(|it| it.element == index)
                .for_each(|it| self.line(chords(&it.span), 3.0, AMBER));
            if let Some(point) = contour.points.get(index) {
                self.painter.circle_filled(self.at(*point), 4.0, AMBER);
            }
        }
        let mut labels = Labels { painter: &self.painter, taken: Vec::new() };
        self.paint_threads(&mut labels);
        SIDES.into_iter().for_each(|side| self.dimension(side, &mut labels));
    }

    fn paint_threads(&self, labels: &mut Labels) {
        for (thread, screw) in self.part.threads.iter().zip(&self.section.screws) {
            let grown = screw.taper * (thread.from - thread.to) * screw.side.out();
            let ends = [(thread.from, screw.root(0.0)), (thread.to, screw.root(0.0) + grown)]
                .map(|(z, x)| Point::new(z, x / 2.0));
            self.line(ends.into_iter().chain([ends[1].with_y((screw.crest.0 + grown) / 2.0)]), 1.0, CARBIDE);
            labels.put(self.at(ends[0].midpoint(ends[1]).with_y(0.0)), thread.size.clone(), CARBIDE);
        }
    }

    /// Diameters across the part, lengths from Z0 under it, and corners beside themselves.
    fn dimension(&self, side: Side, labels: &mut Labels) {
        let (contour, elements) = (self.section.contour(side), self.part.elements(side));
        let mut plain: Vec<&Edge> =
            contour.edges.iter().filter(|it| it.span.bend.is_none() && it.span.heading(0.0).x < -0.999_999).collect();
        plain.sort_by(|a, b| b.span.length().total_cmp(&a.span.length()));
        let mut done: Vec<f64> = Vec::new();
        for Edge { span, element, .. } in plain {
            let middle = span.at(0.5);
            let is_threaded =
                self.part.threads.iter().any(|it| it.side() == side && (it.to..it.from).contains(&middle.x));
            let given = elements[..=*element].iter().rev().find_map(|it| it.x.as_ref());
            let given = given.filter(|size| (size.middle() - 2.0 * middle.y).abs() < 1e-6);
            let text =
                given.map_or(self.unit.brief((2e3 * middle.y).round() / 1e3), |size| lists::size(size, self.unit));
            if !is_threaded
                && !done.contains(&middle.y)
                && labels.put(self.at(middle.with_y(0.0)), format!("Ø{text}"), BLUE)
            {
                self.painter.line_segment(
                    [self.at(middle), self.at(middle.with_y(-middle.y))],
                    (1.0, BLUE.gamma_multiply(0.35)),
                );
                done.push(middle.y);
            }
        }
        let below = self.origin.y + self.scale.x * self.part.stock.diameter as f32 / 2.0 + 12.0;
        for (point, element) in contour.points.iter().zip(elements) {
            let (x, reach) = (self.at(*point).x, self.scale.x * point.y as f32);
            if element.z.is_some() && labels.put_at(pos2(x, below), self.unit.brief((1e3 * point.x).round() / 1e3), DIM)
            {
                self.painter.vline(x, self.origin.y + reach + 2.0..=below - 7.0, (1.0, RULE));
            }
            let corners = [("C", element.chamfer), ("R", element.round.or(element.radius))];
            for (letter, size) in corners.into_iter().filter_map(|(letter, size)| Some((letter, size?))) {
                labels.put_at(
                    pos2(x + 6.0, self.origin.y - reach - 9.0 * side.out() as f32),
                    format!("{letter}{}", self.unit.brief(size)),
                    DIM,
                );
            }
        }
    }

    pub fn paint_cuts(&self, step: &StepRow) {
        for cut in &step.cuts {
            self.painter.line(cut.iter().map(|at| self.at(point(*at))).collect(), (1.0, GREEN));
        }
    }

    pub fn mark(&self, at: Point) {
        self.painter.circle_stroke(self.at(at), 9.0, (2.5, RED));
    }

    /// The element that a finger has just chosen, on either side of the axis.
    pub fn touched(&self, ui: &Ui) -> Option<(Side, usize)> {
        let response =
            interact(ui, self.rect, Id::unique("part picture"), Sense::CLICK, &tr!("Part picture", "零件图形"));
        let place = (response.interact_pointer_pos().filter(|_| response.clicked())? - self.origin) / self.scale;
        let finger = Point::new(place.x.into(), place.y.abs().into());
        let edges =
            SIDES.iter().flat_map(|side| self.section.contour(*side).edges.iter().map(move |edge| (*side, edge)));
        let apart = edges.map(|(side, edge)| (edge.span.nearest(finger).distance(finger), side, edge.element));
        let (gap, side, element) = apart.min_by(|a, b| a.0.total_cmp(&b.0))?;
        (gap as f32 * self.scale.x < REACH).then_some((side, element))
    }
}

/// Writes only where nothing is written yet.
struct Labels<'a> {
    painter: &'a Painter,
    taken: Vec<Rect>,
}

impl Labels<'_> {
    fn put_at(&mut self, centre: Pos2, text: String, colour: Color32) -> bool {
        let galley = self.painter.layout_no_wrap(text, FontId::proportional(LETTERS), colour);
        let rect = Align2::CENTER_CENTER.anchor_size(centre, galley.size());
        let is_free = !self.taken.iter().any(|taken| taken.intersects(rect.expand2(vec2(2.0, -1.0))));
        if is_free {
            self.painter.galley(rect.min, galley, colour);
            self.taken.push(rect);
        }
        is_free
    }

    /// On one of the lines of text beside the axis.
    fn put(&mut self, on_the_axis: Pos2, text: String, colour: Color32) -> bool {
        [-9.0, 9.0, -24.0, 24.0]
            .into_iter()
            .any(|aside| self.put_at(on_the_axis + vec2(0.0, aside), text.clone(), colour))
    }
}
