//! The single cycles, the pecking cycles and the threading cycles. In G19, Y and J stand for X and I.

use language::kit::cycles::{self, BoxCycle, Groove, Infeed, Pass, Pecks, Retreat, ThreadCycle};
use language::kit::ops::{feeds, grooves, single, supervision, threads};
use language::kit::{Group, Interpreter, Outcome, Role, Slot, Words};
use model::alarm::catalogue::cycles::{PECK, THREAD_CUT};
use model::alarm::catalogue::language as alarms;
use model::alarm::catalogue::seicos::BAD_SINGLE_CYCLE;
use model::command::{Command, Feed, Move, Thread};
use model::geometry::{Axis, NOISE, Plane, Vector};

use super::{motion, motion_code, reading};

/// Not zero after M23.
pub const RUN_OUT_ON: Slot = Slot("run-out on");
/// Set once a single cycle has had its first block.
const BEGUN: Slot = Slot("cycle begun");
const EXIT_FEED: Slot = Slot("cycle exit feed");

/// In degrees.
const WIDEST_THREAD: f64 = 120.0;

/// The axis across the work in the plane in force.
#[derive(Clone, Copy)]
pub struct Radial {
    pub axis: Axis,
    /// The letters of an amount along it: as a radius, and as the axis is programmed.
    pub amount: char,
    pub distance: char,
}

impl Radial {
    pub fn of(cnc: &Interpreter) -> Outcome<Radial> {
        match cnc.modes().plane {
            Plane::ZX => Ok(Radial { axis: Axis::X, amount: 'I', distance: 'U' }),
            Plane::YZ => Ok(Radial { axis: Axis::Y, amount: 'J', distance: 'V' }),
            _ => Err(alarms::CYCLE_PLANE.raise("or in G19")),
        }
    }

    /// The cycle cuts along the plane's first axis.
    pub fn plane(self, facing: bool) -> Plane {
        if facing { Plane { first: self.axis, second: Axis::Z } } else { Plane { first: Axis::Z, second: self.axis } }
    }

    fn others(self) -> [Axis; 4] {
        [if self.axis == Axis::X { Axis::Y } else { Axis::X }, Axis::C, Axis::A, Axis::B]
    }
}

pub fn is_single_cycle_on(cnc: &Interpreter) -> bool {
    let is_cycle = cnc.in_force(Group::Motion).is_some_and(|entry| entry.role == Role::Cycle);
    is_cycle && motion_code(cnc).is_some() && cnc.cycle_word(BEGUN).is_some()
}

/// The block with the G code says everything afresh; later ones name what changes.
fn end_and_taper(cnc: &mut Interpreter, words: &Words, radial: Radial, taper: char) -> Outcome<Option<(Vector, f64)>> {
    let named = [radial.axis, Axis::Z].map(|axis| cnc.names(words, axis));
    if let Some(axis) = radial.others().into_iter().find(|axis| cnc.names(words, *axis)) {
        return Err(words.refuse(axis.letter(), &BAD_SINGLE_CYCLE, format!("{axis} is outside its plane")));
    }
    if cnc.block().names_motion || cnc.cycle_word(BEGUN).is_none() && named != [false; 2] {
        if named != [true; 2] {
            return Err(BAD_SINGLE_CYCLE.raise(format!("it begins without both {} and Z", radial.axis)));
        }
        cnc.clear_cycle_words();
        cnc.keep_cycle_word(BEGUN, Some(1.0));
    }
    if named != [false; 2] {
        cnc.count_as_move();
    }
    Ok(single::end_and_taper_across(cnc, words, radial.axis, words.length(taper)).filter(|_| named != [false; 2]))
}

/// G90 and G94.
pub fn single(cnc: &mut Interpreter, words: &Words, facing: bool) -> Outcome {
    let radial = Radial::of(cnc)?;
    let pass = end_and_taper(cnc, words, radial, if facing { 'K' } else { radial.amount })?;
    let exit = reading::second_feed(cnc, words)?;
    let exit = cnc.keep_cycle_word(EXIT_FEED, exit);
    let Some((end, taper)) = pass else { return Ok(()) };
    let feed = cnc.feed()?;
    let exit_feed = exit.map_or(feed, |rate| if rate == 0.0 { Feed::Rapid } else { feeds::at_rate(cnc, feed, rate) });
    let cycle = BoxCycle { plane: radial.plane(facing), end, taper, feed, exit_feed };
    // Its legs are ordinary rapids and cuts to automatic compensation.
    cycles::box_cycle(cnc.position(), &cycle)?.into_iter().try_for_each(|command| match command {
        Command::Move(leg) => cnc.cut(leg.end, leg.shape, leg.feed, None),
        other => cnc.emit(other),
    })
}

