//! What a name in a rung can mean, as a contact, a value or a coil.

use std::collections::BTreeMap;

use model::config::Machine;
use model::config::equipment::MAX_PORTS;
use model::geometry::Axis;

use super::machine::{Demand, Gauge, Signal};
use super::{Ladder, Mistake};

/// What a contact looks at.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Test {
    #[default]
    Always,
    Input(usize),
    Output(usize),
    Bit(usize),
    Timer(usize),
    Counter(usize),
    Code(u16),
    OutputPort(u16),
    Key(u8),
    Machine(Signal),
    Compare(Value, Relation, Value),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    Number(f64),
    Timer(usize),
    Counter(usize),
    Machine(Gauge),
    Position(Axis),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Below,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Above,
}

impl Relation {
    pub fn symbol(self) -> &'static str {
        ["<", "<=", "==", "!=", ">=", ">"][self as usize]
    }

    pub fn holds(self, left: f64, right: f64) -> bool {
        [left < right, left <= right, left == right, left != right, left >= right, left > right][self as usize]
    }
}

/// What a coil works.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Target {
    #[default]
    Nothing,
    Output(usize),
    Bit(usize),
    Timer(usize),
    Counter(usize),
    Alarm(usize),
    Done(u16),
    InputPort(u16),
    Machine(Demand),
}

#[derive(Clone, Copy, Default)]
struct Meaning {
    test: Option<Test>,
    value: Option<Value>,
    target: Option<Target>,
}

/// Every name that a ladder can use on this machine.
pub struct Names(BTreeMap<String, Meaning>);

/// The number of an M code such as `M60` or `m060`.
pub fn m_code(name: &str) -> Option<u16> {
    let digits = name.strip_prefix(['M', 'm']).filter(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))?;
    digits.parse().ok().filter(|code| (1..=9999).contains(code))
}

impl Names {
    pub fn of_machine(machine: &Machine) -> Names {
        let mut names = Names(BTreeMap::new());
        names.entry("always").test = Some(Test::Always);
        for (index, name) in machine.io.inputs.keys().enumerate() {
            names.entry(name).test = Some(Test::Input(index));
            names.entry(format!("input.{name}")).test = Some(Test::Input(index));
        }
        for (index, name) in machine.io.outputs.keys().enumerate() {
            let meaning = Meaning { test: Some(Test::Output(index)), value: None, target: Some(Target::Output(index)) };
            *names.entry(format!("output.{name}")) = meaning;
            // A name that is an input too could mean either, as a contact.
            *names.entry(name) =
                Meaning { test: meaning.test.filter(|_| !machine.io.inputs.contains_key(name)), ..meaning };
        }
        for port in 0..MAX_PORTS {
            names.entry(format!("port.out.{port}")).test = Some(Test::OutputPort(port));
            names.entry(format!("port.in.{port}")).target = Some(Target::InputPort(port));
        }
        for key in 0..machine.equipment.user_keys.len() as u8 {
            names.entry(format!("key.{}", key + 1)).test = Some(Test::Key(key));
        }
        for axis in machine.axes.keys() {
            names.entry(format!("machine.{axis}")).value = Some(Value::Position(*axis));
        }
        Signal::NAMED
            .iter()
            .for_each(|(name, it)| names.entry(format!("machine.{name}")).test = Some(Test::Machine(*it)));
        Gauge::NAMED
            .iter()
            .for_each(|(name, it)| names.entry(format!("machine.{name}")).value = Some(Value::Machine(*it)));
        Demand::NAMED
            .iter()
            .for_each(|(name, it)| names.entry(format!("machine.{name}")).target = Some(Target::Machine(*it)));
        names
    }

    fn entry(&mut self, name: impl Into<String>) -> &mut Meaning {
        self.0.entry(name.into()).or_default()
    }

    pub fn declare<'a>(
        &mut self,
        name: &'a str,
        test: Test,
        value: Option<Value>,
        target: Target,
    ) -> Result<(), Mistake<'a>> {
        let plain =
            name.starts_with(|c: char| c.is_alphabetic() || c == '_') && !name.contains('.') && m_code(name).is_none();
        Mistake::unless(plain, name, || format!("`{name}` must begin with a letter, hold no point, and be no M code"))?;
        Mistake::unless(!self.0.contains_key(name), name, || format!("the name `{name}` is taken"))?;
        *self.entry(name) = Meaning { test: Some(test), value, target: Some(target) };
        Ok(())
    }

    fn meaning<'a>(&self, name: &'a str) -> Result<Meaning, Mistake<'a>> {
        if let Some(meaning) = self.0.get(name) {
            return Ok(*meaning);
        }
        let shown = &name[..name.floor_char_boundary(60)];
        let distance = |known: &&String| strsim::damerau_levenshtein(&known.to_lowercase(), &shown.to_lowercase());
        let nearest = self.0.keys().min_by_key(distance).filter(|known| distance(known) <= 1 + shown.len() / 5);
        let hint =
            nearest.map_or("declare it, or add it to [io]".to_owned(), |known| format!("did you mean `{known}`?"));
        Err(Mistake::new(name, format!("`{shown}` is not known; {hint}")))
    }

    pub fn test<'a>(&self, name: &'a str, ladder: &Ladder) -> Result<Test, Mistake<'a>> {
        if m_code(name).is_some() && !self.0.contains_key(name) {
            return declared_code(name, ladder).map(Test::Code);
        }
        let meaning = self.meaning(name)?;
        let why = match meaning {
            Meaning { value: Some(_), .. } => format!("`{name}` is a number: compare it, as in `{name} > 1`"),
            Meaning { target: Some(Target::Output(_)), .. } => format!("say `input.{name}` or `output.{name}`"),
            _ => format!("`{name}` is a coil, and cannot be read"),
        };
        meaning.test.ok_or(Mistake::new(name, why))
    }

    pub fn value<'a>(&self, name: &'a str) -> Result<Value, Mistake<'a>> {
        match name.parse::<f64>().ok().filter(|number| number.is_finite()) {
            Some(number) => Ok(Value::Number(number)),
            None => self.meaning(name)?.value.ok_or(Mistake::new(name, format!("`{name}` is not a number"))),
        }
    }

    pub fn target<'a>(&self, name: &'a str) -> Result<Target, Mistake<'a>> {
        Mistake::unless(m_code(name).is_none() || self.0.contains_key(name), name, || format!("say `done {name}`"))?;
        self.meaning(name)?.target.ok_or(Mistake::new(name, format!("`{name}` can only be read")))
    }
}

pub fn declared_code<'a>(name: &'a str, ladder: &Ladder) -> Result<u16, Mistake<'a>> {
    let code = m_code(name).filter(|code| ladder.codes.iter().any(|known| known.code == *code));
    code.ok_or_else(|| Mistake::new(name, format!("`{name}` is not declared, as in `code M60`")))
}
