//! LinuxCNC's tool table: a line a tool, of words such as `T2 P2 Z4 D0.8 Q2 ;finishing`.

use std::collections::BTreeMap;

use model::alarm::catalogue::store::BAD_TOOL_TABLE;
use model::alarm::{Alarm, Place};
use model::config::program::Units;
use model::geometry::{Axis, MM_PER_INCH, tip_of_orientation};
use model::tables::ToolOffset;

/// The rows by tool number. The file does not say its `units`, and its X is a radius.
pub fn parse_linuxcnc_tools(name: &str, text: &str, units: Units) -> Result<BTreeMap<u16, ToolOffset>, Alarm> {
    let (unit, mut tools) = (if units == Units::Inch { MM_PER_INCH } else { 1.0 }, BTreeMap::new());
    for (line, written) in (1..).zip(text.lines()) {
        let place = || Place { file: name.to_owned(), line, text: written.to_owned(), word: None };
        let refuse = |why: String| BAD_TOOL_TABLE.raise(why).at(place());
        let words = words(written).map_err(refuse)?;
        if words.is_empty() {
            continue;
        }
        let (tool, row) = row(&words, unit).map_err(refuse)?;
        // Tool 0 is the empty spindle of a random changer.
        if tool > 0 && tools.insert(tool, row).is_some() {
            return Err(refuse(format!("tool {tool} is given twice")));
        }
    }
    Ok(tools)
}

fn words(line: &str) -> Result<BTreeMap<char, f64>, String> {
    let mut words = BTreeMap::new();
    for word in line.split(';').next().unwrap_or("").split_whitespace() {
        let mut chars = word.chars();
        let letter = chars.next().map(|c| c.to_ascii_uppercase()).filter(|c| "TPXYZABCUVWDIJQ".contains(*c));
        let value = chars.as_str().parse().ok().filter(|value: &f64| value.abs() < 1e6);
        let (letter, value) =
            letter.zip(value).ok_or_else(|| format!("`{word}` is not a word such as T1, Z-2.5 or D0.8"))?;
        if words.insert(letter, value).is_some() {
            return Err(format!("{letter} is given twice"));
        }
    }
    Ok(words)
}

/// The pocket is the tool's number here, and the angles I and J only draw the tool.
fn row(words: &BTreeMap<char, f64>, unit: f64) -> Result<(u16, ToolOffset), String> {
    let value = |letter| words.get(&letter).copied().unwrap_or(0.0);
    let whole = |letter, most: u16| match value(letter) {
        number if number.fract() == 0.0 && (0.0..=f64::from(most)).contains(&number) => Ok(number as u16),
        _ => Err(format!("{letter} is a whole number from 0 to {most}")),
    };
    if !words.contains_key(&'T') {
        return Err("the line has no T".into());
    }
    if let Some(letter) = ['U', 'V', 'W'].into_iter().find(|letter| value(*letter) != 0.0) {
        return Err(format!("there is no {letter} axis to offset"));
    }
    let tip = tip_of_orientation(whole('Q', 9)? as u8);
    let mut row = ToolOffset { radius: value('D') * unit / 2.0, tip, ..ToolOffset::default() };
    for axis in Axis::ALL {
        row.geometry[axis] = value(axis.letter()) * if axis.is_rotary() { 1.0 / axis.scale() } else { unit };
    }
    Ok((whole('T', u16::MAX)?, row))
}

#[cfg(test)]
mod tests {
    use model::geometry::Vector;

    use super::*;

    #[test]
    fn x_is_a_radius_d_a_diameter_and_q_a_tip() {
        let text = ";a heading\n\nT0 P0\nt2\tp7 X+0.5 z-2 D0.1 I95 J155 Q2 ;OD; left\n";
        let tools = parse_linuxcnc_tools("tool.tbl", text, Units::Inch).unwrap();
        let row = ToolOffset { geometry: Vector::xz(12.7, -50.8), radius: 1.27, tip: 3, ..ToolOffset::default() };
        assert_eq!(tools, [(2, row)].into());
    }

    #[test]
    fn a_mistake_names_its_line() {
        let mistakes = [
            ("T1", "twice"),
            ("T2 X1,5", "`X1,5`"),
            ("T2 Znan", "`Znan`"),
            ("P2", "no T"),
            ("T2 Q10", "0 to 9"),
            ("T2 W1", "no W"),
        ];
        for (line, cause) in mistakes {
            let alarm = parse_linuxcnc_tools("tool.tbl", &format!("T1 P1\n{line}\n"), Units::Mm).unwrap_err();
            assert!(alarm.line() == Some(2) && alarm.message().contains(cause), "{alarm}");
        }
    }
}
