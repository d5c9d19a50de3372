//! What is known about each make of device. The facts are data, in `profiles/`.

use std::path::Path;
use std::sync::LazyLock;

use model::alarm::Alarm;
use model::config::bus::{DeviceKind, DeviceSettings, RampUnit, StartupWrite, VelocityUnit, is_file_name};
use model::config::parse_toml;
use serde::Deserialize;

use super::Object;

macro_rules! profiles {
    ($($name:literal),* $(,)?) => { [$(($name, include_str!(concat!("profiles/", $name, ".toml")))),*] };
}

/// The first that fits a device is chosen, so those for one product come before those for any.
static PROFILES: LazyLock<Vec<Profile>> = LazyLock::new(|| {
    let files = profiles![
        "headstock-simulator",
        "inovance-sv660",
        "inovance-is620n",
        "stepperonline-a6",
        "delta-asda-a2",
        "delta-asda",
        "panasonic-a6b",
        "lichuan-lc10e",
        "elmo-gold",
        "leadshine",
        "rtelligent",
        "cia402",
        "inverter",
        "encoder",
        "digital",
        "analogue",
        "passive",
    ];
    let parse = |text| toml::from_str(text).expect("the built-in profiles are checked by a test");
    files.into_iter().map(|(name, text)| Profile { name: name.into(), ..parse(text) }).collect()
});

const MAX_FILE_BYTES: u64 = 1 << 16;

/// How a drive shows that its encoder keeps the position without power.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AbsoluteMode {
    pub object: Object,
    /// The first is the one to choose.
    pub values: Vec<u64>,
    /// The parameter's name on the drive's keypad.
    pub name: String,
}

/// Where an encoder terminal keeps its values; of each list the first that is mapped is used.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct EncoderObjects {
    pub count: Vec<Object>,
    pub latch: Vec<Object>,
    pub stored: Vec<Object>,
    pub arm: Vec<Object>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Profile {
    #[serde(skip)]
    pub name: String,
    /// Of the format. A builder's file must state it.
    pub version: u32,
    pub kind: DeviceKind,
    /// Left out, it fits every device of its kind.
    pub vendor_id: Option<u32>,
    /// Left out, it fits all of the vendor's.
    pub product_codes: Vec<u32>,
    /// Empty for the device's own assignment.
    pub rx_pdos: Vec<u16>,
    pub tx_pdos: Vec<u16>,
    pub remap: bool,
    pub entries_per_pdo: usize,
    /// Bytes come last in a PDO, and it is padded to whole words.
    pub pad: bool,
    /// Optional objects that are never mapped.
    pub without: Vec<Object>,
    /// Where the outputs and inputs lie in a device whose EEPROM does not say.
    pub process_data_at: Option<[u16; 2]>,
    pub assign_activate: u16,
    /// The cycle must be a multiple of this.
    pub period_step_us: u32,
    /// Seconds, as the machine file's keys of these names.
    pub op_timeout: f64,
    pub op_delay: f64,
    pub mailbox_timeout: f64,
    /// Seconds after enabling in which the drive may ignore set-points.
    pub enable_delay: f64,
    /// Bit 12 of its status word says that it follows.
    pub reports_following: bool,
    pub velocity_unit: VelocityUnit,
    pub ramp_unit: RampUnit,
    /// Before the gear ratio, where every motor of the series has the same.
    pub counts_per_turn: Option<u32>,
    pub absolute_mode: Option<AbsoluteMode>,
    /// It has no other mode, so there is nothing to check.
    pub always_absolute: bool,
    /// The object with the position loop's gain, and what it reads for 1/s.
    pub position_gain: Option<(Object, f64)>,
    /// 0x60B1 is known to act, after `feed_forward_writes`.
    pub feed_forward: bool,
    /// Written and read back where the machine file asks for feed-forward.
    pub feed_forward_writes: Vec<StartupWrite>,
    /// Written where the device has the object and allows it.
    pub startup: Vec<StartupWrite>,
    pub encoder: EncoderObjects,
    pub errors: Vec<(u16, String)>,
    /// What a builder should know, for the drafted machine file.
    pub advice: Vec<String>,
}

impl Default for Profile {
    fn default() -> Profile {
        Profile {
            name: String::new(),
            version: 0,
            kind: DeviceKind::Drive,
            vendor_id: None,
            product_codes: Vec::new(),
            rx_pdos: Vec::new(),
            tx_pdos: Vec::new(),
            remap: false,
            entries_per_pdo: 8,
            without: Vec::new(),
            process_data_at: None,
            assign_activate: 0,
            pad: false,
            period_step_us: 1,
            op_timeout: 20.0,
            op_delay: 1.0,
            mailbox_timeout: 10.0,
            enable_delay: 0.0,
            reports_following: true,
            ramp_unit: RampUnit::Unknown,
            counts_per_turn: None,
            absolute_mode: None,
            always_absolute: false,
            position_gain: None,
            feed_forward: false,
            feed_forward_writes: Vec::new(),
            velocity_unit: VelocityUnit::CountsPerSecond,
            startup: Vec::new(),
            encoder: EncoderObjects::default(),
            errors: Vec::new(),
            advice: Vec::new(),
        }
    }
}

