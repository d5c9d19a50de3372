//! What the operator may expect, worked out with none of the controller's code.

use protocol::{Offsets, ToolField};

/// Line 1 counts parts and line 7 adds wear, each once a part. The cuts all end at Z-4.
pub const PART: &str = "#500=#500+1\nT0101\nM03 S1500\nG00 X60 Z2\nG98 G90 X56 Z-4 F2000\nX52\nG10 P1 W0.01\nG00 X#501\n\
    G01 Z-4\nG00 X60\nZ2\nM01\n/G04 X0.05\nM98 P20\nG00 X80 Z8\nM05\nT0202\nG00 X0 Z3\nM29 S900\nG84 Z-4 F1 P100\nG80\n\
    G00 X80 Z8\nM30\n";
pub const TOOL_LINE: u32 = 2;
pub const VARIABLE_LINE: u32 = 8;
pub const TAP_LINE: u32 = 20;

pub fn subprogram(diameter: f64) -> String {
    format!("G00 X{diameter}\nG01 Z-4\nG00 X60\nZ2\nM99\n")
}

/// The values that are watched.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    Counter,
    Diameter,
    Spare,
    WearX,
    WearZ,
    Origin,
}

impl Value {
    pub const ALL: [Value; 6] =
        [Value::Counter, Value::Diameter, Value::Spare, Value::WearX, Value::WearZ, Value::Origin];

    /// In the journal.
    pub fn name(self) -> &'static str {
        ["#500", "#501", "#502", "offset 1 wear X", "offset 1 wear Z", "G55 Z"][self as usize]
    }

    pub fn choices(self) -> [f64; 3] {
        match self {
            Value::Counter | Value::Spare | Value::Origin => [10.0, 20.0, 30.0],
            Value::Diameter => [44.0, 46.0, 48.0],
            Value::WearX => [-0.3, 0.0, 0.3],
            Value::WearZ => [-0.1, -0.05, 0.05],
        }
    }

    pub fn request(self, value: f64) -> String {
        let head = ["variable 500", "variable 501", "variable 502", "tool 1 wear-x", "tool 1 wear-z", "origin 2 Z"];
        format!("set-{} {value}", head[self as usize])
    }

    pub fn block(self, value: f64) -> String {
        format!("{}{value:.2}", ["#500=", "#501=", "#502=", "G10P1X", "G10P1Z", "G10L2P2Z"][self as usize])
    }

    pub fn shown(self, offsets: &Offsets) -> f64 {
        let variable = |number| offsets.variables.iter().find(|it| it.0 == number).map_or(0.0, |it| it.1);
        match self {
            Value::Counter | Value::Diameter | Value::Spare => variable(500 + self as u32),
            Value::WearX => offsets.tools[0].values[&ToolField::WearX],
            Value::WearZ => offsets.tools[0].values[&ToolField::WearZ],
            Value::Origin => offsets.origins[2][&model::geometry::Axis::Z],
        }
    }

    /// What a part adds.
    fn step(self) -> f64 {
        [1.0, 0.0, 0.0, 0.0, 0.01, 0.0][self as usize]
    }
}

pub fn same(one: f64, other: f64) -> bool {
    (one - other).abs() < 1e-6
}

#[derive(Clone, Default)]
struct Expected {
    value: f64,
    /// The part in hand has still to add its step, or may have.
    owed: bool,
    /// Blocks have run twice or been left out on purpose, so all that is known is that steps are added.
    loose: bool,
    /// What each entry that is not undone replaced.
    replaced: Vec<f64>,
}

/// The blank in the chuck.
#[derive(Default)]
pub struct Part {
    /// The two passes of the cycle, the cut at #501, the subprogram's, and the tap.
    pub cut: [bool; 5],
    /// The operator has named a later place, and so left cuts out.
    pub skipped: bool,
    pub restarted: bool,
}

#[derive(Default)]
pub struct Model {
    values: [Expected; 6],
    pub subprogram: f64,
    pub part: Option<Part>,
    pub began_in_a_cut: bool,
    /// As the run took them up.
    pub wear_in_force: Vec<f64>,
    pub diameter_in_force: f64,
}

impl Model {
    pub fn value(&self, value: Value) -> f64 {
        self.values[value as usize].value
    }

    /// `shown` is what the table had just before.
    pub fn enter(&mut self, which: Value, shown: f64, value: f64) {
        let expected = &mut self.values[which as usize];
        if !same(shown, value) {
            expected.replaced.push(shown);
            expected.owed &= same(shown, expected.value);
            expected.value = value;
        }
    }

    pub fn undo(&mut self, which: Value, shown: f64) {
        let old = self.values[which as usize].replaced.pop().expect("only an entry is undone");
        self.enter(which, shown, old);
        self.values[which as usize].replaced.pop_if(|_| !same(shown, old));
    }

    pub fn begin_part(&mut self, offsets: &Offsets) {
        for (which, expected) in Value::ALL.into_iter().zip(&mut self.values) {
            (expected.value, expected.owed, expected.loose) = (which.shown(offsets), true, false);
        }
        self.part = Some(Part::default());
    }

    pub fn loosen(&mut self) {
        self.values.iter_mut().for_each(|expected| expected.loose = true);
    }

    #[track_caller]
    pub fn compare(&self, offsets: &Offsets, part_is_done: bool) {
        for (which, expected) in Value::ALL.into_iter().zip(&self.values) {
            let (shown, step) = (which.shown(offsets), which.step());
            let added = |times: u32| same(shown, expected.value + f64::from(times) * step);
            let holds = match expected {
                Expected { loose: true, .. } => (0..30).any(added) || same(shown, expected.value - step),
                Expected { owed: true, .. } => added(1) || added(0) && !part_is_done,
                _ => added(0),
            };
            assert!(holds, "{} is {shown}, from {} (owed: {})", which.name(), expected.value, expected.owed);
        }
    }

    pub fn end_part(&mut self, offsets: &Offsets) -> Part {
        self.compare(offsets, true);
        let part = self.part.take().unwrap_or(Part { skipped: true, ..Part::default() });
        assert!(part.skipped || part.cut == [true; 5], "the part was finished with only {:?} cut", part.cut);
        for (which, expected) in Value::ALL.into_iter().zip(&mut self.values) {
            (expected.value, expected.owed, expected.loose) = (which.shown(offsets), false, false);
        }
        part
    }

    /// Which cut the tool is on at this diameter of the slide.
    pub fn cut_at(&self, diameter: f64) -> Option<usize> {
        let sizes = [56.0, 52.0, self.diameter_in_force, self.subprogram];
        sizes.iter().position(|size| self.wear_in_force.iter().any(|wear| (size + wear - diameter).abs() < 0.1))
    }
}
