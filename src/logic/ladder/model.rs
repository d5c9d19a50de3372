//! A ladder as the panel draws it, and its live state.
//!
//! What the names mean to the scan is not serialised, so a ladder that has crossed the socket is for drawing only.

use serde::{Deserialize, Serialize};

use super::names::{Target, Test};
use super::{MAX_BITS, MAX_CONTACTS, MAX_COUNTERS, MAX_RUNGS, MAX_TIMERS};
use crate::config::equipment::Severity;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Ladder {
    pub file: String,
    pub bits: Vec<Bit>,
    pub timers: Vec<Timer>,
    pub counters: Vec<Counter>,
    pub alarms: Vec<LadderAlarm>,
    pub codes: Vec<LadderCode>,
    pub rungs: Vec<Rung>,
    /// A bit for each input port that it drives, and for each output port that it reads.
    #[serde(skip)]
    pub(in crate::logic) input_ports: u128,
    #[serde(skip)]
    pub(in crate::logic) output_ports: u128,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bit {
    pub name: String,
    pub retained: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TimerKind {
    /// On once its coil has been on for the time.
    OnDelay,
    /// On with its coil, and for the time after.
    OffDelay,
    /// On for the time from when its coil comes on.
    Pulse,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Timer {
    pub name: String,
    pub kind: TimerKind,
    pub seconds: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Counter {
    pub name: String,
    pub preset: u32,
    pub retained: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LadderAlarm {
    pub number: u16,
    pub severity: Severity,
    pub message: String,
    pub remedy: String,
}

/// An M code that the ladder handles.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LadderCode {
    pub code: u16,
    /// Seconds; `None` waits for ever.
    pub timeout: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Rung {
    pub line: u32,
    /// The comment lines just above it.
    pub comment: String,
    pub network: Network,
    pub coils: Vec<Coil>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Network {
    Contact(Contact),
    Series(Vec<Network>),
    Parallel(Vec<Network>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ContactKind {
    Open,
    Closed,
    Rising,
    Falling,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Contact {
    /// Its bit in [`Live::contacts`].
    pub id: usize,
    pub kind: ContactKind,
    /// A name, or a whole comparison.
    pub label: String,
    #[serde(skip)]
    pub(super) test: Test,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CoilKind {
    /// It follows its rung.
    Plain,
    Set,
    Reset,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Coil {
    pub kind: CoilKind,
    pub label: String,
    #[serde(skip)]
    pub(super) target: Target,
}

/// A row of bits, in words that any reader of JSON can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(bound(serialize = "[u32; WORDS]: Serialize", deserialize = "[u32; WORDS]: Deserialize<'de>"))]
pub struct Bits<const WORDS: usize>([u32; WORDS]);

impl<const WORDS: usize> Default for Bits<WORDS> {
    fn default() -> Self {
        Bits([0; WORDS])
    }
}

impl<const WORDS: usize> Bits<WORDS> {
    pub fn get(&self, index: usize) -> bool {
        self.0.get(index / 32).is_some_and(|word| word >> (index % 32) & 1 == 1)
    }

    /// Returns what the bit was.
    pub fn set(&mut self, index: usize, on: bool) -> bool {
        let before = self.get(index);
        if let Some(word) = self.0.get_mut(index / 32) {
            *word ^= u32::from(before != on) << (index % 32);
        }
        before
    }
}

/// The ladder after its last scan. Each row is in the order of [`Ladder`]'s list of the same name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Live {
    /// The contacts that conduct.
    pub contacts: Bits<{ MAX_CONTACTS / 32 }>,
    /// The rungs whose coils have power.
    pub rungs: Bits<{ MAX_RUNGS / 32 }>,
    pub bits: Bits<{ MAX_BITS / 32 }>,
    /// The seconds that each has run.
    pub timers: [f32; MAX_TIMERS],
    pub counters: [u32; MAX_COUNTERS],
}
