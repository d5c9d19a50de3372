//! The CSV trace of `run`: a row for each cycle.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::config::Machine;
use crate::control::measure::Channel;
use crate::cycle::Sample;
use crate::geometry::Servo;

pub struct Trace {
    file: BufWriter<File>,
    /// Each with the factor from inner units to the trace's.
    columns: Vec<(Servo, f64)>,
    cycle_ns: u64,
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
        Ok(Trace { file, columns, cycle_ns: machine.cycle_ns() })
    }

    pub fn write(&mut self, sample: &Sample) -> io::Result<()> {
        let mut digits = zmij::Buffer::new();
        write!(self.file, "{},{}", digits.format((sample.cycle * self.cycle_ns) as f64 / 1e9), sample.line)?;
        for &(servo, scale) in &self.columns {
            for position in [sample.sent[servo], sample.reported[servo]] {
                self.file.write_all(b",")?;
                self.file.write_all(digits.format(position * scale).as_bytes())?;
            }
        }
        self.file.write_all(b"\n")
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.file.flush()
    }
}
