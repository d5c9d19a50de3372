//! Ports, spindles, jumps and calls.

use language::kit::ops::spindle;
use language::kit::{Entry, Interpreter, Locals, Outcome, Required, Words};
use model::alarm::catalogue::language as alarms;
use model::command::{Function, Port};
use model::geometry::Spindle;

use crate::economy;

const INPUT: &str = "L or K, the input";
/// I, J and K may each be passed this many times.
const ARGUMENT_SETS: usize = 2;

/// An input and the level that is looked for: low after L, high after K.
pub fn input(words: &Words) -> Outcome<Option<(Port, bool)>> {
    match (words.port('L')?, words.port('K')?) {
        (Some(_), Some(_)) => Err(words.refuse('K', &alarms::NOT_ALONE, "L and K")),
        (low, high) => Ok(low.or(high).map(|port| (port, high.is_some()))),
    }
}

pub fn seconds(words: &Words, letter: char) -> Outcome<Option<f64>> {
    words.within(letter, 0.0..=99_999.999)
}

/// M01
pub fn wait(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let (port, on) = input(words)?.required("L or K, the input; here M01 is no optional stop")?;
    cnc.machine(Function::Await {
        port,
        on,
        timeout: seconds(words, 'J')?.filter(|timeout| *timeout > 0.0),
        alarm: None,
    })
}

/// M20 and M21
pub fn output(cnc: &mut Interpreter, words: &Words, on: bool) -> Outcome {
    cnc.machine(Function::Output { port: words.port('K')?.required("K, the output")?, on, seconds: None })
}

/// M22
pub fn pulse(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let (port, time) = (words.port('K')?.required("K, the output")?, seconds(words, 'J')?.required("J, the time")?);
    if time > 0.0 { cnc.machine(Function::Output { port, on: true, seconds: Some(time) }) } else { Ok(()) }
}

/// M35. The program has switched the loader on, and it stays on once the part is in place.
pub fn load(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let (input, on) = input(words)?.required(INPUT)?;
    let output = words.port('I')?.required("I, the loader's output")?;
    let (wait, pause) = (seconds(words, 'J')?.required("J, the time to wait")?, seconds(words, 'R')?.unwrap_or(0.0));
    let tries = 1 + words.whole('P', 0..=9999)?.unwrap_or(0) as u16;
    if cnc.last_live().reads((input, on)) {
        return Ok(());
    }
    cnc.machine(Function::Feeder { output, input, on, wait, pause, tries, stays_on: true })
}

/// M05 and M65. Stopping a spindle also makes it the one that S speaks to.
pub fn stop(cnc: &mut Interpreter, stopped: Spindle) -> Outcome {
    spindle::stop(cnc, stopped)?;
    cnc.set(|modes| modes.spindles.addressed = stopped)
}

/// M26 and M27
pub fn spin(cnc: &mut Interpreter, words: &Words, sign: f64) -> Outcome {
    let speed = words.within('S', spindle::SPEEDS)?.unwrap_or(cnc.settings().spin_speed);
    spindle::spin(cnc, cnc.settings().spin_axis, sign * speed / 60.0)
}

/// M91
pub fn jump_on_input(cnc: &mut Interpreter, words: &Words) -> Outcome {
    economy::jump_on_input(cnc, words, 'N', input(words)?.required(INPUT)?)
}

/// M92
pub fn jump(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let target = economy::jump_target(cnc, words, 'N')?;
    let jumps = words.whole('L', 0..=9999)?.is_none_or(|most| cnc.count_jump(most));
    if jumps { cnc.jump(target) } else { Ok(()) }
}

/// M98. A call that passes arguments has locals of its own.
pub fn call(cnc: &mut Interpreter, words: &Words) -> Outcome {
    if !words.has_any("IJK") {
        return economy::call(cnc, words, Entry::Subprogram);
    }
    let mut arguments = Box::<Locals>::default();
    for (first, letter) in (1..).zip("IJK".chars()) {
        for (set, word) in words.each(letter).enumerate() {
            if set == ARGUMENT_SETS {
                return Err(words.refuse(letter, &alarms::BAD_ARGUMENT, format!("a third {letter}")));
            }
            arguments.values[first + 3 * set] = Some(word.value);
        }
    }
    economy::call(cnc, words, Entry::Macro { arguments, modal: false })
}
