//! Runs `rs274`, and reads the calls that it prints.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use model::geometry::{Axis, MM_PER_INCH, Vector};

use super::Event;

/// In mm and machine coordinates.
#[derive(Default)]
struct Machine {
    inch: bool,
    origin: Vector,
    shift: Vector,
    tool: Vector,
    at: Vector,
    feed: f64,
    lead: Option<f64>,
}

impl Machine {
    fn take(&mut self, call: &str, text: &str) -> Option<Event> {
        let unit = if self.inch { MM_PER_INCH } else { 1.0 };
        let numbers: Vec<f64> = text.split([',', ' ']).filter_map(|word| word.parse().ok()).collect();
        let xz = |x: usize, z: usize| Vector::xz(numbers[x], numbers[z]) * unit;
        let (from, offset) = (self.at, self.origin + self.shift + self.tool);
        match call {
            "USE_LENGTH_UNITS" => self.inch = text.contains("INCH"),
            "SET_G5X_OFFSET" => self.origin = xz(1, 3),
            "SET_G92_OFFSET" => self.shift = xz(0, 2),
            "USE_TOOL_LENGTH_OFFSET" => self.tool = xz(0, 2),
            "SET_FEED_RATE" => self.feed = numbers[0] * unit,
            "START_SPEED_FEED_SYNC" => self.lead = Some(numbers[0] * unit),
            "STOP_SPEED_FEED_SYNCH" => self.lead = None,
            "STRAIGHT_TRAVERSE" => self.at = xz(0, 2) + offset,
            "DWELL" => return Some(Event::new("dwell", numbers)),
            "MESSAGE" => return Some(Event::new(text.trim_matches('"').trim(), [])),
            "RIGID_TAP" => return Some(Event::cut("tap", &[from, xz(0, 2) + offset], self.lead?)),
            "STRAIGHT_FEED" => {
                self.at = xz(0, 2) + offset;
                let (name, pace) = self.lead.map_or(("line", self.feed), |lead| ("thread", lead));
                let moves = [Axis::X, Axis::Z].into_iter().any(|axis| (self.at[axis] - from[axis]).abs() > 0.004);
                return moves.then(|| Event::cut(name, &[from, self.at], pace));
            }
            "ARC_FEED" => {
                self.at = xz(1, 0) + offset;
                let name = if numbers[4] < 0.0 { "G2" } else { "G3" };
                return Some(Event::cut(name, &[from, self.at, xz(3, 2) + offset], self.feed));
            }
            _ => {}
        }
        None
    }
}

/// What `part.ngc` in `folder` does, or why it is refused.
pub fn events(folder: &Path) -> Result<Vec<Event>, String> {
    let mut rs274 = Command::new("rs274");
    rs274.args(["-g", "-t", "tool.tbl", "part.ngc", "canon"]).current_dir(folder).env("HOME", folder);
    let done = rs274.stdin(Stdio::null()).output().map_err(|error| format!("rs274 does not run: {error}"))?;
    if !done.status.success() {
        return Err(format!("rs274 refuses the program: {}", String::from_utf8_lossy(&done.stderr)));
    }
    let (canon, mut machine) = (fs::read_to_string(folder.join("canon")).unwrap(), Machine::default());
    let calls = canon.lines().filter_map(|line| line.strip_suffix(')')?.split_once('('));
    Ok(calls.filter_map(|(head, text)| machine.take(head.rsplit(' ').next()?, text)).collect())
}
