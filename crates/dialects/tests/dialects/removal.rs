//! Random parts through each dialect's roughing and finishing cycles, judged by removing their stock.
//!
//! A part is drawn with the cut going toward +x and the air toward +y, and the bar's corner at 0. The stock is a row
//! of thin columns, and the tool is its nose circle with all that lies above it. None of this uses the cycles' geometry.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use language::program::Source;
use language::{Dry, Interpreter};
use model::command::{Command, Feed, Move};
use model::config::Machine;
use model::geometry::{Plane, Point, tip_toward};
use model::tables::{Tables, ToolOffset};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::machine;

/// In mm: between the columns, and what three decimals and chords may be out by.
const PITCH: f64 = 0.07;
const SLACK: f64 = 0.004;
const START: Point = Point::new(-3.0, 2.0);
/// Where a neck begins.
const NECK: f64 = 4.0;
const DEPTH_OF_CUT: f64 = 1.5;

/// A step to the next corner, and the sweep of the quarter circle that makes it, or 0.
type Edge = (Point, f64);

#[derive(Clone, Debug)]
struct Part {
    cycle: u8,
    inside: bool,
    edges: Vec<Edge>,
    /// Whether the nose fits everywhere, so that nothing may alarm or warn.
    roomy: bool,
    pockets: bool,
    nose: f64,
    allowance: Point,
    /// Whether G41 or G42 stands before the cycles, and not in the profile.
    early: bool,
    /// How far the profile runs while it falls from the bar's own diameter, if it begins with a neck.
    neck: Option<f64>,
}

fn feature(kind: u8, size: f64, pockets: bool) -> Vec<Edge> {
    let edge = |x: f64, y: f64, sweep: f64| (Point::new(x, y) * size, sweep * FRAC_PI_2);
    match kind % if pockets { 8 } else { 4 } {
        0 => vec![edge(0.0, 1.0, 0.0)],
        1 => vec![edge(1.5, 1.0, 0.0)],
        2 => vec![edge(1.0, 1.0, -1.0)],
        3 => vec![edge(1.0, 1.0, 1.0), edge(0.0, 1.0, 0.0)],
        4 => vec![edge(0.0, -1.0, 0.0), edge(1.5, 0.0, 0.0), edge(0.0, 1.0, 0.0)],
        5 => vec![edge(1.0, -1.0, 0.0), edge(1.0, 0.0, 0.0), edge(1.0, 1.0, 1.0)],
        6 => vec![edge(1.0, -1.0, -1.0), edge(1.0, -1.0, 1.0)],
        _ => vec![edge(2.0, -0.5, 0.0)],
    }
}

/// With `type_two`, G71 and G72 may have pockets too.
fn parts(type_two: bool) -> impl Strategy<Value = Part> {
    let features = prop::collection::vec((0..8_u8, 1..12_u8), 1..4);
    let nose = prop::sample::select(vec![0.0, 0.4, 0.8, 1.2]);
    let neck = prop::sample::select(vec![None, None, Some(0.0), Some(0.5), Some(3.0)]);
    (71..=73_u8, any::<[bool; 5]>(), features, nose, neck).prop_map(move |(cycle, choices, features, nose, neck)| {
        let [inside, roomy, pockets, early, along] = choices;
        let pockets = pockets && (type_two || cycle == 73);
        let (land, least) = ((Point::new(4.0, 0.0), 0.0), if roomy { 2.0 * nose + 0.2 } else { 0.0 });
        let mut edges = vec![(Point::new(4.0 - START.x, 0.0), 0.0)];
        for (kind, size) in features {
            edges.extend(feature(kind, least + f64::from(size) / 4.0, pockets).into_iter().chain([land]));
        }
        // G73 shifts the whole profile, so that an allowance along it would come off a pocket's near wall.
        let allowance = Point::new(if along && !(pockets && cycle == 73) { -0.1 } else { 0.0 }, 0.2);
        Part {
            cycle,
            inside,
            edges,
            roomy,
            pockets,
            nose,
            allowance,
            early,
            neck: neck.filter(|_| pockets && cycle != 73),
        }
    })
}

impl Part {
    /// The ways of the cut and of the air on the lathe, as Z and a radius.
    fn axes(&self) -> (Point, Point) {
        let out = if self.inside { -Point::Y } else { Point::Y };
        if self.cycle == 72 { (-out, Point::X) } else { (-Point::X, out) }
    }

    fn real(&self, step: Point) -> Point {
        self.axes().0 * step.x + self.axes().1 * step.y
    }

