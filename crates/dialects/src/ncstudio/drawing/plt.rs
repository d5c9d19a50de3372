//! HP-GL plot files.

use std::f64::consts::TAU;

use glam::DVec3;
use model::geometry::Point;

use super::engraver::{Engraver, turned};
use super::{Drawn, number, quote};

/// Comments, pens, speeds, line styles and paper, none of which changes where the lines run.
const IGNORED: [&str; 26] = [
    "AP", "AS", "BP", "CA", "CO", "CS", "CT", "DI", "EC", "FS", "FT", "LA", "LT", "MC", "NP", "PC", "PG", "PS", "PW",
    "SI", "SP", "TR", "VA", "VN", "VS", "WU",
];
/// Scaling, windows and rotation, which are harmless when they only restore the default.
const RESTORING: [&str; 4] = ["IP", "IW", "RO", "SC"];

struct Instruction<'a> {
    line: u32,
    name: String,
    arguments: &'a str,
}

impl Instruction<'_> {
    /// A sign begins a new number, like a comma or a blank.
    fn fields(&self) -> impl Iterator<Item = &str> {
        let mut rest = self.arguments;
        std::iter::from_fn(move || {
            let is_gap = |c: char| c == ',' || c.is_whitespace();
            rest = rest.trim_start_matches(is_gap);
            let mut ends = rest.char_indices().skip(1).filter(|(_, c)| is_gap(*c) || matches!(c, '+' | '-'));
            let field;
            (field, rest) = rest.split_at(ends.next().map_or(rest.len(), |(at, _)| at));
            Some(field).filter(|field| !field.is_empty())
        })
    }

    fn moves_pen(&self) -> bool {
        matches!(self.name.as_str(), "PU" | "PD" | "PA" | "PR")
    }
}

/// Two letters and what follows them, up to a `;` or the next letter outside quotes. Stray text is a faulty name.
fn instructions(text: &str) -> impl Iterator<Item = Instruction<'_>> {
    let (mut rest, mut counted, mut line) = (text, 0, 1);
    std::iter::from_fn(move || {
        rest = past_plotter_controls(rest);
        let at = text.len() - rest.len();
        line += text[std::mem::replace(&mut counted, at)..at].matches('\n').count() as u32;
        let (name, after) = rest.split_at(rest.ceil_char_boundary(2));
        let arguments;
        let mut quoted = false;
        let end = after.find(|c: char| {
            quoted ^= c == '"';
            !quoted && (c == ';' || c == '\x1b' || c.is_ascii_alphabetic())
        });
        (arguments, rest) = after.split_at(end.unwrap_or(after.len()));
        (!name.is_empty()).then(|| Instruction { line, name: name.to_ascii_uppercase(), arguments })
    })
}

/// Passes over separators, and the escapes that set up a serial line or a printer: `ESC.I81;;17:`, `ESC%-1B`.
fn past_plotter_controls(mut text: &str) -> &str {
    let is_argument = |c: char| c.is_ascii_digit() || matches!(c, ';' | ':' | '-');
    loop {
        text = text.trim_start_matches(|c: char| c.is_whitespace() || matches!(c, ';' | ',' | '\x03'));
        let Some(escape) = text.strip_prefix('\x1b') else { return text };
        let last = escape.strip_prefix(['.', '%']).unwrap_or(escape).trim_start_matches(is_argument);
        text = last[last.ceil_char_boundary(1)..].trim_start_matches(is_argument);
    }
}

#[derive(Default)]
struct Pen {
    at: DVec3,
    down: bool,
    relative: bool,
    /// It has come down and drawn nothing yet, so lifting it leaves a dot.
    resting: bool,
}

pub fn draw(text: &str, engraver: &mut Engraver) -> Drawn {
    engraver.solid = instructions(text).any(|it| it.moves_pen() && it.fields().count() == 3);
    let mut pen = Pen::default();
    for instruction in instructions(text) {
        engraver.line = instruction.line;
        pen.obey(&instruction, engraver)?;
    }
    pen.set(false, engraver)
}

