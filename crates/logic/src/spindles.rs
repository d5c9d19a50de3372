//! What the logic keeps of each spindle: how long it has stood, its brake, and whether it may restart.

use model::config::equipment::EquipmentSettings;
use model::geometry::Spindle;
use model::signals::{Activity, Points};

use super::points::{Output, Wiring};

pub struct SpindleWatch {
    spindle: Spindle,
    /// Turns a second.
    standstill: f64,
    brake: Output,
    brake_delay: f64,
    brake_time: f64,
    /// When it was last ordered or seen to turn.
    turned_at: f64,
    /// When it was last driven in speed mode.
    driven_at: f64,
    /// The sign of its last turning.
    pub direction: f64,
    /// Stopped with its order standing: only the operator starts it again.
    pub arrested: bool,
}

impl SpindleWatch {
    pub fn new(spindle: Spindle, equipment: &EquipmentSettings, wiring: Wiring) -> SpindleWatch {
        let brake = equipment.spindle_brakes.get(&spindle);
        SpindleWatch {
            spindle,
            standstill: equipment.standstill_speed / 60.0,
            brake: wiring.output(brake.map(|brake| &brake.apply)),
            brake_delay: brake.map_or(0.0, |brake| brake.delay),
            brake_time: brake.map_or(0.0, |brake| brake.time),
            turned_at: f64::MIN,
            driven_at: f64::MIN,
            direction: 1.0,
            arrested: false,
        }
    }

    pub fn is_turning(&self, activity: &Activity) -> bool {
        activity.spindle_speed[self.spindle as usize].abs() > self.standstill
    }

    pub fn update(&mut self, activity: &Activity, now: f64) {
        let index = self.spindle as usize;
        if self.is_turning(activity) {
            (self.turned_at, self.direction) = (now, activity.spindle_speed[index].signum());
        }
        if activity.spindle_ordered[index] {
            self.turned_at = now;
        } else {
            self.arrested = false;
        }
    }

    /// Whether it has stood, with no order to turn, for longer than `seconds`.
    pub fn has_stood(&self, seconds: f64, now: f64) -> bool {
        now - self.turned_at > seconds
    }

    /// The brake follows a stop, and never fights the drive: `driven` in speed mode, or positioning.
    pub fn brake(&mut self, outputs: &mut Points, driven: bool, positioning: bool, now: f64) {
        if positioning {
            self.driven_at = f64::MIN;
        } else if driven {
            self.driven_at = now;
        }
        let braking = now - self.driven_at - self.brake_delay;
        self.brake.drive(outputs, braking > 0.0 && braking <= self.brake_time);
    }
}
