//! The CSV trace of `run`: a row for each cycle.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use control::measure::Channel;
use cycle::Sample;
use model::config::Machine;
use model::geometry::{Axis, Servo};
use model::signals::PerServo;

pub struct Trace {
    file: BufWriter<File>,
    /// Each with the factor from inner units to the trace's.
    columns: Vec<(Servo, f64)>,
    /// On the simulator, what each `true` column is read from.
    truths: Vec<Servo>,
    /// The whole turns by which each spindle's count began away from its angle.
    turns: Option<PerServo<f64>>,
    cycle_ns: u64,
    /// Rows go to the file whole, so that a run which is killed leaves none cut short.
    row: Vec<u8>,
}

impl Trace {
    pub fn create(path: &Path, machine: &Machine, simulated: bool) -> io::Result<Trace> {
        let mut file = BufWriter::with_capacity(1 << 16, File::create(path)?);
        let mut columns = Vec::new();
        write!(file, "t,line")?;
        for (servo, scale, name) in Channel::servos(machine) {
            write!(file, ",{name}.cmd,{name}.act")?;
            columns.push((servo, scale));
        }
        let mut truths = Vec::new();
        for (servo, _, name) in Channel::servos(machine).filter(|_| simulated) {
            write!(file, ",{name}.true")?;
            let turned_by = |axis: Axis| machine.axes[&axis].spindle.map_or(servo, Servo::Spindle);
            truths.push(if let Servo::Axis(axis) = servo { turned_by(axis) } else { servo });
        }
        writeln!(file)?;
        Ok(Trace { file, columns, truths, turns: None, cycle_ns: machine.cycle_ns(), row: Vec::new() })
    }

    pub fn write(&mut self, sample: &Sample) -> io::Result<()> {
        let mut digits = zmij::Buffer::new();
        self.row.clear();
        write!(self.row, "{},{}", digits.format((sample.cycle * self.cycle_ns) as f64 / 1e9), sample.line)?;
        for &(servo, scale) in &self.columns {
            for position in [sample.sent[servo], sample.reported[servo]] {
                self.row.push(b',');
                self.row.extend(digits.format(position * scale).as_bytes());
            }
        }
        let apart = |index: usize| (sample.reported.0[index] - sample.real.0[index]).round();
        let turns = *self.turns.get_or_insert_with(|| PerServo(std::array::from_fn(apart)));
        for (&(servo, scale), &source) in self.columns.iter().zip(&self.truths) {
            let off = sample.real[source] - sample.reported[source];
            let position = match source {
                Servo::Axis(_) => sample.real[source],
                Servo::Spindle(_) if source == servo => sample.real[source] + turns[source],
                // C has a zero of its own, and is as far from its encoder as the spindle is.
                Servo::Spindle(_) => sample.reported[servo] + off - off.round(),
            };
            self.row.push(b',');
            self.row.extend(digits.format(position * scale).as_bytes());
        }
        self.row.push(b'\n');
        self.file.write_all(&self.row)
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.file.flush()
    }
}
