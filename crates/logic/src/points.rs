//! The named points as devices hold them. One that is not wired reads off and drives nothing.

use model::config::io::IoSettings;
use model::signals::Points;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Input(pub u128);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Output(pub u128);

impl Input {
    pub fn fitted(self) -> bool {
        self.0 != 0
    }

    pub fn on(self, inputs: Points) -> bool {
        inputs.0 & self.0 != 0
    }

    /// On, or not wired: nothing speaks against what it would confirm.
    pub fn confirms(self, inputs: Points) -> bool {
        inputs.0 & self.0 == self.0
    }
}

impl Output {
    pub fn fitted(self) -> bool {
        self.0 != 0
    }

    pub fn on(self, outputs: Points) -> bool {
        outputs.0 & self.0 != 0
    }

    pub fn drive(self, outputs: &mut Points, on: bool) {
        outputs.0 = if on { outputs.0 | self.0 } else { outputs.0 & !self.0 };
    }
}

impl std::ops::BitOr for Output {
    type Output = Output;

    fn bitor(self, other: Output) -> Output {
        Output(self.0 | other.0)
    }
}

/// The number that some inputs spell, lowest bit first.
pub fn code(bits: &[Input], inputs: Points) -> u32 {
    bits.iter().rev().fold(0, |code, bit| code << 1 | u32::from(bit.on(inputs)))
}

/// Finds points by name: one, an optional one, or a list that acts as one.
#[derive(Clone, Copy)]
pub struct Wiring<'a>(pub &'a IoSettings);

impl Wiring<'_> {
    pub fn input<'n>(self, names: impl IntoIterator<Item = &'n String>) -> Input {
        Input(mask(names.into_iter().filter_map(|name| self.0.input_index(name))))
    }

    pub fn output<'n>(self, names: impl IntoIterator<Item = &'n String>) -> Output {
        Output(mask(names.into_iter().filter_map(|name| self.0.output_index(name))))
    }

    pub fn each_input(self, names: &[String]) -> Vec<Input> {
        names.iter().map(|name| self.input([name])).collect()
    }
}

fn mask(indices: impl Iterator<Item = usize>) -> u128 {
    indices.fold(0, |mask, index| mask | 1 << index)
}

/// Passes a change of an input only once it has lasted for the point's `debounce`.
pub struct Debounce {
    filters: Vec<Filter>,
}

struct Filter {
    index: usize,
    seconds: f64,
    passed: Option<bool>,
    agreed_at: f64,
}

impl Debounce {
    pub fn new(io: &IoSettings) -> Debounce {
        let filtered = io.inputs.values().enumerate().filter(|(_, point)| point.debounce > 0.0);
        let filters =
            filtered.map(|(index, point)| Filter { index, seconds: point.debounce, passed: None, agreed_at: 0.0 });
        Debounce { filters: filters.collect() }
    }

    pub fn filter(&mut self, mut inputs: Points, now: f64) -> Points {
        for filter in &mut self.filters {
            let raw = inputs.get(filter.index);
            match filter.passed {
                Some(passed) if passed != raw && now - filter.agreed_at <= filter.seconds => {
                    inputs.set(filter.index, passed)
                }
                _ => (filter.passed, filter.agreed_at) = (Some(raw), now),
            }
        }
        inputs
    }
}

/// A push button or a pedal. One that is down at power-on is not pressed until it has been let go.
#[derive(Clone, Copy, Debug)]
pub struct Button {
    input: Input,
    delay: f64,
    up_at: f64,
    armed: bool,
}

impl Button {
    pub fn new(input: Input, delay: f64) -> Button {
        Button { input, delay, up_at: 0.0, armed: false }
    }

    /// True once for each press that lasts longer than the delay.
    pub fn pressed(&mut self, inputs: Points, now: f64) -> bool {
        if !self.input.on(inputs) {
            (self.up_at, self.armed) = (now, true);
        }
        self.down_for(now) > self.delay && std::mem::take(&mut self.armed)
    }

    pub fn down_for(&self, now: f64) -> f64 {
        now - self.up_at
    }
}