    fn drawn(&self, real: Point) -> Point {
        let step = real - Point::Y * 80.0;
        Point::new(step.dot(self.axes().0), step.dot(self.axes().1))
    }

    /// The corners, from the profile's first point to the start's level, each with the sweep that leads to it.
    fn corners(&self) -> Vec<Edge> {
        let mut corners = vec![(Point::new(START.x, 0.0), 0.0)];
        self.edges.iter().for_each(|(step, sweep)| corners.push((corners[corners.len() - 1].0 + *step, *sweep)));
        let top = corners.iter().map(|corner| corner.0.y).fold(0.0, f64::max) + 1.0;
        corners.iter_mut().for_each(|corner| corner.0.y -= top);
        if let Some(run) = self.neck {
            corners.iter_mut().for_each(|corner| corner.0.x += NECK + run - START.x);
            corners.insert(0, (Point::X * NECK, 0.0));
        }
        corners.push((corners[corners.len() - 1].0.with_y(START.y), 0.0));
        corners
    }

    fn program(&self, dialect: &str) -> String {
        let words = |point: Point| {
            let real = self.real(point) + Point::Y * 80.0;
            [format!("X{:.3}", 2.0 * real.y), format!("Z{:.3}", real.x)]
        };
        let (corners, mirrored) = (self.corners(), self.axes().0.perp_dot(self.axes().1) < 0.0);
        let side = match (dialect, mirrored) {
            ("seicos", _) => "",
            (_, true) => "G42 ",
            (_, false) => "G41 ",
        };
        let (before, within) = if self.early || dialect == "linuxcnc" { (side, "") } else { ("", side) };
        let first = words(corners[0].0);
        let first = if self.pockets || dialect == "linuxcnc" {
            first.join(" ")
        } else {
            first[usize::from(self.cycle == 72)].clone()
        };
        let mut profile = vec![format!("N1 G0{} {within}{first}", u8::from(self.neck.is_some()))];
        for (pair, label) in corners.windows(2).zip((2..=corners.len()).rev()) {
            let ((from, _), (to, sweep)) = (pair[0], pair[1]);
            let code = if sweep == 0.0 { 1 } else { 2 + u8::from((sweep > 0.0) != mirrored) };
            let radius = if sweep == 0.0 { String::new() } else { format!(" R{:.3}", to.x - from.x) };
            profile.push(format!("N{label} G0{code} {}{radius}", words(to).join(" ")));
        }
        let (tool, start) =
            (if dialect == "seicos" { "T0100" } else { "T0101" }, words(START.with_x(corners[0].0.x)).join(" "));
        let (far, roughing, profile) =
            (words(START + Point::new(-9.0, 3.0)).join(" "), self.roughing(dialect), profile.join("\n"));
        if dialect == "linuxcnc" {
            let rough = format!("G{} Q9 D{} I{DEPTH_OF_CUT} R0.5 F100", self.cycle, self.allowance.y);
            let finish = format!("G04 P1\nG00 {far}\n{side}G00 {start}\nG70 Q9\nG40 G00 {far}");
            return format!(
                "G7 T1 M6 G43\nG00 {far}\nG00 {start}\no9 sub\n{profile}\no9 endsub\n{rough}\n{finish}\nM30\n"
            );
        }
        format!(
            "{tool}\nG98 G00 {far}\nG00 {before}{start}\n{roughing}\n{profile}\nG04 P1\nG70 P1 Q2\nG40 G00 {far}\nM30\n"
        )
    }

    fn roughing(&self, dialect: &str) -> String {
        let (cycle, stock, relief) = (self.cycle, self.real(self.allowance), self.real(Point::Y * 2.0).y);
        let cut = format!("G{cycle} P1 Q2 U{:.3} W{:.3} F100.", 2.0 * stock.y, stock.x);
        let contour_pass = if dialect == "szgh" && self.pockets { " J1" } else { "" };
        match (dialect, cycle) {
            ("seicos", 73) => format!("{cut} I{relief:.1} K0. D3"),
            ("seicos", _) => format!("{cut} D{DEPTH_OF_CUT}"),
            (_, 73) => format!("G73 U{relief:.1} W0. R{}\n{cut}", if dialect == "knd" { "0.003" } else { "3" }),
            (_, 72) => format!("G72 W{DEPTH_OF_CUT} R0.5\n{cut}{contour_pass}"),
            _ => format!("G71 U{DEPTH_OF_CUT} R0.5\n{cut}{contour_pass}"),
        }
    }

