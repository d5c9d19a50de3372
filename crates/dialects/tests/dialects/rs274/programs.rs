//! Seeded programs, each a row of sections that try one part of the language.

/// A tool for each orientation, in inches.
pub const TOOLS: &str = "T1 P1 X0.1 Z0.2 D0.03 Q1\nT2 P2 X-0.3 D0.03 Q2\nT3 P3 Z1 D0.02 Q3\nT4 P4 D0.03 Q4\n\
    T5 P5 X0.25 Z-0.5 D0.01 Q5\nT6 P6 D0.03 Q6\nT7 P7 D0.03 Q7\nT8 P8 D0.03 Q8\nT9 P9 D0.03 Q9\n";
pub const SUBROUTINE_FILE: &str =
    "o<step> sub\nM73\nG91 G1 X#1 Z[-#2]\n#<own> = [#1 * 2]\no<step> endsub [#<own> + #3]\nM2\n";

const SECTIONS: u32 = 10;

struct Writer {
    dice: u64,
    inch: bool,
    diameter: bool,
    /// The section's o-word labels count from here.
    label: u32,
}

impl Writer {
    /// From 0 up to `count`.
    fn roll(&mut self, count: u64) -> u64 {
        self.dice = self.dice.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.dice >> 33) % count
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.roll(1000) as f64 / 1000.0
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.roll(choices.len() as u64) as usize]
    }

    fn length(&self, mm: f64) -> String {
        if self.inch { format!("{:.7}", mm / 25.4) } else { format!("{mm:.5}") }
    }

    fn across(&self, radius: f64) -> String {
        self.length(if self.diameter { 2.0 * radius } else { radius })
    }

    fn xz(&self, radius: f64, z: f64) -> String {
        format!("X{} Z{}", self.across(radius), self.length(z))
    }

    fn start(&mut self) -> String {
        (self.inch, self.diameter) = (self.roll(3) == 0, self.roll(2) == 0);
        let (units, x, tool) = (if self.inch { 20 } else { 21 }, if self.diameter { 7 } else { 8 }, 1 + self.roll(9));
        let (mode, feed) = self.pick(&[(94, 254.0), (95, 0.254)]);
        format!(
            "G{units} G{x} G18 G90\nG43 M3 S500 M6 T{tool} G{mode} F{}\nG0 {}\n",
            self.length(feed),
            self.xz(30.0, 10.0)
        )
    }

    /// Rising steps from a radius of 5 at Z0. A cycle's profile has a `corner` word on each; others have arcs.
    fn steps(&mut self, corner: &str) -> String {
        let (mut radius, mut z, mut text) = (5.0, 0.0, String::new());
        for _ in 0..2 + self.roll(3) {
            let (size, level) = (self.between(2.0, 4.0), self.between(3.0, 5.0));
            z -= level;
            text += &format!("G1 Z{}{corner}\n", self.length(z));
            let (end, r) = (self.xz(radius + size, z - size), self.length(size));
            text += &match self.roll(if corner.is_empty() { 5 } else { 1 }) {
                0 => format!("G1 {end}{corner}\n"),
                1 => format!("G2 {end} R{r}\n"),
                2 => format!("G3 {end} K-{r}\n"),
                3 => format!("G91 G1 {}\nG90\n", self.xz(size, -size)),
                _ => format!("G90.1 G2 {end} I{} K{}\nG91.1\n", self.length(radius + size), self.length(z)),
            };
            (radius, z) = (radius + size, z - size);
        }
        text + &format!("G1 Z{}\n", self.length(z - 3.0))
    }

    fn contour(&mut self) -> String {
        let given = format!("G42.1 D{} L{}", self.length(0.8), self.roll(10));
        let (nose, lead_in) = (self.pick(&["G40", "G42", "G41", "G42 D3", &given]).to_owned(), self.pick(&[1.0, 9.0]));
        let (from, first) = (self.xz(lead_in, 6.0), self.xz(5.0, 0.0));
        format!("G0 {from}\n{nose}\nG1 {first}\n{}G40\nG1 X{}\n", self.steps(""), self.across(30.0))
    }

    fn profile(&mut self) -> String {
        let (label, start, first) = (self.label, self.xz(26.0, 2.0), self.xz(5.0, 0.0));
        // In a pass that keeps a distance, `rs274` mitres the corners of a chamfer, where Headstock rolls round them.
        let (corner, last, passes) = self.pick(&[("A", 0.0, 2), ("A", 0.2, 3), ("C", 0.0, 1)]);
        let (corner, cycle) = (format!(" {corner}{}", self.length(0.9)), self.pick(&["71", "71.1"]));
        let (stock, last) = (self.length(0.6), self.length(last));
        let rough =
            format!("(msg,roughing)\nG{cycle} Q{label} {start} D{stock} I{}\n(msg,roughed)\n", self.length(2.0));
        let finish = format!("G1 X{}\nG70 Q{label} {start} D{stock} E{last} P{passes}\n", self.across(28.0));
        format!("o{label} sub\nG0 {first}\n{}o{label} endsub\n{rough}{finish}", self.steps(&corner))
    }

    fn threads(&mut self) -> String {
        let (lead, side, way) = (self.pick(&[1.0, 1.5, 2.0]), self.pick(&[-1.0, 1.0]), self.pick(&[-15.0, 25.0]));
        let (k, z) = (self.length(lead), self.length(way));
        let cut = match self.roll(4) {
            0 => format!("G33 {} K{k}", self.xz(11.0 + lead, way)),
            1 => format!("G33.1 Z{z} K{k}"),
            _ => {
                let sizes = format!("I{} J{} K{}", self.across(side), self.across(0.2), self.across(0.6 * lead));
                let (degression, angle, ends) =
                    (self.pick(&[1.0, 1.5, 2.0]), self.pick(&[0.0, 29.5]), self.pick(&[0, 2]));
                format!("G76 P{k} Z{z} {sizes} R{degression} Q{angle} H{} E{k} L{ends}", self.roll(3))
            }
        };
        format!("G0 {}\n{cut}\nG1 X{}\n", self.xz(11.0, 5.0), self.across(20.0))
    }

    fn holes(&mut self) -> String {
        let peck = self.between(2.0, 5.0);
        let peck = format!("Q{}", self.length(peck));
        let cycles = [("81", ""), ("82", "P0.5"), ("83", &peck), ("73", &peck), ("85", ""), ("86", "P1"), ("89", "P2")];
        let ((code, more), back) = (self.pick(&cycles), self.pick(&[98, 99]));
        let (mode, level, repeats) = self.pick(&[(90, 2.0, 1), (90, 12.0, 1), (91, -7.0, 2)]);
        let hole = format!("{} R{} {more} L{repeats}", self.xz(1.0, -9.0), self.length(level));
        format!("G17 G{mode} G{back} G{code} {hole}\nX{}\nG80 G90 G18\nG1 X0\n", self.across(3.0))
    }

    fn offsets(&mut self) -> String {
        let (radius, z) = (self.between(-9.0, 9.0), self.between(-9.0, 9.0));
        let (point, system) = (self.xz(radius, z), self.pick(&["54", "55", "59.3"]));
        let forms =
            ["G92", "G52", "G10 L2 P2", "G10 L20 P0", "G10 L20 P9", "G10 L1 P5", "G10 L10 P5", "G10 L11 P5", "G43.1"];
        let (set, then) =
            (self.pick(&forms), self.pick(&["G92.2", "G92.1", "G92.3", "G43 H5", "G43.2 H1", "G49", "G4 P1"]));
        let (x, z, far) = (self.across(7.0), self.length(-4.0), self.pick(&["G53 G1", "G28", "G91 G30"]));
        format!(
            "G28.1\nG30.1\n{set} {point}\nG1 X{x}\nG{system}\n{then}\nG1 Z{z}\n{far} X{x}\nG90 G1 Z[#<_z> + #<_x> / 9]\n"
        )
    }

    fn expression(&mut self, depth: u32) -> String {
        if depth == 0 {
            return self
                .pick(&["2", "-3", "0.5", "7", "#40", "-#<v>", "##41", "EXISTS[#<v>]", "exists[#<_none>]"])
                .to_owned();
        }
        let (a, b) = (self.expression(depth - 1), self.expression(depth - 1));
        match self.roll(6) {
            0 => format!("{}[{a}]", self.pick(&["ABS", "FIX", "FUP", "ROUND"])),
            1 => format!("[{a} {} {}]", self.pick(&["MOD", "/", "**"]), self.pick(&["2", "3"])),
            2 => format!("[{a}]"),
            _ => format!(
                "{a} {} {b}",
                self.pick(&["+", "-", "*", "EQ", "NE", "GT", "GE", "LT", "LE", "AND", "OR", "XOR"])
            ),
        }
    }

    fn arithmetic(&mut self) -> String {
        let (a, b, function) = (
            self.expression(3),
            self.expression(3),
            self.pick(&["SIN", "COS", "TAN", "ASIN", "ACOS", "EXP", "LN", "SQRT"]),
        );
        let said = format!("#1=[{a}] #40=1\n#2=[{b}]\n#3={function}[0.3] #4=ATAN[-1]/[#<v>] #5=#3\n");
        format!(
            "#40=-2.5 #41=40 #<V>={:.1}\n{said}(debug,#1 #2 #3 #4 #5 #<_metric> #5400 #5413)\n",
            self.between(-4.0, 4.0)
        )
    }

    fn flow(&mut self) -> String {
        let [a, b, c, d] = [0, 1, 2, 3].map(|index| self.label + index);
        let (x, z, count, stop) = (self.across(1.0), self.length(2.0), self.roll(5), self.roll(6));
        // `rs274` miscounts a `do` that follows a loop with a `break` or a `continue`, so only the first section has one.
        let leave = if a == 100 { "break" } else { self.pick(&["break", "continue"]) };
        let branches = format!(
            "o{b} if [#<_n> EQ {stop}]\no{a} {leave}\no{b} elseif [#<_n> GT 3]\n\
             o{c} repeat [#<_n> / 2]\nG91 G1 X{x}\nG90\no{c} endrepeat\no{b} else\no<Step> call [{x}] [{z}]\n\
             (debug,#<_value> #<_absolute>)\no{b} endif\n"
        );
        let body = format!("#<_n> = [#<_n> + 1]\n{branches}");
        let looped = match self.roll(if a == 100 { 2 } else { 1 }) {
            0 => format!("o{a} while [#<_n> LE {count}]\n{body}o{a} endwhile\n"),
            _ => format!("o{a} do\n{body}o{a} while [#<_n> LE {count}]\n"),
        };
        let down = format!(
            "o{d} sub\no1 if [#1 LE 0]\no{d} return [0]\no1 endif\no{d} call [#1 - 1]\no{d} endsub [#<_value> + #1]\n"
        );
        format!("#<_n> = 0\n{looped}{down}o[{a} + 3] call [{count}]\n(debug,#<_value>)\n")
    }
}

pub fn generate(seed: u64) -> String {
    let sections: [fn(&mut Writer) -> String; 7] = [
        Writer::contour,
        Writer::profile,
        Writer::threads,
        Writer::holes,
        Writer::offsets,
        Writer::arithmetic,
        Writer::flow,
    ];
    let (mut writer, mut text) = (Writer { dice: seed, inch: false, diameter: false, label: 0 }, String::new());
    for _ in 0..SECTIONS {
        writer.label += 100;
        text += &writer.start();
        text += &writer.pick(&sections)(&mut writer);
    }
    text += "M2\n";
    let squeezed =
        |line: &str| if line.starts_with('(') { line.to_owned() } else { line.to_lowercase().replace(' ', "") } + "\n";
    if writer.roll(3) == 0 { text.lines().map(squeezed).collect() } else { text }
}
