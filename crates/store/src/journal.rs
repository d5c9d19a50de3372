//! Every change of an offset, origin, variable or parameter, with what was there before.

use std::time::SystemTime;

use serde::{Deserialize, Serialize};
use toml::Value;

use super::stored::plain_format;
use super::{Cell, unix_seconds};

/// Counted apart, so that a program's counter never pushes out what a person entered.
const MOST_BY_HAND: usize = 400;
const MOST_BY_PROGRAMS: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Author {
    Operator,
    Mdi,
    Program,
    Undo,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct JournalLine {
    /// What one request changed has one number, and is undone together.
    pub number: u64,
    pub unix_seconds: u64,
    pub by: Author,
    pub undone: bool,
    pub cell: Cell,
    pub old: Option<Value>,
    pub new: Option<Value>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Journal {
    /// Oldest first.
    pub changes: Vec<JournalLine>,
}

plain_format! {
    Journal, "journal.toml", "The latest changes, oldest first. Lengths are in slide mm, X as a radius.",
    const MAY_BE_MISSING: bool = true;
}

/// A cell, its old value and its new one.
pub type Alteration = (Cell, Option<Value>, Option<Value>);

impl Journal {
    pub fn next_number(&self) -> u64 {
        self.changes.last().map_or(1, |last| last.number.saturating_add(1))
    }

    pub fn record(&mut self, by: Author, time: SystemTime, changes: Vec<Alteration>) {
        let (number, unix_seconds) = (self.next_number(), unix_seconds(time));
        let line = |(cell, old, new)| JournalLine { number, unix_seconds, by, undone: false, cell, old, new };
        self.changes.extend(changes.into_iter().map(line));
        self.keep_latest(MOST_BY_HAND, |line| line.by != Author::Program);
        self.keep_latest(MOST_BY_PROGRAMS, |line| line.by == Author::Program);
    }

    /// What a program does to a cell in one part is one change. That part's changes begin at the number `since`.
    pub fn record_of_program(&mut self, since: u64, time: SystemTime, change: Alteration) {
        match self.changes.iter_mut().rfind(|line| line.cell == change.0) {
            Some(line) if line.by == Author::Program && line.number >= since && !line.undone => {
                (line.new, line.unix_seconds) = (change.2, unix_seconds(time));
            }
            _ => self.record(Author::Program, time, vec![change]),
        }
    }

    /// Forgets whole changes only, and never the newest.
    fn keep_latest(&mut self, most: usize, counts: impl Fn(&JournalLine) -> bool) {
        let Some(last_to_go) = self.changes.iter().rev().filter(|line| counts(line)).nth(most) else { return };
        let (last_to_go, newest) = (last_to_go.number, self.next_number() - 1);
        self.changes.retain(|line| !counts(line) || line.number > last_to_go || line.number == newest);
    }
}

#[test]
fn programs_never_push_out_what_was_entered_by_hand() {
    let (mut journal, now) = (Journal::default(), SystemTime::now());
    let count = |to: u64| (Cell::Variable { number: 500 }, Some((to as f64 - 1.0).into()), Some((to as f64).into()));
    journal.record(Author::Operator, now, vec![count(0)]);
    for part in 1..=300 {
        let since = journal.next_number();
        journal.record_of_program(since, now, count(2 * part - 1));
        journal.record_of_program(since, now, count(2 * part));
    }
    assert_eq!((journal.changes.len(), journal.changes[0].by), (MOST_BY_PROGRAMS + 1, Author::Operator));
    let last = journal.changes.last().unwrap();
    assert_eq!((last.number, &last.old, &last.new), (301, &Some(598.0.into()), &Some(600.0.into())));
}
