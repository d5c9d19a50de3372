//! Inputs, outputs and messages.

use language::kit::ops::coordinates::store_origin;
use language::kit::ops::{feeds, skip};
use language::kit::program::Vocabulary;
use language::kit::{Feeds, Interpreter, Outcome, Required, Task, Words, task};
use model::alarm::catalogue::language as alarms;
use model::alarm::catalogue::milling::{HOMING_CODE, PORT_TIMEOUT};
use model::command::{Command, Function, Port, Skip};
use model::config::equipment::MAX_PORTS;
use model::geometry::{Axis, Vector};

use super::coordinates::{self, EXTERNAL};
use super::{XYZ, calls};

const PLC: char = 'p';
const LEVEL: char = 'l';
/// For X, Y and Z: the words of the feed, the port and the level.
const SEEK_WORDS: [[char; 3]; 3] = [['d', 'e', 'f'], ['g', 'h', 'i'], ['s', 't', 'u']];

pub const KEYWORDS: [(&str, char); 12] = [
    ("PLC", PLC),
    ("LEVEL", LEVEL),
    ("MSG", Vocabulary::TEXT),
    ("FX", SEEK_WORDS[0][0]),
    ("PX", SEEK_WORDS[0][1]),
    ("LX", SEEK_WORDS[0][2]),
    ("FY", SEEK_WORDS[1][0]),
    ("PY", SEEK_WORDS[1][1]),
    ("LY", SEEK_WORDS[1][2]),
    ("FZ", SEEK_WORDS[2][0]),
    ("PZ", SEEK_WORDS[2][1]),
    ("LZ", SEEK_WORDS[2][2]),
];

/// A port below `ports` and its level, from two words.
fn signal(words: &Words, [port, level]: [char; 2], ports: u16) -> Outcome<(Port, bool)> {
    let read = |letter: char, last: u32, what: &str| {
        let wrong =
            |_| words.refuse(letter, &alarms::OUT_OF_RANGE, format!("{what} is a whole number from 0 to {last}"));
        words.whole(letter, 0..=last).map_err(wrong)?.required(what)
    };
    Ok((read(port, u32::from(ports) - 1, "the port")? as Port, read(level, 1, "the level")? == 1))
}

/// M901
pub fn set_output(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let either = |long, short| if words.has(long) { long } else { short };
    let (port, on) = signal(words, [either(PLC, 'H'), either(LEVEL, 'P')], Port::MAX)?;
    cnc.machine(Function::Output { port, on, seconds: None })
}

/// G906
pub fn wait(cnc: &mut Interpreter, words: &Words) -> Outcome {
    if !words.has(PLC) && !words.has(LEVEL) {
        return cnc.synchronise();
    }
    let (port, on) = signal(words, [PLC, LEVEL], Port::MAX)?;
    let Some(milliseconds) = words.within('P', 0.0..=1e8)? else {
        cnc.emit(Command::Machine { code: 0, function: Function::Await { port, on, timeout: None, alarm: None } })?;
        return cnc.synchronise();
    };
    cnc.later([watch(port, on, milliseconds / 1000.0, None)]);
    Ok(())
}

/// Looks at the input each time that the machine reports. The machine's own wait would alarm at the end.
fn watch(port: Port, on: bool, seconds: f64, since: Option<f64>) -> Task {
    task(move |cnc, words| {
        let live = *cnc.live()?;
        let since = since.unwrap_or(live.seconds_since_power_on);
        match (live.reads((port, on)), live.seconds_since_power_on - since < seconds) {
            (true, _) => {}
            (false, true) => cnc.later([watch(port, on, seconds, Some(since))]),
            (false, false) => cnc.warn(words.blamed(), PORT_TIMEOUT.raise(format!("port {port}"))),
        }
        Ok(())
    })
}

/// One axis of G904.
#[derive(Clone, Copy)]
struct Search {
    axis: Axis,
    /// Signed mm a minute.
    feed: f64,
    port: Port,
    on: bool,
    farthest: Option<f64>,
}

/// G904. Each axis has a signal of its own, so they go one by one: Z first if it rises, or else last.
pub fn seek(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let mut searches = Vec::new();
    for (axis, letters @ [speed, port, level]) in XYZ.into_iter().zip(SEEK_WORDS) {
        if letters.into_iter().chain([axis.letter()]).any(|letter| words.has(letter)) {
            let feed =
                words.number(speed).filter(|feed| *feed != 0.0).required(&format!("F{axis}, the signed feed"))?;
            let (port, on) = signal(words, [port, level], MAX_PORTS)?;
            let farthest = words.length(axis.letter()).map(f64::abs);
            searches.push(Search { axis, feed: feed * words.scale().unit, port, on, farthest });
        }
    }
    searches.first().required("FX, FY or FZ, with its port and level")?;
    searches.sort_by_key(|search| !(search.axis == Axis::Z && search.feed > 0.0));
    cnc.later(searches.into_iter().map(|search| {
        task(move |cnc, _| {
            let live = *cnc.live()?;
            Ok(if live.reads((search.port, search.on)) { Ok(()) } else { search.run(cnc, live.position) }?)
        })
    }));
    Ok(())
}

impl Search {
    /// With no distance given, it goes as far as the axis travels.
    fn run(self, cnc: &mut Interpreter, from: Vector) -> Outcome {
        let Search { axis, feed, port, on, farthest } = self;
        let limit = cnc.setup().axes.get(&axis).and_then(|travel| if feed < 0.0 { travel.min } else { travel.max });
        let goal = farthest.map(|distance| from[axis] + distance.copysign(feed)).or(limit);
        let goal = goal.required(&format!("{axis}, the longest distance"))?;
        coordinates::start_from_tool(cnc);
        let (end, programmed) = (cnc.modes().frame.to_programmed(from.with(axis, goal)), cnc.modes().feeds);
        feeds::store(cnc, Feeds { per_minute: feed.abs(), ..programmed });
        let outcome = skip::run(cnc, end, Skip::Port { port, on }, true);
        feeds::store(cnc, programmed);
        outcome
    }
}

/// M801
pub fn show_message(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let text = words.word(Vocabulary::TEXT).and(calls::quoted(cnc)).required("the message, in quotes")?.to_owned();
    if text.is_empty() { Ok(()) } else { cnc.emit(Command::Message(text)) }
}

/// M802
pub fn system_message(cnc: &mut Interpreter, words: &Words) -> Outcome {
    match words.whole('P', 0..=u32::MAX)?.required("P, the message")? {
        // The buffer on and off: whatever reads the machine's state waits for it anyway.
        196_608 | 196_609 => cnc.synchronise(),
        131_072 => {
            allow_homing_code(cnc)?;
            cnc.doubt(words, "the travel limits stay on");
            Ok(())
        }
        131_073 => Ok(()),
        458_752 => store_origin(cnc, EXTERNAL, Vector::ZERO),
        other => Err(words.refuse('P', &alarms::NOT_SUPPORTED, format!("M802 P{other}"))),
    }
}

pub fn allow_homing_code(cnc: &Interpreter) -> Outcome {
    if cnc.is_dry() || cnc.settings().ncstudio.homing_codes { Ok(()) } else { Err(HOMING_CODE.raise("")) }
}

/// G916, G918 and G919. No variable reads the latch.
pub fn latch(cnc: &mut Interpreter, words: &Words) -> Outcome {
    words.whole('H', 0..=2)?;
    words.allow(&SEEK_WORDS.iter().flat_map(|[_, port, level]| [port, level]).collect::<String>());
    cnc.not_obeyed(words.blamed(), "there is no encoder latch for programs; homing has its own");
    allow_homing_code(cnc)
}
