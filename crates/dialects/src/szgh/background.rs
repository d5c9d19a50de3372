//! The background channel: M70, G4.5 to G4.9, and G201 to G212.

use language::kit::ops::target::Given;
use language::kit::ops::{feeds, program};
use language::kit::system::axis_unit;
use language::kit::{Interpreter, Outcome, Required, Slot, Words};
use model::alarm::catalogue::language as alarms;
use model::command::{Background, Command, Function, Goal, Rest};
use model::geometry::{Axis, PerAxis};

use super::machine::{self, AXES};

const FIRST_PROGRAM: u32 = 9940;
/// The first of the variables that say where G207 P2 comes to rest.
const REST_VARIABLES: u32 = 950;
const MOST_COMMANDS: usize = 10_000;
/// In mm a second.
const FEED: Slot = Slot("background feed");

fn send(cnc: &mut Interpreter, work: Background) -> Outcome {
    cnc.emit(Command::Background(work))
}

/// M70. The program is read now, by a copy of the interpreter, so it sees the variables as they are here.
pub fn start(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let number = FIRST_PROGRAM + words.whole('P', 0..=8)?.unwrap_or(0);
    if cnc.is_aside() {
        return Err(alarms::NOT_IN_BACKGROUND.raise("M70"));
    }
    let start = program::find(cnc, words, number)?;
    let (mut reader, mut commands) = (cnc.aside(start), Vec::new());
    while let Some(step) = reader.next_step()? {
        match step.command {
            Command::Repeat | Command::End => break,
            Command::Warning(_) => {}
            Command::Dwell { .. } | Command::Machine { .. } | Command::Background(Background::Meet(_))
                if commands.len() < MOST_COMMANDS =>
            {
                commands.push(step.command);
            }
            _ => {
                let limit = format!("and at most {MOST_COMMANDS} times");
                return Err(alarms::NOT_IN_BACKGROUND.raise(limit).at(reader.place(step.origin)));
            }
        }
    }
    cnc.count_blocks_of(&reader);
    send(cnc, Background::Queue(commands))
}

pub fn meet(cnc: &mut Interpreter, _: &Words) -> Outcome {
    let tenths = cnc.block().g_code.map_or(0.0, |code| code.number() * 10.0).round();
    send(cnc, Background::Meet(tenths as u8 % 10))
}

fn feed(cnc: &mut Interpreter, words: &Words) -> Outcome<f64> {
    let feed = cnc.remember(FEED, feeds::in_mm(words, 'F', false).map(|feed| feed / 60.0));
    if feed > 0.0 { Ok(feed) } else { Err(alarms::NO_FEED.raise("for the background")) }
}

fn goals(cnc: &Interpreter, words: &Words) -> PerAxis<Option<Goal>> {
    PerAxis::from_fn(|axis| match cnc.given(words, axis)? {
        Given::At(position) => Some(Goal::At(position + cnc.modes().offset()[axis])),
        Given::By(distance) => Some(Goal::By(distance)),
    })
}

pub fn line(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let work = Background::Move { to: goals(cnc, words), feed: feed(cnc, words)? };
    send(cnc, work)
}

pub fn reciprocate(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let stored = |axis: Axis| {
        let number = REST_VARIABLES + AXES.iter().position(|other| *other == axis)? as u32;
        Some(cnc.tables().variables.get(&number)? * axis_unit(cnc, axis) + cnc.modes().offset()[axis])
    };
    let rest = match words.whole('P', 0..=2)? {
        Some(2) => Rest::At(Box::new(PerAxis::from_fn(stored))),
        Some(1) => Rest::Start,
        _ => Rest::Anywhere,
    };
    let work = Background::Reciprocate { to: goals(cnc, words), feed: feed(cnc, words)?, rest };
    send(cnc, work)
}

pub fn join(cnc: &mut Interpreter, _: &Words) -> Outcome {
    send(cnc, Background::Join)?;
    cnc.synchronise()
}

pub fn halt(cnc: &mut Interpreter, _: &Words) -> Outcome {
    send(cnc, Background::Halt)
}

pub fn set_feed(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let feed = feed(cnc, words)?;
    send(cnc, Background::Feed(feed))
}

pub fn dwell(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let seconds = machine::seconds(words, 'J')?.required("J, the time")?;
    send(cnc, Background::Queue(vec![Command::Dwell { seconds }]))
}

fn queue(cnc: &mut Interpreter, function: Function) -> Outcome {
    send(cnc, Background::Queue(vec![Command::Machine { code: 0, function }]))
}

pub fn output(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let port = words.port('K')?.required("K, the output")?;
    queue(cnc, Function::Output { port, on: machine::switch(words)?, seconds: None })
}

pub fn wait(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let (port, on) = machine::signed_port(words, 'I')?.required("I, the input")?;
    queue(cnc, Function::Await { port, on, timeout: machine::milliseconds(words, 'J')?, alarm: None })
}

pub fn feed_stock(cnc: &mut Interpreter, words: &Words) -> Outcome {
    send(cnc, Background::Queue(machine::feeder(words)?))
}
