//! What is known about each make of device. The facts are data, in `profiles/`.

use std::sync::LazyLock;

use model::config::bus::{DeviceKind, DeviceSettings, StartupWrite, VelocityUnit};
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
    files.into_iter().map(|(name, text)| Profile { name, ..parse(text) }).collect()
});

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
    pub name: &'static str,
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
    /// Optional objects that are never mapped.
    pub without: Vec<Object>,
    /// Where the outputs and inputs lie in a device whose EEPROM does not say.
    pub process_data_at: Option<[u16; 2]>,
    pub assign_activate: u16,
    /// Seconds.
    pub op_timeout: f64,
    pub velocity_unit: VelocityUnit,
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
            name: "",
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
            op_timeout: 20.0,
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

    /// The profile that the machine file names, or else the one that fits the identity, with the file's overrides.
    pub fn of(device: &DeviceSettings, vendor_id: Option<u32>, product_code: Option<u32>) -> Result<Profile, String> {
        let of_kind = || Profile::all().iter().filter(|profile| profile.kind == device.kind);
        let fits = |profile: &&Profile| match &device.profile {
            Some(name) => profile.name == name,
            None => {
                profile.vendor_id.is_none_or(|id| vendor_id == Some(id))
                    && (profile.product_codes.is_empty()
                        || profile.product_codes.iter().any(|code| product_code == Some(*code)))
            }
        };
        let profile = of_kind().find(fits).cloned().ok_or_else(|| {
            let names: Vec<_> = of_kind().map(|profile| profile.name).collect();
            format!("`profile` must be one of {} for this kind of device", names.join(", "))
        })?;
        Ok(Profile {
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
        }
        for &kind in DeviceKind::ALL {
            let general = Profile::of(&DeviceSettings { kind, ..Default::default() }, Some(0x7777), Some(1));
            assert_eq!(general.unwrap().vendor_id, None);
        }
    }
}
