//! Says what was probably meant where a block cannot be read.

use model::alarm::catalogue::language as alarms;
use model::alarm::{Alarm, Kind};

use super::reader::Reader;
use super::tokens;

/// Cyrillic and Greek capitals that look like addresses, and the addresses.
const LOOKALIKES: (&str, &str) = ("АВСЕНКМОРТХΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABCEHKMOPTXABEZHIKMNOPTX");
/// How much of a mistyped word is quoted.
const QUOTED_BYTES: usize = 24;

impl Reader<'_> {
    /// The address at `start` has no number after it.
    pub fn missing_value(&mut self, start: u32) -> Alarm {
        let next = self.rest.as_bytes();
        let letter = self.source.text()[start as usize..self.offset() as usize].trim().to_uppercase();
        match next {
            [b'O' | b'o', after @ ..] if !after.first().is_some_and(u8::is_ascii_alphabetic) => self.letter_o(start),
            [b'O' | b'o', b'O' | b'o', after @ ..] if !after.first().is_some_and(u8::is_ascii_alphabetic) => {
                self.letter_o(start)
            }
            [b'-' | b'+', b'-' | b'+', ..] => self.respell(&alarms::MISPLACED_SIGN, start, "one sign only", |_| None),
            [b'(', ..] => self.refuse(&alarms::NO_VALUE, start, "round brackets hold comments; a formula takes [ ]"),
            [b'=', ..] => self.refuse(&alarms::NO_VALUE, start, format!("write the number after {letter} without `=`")),
            [b',', b'0'..=b'9', ..] => self.decimal_comma(start),
            [b'A'..=b'Z' | b'a'..=b'z', b'A'..=b'Z' | b'a'..=b'z', ..] => {
                self.rest = self.rest.trim_start_matches(|c: char| c.is_ascii_alphabetic());
                self.refuse(&alarms::NO_VALUE, start, "if this is a comment, put it in ( )")
            }
            _ => self.refuse(&alarms::NO_VALUE, start, format!("{letter} needs a number")),
        }
    }

    /// Something that cannot begin a word stands next.
    pub fn stray_text(&mut self) -> Alarm {
        let here = self.offset();
        let last = self.block.words.last().map(|word| word.span);
        let joined = last.filter(|span| span.end == here).map(|span| span.start);
        let found = self.rest.chars().next().unwrap_or(' ');
        let before_digit = self.rest.as_bytes().get(1).is_some_and(u8::is_ascii_digit);
        match (found, joined) {
            ('A'..='Z' | 'a'..='z', _) if self.block.statement.is_some() => {
                self.refuse(&alarms::MIXED_STATEMENT, here, "")
            }
            ('O' | 'o', Some(start)) => self.letter_o(start),
            ('O' | 'o', None) => {
                self.respell(&alarms::BAD_ADDRESS, here, "O begins a program, on its own line", |_| None)
            }
            (',', Some(start)) if before_digit => self.decimal_comma(start),
            ('.', Some(start)) => {
                self.respell(&alarms::MISPLACED_POINT, start, "one point only", |word| Some(word.replacen('.', "", 1)))
            }
            ('-', Some(start)) => {
                self.respell(&alarms::MISPLACED_SIGN, start, "the sign goes before the digits", |_| None)
            }
            ('0', None) if last.is_none() && self.block.label.is_none() => {
                self.respell(&alarms::NO_ADDRESS, here, "a program number starts with the letter O", |word| {
                    Some(word.replacen('0', "O", 1))
                })
            }
            ('0'..='9' | '.' | '-' | '+', _) => self.respell(&alarms::NO_ADDRESS, here, "", |_| None),
            (')', _) => self.refuse(&alarms::BAD_ADDRESS, here, "`)` closes no comment; a comment cannot span lines"),
            (']', _) => self.refuse(&alarms::BAD_BRACKETS, here, "`]` has no `[`"),
            _ => self.refuse(&alarms::BAD_ADDRESS, here, describe(found)),
        }
    }

    fn letter_o(&mut self, start: u32) -> Alarm {
        self.respell(&alarms::NO_VALUE, start, "the letter O stands for a zero", |word| {
            Some(word.replace(['O', 'o'], "0"))
        })
    }

    fn decimal_comma(&mut self, start: u32) -> Alarm {
        self.respell(&alarms::MISPLACED_POINT, start, "the decimal mark is a point", |word| {
            Some(word.replace(',', "."))
        })
    }

    /// Points at the whole mistyped word, and offers the spelling that `mend` makes of it.
    fn respell(&mut self, kind: &'static Kind, start: u32, why: &str, mend: fn(&str) -> Option<String>) -> Alarm {
        self.rest = tokens::blanks(self.rest).trim_start_matches(|c: char| c.is_ascii_digit() || "Oo.,+-".contains(c));
        let word = &self.source.text()[start as usize..self.offset() as usize];
        let alarm = self.refuse(kind, start, why);
        match mend(word).filter(|_| word.len() <= QUOTED_BYTES) {
            Some(mended) => alarm.noting(&format!("did you mean `{mended}`?")),
            None => alarm,
        }
    }
}

fn describe(found: char) -> String {
    let capital = found.to_uppercase().next().unwrap_or(found);
    match LOOKALIKES.0.chars().zip(LOOKALIKES.1.chars()).find(|(lookalike, _)| *lookalike == capital) {
        Some((_, latin)) => format!("`{found}` is not a Latin letter; did you mean `{latin}`?"),
        None if found.is_control() => format!("character {:#04x}; is this file a program?", u32::from(found)),
        None => format!("`{found}`; if this is a comment, put it in ( )"),
    }
}
