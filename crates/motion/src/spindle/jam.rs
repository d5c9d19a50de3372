//! A servo spindle that is told to turn and does not, which need not wait for `speed_timeout`.

use model::config::spindle::SpindleSettings;

use crate::cycles_in;

/// It is jammed when, with a set-point above so many turns a second, it stays within so many turns.
const DRIVEN: f64 = 0.5;
const PLAY: f64 = 0.02;
/// It may do that for this share of `speed_timeout`, and at least these seconds.
const SHARE: f64 = 0.1;
const LEAST_SECONDS: f64 = 0.5;

#[derive(Clone, Copy, Debug)]
pub struct JamWatch {
    patience: u32,
    /// The angle that it has stayed at, and for how many cycles.
    stuck: (f64, u32),
}

impl JamWatch {
    /// `None` for an inverter, which may take seconds to magnetise its motor.
    pub fn new(settings: &SpindleSettings, period: f64) -> Option<JamWatch> {
        let patience = cycles_in(LEAST_SECONDS.max(SHARE * settings.speed_timeout), period);
        settings.servo.then_some(JamWatch { patience, stuck: (0.0, 0) })
    }

    /// One cycle; `true` once it is jammed.
    pub fn update(&mut self, sent_speed: f64, angle: f64) -> bool {
        let (at, cycles) = self.stuck;
        let stays = sent_speed.abs() > DRIVEN && (angle - at).abs() < PLAY;
        self.stuck = if stays { (at, cycles.saturating_add(1)) } else { (angle, 0) };
        self.stuck.1 > self.patience
    }
}