fn run_thread(cnc: &mut Interpreter, words: &Words, end: Vector, taper: f64, passes: &[Pass]) -> Outcome {
    let (plan, radial) = (threads::plan(cnc, end, taper)?, Radial::of(cnc)?.axis);
    let run_out = plan.run_out.filter(|_| cnc.recall(RUN_OUT_ON) != 0.0);
    let cycle = ThreadCycle { start_angle: motion::start_angle(cnc, words)?, run_out, ..plan };
    if radial == Axis::X {
        return threads::run(cnc, &cycle, passes);
    }
    // The cycle is worked out with X and Y exchanged. Run-outs and the retract on hold know only X.
    let exchanged = |point: Vector| point.with(Axis::X, point[Axis::Y]).with(Axis::Y, point[Axis::X]);
    let cycle = ThreadCycle { end: exchanged(end), run_out: None, ..cycle };
    let mut commands = cycles::thread(exchanged(cnc.position()), &cycle, passes)?;
    for command in &mut commands {
        if let Command::Move(Move { start, end, feed, .. }) = command {
            (*start, *end) = (exchanged(*start), exchanged(*end));
            if let Feed::Thread(Thread { cycle_start, .. }) = feed {
                *cycle_start = None;
            }
        }
    }
    cnc.emit_cycle(commands)
}

/// G92
pub fn thread_pass(cnc: &mut Interpreter, words: &Words) -> Outcome {
    motion::read_lead(cnc, words)?;
    let radial = Radial::of(cnc)?;
    let Some((end, taper)) = end_and_taper(cnc, words, radial, radial.amount)? else { return Ok(()) };
    run_thread(cnc, words, end, taper, &[Pass::ROOT])
}

/// G76
pub fn thread_passes(cnc: &mut Interpreter, words: &Words) -> Outcome {
    motion::read_lead(cnc, words)?;
    let radial = Radial::of(cnc)?;
    let end = cnc.target(words, &radial.others());
    let end = end.ok_or_else(|| alarms::MISSING_WORD.raise("X and Z; this control's G76 is one block"))?;
    let height = words.length('K').filter(|height| *height > 0.0);
    let height = height.ok_or_else(|| words.refuse('K', &alarms::NO_THREAD_HEIGHT, "here it is K, above 0"))?;
    let (pattern, floor) = (words.whole('P', 1..=4)?.unwrap_or(1), height - cnc.recall(threads::ALLOWANCE));
    let (cut, least) = match (words.length('D'), words.whole('H', 1..=9999)?.map(f64::from)) {
        (Some(cut), _) if cut > 0.0 => (cut, cnc.recall(threads::LEAST_CUT)),
        (None, Some(cuts)) => (floor / if pattern <= 2 { cuts.sqrt() } else { cuts }, 0.0),
        _ => return Err(words.refuse('D', &THREAD_CUT, "give D, or the number of cuts H")),
    };
    // No thread is a tenth of a degree wide, so a small A without a point is in whole degrees.
    let degrees = words.number('A').filter(|whole| *whole <= WIDEST_THREAD).or(words.degrees('A')).unwrap_or(0.0);
    if !(0.0..=WIDEST_THREAD).contains(&degrees) {
        return Err(words.refuse('A', &alarms::OUT_OF_RANGE, format!("the angle is 0 to {WIDEST_THREAD} degrees")));
    }
    let (depths, flank) = threads::pattern(pattern, cut, least);
    let infeed = Infeed { angle: degrees.to_radians(), flank, ..threads::infeed(cnc, height, depths) };
    let (taper, passes) = (words.length(radial.amount).unwrap_or(0.0), infeed.passes()?);
    supervision::at_fixed_speed(cnc, |cnc| run_thread(cnc, words, end, taper, &passes))
}

/// G74, and with `facing` G75.
pub fn groove(cnc: &mut Interpreter, words: &Words, facing: bool) -> Outcome {
    let radial = Radial::of(cnc)?;
    let (plane, end) = (radial.plane(facing), cnc.target(words, &radial.others()).unwrap_or(cnc.position()));
    if (end - cnc.position())[plane.first].abs() < NOISE {
        return Err(alarms::MISSING_WORD.raise(format!("{}, away from the start; the cycle is one block", plane.first)));
    }
    let [peck, step] = if facing { [radial.amount, 'K'] } else { ['K', radial.amount] };
    let gap = cnc.recall(grooves::RETRACT);
    let retreat =
        if words.whole('R', 0..=1)? == Some(1) { Retreat::Out { clearance: gap } } else { Retreat::Back(gap) };
    let pecks = match words.length(peck) {
        Some(0.0) => return Err(words.refuse(peck, &PECK, "")),
        depth => depth.map(|depth| Pecks::even(depth.abs(), retreat)),
    };
    let (step, relief) = (words.length(step).unwrap_or(0.0), words.length('D').unwrap_or(0.0));
    let cycle = Groove { plane, end, step, pecks, relief, feed: cnc.feed()? };
    cnc.emit_cycle(cycles::groove(cnc.position(), &cycle)?)
}
