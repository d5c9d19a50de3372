//! What can be told of a program without interpreting it: its O numbers and its first comment.

use model::alarm::Alarm;
use model::alarm::catalogue::store::PROGRAM_LOCKED;

const MAX_COMMENT_CHARS: usize = 80;

/// Which of the builder's ranges of program numbers may not be changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Locks {
    pub o8000: bool,
    pub o9000: bool,
}

impl Locks {
    pub const NONE: Locks = Locks { o8000: false, o9000: false };

    pub fn covers(self, number: u32) -> bool {
        (self.o8000 && number / 1000 == 8) || (self.o9000 && number / 1000 == 9)
    }

    /// Refuses a program whose name, or any O number in whose text, is locked.
    pub fn check(self, name: &str, text: &str) -> Result<(), Alarm> {
        match number_in_name(name).into_iter().chain(numbers_in(text)).find(|number| self.covers(*number)) {
            Some(number) => Err(PROGRAM_LOCKED.raise(format!("`{name}` is or holds O{number}"))),
            None => Ok(()),
        }
    }
}

/// The number that `text` begins with, and what follows it.
fn leading_number(text: &str) -> Option<(u32, &str)> {
    let (digits, rest) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    Some((digits.parse().ok()?, rest))
}

/// `O9001.nc`, `o9001-probe.nc` and `9001.nc` are numbered; `9001-flange.nc` is a part's name.
pub fn number_in_name(name: &str) -> Option<u32> {
    match name.strip_prefix(['O', 'o']) {
        Some(rest) => leading_number(rest).map(|(number, _)| number),
        None => name.split('.').next()?.parse().ok(),
    }
}

/// The numbers of the programs that `text` defines.
pub fn numbers_in(text: &str) -> impl Iterator<Item = u32> {
    text.lines().map(bare).flat_map(|line| {
        // A semicolon ends a block on some controls and begins a comment on others, so only a
        // number that stands alone counts after one.
        let blocks = line.split(';').enumerate().filter_map(|(place, block)| Some((place, heading(block)?)));
        blocks
            .filter(|(place, (_, rest))| *place == 0 || rest.is_empty())
            .map(|(_, (number, _))| number)
            .collect::<Vec<_>>()
    })
}

/// A line in upper-case ASCII, without blanks or bracketed comments.
fn bare(line: &str) -> String {
    let mut in_comment = false;
    let code = line.chars().map(narrow).filter(|c| {
        let was_comment = in_comment;
        in_comment = *c == '(' || (in_comment && *c != ')');
        !was_comment && !in_comment && c.is_ascii_graphic()
    });
    code.map(|c| c.to_ascii_uppercase()).collect()
}

/// Chinese and Japanese keyboards type full-width forms of ASCII.
fn narrow(c: char) -> char {
    if ('\u{ff01}'..='\u{ff5e}').contains(&c) { char::from((c as u32 - 0xFEE0) as u8) } else { c }
}

fn heading(block: &str) -> Option<(u32, &str)> {
    let block = block.strip_prefix('%').filter(|rest| leading_number(rest).is_none()).unwrap_or(block);
    let block = block.trim_start_matches('/');
    let block = block.strip_prefix('N').and_then(leading_number).map_or(block, |(_, rest)| rest);
    leading_number(block.strip_prefix(['O', ':', '%'])?)
}

pub fn first_comment(text: &str) -> Option<String> {
    text.lines().find_map(|line| {
        let (_, rest) = line.split_once(['(', '（']).or(line.split_once([';', '\''])).or(line.split_once("//"))?;
        let comment = rest.split([')', '）']).next()?.trim();
        (!comment.is_empty()).then(|| comment.chars().filter(|c| !c.is_control()).take(MAX_COMMENT_CHARS).collect())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const BOTH: Locks = Locks { o8000: true, o9000: true };

    #[test]
    fn a_locked_number_is_found_however_it_is_spelled() {
        let headings = [
            "O9001",
            " o 09 001 (probe)",
            "%O9001",
            "%9001",
            ":9001",
            "(a)O9001",
            "N5 O9001",
            "M30;O9001;",
            "Ｏ９００１",
        ];
        for heading in headings {
            assert!(BOTH.check("part.nc", &format!("O1\nM30\n{heading}\nM99")).is_err(), "{heading}");
        }
        for name in ["O9001", "o8000.nc", "9999.txt", "O09001-probe.nc"] {
            assert!(BOTH.check(name, "").is_err(), "{name}");
        }
    }

    #[test]
    fn calls_comments_and_other_ranges_are_free() {
        let text = "O7999\nM98 P9001\nGOTO9001\n(O9001)\nG0 X1 ; O9001 probes\nO10000\nO90010";
        assert_eq!(BOTH.check("9001-flange.nc", text), Ok(()));
        assert_eq!(Locks { o8000: false, o9000: true }.check("O8000", "O8999"), Ok(()));
    }
}