impl Profile {
    pub fn all() -> &'static [Profile] {
        &PROFILES
    }

    /// A builder's own.
    fn read(path: &str, kind: DeviceKind) -> Result<Profile, String> {
        let text = model::text::read(Path::new(path), MAX_FILE_BYTES).map_err(|error| format!("{path}: {error}"))?;
        let located = |alarm: Alarm| format!("{path}, line {}: {}", alarm.line().unwrap_or(1), alarm.detail);
        let profile: Profile = parse_toml(path, &text).map_err(located)?;
        profile.check(kind).map_err(|why| format!("{path}: {why}"))?;
        Ok(Profile { name: path.into(), ..profile })
    }

    fn check(&self, kind: DeviceKind) -> Result<(), String> {
        let times = [self.op_timeout, self.op_delay, self.mailbox_timeout, self.enable_delay];
        for (key, writes) in [("startup", &self.startup), ("feed_forward_writes", &self.feed_forward_writes)] {
            writes.iter().try_for_each(|write| write.check(key)).map_err(|it| format!("`{}` {}", it.key, it.why))?;
        }
        let flaw = match () {
            () if self.version != 1 => "it must say `version = 1`",
            () if self.kind != kind => "its `kind` is not the device's",
            () if !times.iter().all(|time| (0.0..=120.0).contains(time)) => "its times must be 0 to 120 s",
            () if !(1..=254).contains(&self.entries_per_pdo) => "`entries_per_pdo` must be 1 to 254",
            () if self.period_step_us == 0 => "`period_step_us` must be at least 1",
            () if self.absolute_mode.as_ref().is_some_and(|it| it.values.is_empty()) => {
                "`absolute_mode` needs `values`"
            }
            () => return Ok(()),
        };
        Err(flaw.into())
    }

    /// The profile that the machine file names, or else the one that fits the identity, with the file's overrides.
    pub fn of(device: &DeviceSettings, vendor_id: Option<u32>, product_code: Option<u32>) -> Result<Profile, String> {
        let of_kind = || Profile::all().iter().filter(|profile| profile.kind == device.kind);
        let fits = |profile: &&Profile| match &device.profile {
            Some(name) => profile.name == *name,
            None => {
                profile.vendor_id.is_none_or(|id| vendor_id == Some(id))
                    && (profile.product_codes.is_empty()
                        || profile.product_codes.iter().any(|code| product_code == Some(*code)))
            }
        };
        let profile = match device.profile.as_deref().filter(|name| is_file_name(name)) {
            Some(path) => Profile::read(path, device.kind)?,
            None => of_kind().find(fits).cloned().ok_or_else(|| {
                let names: Vec<_> = of_kind().map(|profile| profile.name.as_str()).collect();
                format!("`profile` must be a .toml file, or one of {} for this kind of device", names.join(", "))
            })?,
        };
        let without = device.without.as_ref().map(|objects| objects.iter().map(|object| object.parse()).collect());
        Ok(Profile {
            without: without.transpose()?.unwrap_or(profile.without),
            entries_per_pdo: device.entries_per_pdo.map_or(profile.entries_per_pdo, usize::from),
            op_delay: device.op_delay.unwrap_or(profile.op_delay),
            mailbox_timeout: device.mailbox_timeout.unwrap_or(profile.mailbox_timeout),
            ramp_unit: device.ramp_unit.unwrap_or(profile.ramp_unit),
            rx_pdos: device.rx_pdos.clone().unwrap_or(profile.rx_pdos),
            tx_pdos: device.tx_pdos.clone().unwrap_or(profile.tx_pdos),
            remap: device.remap.unwrap_or(profile.remap),
            assign_activate: device.assign_activate.unwrap_or(profile.assign_activate),
            op_timeout: device.op_timeout.unwrap_or(profile.op_timeout),
            velocity_unit: device.velocity_unit.unwrap_or(profile.velocity_unit),
            ..profile
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_profile_is_chosen_by_its_own_identity_and_every_kind_has_a_general_one() {
        for profile in Profile::all() {
            let device = DeviceSettings { kind: profile.kind, ..Default::default() };
            let chosen = Profile::of(&device, profile.vendor_id, profile.product_codes.first().copied());
            assert_eq!(chosen.unwrap().name, profile.name);
            assert_eq!(Profile { version: 1, ..profile.clone() }.check(profile.kind), Ok(()));
        }
        for &kind in DeviceKind::ALL {
            let general = Profile::of(&DeviceSettings { kind, ..Default::default() }, Some(0x7777), Some(1));
            assert_eq!(general.unwrap().vendor_id, None);
        }
    }
}
