//! O-words: a label, a keyword, and values in brackets.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::RangeInclusive;

use model::alarm::Alarm;
use model::alarm::catalogue::linuxcnc::BAD_O_WORD;

use super::spelling;
use crate::program::reader::Reader;
use crate::program::{Formula, Mark};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Sub,
    EndSub,
    Return,
    Call,
    If,
    ElseIf,
    Else,
    EndIf,
    While,
    EndWhile,
    Do,
    Break,
    Continue,
    Repeat,
    EndRepeat,
}

/// Each with how many values it takes. `elseif` comes before `else`.
const KEYWORDS: [(&str, Keyword, RangeInclusive<usize>); 15] = [
    ("sub", Keyword::Sub, 0..=0),
    ("endsub", Keyword::EndSub, 0..=1),
    ("return", Keyword::Return, 0..=1),
    ("call", Keyword::Call, 0..=30),
    ("if", Keyword::If, 1..=1),
    ("elseif", Keyword::ElseIf, 1..=1),
    ("else", Keyword::Else, 0..=0),
    ("endif", Keyword::EndIf, 0..=0),
    ("while", Keyword::While, 1..=1),
    ("endwhile", Keyword::EndWhile, 0..=0),
    ("do", Keyword::Do, 0..=0),
    ("break", Keyword::Break, 0..=0),
    ("continue", Keyword::Continue, 0..=0),
    ("repeat", Keyword::Repeat, 1..=1),
    ("endrepeat", Keyword::EndRepeat, 0..=0),
];

impl Keyword {
    pub fn name(self) -> &'static str {
        KEYWORDS[self as usize].0
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Oword {
    /// A name as it is compared, or a number without leading zeros.
    pub label: String,
    /// In place of the label, in `o[#1] call`.
    pub computed: Option<Formula>,
    pub keyword: Keyword,
}

/// Two labels may share a mark, so whoever finds one compares the label too.
pub fn label_mark(label: &str, keyword: Keyword) -> Mark {
    let mut hasher = DefaultHasher::new();
    label.hash(&mut hasher);
    Mark::Oword(keyword as u8, hasher.finish() as u32)
}

impl Oword {
    /// Where a subroutine begins and ends can also be found without knowing its label.
    pub fn marks(&self) -> impl Iterator<Item = Mark> {
        let bounds = matches!(self.keyword, Keyword::Sub | Keyword::EndSub).then(|| label_mark("", self.keyword));
        bounds.into_iter().chain([label_mark(&self.label, self.keyword)])
    }
}

impl Reader<'_> {
    /// Without a keyword, it is the heading of a program for M98.
    pub(super) fn oword(&mut self) -> Result<(), Alarm> {
        let start = self.offset();
        self.rest = &self.rest[1..];
        let (label, computed) = match self.next_byte() {
            Some(b'<') => (spelling(&self.source.text()[self.angled()?.range()]), None),
            Some(b'[' | b'#') => (String::new(), Some(self.ngc_value()?)),
            _ => (self.spaced_number().ok_or_else(|| self.missing_value(start))?.to_string(), None),
        };
        let Some((name, keyword, counts)) = KEYWORDS.iter().find(|(name, ..)| self.take(name)) else {
            self.block.heading = label.parse().ok().filter(|_| matches!(self.next_byte(), None | Some(b'(' | b';')));
            let why = "a keyword such as sub, call, if or while must follow the label";
            return self.block.heading.map(drop).ok_or_else(|| self.refuse(&BAD_O_WORD, start, why));
        };
        self.block.ngc.oword = Some(Oword { label, computed, keyword: *keyword });
        while self.next_byte() == Some(b'[') {
            let value = self.ngc_value()?;
            self.block.ngc.arguments.push(value);
        }
        if !counts.contains(&self.block.ngc.arguments.len()) {
            let why = format!("`{name}` takes {} to {} values, each in [ ]", counts.start(), counts.end());
            return Err(self.refuse(&BAD_O_WORD, start, why));
        }
        if computed.is_some() && *keyword != Keyword::Call {
            return Err(self.refuse(&BAD_O_WORD, start, "only the label of a call can be computed"));
        }
        Ok(())
    }
}
