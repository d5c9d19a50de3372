//! Ports, spare axes, stored data and the other codes that make no cut.

use language::kit::ops::target::Given;
use language::kit::ops::{program, spindle, tools};
use language::kit::program::Mark;
use language::kit::{Call, Entry, Interpreter, Outcome, Required, Spot, Words, calls, macro_a};
use model::alarm::catalogue::language as alarms;
use model::command::{Command, Coupling, Function, Live, Port};
use model::geometry::{Axis, PerAxis};

use super::LAST_OFFSET;

/// The order in which the control numbers its axes.
pub const AXES: [Axis; 6] = [Axis::X, Axis::Z, Axis::Y, Axis::A, Axis::B, Axis::C];
/// In seconds or milliseconds, as the code has it.
const TIMES: std::ops::RangeInclusive<f64> = 0.0..=99_999_999.0;

/// `first` is the number of X: 0 for the M codes and 1 for the G codes.
fn axis(words: &Words, letter: char, first: u32) -> Outcome<Option<Axis>> {
    Ok(words.whole(letter, first..=first + 5)?.map(|number| AXES[(number - first) as usize]))
}

/// A port whose sign is its level.
pub fn signed_port(words: &Words, letter: char) -> Outcome<Option<(Port, bool)>> {
    match words.number(letter) {
        Some(number) if number == 0.0 || number.fract() != 0.0 || number.abs() > f64::from(Live::LAST_PORT) => {
            Err(words.refuse(letter, &alarms::OUT_OF_RANGE, format!("a port is 1 to {}, with a sign", Live::LAST_PORT)))
        }
        number => Ok(number.map(|number| (number.abs() as Port, number > 0.0))),
    }
}

pub fn seconds(words: &Words, letter: char) -> Outcome<Option<f64>> {
    words.within(letter, TIMES)
}

/// A time in milliseconds, as seconds; 0 counts as none.
pub fn milliseconds(words: &Words, letter: char) -> Outcome<Option<f64>> {
    Ok(words.within(letter, TIMES)?.filter(|time| *time > 0.0).map(|time| time / 1000.0))
}

/// G10
pub fn set_data(cnc: &mut Interpreter, words: &Words) -> Outcome {
    match (words.number('L'), words.number('P')) {
        (Some(3.0), _) => tools::open_life_data(cnc, words),
        (None, Some(offset)) if offset.fract() == 0.0 && (1.0..=f64::from(LAST_OFFSET)).contains(&offset) => {
            tools::set_offset(cnc, words, offset as u16, false)
        }
        (form, _) => Err(words.refuse(if form.is_some() { 'L' } else { 'P' }, &alarms::BAD_G10, "")),
    }
}

/// G65
pub fn macro_block(cnc: &mut Interpreter, words: &Words) -> Outcome {
    if words.has('H') { macro_a::run(cnc, words) } else { calls::call(cnc, words) }
}

pub fn couple(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let leader = axis(words, 'P', 1)?.required("P, the leading axis")?;
    let follower = axis(words, 'Q', 1)?.required("Q, the following axis")?;
    if leader == follower {
        return Err(words.refuse('Q', &alarms::OUT_OF_RANGE, "an axis cannot follow itself"));
    }
    cnc.emit(Command::Couple(Coupling::Follow { leader, follower, ratio: words.number('I').unwrap_or(1.0) }))
}

pub fn uncouple(cnc: &mut Interpreter, words: &Words) -> Outcome {
    cnc.emit(Command::Couple(Coupling::EndFollow { leader: axis(words, 'P', 1)? }))?;
    cnc.synchronise()
}

pub fn watch_torque(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let packed = words.whole('P', program::NUMBERS)?.unwrap_or(0);
    let limit = Some(f64::from(packed % 1000) / 100.0).filter(|limit| *limit > 0.0);
    cnc.emit(Command::WatchTorque { servo: None, limit, seconds: f64::from(packed / 1000) / 1000.0 })
}

pub fn spin(cnc: &mut Interpreter, words: &Words, fixed: Option<Axis>, sign: f64) -> Outcome {
    let settings = cnc.settings();
    let axis = if fixed.is_some() { fixed } else { axis(words, 'Q', 0)? }.unwrap_or(settings.spin_axis);
    let speed = words.within('P', spindle::SPEEDS)?.unwrap_or(settings.spin_speed);
    spindle::spin(cnc, axis, sign * speed / 60.0)
}

pub fn stop_spinning(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let axes = axis(words, 'Q', 0)?.map_or_else(|| cnc.modes().spindles.spinning_axes(), |axis| vec![axis]);
    axes.into_iter().try_for_each(|axis| spindle::spin(cnc, axis, 0.0))
}