    /// The roughing moves, the finishing moves, and the numbers of the alarms and warnings.
    fn run(&self, machine: &Machine) -> ([Vec<Move>; 2], Vec<u16>) {
        let mut tables = Tables::default();
        let tip = tip_toward(self.real(Point::new(1.0, -1.0)));
        tables.tools.insert(1, ToolOffset { radius: self.nose, tip, ..ToolOffset::default() });
        let dialect = dialects::dialect(&machine.program);
        let mut interpreter = Interpreter::new(dialect, machine, tables, machine.reference_point());
        interpreter.start(Arc::new(Source::new("part.nc", self.program(dialect.name))));
        let (mut moves, mut said, mut phase) = ([Vec::new(), Vec::new()], Vec::new(), 0);
        for step in Dry::new(interpreter) {
            match step.map(|step| (step.origin.line, step.command)) {
                Ok((3.., Command::Move(step))) => moves[phase].push(step),
                Ok((_, Command::Dwell { .. })) => phase = 1,
                Ok((_, Command::Warning(alarm))) | Err(alarm) => said.push(alarm.kind.number),
                Ok(_) => {}
            }
        }
        (moves, said)
    }
}

/// The height of the finished part.
fn surface(corners: &[Edge], x: f64) -> f64 {
    let next = corners.partition_point(|corner| corner.0.x <= x);
    let (from, (to, sweep)) = (corners[next.max(1) - 1].0, corners[next.min(corners.len() - 1)]);
    if from == to || sweep == 0.0 {
        return from.y + (to.y - from.y) * (x - from.x) / (to.x - from.x).max(1e-9);
    }
    let centre = from.midpoint(to) + (to - from).perp() / 2.0 * sweep.signum();
    centre.y - (from.distance_squared(centre) - (x - centre.x).powi(2)).max(0.0).sqrt() * sweep.signum()
}

/// How low a circle reaches at `x` while its centre goes from `a` to `b`.
fn lowest([a, b]: [Point; 2], radius: f64, x: f64) -> f64 {
    let under = |centre: Point| centre.y - (radius * radius - (x - centre.x).powi(2)).sqrt();
    let down = (b - a).normalize_or_zero().perp() * -radius * (b.x - a.x).signum();
    let share = (x - a.x - down.x) / (b.x - a.x);
    let along = if (0.0..=1.0).contains(&share) { a.y + down.y + (b.y - a.y) * share } else { f64::MAX };
    // Beyond a circle's reach its root is not a number, which `min` passes over.
    along.min(under(a)).min(under(b))
}

struct Bar<'a> {
    part: &'a Part,
    corners: Vec<Edge>,
    tops: Vec<f64>,
}

impl Bar<'_> {
    fn column(index: usize) -> f64 {
        (index as f64 + 0.37) * PITCH
    }

    /// The least and the greatest height of the part within `reach` of a column.
    fn heights(&self, index: usize, reach: f64) -> (f64, f64) {
        let x = Bar::column(index);
        let corners = self.corners.iter().map(|corner| corner.0).filter(|corner| (corner.x - x).abs() < reach);
        let heights = corners.map(|corner| corner.y).chain([x - reach, x + reach].map(|x| surface(&self.corners, x)));
        heights.fold((f64::MAX, f64::MIN), |(low, high), y| (low.min(y), high.max(y)))
    }

    /// Makes the moves with a nose of `radius`. None may come within `spared` of the part, or take more than `most`.
    fn cut(&mut self, moves: &[Move], radius: f64, spared: f64, most: f64) -> Result<(), String> {
        let floors: Vec<f64> = (0..self.tops.len()).map(|index| self.heights(index, SLACK).0 + spared).collect();
        for step in moves {
            let centre = |tip| self.part.drawn(Plane::ZX.project(tip)) + Point::new(-radius, radius);
            let centres: Vec<Point> = step.polyline(0.001).into_iter().map(centre).collect();
            for chord in centres.windows(2).map(|pair| [pair[0], pair[1]]) {
                let index = |x: f64| ((x / PITCH).max(0.0) as usize).min(floors.len());
                let under =
                    index(chord[0].x.min(chord[1].x) - radius)..index(chord[0].x.max(chord[1].x) + radius + PITCH);
                for (at, floor) in floors.iter().enumerate().take(under.end).skip(under.start) {
                    let x = Bar::column(at);
                    // A slightly smaller nose must touch nothing, and a slightly larger one counts as having cut.
                    let (low, top) = (lowest(chord, (radius - SLACK).max(0.0), x) + SLACK, self.tops[at]);
                    let fault = match top - low {
                        _ if low < floor.min(top) => "cuts into the part",
                        0.0.. if step.feed == Feed::Rapid => "is a rapid through stock",
                        depth if depth > most => "cuts too deep",
                        _ => "",
                    };
                    if !fault.is_empty() {
                        return Err(format!("the move from {} to {} {fault} at {x:.3}", chord[0], chord[1]));
                    }
                    self.tops[at] = top.min(lowest(chord, radius + SLACK, x));
                }
            }
        }
        Ok(())
    }

    /// No more than `allowed` may stand on the part, or on what the nose cannot pass within `reach`.
    fn is_down_to(&self, allowed: f64, reach: f64) -> Result<(), String> {
        let left =
            (0..self.tops.len()).find(|at| self.tops[*at] > self.heights(*at, reach + SLACK).1 + allowed + SLACK);
        left.map_or(Ok(()), |at| Err(format!("stock is left at {:.3}", Bar::column(at))))
    }
}