impl Pen {
    fn set(&mut self, down: bool, engraver: &mut Engraver) -> Drawn {
        let dot = self.resting && !down;
        (self.resting, self.down) = (down && (self.resting || !self.down), down);
        if dot { engraver.straight(self.at, self.at) } else { Ok(()) }
    }

    fn obey(&mut self, instruction: &Instruction, engraver: &mut Engraver) -> Drawn {
        let name = instruction.name.as_str();
        let numbers = || instruction.fields().map(number).collect::<Drawn<Vec<_>>>();
        match name {
            _ if instruction.arguments.matches('"').count() % 2 == 1 => return Err("a quotation is not closed".into()),
            "PU" | "PD" => self.set(name == "PD", engraver)?,
            "PA" | "PR" | "DF" => self.relative = name == "PR",
            "IN" => {
                self.set(false, engraver)?;
                *self = Pen::default();
            }
            "AA" | "AR" | "CI" | "EA" | "ER" | "EW" => self.figure(name, &numbers()?, engraver)?,
            _ if IGNORED.contains(&name) => {}
            _ if RESTORING.contains(&name) && matches!(numbers()?[..], [] | [0.0]) => {}
            "LB" => return Err("LB is text; convert it to curves".into()),
            _ => return Err(format!("{} is not an instruction that can be cut", quote(name))),
        }
        if instruction.moves_pen() { self.travel(&numbers()?, engraver) } else { Ok(()) }
    }

    fn travel(&mut self, numbers: &[f64], engraver: &mut Engraver) -> Drawn {
        let width = if engraver.solid && numbers.len().is_multiple_of(3) { 3 } else { 2 };
        if !numbers.len().is_multiple_of(width) {
            return Err("a point lacks a coordinate".into());
        }
        for point in numbers.chunks(width) {
            let mut to = self.at;
            for (axis, value) in point.iter().enumerate() {
                to[axis] = value / engraver.settings.plt_units_per_mm + if self.relative { to[axis] } else { 0.0 };
            }
            if self.down {
                engraver.straight(self.at, to)?;
            }
            (self.at, self.resting) = (to, false);
        }
        Ok(())
    }

    /// Arcs move the pen. The other figures are drawn even with the pen up, and leave it where it was.
    /// A last number, the plotter's chord angle, is not needed for a true arc.
    fn figure(&mut self, name: &str, numbers: &[f64], engraver: &mut Engraver) -> Drawn {
        let (here, level, unit) = (self.at.truncate(), self.at.z, 1.0 / engraver.settings.plt_units_per_mm);
        let point = |x: f64, y: f64| Point::new(x, y) * unit + if name.ends_with('R') { here } else { Point::ZERO };
        self.resting = false;
        match (name, numbers) {
            ("AA" | "AR", &[x, y, sweep] | &[x, y, sweep, _]) => {
                let from = self.at;
                self.at = turned(from, point(x, y), sweep.to_radians());
                if self.down { engraver.arc(from, point(x, y), sweep.to_radians()) } else { Ok(()) }
            }
            ("CI", &[radius] | &[radius, _]) => engraver.arc(self.at + DVec3::X * radius * unit, here, TAU),
            ("EA" | "ER", &[x, y]) => {
                let far = point(x, y);
                engraver.polyline(&[here, Point::new(far.x, here.y), far, Point::new(here.x, far.y), here], level)
            }
            ("EW", &[radius, start, sweep] | &[radius, start, sweep, _]) => {
                let rim = turned(self.at + DVec3::X * radius * unit, here, start.to_radians());
                let sweep = sweep.to_radians().clamp(-TAU, TAU);
                engraver.straight(self.at, rim)?;
                engraver.arc(rim, here, sweep)?;
                engraver.straight(turned(rim, here, sweep), self.at)
            }
            _ => Err(format!("{name} has too few numbers or too many")),
        }
    }
}
