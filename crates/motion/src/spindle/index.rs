//! The encoder's once-a-turn pulse: angle zero, and the proof that the counts for a turn are right.

use model::alarm::Fault;
use model::alarm::catalogue::motion::ENCODER_COUNT;
use model::config::spindle::IndexUse;
use model::signals::Latch;

use crate::nearest_turn;
use crate::servo::Drive;

/// Turns by which two pulses may miss a whole number: the pulse has a width, and belts have some give.
const TOLERANCE: f64 = 0.002;
/// How far the spindle may turn with the latch armed and no pulse.
const PATIENCE: f64 = 1.9;

#[derive(Clone, Copy, Debug)]
pub struct Index {
    usage: IndexUse,
    last_pulse: Option<f64>,
    armed_at: f64,
    zeroed: bool,
}

impl Index {
    pub fn new(usage: IndexUse) -> Index {
        Index { usage, last_pulse: None, armed_at: 0.0, zeroed: false }
    }

    pub fn angle_is_known(&self) -> bool {
        self.zeroed || self.usage != IndexUse::Zero
    }

    /// After a change of gear, or the loss of the drive.
    pub fn forget(&mut self) {
        *self = Index::new(self.usage);
    }

    /// Follows a renaming of the angle.
    pub fn shift(&mut self, by: f64) {
        (self.armed_at, self.last_pulse) = (self.armed_at + by, self.last_pulse.map(|pulse| pulse + by));
    }

    /// Returns what must be added to the angle to put its zero on the pulse.
    pub fn update(&mut self, drive: &mut Drive) -> Result<f64, Fault> {
        if self.usage == IndexUse::None || !drive.is_live() {
            (drive.latch, self.last_pulse) = (None, None);
            return Ok(0.0);
        }
        let wrong = |turns: f64, what| Err(ENCODER_COUNT.fault(drive.servo).measuring(turns.abs(), what));
        match (drive.latch, drive.latched()) {
            (None, None) => (drive.latch, self.armed_at) = (Some(Latch::Index), drive.actual()),
            (Some(_), None) if (drive.actual() - self.armed_at).abs() > PATIENCE => {
                drive.latch = None;
                return wrong(drive.actual() - self.armed_at, "turns counted without a pulse");
            }
            (Some(_), Some(pulse)) => {
                drive.latch = None;
                let shift = if self.angle_is_known() { 0.0 } else { -nearest_turn(pulse) };
                self.zeroed = true;
                let turns = self.last_pulse.replace(pulse + shift).map_or(0.0, |last| pulse - last);
                let right = nearest_turn(turns).abs() <= TOLERANCE.max(3.0 * drive.resolution);
                return if right { Ok(shift) } else { wrong(turns, "turns counted from pulse to pulse") };
            }
            _ => {}
        }
        Ok(0.0)
    }
}