fn judge(part: &Part, machine: &Machine, compensates_roughing: bool) -> Result<(), String> {
    let (([roughing, finishing], said), corners) = (part.run(machine), part.corners());
    if roughing.len() < 3 || said.iter().any(|number| part.roomy || ![38, 41].contains(number)) {
        return Err(format!("it says {said:?}"));
    }
    let columns = 0..(corners[corners.len() - 1].0.x / PITCH) as usize + 20;
    let casting = |index| (surface(&corners, Bar::column(index)) + part.allowance.y + 2.0).min(0.0);
    let tops = columns.map(|index| if part.cycle == 73 { casting(index) } else { 0.0 }).collect();
    let mut bar = Bar { part, corners, tops };
    // A control that roughs to the tip lets the back of the nose into a pocket's near wall; prove-out reports that.
    let nose = if compensates_roughing || !part.pockets { part.nose } else { 0.0 };
    let most = if part.cycle == 73 || nose > 0.0 { f64::MAX } else { DEPTH_OF_CUT + SLACK };
    bar.cut(&roughing, nose, part.allowance.y, most)?;
    bar.is_down_to(part.allowance.y, 2.0 * nose + part.allowance.y)?;
    bar.cut(&finishing, part.nose, 0.0, f64::MAX)?;
    if said.is_empty() { bar.is_down_to(0.0, part.nose * if part.roomy { 1.0 } else { 2.0 }) } else { Ok(()) }
}

/// `linuxcnc` has no G73, leaves its allowance square to the profile, and rapids to the profile's first point.
fn as_written_for(dialect: &str, part: Part) -> Part {
    let allowance = part.allowance.with_x(0.0);
    if dialect == "linuxcnc" { Part { cycle: part.cycle.min(72), allowance, neck: None, ..part } } else { part }
}

fn holds_for(dialect: &str, type_two: bool, compensates_roughing: bool) {
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|cases| cases.parse().ok()).unwrap_or(80);
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(70),
        failure_persistence: None,
        max_shrink_iters: 40,
        ..Config::default()
    };
    let machine = machine(&[&format!("dialect={dialect}")]);
    let outcome =
        TestRunner::new(config).run(&parts(type_two).prop_map(|part| as_written_for(dialect, part)), |part| {
            judge(&part, &machine, compensates_roughing).map_err(|fault| {
                TestCaseError::fail(format!("{fault}, with a nose of {}:\n{}", part.nose, part.program(dialect)))
            })
        });
    if let Err(proptest::test_runner::TestError::Fail(why, _)) = &outcome {
        panic!("{why}");
    }
    assert!(outcome.is_ok());
}

#[test]
fn fanuc_makes_the_part() {
    holds_for("fanuc", true, true);
}

#[test]
fn seicos_makes_the_part() {
    holds_for("seicos", true, true);
}

#[test]
fn szgh_makes_the_part() {
    holds_for("szgh", true, false);
}

#[test]
fn linuxcnc_makes_the_part() {
    holds_for("linuxcnc", true, false);
}

#[test]
fn knd_makes_the_part() {
    holds_for("knd", false, false);
}

#[test]
fn yh990_makes_the_part() {
    holds_for("yh990", false, false);
}

#[test]
fn the_judge_sees_a_nose_that_roughing_makes_no_room_for() {
    let edges = [vec![(Point::new(7.0, 0.0), 0.0)], feature(4, 3.0, true), vec![(Point::new(4.0, 0.0), 0.0)]].concat();
    let allowance = Point::new(0.0, 0.2);
    let part = Part {
        cycle: 71,
        inside: false,
        edges,
        roomy: true,
        pockets: true,
        nose: 0.8,
        allowance,
        early: false,
        neck: None,
    };
    let fault = judge(&part, &machine(&["dialect=szgh"]), true).unwrap_err();
    assert!(fault.contains("cuts into the part"), "{fault}");
}
