//! Writes the program that cuts along a drawing's lines, in the order and direction in which they come.

use std::f64::consts::{PI, TAU};
use std::fmt::{Arguments, Write};

use glam::DVec3;
use model::config::ncstudio::DrawingSettings;
use model::config::program::ProgramSettings;
use model::geometry::Point;

use super::Drawn;

const MOST_MOVES: usize = 2_000_000;
/// In mm: how far from the origin a point may lie, and how near two ends must be to join.
const FARTHEST: f64 = 1e6;
const JOINED: f64 = 0.002;

#[derive(Clone, Copy)]
struct Leg {
    to: DVec3,
    /// An arc's centre and its G code.
    bend: Option<(Point, u8)>,
    line: u32,
}

pub struct Engraver<'a> {
    pub settings: &'a DrawingSettings,
    absolute_centres: bool,
    /// The line of the drawing that is being read.
    pub line: u32,
    /// Whether the drawing's own Z is cut, in place of the set depth.
    pub solid: bool,
    /// What is cut without lifting the tool. The first leg leads to its start.
    stroke: Vec<Leg>,
    text: String,
    text_line: u32,
    blocks: usize,
}

impl Engraver<'_> {
    pub fn new(settings: &ProgramSettings) -> Engraver<'_> {
        let mut text = String::from("G71 G17 G90 G40 G80;");
        if settings.drawing.spindle_speed > 0.0 {
            text += &format!("M03 S{:.1};", settings.drawing.spindle_speed);
        }
        let (settings, absolute_centres) = (&settings.drawing, settings.ncstudio.absolute_centres);
        Engraver {
            settings,
            absolute_centres,
            line: 1,
            solid: false,
            stroke: Vec::new(),
            text,
            text_line: 1,
            blocks: 0,
        }
    }

    pub fn straight(&mut self, from: DVec3, to: DVec3) -> Drawn {
        self.add(from, to, None)
    }

    pub fn polyline(&mut self, points: &[Point], level: f64) -> Drawn {
        points.windows(2).try_for_each(|ends| self.straight(ends[0].extend(level), ends[1].extend(level)))
    }

    /// `sweep` is in radians, anticlockwise. Halves keep rounding from making a whole circle of next to none.
    pub fn arc(&mut self, from: DVec3, centre: Point, sweep: f64) -> Drawn {
        let (sweep, mut at) = (if sweep.abs() > TAU { sweep % TAU + TAU.copysign(sweep) } else { sweep }, from);
        let pieces = (sweep.abs() / PI - 1e-9).ceil().max(1.0);
        for piece in 1..=pieces as u32 {
            let to = turned(from, centre, sweep * f64::from(piece) / pieces);
            let is_bent = at.distance(to) > 4.0 * JOINED && centre.abs().max_element() < FARTHEST;
            self.add(at, to, is_bent.then_some((centre, if sweep < 0.0 { 2 } else { 3 })))?;
            at = to;
        }
        Ok(())
    }

    fn add(&mut self, from: DVec3, to: DVec3, bend: Option<(Point, u8)>) -> Drawn {
        if !(from.abs() + to.abs()).cmplt(DVec3::splat(2.0 * FARTHEST)).all() {
            return Err(format!("a point lies more than {} m from the origin", FARTHEST / 1000.0));
        } else if self.solid && from.z.max(to.z) >= self.settings.lift {
            return Err(format!("a cut at Z{:.3} is not below program.drawing.lift", from.z.max(to.z)));
        }
        if self.stroke.last().is_none_or(|last| last.to.distance(from) > JOINED) {
            self.lift()?;
            self.stroke.push(Leg { to: from, bend: None, line: self.line });
        }
        self.stroke.push(Leg { to, bend, line: self.line });
        self.check_size(self.stroke.len())
    }

    fn check_size(&self, more: usize) -> Drawn {
        if self.blocks.saturating_add(more) > MOST_MOVES {
            Err(format!("it makes more than {MOST_MOVES} moves"))
        } else {
            Ok(())
        }
    }

    /// Writes the stroke out, pass by pass.
    fn lift(&mut self) -> Drawn {
        let stroke = std::mem::take(&mut self.stroke);
        let (Some(first), Some(last)) = (stroke.first(), stroke.last()) else { return Ok(()) };
        let DrawingSettings { depth, pass_depth, lift, feed, plunge_feed, .. } = *self.settings;
        let passes = pass_depth.filter(|_| !self.solid).map_or(1.0, |most| (depth / most - 1e-9).ceil().max(1.0));
        let closed = first.to.distance(last.to) <= JOINED;
        self.check_size(stroke.len().saturating_mul(passes as usize))?;
        for pass in 1..=passes as u32 {
            let solid = self.solid;
            let level = |leg: &Leg| if solid { leg.to.z } else { -depth * f64::from(pass) / passes };
            if pass == 1 || !closed {
                self.write(first.line, format_args!("G00 X{:.5} Y{:.5} Z{lift:.5}", first.to.x, first.to.y));
            }
            self.write(first.line, format_args!("G01 Z{:.5} F{plunge_feed:.3};F{feed:.3}", level(first)));
            stroke.windows(2).for_each(|legs| self.write_leg(legs[0].to.truncate(), &legs[1], level(&legs[1])));
        }
        Ok(())
    }

    fn write_leg(&mut self, from: Point, leg: &Leg, level: f64) {
        let DVec3 { x, y, .. } = leg.to;
        let Some((centre, code)) = leg.bend else {
            return self.write(leg.line, format_args!("G01 X{x:.5} Y{y:.5} Z{level:.5}"));
        };
        let Point { x: i, y: j } = if self.absolute_centres { centre } else { centre - from };
        self.write(leg.line, format_args!("G0{code} X{x:.5} Y{y:.5} I{i:.5} J{j:.5}"));
    }

    /// A block for an earlier line, as those of a second pass are, stands on the latest.
    fn write(&mut self, line: u32, block: Arguments) {
        self.text.extend((self.text_line..line).map(|_| '\n'));
        (self.text_line, self.blocks) = (self.text_line.max(line), self.blocks + 1);
        write!(self.text, "{block};").ok();
    }

    /// Tells the operator, before anything moves.
    pub fn announce(&mut self, message: &str) {
        self.text.insert_str(0, &format!("M801 \"{message}\";"));
    }

    pub fn finish(&mut self) -> Drawn<String> {
        self.lift()?;
        if self.blocks == 0 {
            return Err("it holds nothing to cut".into());
        }
        let lift = self.settings.lift;
        self.write(self.text_line, format_args!("G00 Z{lift:.5};M05;M30"));
        Ok(std::mem::take(&mut self.text))
    }
}

pub fn turned(point: DVec3, centre: Point, angle: f64) -> DVec3 {
    (centre + Point::from_angle(angle).rotate(point.truncate() - centre)).extend(point.z)
}
