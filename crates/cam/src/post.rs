//! Writes a plan as a program. Paths are those of the tool's tip, so no nose compensation is left to the control.

use std::fmt::Write;

use language::cycles::{Depths, Flank, Infeed};
use model::alarm::Alarm;
use model::alarm::catalogue::making::NO_PROGRAM_FOR_DIALECT;
use model::config::Machine;
use model::config::program::{Dialect, GcodeSystem};
use model::geometry::{Point, Span};
use part::{Part, figure};

use crate::plan::Plan;
use crate::step::{Move, Speed, Step, ThreadCut};

/// In mm: the back-off that breaks a chip, a thread's least cut, and its last.
const BACK_OFF: f64 = 0.3;
const LEAST_CUT: f64 = 0.06;
const LAST_CUT: f64 = 0.04;

/// Whose cycles a control has. Without them, pecks and threads are written move by move.
#[derive(Clone, Copy, PartialEq)]
enum Family {
    Szgh,
    Fanuc,
    LinuxCnc,
    Other,
}

#[derive(Clone, Copy)]
struct Style {
    family: Family,
    modes: &'static str,
    /// Takes the slides away from wherever the operator has left them. LinuxCNC's G28 may lead anywhere.
    home: &'static str,
    /// The code that limits the speed, and that of one thread pass.
    clamp: &'static str,
    thread: &'static str,
    /// The cycles' words are diameters and micrometres, as they are written here.
    cycles: bool,
    diameters: bool,
}

impl Style {
    fn of(machine: &Machine) -> Result<Style, Alarm> {
        let (settings, name) = (&machine.program, machine.program.dialect.to_string());
        let (diameters, cycles) = (settings.diameter, settings.diameter && !settings.fine_increments);
        let plain = Style {
            family: Family::Other,
            modes: "G21 G40 G99",
            home: "G28 U0. W0.",
            clamp: "G50",
            thread: "G32",
            cycles: false,
            diameters,
        };
        let family = if name == "fanuc" { Family::Fanuc } else { Family::Other };
        let absolute = Style {
            family,
            home: "G91 G28 X0. Z0.\nG90",
            clamp: "G92",
            thread: if name == "fanuc" { "G33" } else { "G32" },
            ..plain
        };
        Ok(match (name.as_str(), settings.gcode_system) {
            ("szgh", _) => Style { family: Family::Szgh, modes: "G21 G18 G40 G99", cycles, ..plain },
            ("fanuc", GcodeSystem::A) => Style { family, modes: "G21 G18 G40 G99", cycles, ..plain },
            ("fanuc" | "seicos", GcodeSystem::B) => Style { modes: "G21 G18 G40 G90 G95", ..absolute },
            ("fanuc" | "seicos", GcodeSystem::C) => Style { modes: "G71 G18 G40 G90 G95", ..absolute },
            ("linuxcnc", _) => Style {
                family: Family::LinuxCnc,
                modes: "G21 G18 G7 G40 G90 G95",
                home: "",
                thread: "G33",
                diameters: true,
                ..plain
            },
            ("knd" | "seicos", _) => plain,
            ("yh990", _) => Style { modes: "G40 G99", ..plain },
            _ => return Err(NO_PROGRAM_FOR_DIALECT.raise(format!("`{name}` is not a lathe's"))),
        })
    }
}

pub fn write(part: &Part, title: &str, plan: &Plan, machine: &Machine) -> Result<String, Alarm> {
    let style = Style::of(machine)?;
    let mut post = Post { style, text: String::new(), at: Point::ZERO, words: Default::default(), feed: 0.0 };
    let stock = &part.stock;
    let bar = if stock.bore > 0.0 { format!("x {} tube", figure(stock.bore)) } else { "bar".into() };
    let [diameter, length, face] = [stock.diameter, stock.length, stock.face].map(figure);
    post.comment(&format!("part {title}, in {}", part.material));
    post.comment(&format!("from {diameter} {bar}, {length} mm out of the chuck, its end at Z{face}"));
    let mut tools: Vec<(u16, &str)> = plan.steps.iter().map(|step| (step.tool, step.about.as_str())).collect();
    tools.sort_unstable();
    tools.dedup();
    tools.into_iter().for_each(|(number, about)| post.comment(&format!("T{number} {about}")));
    post.line(style.modes);
    if machine.program.dialect == Dialect::Seicos {
        // Its nose compensation is otherwise on without being asked for.
        post.line("G140");
    }
    if style.family != Family::LinuxCnc {
        post.line(&format!("{} S{}", style.clamp, plan.max_rpm));
    }
    if part.change.is_none() && !style.home.is_empty() {
        post.line(style.home);
    }
    for (index, step) in plan.steps.iter().enumerate() {
        post.line("");
        post.comment(&step.name);
        if index == 0 || plan.steps[index - 1].tool != step.tool {
            post.change_tool(step.tool);
        }
        post.start_spindle(step, plan.max_rpm);
        if index == 0 {
            post.line("M08");
        }
        step.moves.iter().try_for_each(|next| post.write(next, step))?;
    }
    ["", "M09", "M05", "M30"].into_iter().for_each(|line| post.line(line));
    Ok(post.text)
}

