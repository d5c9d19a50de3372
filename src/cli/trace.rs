//! The CSV trace of `run`: a row for each cycle.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use control::measure::Channel;
use cycle::Sample;
use model::config::Machine;
use model::geometry::Servo;

pub struct Trace {
    file: BufWriter<File>,
    /// Each with the factor from inner units to the trace's.
    columns: Vec<(Servo, f64)>,
    cycle_ns: u64,
    /// Rows go to the file whole, so that a run which is killed leaves none cut short.
    row: Vec<u8>,
}

impl Trace {
    pub fn create(path: &Path, machine: &Machine) -> io::Result<Trace> {
        let mut file = BufWriter::with_capacity(1 << 16, File::create(path)?);
        let mut columns = Vec::new();
        write!(file, "t,line")?;
        for (servo, scale, name) in Channel::servos(machine) {
            write!(file, ",{name}.cmd,{name}.act")?;
            columns.push((servo, scale));
        }
        writeln!(file)?;
        Ok(Trace { file, columns, cycle_ns: machine.cycle_ns(), row: Vec::new() })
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
        self.row.push(b'\n');
        self.file.write_all(&self.row)
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.file.flush()
    }
}
