//! The handwheel's clicks, and how fast they come.

use model::config::manual::ManualSettings;

/// The time constant of the pace of a trial run.
const SMOOTHING_SECONDS: f64 = 0.1;

#[derive(Clone, Copy, Debug)]
pub struct Wheel {
    counts_per_click: f64,
    full_pace: f64,
    /// The count at the last whole click.
    detent: Option<f64>,
    on_screen: f64,
    /// Clicks a second.
    rate: f64,
}

impl Wheel {
    pub fn new(settings: &ManualSettings) -> Wheel {
        let (counts_per_click, full_pace) = (settings.handwheel_counts, settings.trial_clicks);
        Wheel { counts_per_click, full_pace, detent: None, on_screen: 0.0, rate: 0.0 }
    }

    pub fn turn(&mut self, clicks: i32) {
        self.on_screen += f64::from(clicks);
    }

    /// The whole clicks of this cycle.
    pub fn update(&mut self, count: i64, period: f64) -> f64 {
        let detent = self.detent.get_or_insert(count as f64);
        let whole = ((count as f64 - *detent) / self.counts_per_click).trunc();
        *detent += whole * self.counts_per_click;
        let clicks = whole + std::mem::take(&mut self.on_screen);
        self.rate += (clicks - self.rate * period) / SMOOTHING_SECONDS;
        // A burst of clicks must not keep the program running after the hand has stopped.
        self.rate = self.rate.clamp(0.0, 2.0 * self.full_pace);
        clicks
    }

    /// The share of the programmed speed in a trial run, in steps of 1 % so that it comes to nothing.
    pub fn pace(&self) -> f64 {
        (100.0 * (self.rate / self.full_pace).min(1.0)).round() / 100.0
    }
}
