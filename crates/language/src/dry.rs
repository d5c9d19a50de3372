//! Runs a program with no machine behind it.

use model::alarm::Alarm;
use model::alarm::catalogue::language::ENDLESS;
use model::command::{Command, Function, Live, Move, Shape};

use super::{Interpreter, Step};

/// How many steps and blocks a dry run may take, beyond one for each byte of the main program.
const MOST_STEPS: u64 = 1_000_000;
const MOST_BLOCKS: u64 = 10_000_000;
/// Conics and polar moves take their time by the chord, so these are counted too.
const MOST_CHORDS: u64 = 3_000_000;
const CHORDS_A_BYTE: u64 = 100;

/// The steps of a started interpreter, up to its end or its alarm. Inputs read 0, no skip signal
/// comes, each wait takes a second, and a main program that loops by M99 runs once.
#[derive(Clone)]
pub struct Dry {
    interpreter: Interpreter,
    live: Live,
    steps: u64,
    chords: u64,
    done: bool,
}

impl Dry {
    pub fn new(mut interpreter: Interpreter) -> Dry {
        interpreter.dry = true;
        Dry { interpreter, live: Live::default(), steps: 0, chords: 0, done: false }
    }

    /// With the inputs, outputs and counters of a real machine.
    pub fn seeing(mut self, live: Live) -> Dry {
        self.interpreter.dry = false;
        Dry { live: Live { skipped_at: None, ..live }, ..self }
    }

    /// A loop is an alarm once this many blocks have run.
    pub fn within(mut self, blocks: u64) -> Dry {
        self.interpreter.flow.most_blocks = blocks;
        self
    }

    /// It has read past the last step handed out, by a block or by what compensation looks ahead.
    pub fn interpreter(&self) -> &Interpreter {
        &self.interpreter
    }

    pub fn interpreter_mut(&mut self) -> &mut Interpreter {
        &mut self.interpreter
    }

    fn step(&mut self) -> Result<Option<Step>, Alarm> {
        let Some(step) = self.interpreter.next_step()? else { return Ok(None) };
        self.steps += 1;
        let bytes = self.interpreter.source(0).text().len() as u64;
        if let Command::Move(Move { shape: Shape::Curve(points), .. }) = &step.command {
            self.chords += points.len() as u64;
        }
        if self.steps > MOST_STEPS + bytes
            || self.interpreter.flow.blocks > MOST_BLOCKS + bytes
            || self.chords > MOST_CHORDS + CHORDS_A_BYTE * bytes
        {
            let made = format!("{MOST_STEPS} commands and {MOST_CHORDS} chords of curves");
            let detail = format!("with no machine, loops may run {MOST_BLOCKS} blocks and make {made}");
            return Err(ENDLESS.raise(detail).at(self.interpreter.place(step.origin)));
        }
        match step.command {
            Command::Synchronise => {
                self.live.position = self.interpreter.machine_position();
                self.live.seconds_since_power_on += 1.0;
                self.live.seconds_running += 1.0;
                self.interpreter.resume(&self.live);
            }
            Command::Machine { function: Function::Output { port, on, seconds: None }, .. } => {
                let bit = 1u128.checked_shl(port.into()).unwrap_or(0);
                self.live.output_ports = if on { self.live.output_ports | bit } else { self.live.output_ports & !bit };
            }
            Command::CountPart => self.live.parts += 1,
            Command::Repeat => self.done = true,
            _ => {}
        }
        Ok(Some(step))
    }
}

impl Iterator for Dry {
    type Item = Result<Step, Alarm>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.done {
            return None;
        }
        let step = self.step().transpose();
        self.done |= !matches!(step, Some(Ok(_)));
        step
    }
}
