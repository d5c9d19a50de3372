//! Alarms: what went wrong, where, and what to do about it.
//!
//! Ordinary threads raise an [`Alarm`]. The cycle may not allocate, so it raises a [`Fault`], which
//! becomes an alarm once it has left the cycle.

pub mod catalogue;
mod fault;
mod render;

use std::fmt;
use std::ops::Range;

pub use fault::{Fault, Faults, Subject};

/// One entry of the catalogue.
#[derive(Debug, PartialEq, Eq)]
pub struct Kind {
    pub number: u16,
    pub cause: &'static str,
    pub remedy: &'static str,
}

impl Kind {
    /// An alarm of this kind. `detail` says what was found; it may be empty.
    pub fn raise(&'static self, detail: impl Into<String>) -> Alarm {
        Alarm(Box::new(Report { kind: self, detail: detail.into(), place: None }))
    }

    pub fn fault(&'static self, subject: impl Into<Subject>) -> Fault {
        Fault { kind: self, subject: subject.into(), measured: None, code: None }
    }
}

/// A line of a user's file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Place {
    pub file: String,
    /// Counted from 1.
    pub line: u32,
    pub text: String,
    /// The bytes of `text` to point at.
    pub word: Option<Range<usize>>,
}

impl Place {
    /// The line of `source` that holds the bytes `span`.
    pub fn of_span(file: &str, source: &str, span: Range<usize>) -> Place {
        let at = source.floor_char_boundary(span.start);
        let start = source[..at].rfind('\n').map_or(0, |end| end + 1);
        let text = source[start..].lines().next().unwrap_or("");
        Place {
            file: file.to_owned(),
            line: source[..at].matches('\n').count() as u32 + 1,
            text: text.to_owned(),
            word: Some(at - start..(span.end.max(at) - start).min(text.len())),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    pub kind: &'static Kind,
    pub detail: String,
    pub place: Option<Place>,
}

/// Boxed, so that a `Result` costs little where nothing is wrong.
#[derive(Clone, Debug, PartialEq)]
pub struct Alarm(Box<Report>);

impl Alarm {
    /// Says where, unless a more exact place is already known.
    pub fn at(mut self, place: Place) -> Alarm {
        self.0.place.get_or_insert(place);
        self
    }

    /// Adds a sentence to the detail.
    pub fn noting(mut self, note: &str) -> Alarm {
        let detail = &mut self.0.detail;
        *detail += if detail.is_empty() { "" } else { "; " };
        *detail += note;
        self
    }

    pub fn is(&self, kind: &Kind) -> bool {
        self.kind.number == kind.number
    }

    pub fn line(&self) -> Option<u32> {
        self.place.as_ref().map(|place| place.line)
    }

    /// Cause and detail in one line.
    pub fn message(&self) -> String {
        match self.detail.as_str() {
            "" => self.kind.cause.to_owned(),
            detail => format!("{}: {detail}", self.kind.cause),
        }
    }
}

impl std::ops::Deref for Alarm {
    type Target = Report;

    fn deref(&self) -> &Report {
        &self.0
    }
}

impl fmt::Display for Alarm {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "alarm {}: {}", self.kind.number, self.message())?;
        match &self.place {
            Some(place) => write!(f, " ({}, line {})", place.file, place.line),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Alarm {}