/// Always with its point, so that no control takes it for increments.
fn number(value: f64) -> String {
    let text = figure(value);
    if text.contains('.') { text } else { text + "." }
}

/// A lead is wrong by its rounding in every turn, so it gets more places.
fn lead(pitch: f64) -> String {
    format!("{pitch:.5}").trim_end_matches('0').to_owned()
}

fn micrometres(mm: f64) -> f64 {
    (mm * 1000.0).round()
}

struct Post {
    style: Style,
    text: String,
    at: Point,
    /// The code, X, Z and F in force, where they are known.
    words: [String; 4],
    feed: f64,
}

impl Post {
    fn line(&mut self, line: &str) {
        writeln!(self.text, "{line}").ok();
    }

    /// Only what no control takes for anything but a comment.
    fn comment(&mut self, text: &str) {
        let plain =
            |c: char| if c.is_ascii_alphanumeric() || ",.-_".contains(c) { c.to_ascii_uppercase() } else { ' ' };
        self.line(&format!("({})", text.chars().take(78).map(plain).collect::<String>()));
    }

    fn x(&self, radius: f64) -> String {
        number(if self.style.diameters { 2.0 * radius } else { radius })
    }

    fn change_tool(&mut self, tool: u16) {
        self.words = Default::default();
        self.line(&if self.style.family == Family::LinuxCnc {
            format!("T{tool} M06 G43")
        } else {
            format!("T{tool:02}{tool:02}")
        });
    }

    fn start_spindle(&mut self, step: &Step, max_rpm: f64) {
        (self.feed, self.words[0], self.words[3]) = (step.feed, String::new(), String::new());
        let tap = step
            .moves
            .iter()
            .find_map(|next| if let Move::Tap { left_hand, .. } = next { Some(*left_hand) } else { None });
        let turning = match (tap, self.style.family) {
            (Some(true), Family::Fanuc | Family::LinuxCnc) => "M04",
            (Some(_), Family::Szgh | Family::Fanuc) => "M05",
            _ => "M03",
        };
        self.line(&match step.speed {
            Speed::Surface(speed) if self.style.family == Family::LinuxCnc => {
                format!("G96 D{max_rpm} S{} M03", speed.round())
            }
            Speed::Surface(speed) => format!("G96 S{} M03", speed.round()),
            Speed::Rpm(rpm) => format!("G97 S{rpm} {turning}"),
        });
    }

    /// Leaves out the words that are in force.
    fn motion(&mut self, code: &str, to: Point, more: &str) {
        let feed = if matches!(code, "G01" | "G02" | "G03") {
            format!("F{}", number(self.feed))
        } else {
            self.words[3].clone()
        };
        let words = [code.to_owned(), format!("X{}", self.x(to.y)), format!("Z{}", number(to.x)), feed];
        if words[1..3] != self.words[1..3] {
            let is_new = |index: &usize| words[*index] != self.words[*index] || *index == 0 && !more.is_empty();
            let mut block: Vec<&str> = (0..3).filter(is_new).map(|index| words[index].as_str()).collect();
            block.extend([more, if is_new(&3) { &words[3] } else { "" }].into_iter().filter(|word| !word.is_empty()));
            self.line(&block.join(" "));
            self.words = words;
        }
        self.at = to;
    }

    fn rapid(&mut self, to: Point) {
        self.motion("G00", to, "");
    }

    /// After a cycle, the code and the feed are written again.
    fn cycle(&mut self, blocks: &[String]) {
        blocks.iter().for_each(|block| self.line(block));
        (self.words[0], self.words[3]) = Default::default();
    }

    fn write(&mut self, next: &Move, step: &Step) -> Result<(), Alarm> {
        match *next {
            Move::Rapid(to) => self.rapid(to),
            Move::Feed(span) => self.feed_along(&span),
            Move::Pecks { to, peck, out } => self.pecks(to, peck, out),
            Move::Thread(cut) => return self.thread(&cut),
            Move::Tap { to, left_hand } => return self.tap(to, left_hand, step.speed),
        }
        Ok(())
    }

    /// An arc is given by its radius, which fixes it well only up to about a quarter turn.
    fn feed_along(&mut self, span: &Span) {
        let pieces = (span.sweep().abs() / 1.6).ceil().max(1.0);
        for piece in (0..pieces as u32).map(|nth| span.part(f64::from(nth) / pieces, f64::from(nth + 1) / pieces)) {
            match piece.bend.filter(|bend| piece.length() * bend.sweep.abs() / 8.0 > 5e-4) {
                Some(bend) => {
                    let radius = format!("R{}", number(bend.centre.distance(piece.to)));
                    self.motion(if bend.sweep < 0.0 { "G02" } else { "G03" }, piece.to, &radius);
                }
                None => self.motion("G01", piece.to, ""),
            }
        }
    }

