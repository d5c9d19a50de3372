//! Spindles, overrides and ports.

use language::kit::ops::spindle;
use language::kit::program::SPINDLE_WORD;
use language::kit::{Interpreter, Outcome, Required, Slot, Task, Words, task};
use model::alarm::catalogue::language as alarms;
use model::command::{Command, Function, Port, Rotation};
use model::geometry::{DEGREES_PER_TURN, Spindle};

/// What M66 has read: the level, or -1 if its time ran out.
pub const INPUT: Slot = Slot("#5399");
const POLL_SECONDS: f64 = 0.005;

/// The spindles that `$` names; without it, the main one.
fn named_spindles(words: &Words) -> Outcome<&'static [Spindle]> {
    let only_turns = words.has_m(&[3.0, 4.0, 5.0]) || !words.has_any("GMXZ");
    match words.number(SPINDLE_WORD).unwrap_or(0.0) {
        0.0 => Ok(&[Spindle::Main]),
        1.0 if only_turns && !words.has_g(96.0) => Ok(&[Spindle::Live]),
        -1.0 if words.has_m(&[5.0]) && !words.has('S') => Ok(&[Spindle::Main, Spindle::Live]),
        _ => Err(words.refuse(
            SPINDLE_WORD,
            &alarms::NOT_SUPPORTED,
            "$1 goes with S, M03, M04 and M05, and $-1 with M05",
        )),
    }
}

/// S speaks to the spindle that its block names, whichever was started last.
pub fn address_spindle(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let named = named_spindles(words)?[0];
    if words.has('S') && cnc.modes().spindles.addressed != named {
        cnc.modes_mut().spindles.addressed = named;
    }
    Ok(())
}

/// M03, M04 and M05
pub fn turn(cnc: &mut Interpreter, words: &Words, rotation: Rotation) -> Outcome {
    for &named in named_spindles(words)? {
        if rotation == Rotation::Stop { spindle::stop(cnc, named) } else { spindle::start(cnc, named, rotation) }?;
    }
    address_spindle(cnc, words)
}

/// G96. Without D, only the machine limits the speed.
pub fn hold_surface_speed(cnc: &mut Interpreter, words: &Words) -> Outcome {
    words.peek('S').required("S, the surface speed")?;
    let clamp = words.within('D', 1.0..=*spindle::SPEEDS.end())?.map(|rpm| rpm / 60.0);
    cnc.modes_mut().spindles.clamp = clamp;
    spindle::hold_surface_speed(cnc, words)
}

/// M19. The way round and the time allowed are the machine's to decide.
pub fn orient(cnc: &mut Interpreter, words: &Words) -> Outcome {
    words.allow("Q");
    if words.whole('P', 0..=2)?.is_some_and(|way| way > 0) {
        cnc.doubt(words, "the spindle finds its angle by its own way round, whatever P says");
    }
    spindle::orient(cnc, words.within('R', 0.0..=360.0)?.unwrap_or(0.0) / DEGREES_PER_TURN)
}

fn is_on(words: &Words) -> bool {
    words.number('P') != Some(0.0)
}

/// M48 and M49
pub fn lock_overrides(cnc: &mut Interpreter, locked: bool) -> Outcome {
    let locks = &mut cnc.modes_mut().supervision.locks;
    (locks.feed_override, locks.spindle_override) = (locked, locked);
    Ok(())
}

/// M50
pub fn switch_feed_override(cnc: &mut Interpreter, words: &Words) -> Outcome {
    cnc.set(|modes| modes.supervision.locks.feed_override = !is_on(words))
}

/// M51
pub fn switch_spindle_override(cnc: &mut Interpreter, words: &Words) -> Outcome {
    cnc.set(|modes| modes.supervision.locks.spindle_override = !is_on(words))
}

pub fn only_off(words: &Words, what: &str) -> Outcome {
    if is_on(words) { Err(alarms::NOT_SUPPORTED.raise(what)) } else { Ok(()) }
}

pub fn only_on(words: &Words) -> Outcome {
    if is_on(words) { Ok(()) } else { Err(alarms::NOT_SUPPORTED.raise("a program cannot switch the feed hold off")) }
}

/// M62 to M65
pub fn output(cnc: &mut Interpreter, words: &Words, on: bool) -> Outcome {
    cnc.machine(Function::Output { port: words.port('P')?.required("P, the output")?, on, seconds: None })
}

pub fn analogue_output(_: &mut Interpreter, _: &Words) -> Outcome {
    Err(alarms::NOT_SUPPORTED.raise("an analogue output"))
}

/// M66. `M66 E0 L0` is how programs wait for the machine to catch up, which it has; #5399 then holds no value.
pub fn await_input(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let wait = words.whole('L', 0..=4)?.unwrap_or(0);
    let seconds = words.within('Q', 0.0..=86_400.0)?.filter(|seconds| *seconds > 0.0);
    match (words.port('P')?, words.number('E')) {
        (None, Some(_)) if wait == 0 => cnc.keep(INPUT, f64::INFINITY),
        (Some(port), None) if wait == 0 => cnc.keep(INPUT, cnc.last_live().reads((port, true)).into()),
        (Some(port), None) => {
            let seconds = seconds.required("Q, how many seconds to wait at most")?;
            let deadline = cnc.last_live().seconds_since_power_on + if cnc.is_dry() { 0.0 } else { seconds };
            cnc.later([poll(port, wait % 2 == 1, wait > 2, deadline)]);
            Ok(())
        }
        _ => Err(alarms::MISSING_WORD.raise("P, the digital input")),
    }
}

/// Waits for an input to be at the level `on`. An edge is `armed` once it has been seen at the other.
fn poll(port: Port, on: bool, armed: bool, deadline: f64) -> Task {
    task(move |cnc, _| {
        let (there, now) = cnc.live().map(|live| (live.reads((port, on)), live.seconds_since_power_on))?;
        if there && armed || now >= deadline {
            return Ok(cnc.keep(INPUT, if there && armed { on.into() } else { -1.0 })?);
        }
        cnc.later([poll(port, on, armed || !there, deadline)]);
        Ok(cnc.emit(Command::Dwell { seconds: POLL_SECONDS })?)
    })
}
