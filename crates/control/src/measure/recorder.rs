//! The flight recorder: every cycle of the last ten seconds.

use std::collections::VecDeque;

use cycle::Sample;

pub struct Recorder {
    samples: VecDeque<Sample>,
    length: usize,
}

impl Recorder {
    pub const SECONDS: f64 = 10.0;

    pub fn new(period: f64) -> Recorder {
        let length = (Recorder::SECONDS / period).round() as usize;
        Recorder { samples: VecDeque::with_capacity(length), length }
    }

    pub fn record(&mut self, sample: Sample) {
        if self.samples.len() == self.length {
            self.samples.pop_front();
        }
        self.samples.push_back(sample);
    }

    pub fn last_cycle(&self) -> u64 {
        self.samples.back().map_or(0, |sample| sample.cycle)
    }

    /// What is still held of the cycles after `cycle`.
    pub fn after(&self, cycle: u64) -> impl DoubleEndedIterator<Item = &Sample> {
        self.samples.range(self.samples.partition_point(|sample| sample.cycle <= cycle)..)
    }
}