    fn pecks(&mut self, to: Point, peck: f64, out: bool) {
        let (start, feed, szgh) = (self.at, number(self.feed), self.style.family == Family::Szgh);
        let (x, z, amount) = (self.x(to.y), number(to.x), micrometres(peck));
        match (self.style.cycles, (to.x - start.x).abs() < 1e-6) {
            (true, true) => {
                let amount = if szgh { 2.0 * amount } else { amount };
                self.cycle(&[format!("G75 R{BACK_OFF}"), format!("G75 X{x} P{amount} F{feed}")]);
            }
            (true, false) if out => {
                let words =
                    if szgh { format!("R{} Q{}", number(start.x), number(peck)) } else { format!("R0. Q{amount}") };
                self.cycle(&[format!("G83 Z{z} {words} F{feed}"), "G80".into()]);
            }
            (true, false) => self.cycle(&[format!("G74 R{BACK_OFF}"), format!("G74 Z{z} Q{amount} F{feed}")]),
            (false, _) => {
                let at = |depth: f64| start + (to - start).normalize() * depth;
                for depth in
                    (1..).map(|nth| f64::from(nth) * peck).take_while(|depth| *depth < start.distance(to) - 0.01)
                {
                    self.motion("G01", at(depth), "");
                    self.rapid(at(if out { 0.0 } else { depth - BACK_OFF.min(peck) }));
                    self.rapid(at(depth - BACK_OFF.min(peck)));
                }
                self.motion("G01", to, "");
                self.rapid(start);
            }
        }
    }

    fn thread(&mut self, cut: &ThreadCut) -> Result<(), Alarm> {
        let (start, [entry, end], lead) = (self.at, cut.root, lead(self.feed));
        let (z, taper, out) = (number(end.x), entry.y - end.y, (start.y - end.y).signum());
        if self.style.cycles {
            let form = format!("P01{:02}{:02}", if cut.runs_out { 5 } else { 0 }, cut.angle);
            let taper = if taper.abs() > 5e-4 { format!(" R{}", number(taper)) } else { String::new() };
            let (height, first) = (micrometres(cut.height), micrometres(cut.first_cut));
            self.cycle(&[
                format!("G76 {form} Q{} R{LAST_CUT}", micrometres(LEAST_CUT)),
                format!("G76 X{} Z{z}{taper} P{height} Q{first} F{lead}", self.x(end.y)),
            ]);
        } else if self.style.family == Family::LinuxCnc && taper.abs() < 5e-4 && out > 0.0 && end.x < start.x {
            // Inside, its G76 would return nearer to the axis than it starts; and it cuts no taper.
            let [crest, first, height] = [end.y + cut.height - start.y, cut.first_cut, cut.height].map(|it| self.x(it));
            let flank = number(cut.angle / 2.0 - 0.5);
            self.cycle(&[format!("G76 P{lead} Z{z} I{crest} J{first} K{height} R2. Q{flank} H1")]);
            // It ends over the end of the thread.
            (self.at, self.words[2]) = (start.with_x(end.x), String::new());
            self.rapid(start);
        } else {
            let depths = Depths::RootRunning { cut: cut.first_cut, least: LEAST_CUT };
            let (height, angle) = (cut.height, cut.angle.to_radians());
            let infeed =
                Infeed { height, angle, flank: Flank::Leading, depths, first: None, allowance: LAST_CUT, finishing: 1 };
            let word = format!("{}{lead}", if self.style.family == Family::LinuxCnc { 'K' } else { 'F' });
            for pass in infeed.passes()? {
                let (rise, from) = (Point::Y * pass.rise * out, entry.lerp(end, pass.shift / (end.x - entry.x).abs()));
                self.rapid(start.with_x(from.x));
                self.rapid(from + rise);
                self.motion(self.style.thread, end + rise, &word);
                self.rapid(start.with_x(end.x));
            }
            self.rapid(start);
            self.words[3].clear();
        }
        Ok(())
    }

    fn tap(&mut self, to: Point, left_hand: bool, speed: Speed) -> Result<(), Alarm> {
        let (z, lead, Speed::Rpm(rpm) | Speed::Surface(rpm)) = (number(to.x), lead(self.feed), speed);
        let sign = if left_hand && self.style.family == Family::Szgh { "-" } else { "" };
        match self.style.family {
            Family::LinuxCnc => self.cycle(&[format!("G33.1 Z{z} K{lead}")]),
            Family::Other => return Err(NO_PROGRAM_FOR_DIALECT.raise("taps are written for szgh, fanuc and linuxcnc")),
            _ => self.cycle(&[format!("M29 S{rpm}"), format!("G84 Z{z} F{sign}{lead}"), "G80".into()]),
        }
        Ok(())
    }
}
