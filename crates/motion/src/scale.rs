//! A linear scale. The motor's encoder stays in charge of quick changes, and its zero is trimmed slowly to the scale.
//!
//! The trim follows the difference of two measurements and not a following error, so the drive's loops are no part of it.

use model::config::Machine;
use model::config::axis::ScaleSettings;

use super::servo::Drive;

#[derive(Clone, Copy, Debug)]
pub struct Scale {
    /// The share of the difference that is trimmed away in a cycle.
    gain: f64,
    limit: f64,
    resolution: f64,
    /// Seconds by which it is read later than the drive.
    fresher: f64,
    /// The machine position at which it counts zero. It is set where the motor stands at start-up or homing.
    datum: Option<f64>,
    failed: bool,
}

impl Scale {
    pub fn new(settings: &ScaleSettings, machine: &Machine) -> Scale {
        Scale {
            gain: settings.gain * machine.cycle_seconds(),
            limit: settings.max_disagreement,
            resolution: 1.0 / settings.counts_per_unit.abs(),
            fresher: super::read_later_by(machine, Some(&settings.encoder)),
            datum: None,
            failed: false,
        }
    }

    pub fn forget_datum(&mut self) {
        self.datum = None;
    }

    /// When the drive's position is taken up. What a scale that then failed has trimmed is not to be trusted.
    pub fn take_up(&mut self, drive: &mut Drive) {
        if std::mem::take(&mut self.failed) {
            (drive.trim, self.datum) = (0.0, None);
        }
    }

    /// One fresh reading. `correction` is how far the motor is meant to be ahead of the slide. An `Err` is the disagreement.
    pub fn update(&mut self, drive: &mut Drive, correction: f64) -> Result<(), f64> {
        let Some(counted) = drive.feedback.scale.filter(|_| !drive.feedback.lost && !self.failed) else {
            self.datum = None;
            return Ok(());
        };
        let (counted, believed) = (counted - drive.feedback.velocity * self.fresher, drive.actual() - correction);
        let error = counted + *self.datum.get_or_insert(believed - counted) - believed;
        let disagreement = (drive.trim + error).abs();
        if disagreement > self.limit {
            self.failed = true;
            return Err(disagreement);
        }
        // Within one count the scale has nothing to tell, and chasing its steps would be hunting.
        let beyond = (error.abs() - 0.6 * self.resolution).max(0.0);
        drive.trim += self.gain * beyond.copysign(error);
        Ok(())
    }
}
