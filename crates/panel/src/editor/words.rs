//! A line cut into words, roughly and in no dialect. Judging a program is the controller's work.

use std::ops::Range;

use egui::text::LayoutJob;
use egui::{Color32, FontId, TextFormat};

use crate::theme::colour::{BLUE, DIM, INK, VIOLET};

/// More of a line than this is not drawn.
const LONGEST_SHOWN: usize = 2000;
const TEAL: Color32 = Color32::from_rgb(0x7f, 0xdc, 0xd0);
const SAND: Color32 = Color32::from_rgb(0xe6, 0xcf, 0x9c);
const COMMENT: Color32 = Color32::from_rgb(0x8c, 0x99, 0xa6);

pub struct Word<'a> {
    /// An address or keyword, `#`, `(` for a comment, or `;` for the rest of the line.
    pub head: &'a str,
    /// The number that follows, or nothing.
    pub number: &'a str,
    pub span: Range<usize>,
}

impl Word<'_> {
    pub fn is(&self, head: &str) -> bool {
        self.head.eq_ignore_ascii_case(head)
    }

    /// The number, if it is whole.
    pub fn whole(&self) -> Option<u64> {
        self.number.parse::<f64>().ok().filter(|value| value.fract() == 0.0 && *value >= 0.0).map(|value| value as u64)
    }
}

pub fn words(line: &str) -> impl Iterator<Item = Word<'_>> {
    let past =
        |from: usize, within: fn(char) -> bool| line[from..].find(|c| !within(c)).map_or(line.len(), |at| from + at);
    let mut next = 0;
    std::iter::from_fn(move || {
        let start = past(next, |c| !c.is_ascii_alphabetic() && !"#(;".contains(c));
        let first = *line.as_bytes().get(start)?;
        let head_end = if first.is_ascii_alphabetic() { past(start, |c| c.is_ascii_alphabetic()) } else { start + 1 };
        let digits = past(head_end, |c| c == ' ' || c == '\t');
        let signed = digits + usize::from(line[digits..].starts_with(['+', '-']));
        let digits_end = past(signed, |c| c.is_ascii_digit() || c == '.');
        let (number, end) = match first {
            b'(' => ("", line[start..].find(')').map_or(line.len(), |at| start + at + 1)),
            b';' => ("", line.len()),
            _ if digits_end > signed => (&line[digits..digits_end], digits_end),
            _ => ("", head_end),
        };
        next = end;
        Some(Word { head: &line[start..head_end], number, span: start..end })
    })
}

fn colour(word: &Word) -> Color32 {
    match word.head.to_ascii_uppercase().as_str() {
        "(" | ";" => COMMENT,
        "N" | "O" => DIM,
        "G" => BLUE,
        "M" | "T" => SAND,
        "F" | "S" => TEAL,
        head if head.len() > 1 || head == "#" => VIOLET,
        _ => INK,
    }
}

pub fn highlighted(line: &str, font: &FontId) -> LayoutJob {
    let line = &line[..line.floor_char_boundary(LONGEST_SHOWN)];
    let (mut job, mut done) = (LayoutJob::default(), 0);
    let mut add = |span: Range<usize>, colour| job.append(&line[span], 0.0, TextFormat::simple(font.clone(), colour));
    for word in words(line) {
        add(done..word.span.start, INK);
        done = word.span.end;
        add(word.span.clone(), colour(&word));
    }
    add(done..line.len(), INK);
    job
}

/// The letter and number of the G or M code at `byte`, or else of the nearest before it, or else of the line's first.
pub fn code_at(line: &str, byte: usize) -> Option<(char, f64)> {
    let codes: Vec<Word> = words(line).filter(|word| word.is("G") || word.is("M")).collect();
    let code = codes.iter().rfind(|word| word.span.start <= byte).or(codes.first())?;
    Some((if code.is("G") { 'G' } else { 'M' }, code.number.parse().ok()?))
}
