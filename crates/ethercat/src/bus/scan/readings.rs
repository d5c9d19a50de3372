//! The settings of a drive that a machine file rests on, as the scan finds them.

use model::alarm::Fault;
use model::config::bus::{DeviceSettings, StartupWrite};

use crate::bus::device::Device;
use crate::bus::sdo::if_allowed;
use crate::drive::objects::CONTROL_WORD;
use crate::drive::{Object, Profile};

const RESOLUTION: u16 = 0x608F;
const GEAR_RATIO: u16 = 0x6091;
const FEED_CONSTANT: u16 = 0x6092;
const POSITION_FACTOR: u16 = 0x6093;
/// Fewer counts a turn than this are a default that nobody has set.
const FEWEST_COUNTS: f64 = 100.0;

/// Each as the write that would restore it.
#[derive(Clone, Debug, Default)]
pub struct Readings(pub Vec<StartupWrite>);

impl Readings {
    pub async fn of(device: &mut Device) -> Result<Readings, Fault> {
        let (identity, mut readings) = (device.found.sii.identity, Vec::new());
        let is_drive = device.layout(true).field(CONTROL_WORD.object).is_mapped();
        let Some(mailbox) = device.mailbox.as_mut().filter(|_| is_drive) else { return Ok(Readings::default()) };
        let profile = Profile::of(&DeviceSettings::default(), Some(identity.vendor_id), Some(identity.product_code));
        let Profile { absolute_mode, position_gain, .. } = profile.unwrap_or_default();
        let scaling = [RESOLUTION, GEAR_RATIO, FEED_CONSTANT, POSITION_FACTOR]
            .map(|index| [1, 2].map(|sub| Object::new(index, sub)));
        let own = [absolute_mode.map(|mode| mode.object), position_gain.map(|(object, _)| object)];
        for object in scaling.into_iter().flatten().chain(own.into_iter().flatten()) {
            if let Ok(value) = if_allowed(mailbox.read(object).await)?
                && matches!(value.len(), 1 | 2 | 4)
            {
                readings.push(StartupWrite::new(
                    object.index,
                    object.sub,
                    8 * value.len() as u8,
                    value.number() as i64,
                ));
            }
        }
        Ok(Readings(readings))
    }

    pub fn get(&self, object: Object) -> Option<i64> {
        self.0.iter().find(|it| Object::new(it.index, it.sub) == object).map(|it| it.value)
    }

    fn ratio(&self, index: u16) -> Option<f64> {
        let part = |sub| self.get(Object::new(index, sub)).filter(|value| *value > 0);
        Some(part(1)? as f64 / part(2)? as f64)
    }

    /// Those that decide what a count is.
    pub fn scaling(&self) -> impl Iterator<Item = &StartupWrite> {
        self.0.iter().filter(|it| (RESOLUTION..=POSITION_FACTOR).contains(&it.index) && self.ratio(it.index).is_some())
    }

    /// The counts for a turn of the motor before the gear ratio, if the drive itself tells.
    pub fn ungeared_counts(&self) -> Option<f64> {
        [FEED_CONSTANT, RESOLUTION]
            .into_iter()
            .filter_map(|index| self.ratio(index))
            .find(|counts| *counts >= FEWEST_COUNTS)
    }

    /// What the bus carries for a turn of the motor.
    pub fn counts_per_turn(&self, profile: &Profile) -> Option<f64> {
        let geared = [GEAR_RATIO, POSITION_FACTOR].into_iter().filter_map(|index| self.ratio(index)).product::<f64>();
        Some(self.ungeared_counts().or(profile.counts_per_turn.map(f64::from))? / geared)
    }

    pub fn position_gain(&self, profile: &Profile) -> Option<f64> {
        let (object, per) = profile.position_gain?;
        Some(self.get(object)? as f64 / per).filter(|gain| (1.0..=2000.0).contains(gain))
    }
}
