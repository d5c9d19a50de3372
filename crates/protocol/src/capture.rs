//! The scope's traces, and their stored form.

use std::fmt::Write;

use serde::{Deserialize, Serialize};

const HEADING: &str = "# Headstock capture, version 1";

/// A row for each cycle. The first column is `t`, the seconds from the trigger or the alarm.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Capture {
    pub columns: Vec<String>,
    pub rows: Vec<Vec<f64>>,
}

impl Capture {
    pub fn csv(&self) -> String {
        let mut text = self.columns.join(",");
        for row in &self.rows {
            for (index, value) in row.iter().enumerate() {
                let _ = write!(text, "{}{value}", if index == 0 { '\n' } else { ',' });
            }
        }
        text + "\n"
    }

    /// As the flight recorder stores it.
    pub fn stored(&self) -> String {
        format!("{HEADING}\n{}", self.csv())
    }

    /// Reads [`Capture::stored`]; with `wanted` empty, every column.
    pub fn parse(text: &str, wanted: &[String]) -> Result<Capture, String> {
        let mut lines = text.lines();
        let names = lines.next().filter(|line| *line == HEADING).and_then(|_| lines.next());
        let names: Vec<&str> = names.ok_or(format!("line 1 is not `{HEADING}`"))?.split(',').collect();
        let find =
            |name: &String| names.iter().position(|known| known == name).ok_or(format!("it has no channel `{name}`"));
        let picked: Vec<usize> = match wanted {
            [] => (0..names.len()).collect(),
            _ => [Ok(0)].into_iter().chain(wanted.iter().map(find)).collect::<Result<_, _>>()?,
        };
        let row = |(index, line): (usize, &str)| {
            let cells: Vec<&str> = line.split(',').collect();
            let values = picked.iter().map(|column| cells.get(*column)?.parse().ok());
            values.collect::<Option<Vec<f64>>>().ok_or(format!("line {} is not a row of numbers", index + 3))
        };
        let columns = picked.iter().map(|column| names[*column].to_owned()).collect();
        Ok(Capture { columns, rows: lines.enumerate().map(row).collect::<Result<_, _>>()? })
    }
}