/// M110 and M111
pub fn power(cnc: &mut Interpreter, words: &Words, on: bool) -> Outcome {
    let (named, driven) = (axis(words, 'Q', 0)?.or((!on).then_some(Axis::Y)), cnc.setup().driven);
    for axis in Axis::ALL.into_iter().filter(|axis| named.map_or(driven[*axis], |named| named == *axis)) {
        cnc.emit(Command::PowerAxis { axis, on })?;
    }
    if on { cnc.synchronise() } else { Ok(()) }
}

/// The commands of M35 and G212.
pub fn feeder(words: &Words) -> Outcome<Vec<Command>> {
    let (output, stays_on) = signed_port(words, 'K')?.required("K, the feeder's output")?;
    let (input, on) = signed_port(words, 'I')?.required("I, the input that says the stock is in place")?;
    let (wait, pause) = (seconds(words, 'J')?.required("J, the time to wait")?, seconds(words, 'P')?.unwrap_or(0.0));
    let tries = words.number('L').map_or(1, |tries| tries.clamp(1.0, 9999.0) as u16);
    let function = Function::Feeder { output, input, on, wait, pause, tries, stays_on };
    let mut commands = vec![Command::Machine { code: 35, function }];
    commands.extend(seconds(words, 'Q')?.map(|seconds| Command::Dwell { seconds }));
    Ok(commands)
}

pub fn feed_stock(cnc: &mut Interpreter, words: &Words) -> Outcome {
    feeder(words)?.into_iter().try_for_each(|command| cnc.emit(command))
}

pub fn set_relative(cnc: &mut Interpreter, words: &Words) -> Outcome {
    cnc.emit(Command::SetRelative(PerAxis(cnc.all_given(words).0.map(|given| given.map(Given::value)))))
}

/// M80 and M81
pub fn output(cnc: &mut Interpreter, words: &Words, on: bool) -> Outcome {
    let port = words.port('K')?.required("K, the output")?;
    cnc.machine(match milliseconds(words, 'Q')? {
        Some(seconds) => Function::Pulse { port, on, seconds },
        None => Function::Output { port, on, seconds: milliseconds(words, 'J')? },
    })
}

/// M82 and M83
pub fn wait(cnc: &mut Interpreter, words: &Words, on: bool) -> Outcome {
    cnc.machine(Function::Await {
        port: words.port('L')?.required("L, the input")?,
        on,
        timeout: milliseconds(words, 'J')?,
        alarm: words.whole('P', 0..=3999)?.map(|number| (number % 1000) as u16),
    })
}

pub fn switch(words: &Words) -> Outcome<bool> {
    Ok(words.whole('I', 0..=1)?.required("I, 1 for on or 0 for off")? == 1)
}

/// M84
pub fn user_key(cnc: &mut Interpreter, words: &Words) -> Outcome {
    cnc.machine(Function::UserKey { key: words.whole('K', 1..=5)?.required("K, the key")? as u8, on: switch(words)? })
}

/// M92
pub fn jump_on_input(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let label = words.whole('P', program::NUMBERS)?.ok_or_else(|| alarms::NO_P.raise(""))?;
    let (high, low) = (words.port('K')?.map(|port| (port, true)), words.port('L')?.map(|port| (port, false)));
    let live = cnc.last_live();
    let jumps = signed_port(words, 'I')?.or(high).or(low).map_or(live.skip_signal, |input| live.reads(input));
    let target = cnc.find_label(label)?;
    if jumps { cnc.jump(target) } else { Ok(()) }
}

/// M97
pub fn repeat_blocks(cnc: &mut Interpreter, words: &Words) -> Outcome {
    let label =
        |letter| words.whole(letter, program::NUMBERS)?.map(Mark::Label).ok_or_else(|| alarms::BAD_REPEAT.raise(""));
    let (first, last) = (label('P')?, label('Q')?);
    let start = cnc.find_before(first).or(cnc.find_after(first, cnc.next_block().cursor));
    let start = start.ok_or_else(|| words.refuse('P', &alarms::BAD_REPEAT, "no such block"))?;
    let end = cnc.find_after(last, start).filter(|end| !(start..=*end).contains(&cnc.this_block().cursor));
    let end = end.ok_or_else(|| words.refuse('Q', &alarms::BAD_REPEAT, "no such block ends the range"))?;
    let (entry, runs) =
        (Entry::Range(start.offset..cnc.block_after(end).offset), words.whole('L', 0..=9999)?.unwrap_or(1));
    program::enter(cnc, Call { entry, start: Spot { cursor: start, ..cnc.this_block() }, runs })
}
