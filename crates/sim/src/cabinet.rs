//! A machine file for a chain of devices that are named by their ESI files.

use std::path::Path;

use esi::EsiFile;
use model::alarm::Alarm;
use model::alarm::catalogue::store::BAD_SETTING;
use model::config::Machine;
use model::config::bus::{DeviceKind, DeviceSettings};
use model::config::simulator::cabinet::SimulatedDevice;

use super::reported;

/// A machine with no axes whose chain has a device for each `FILE` (its first CiA402 drive, or else its first
/// device), `FILE#TYPE` (the newest revision of that type), `FILE#TYPE@REVISION`, or image `FILE.eeprom`.
pub fn cabinet(choices: &[String]) -> Result<Machine, Alarm> {
    let mut machine = Machine::default();
    for (position, choice) in choices.iter().enumerate() {
        if choice.ends_with(".eeprom") {
            let (device, name) = (reported::from_image(Path::new(choice))?, format!("{position} image"));
            let played = SimulatedDevice { eeprom: Some(choice.clone()), ..SimulatedDevice::default() };
            machine.simulator.cabinet.devices.insert(name.clone(), played);
            machine.devices.push(DeviceSettings { name, kind: reported::kind_of(&device), ..Default::default() });
            continue;
        }
        let split = choice.rsplit_once('#').filter(|_| !Path::new(choice).exists());
        let (path, wanted) = split.map_or((choice.as_str(), None), |(path, name)| (path, Some(name)));
        let file = EsiFile::read(Path::new(path))?;
        let device = choose(&file, wanted)?;
        machine.simulator.esi.push(path.into());
        machine.devices.push(DeviceSettings {
            name: format!("{position} {}", device.type_name),
            kind: kind_of(&file.fit(device, &device.default_modules())?.content),
            vendor_id: device.vendor_id,
            product_code: device.product_code,
            revision: device.revision,
            ..DeviceSettings::default()
        });
    }
    Ok(machine)
}

fn choose<'a>(file: &'a EsiFile, wanted: Option<&str>) -> Result<&'a esi::Device, Alarm> {
    let usable = || file.devices.iter().filter(|device| device.vendor_id.and(device.product_code).is_some());
    let found = match wanted {
        Some(name) => {
            let exact = |it: &&esi::Device| format!("{}@0x{:08X}", it.type_name, it.revision.unwrap_or(0)) == name;
            let of_type = usable().filter(|device| device.type_name == name);
            usable().find(exact).or_else(|| of_type.rev().max_by_key(|device| device.revision))
        }
        // The oldest revision of a drive can be its boot loader.
        None => usable().find(|device| device.content.is_cia402()).or_else(|| usable().next()).and_then(|first| {
            usable().filter(|device| device.product_code == first.product_code).rev().max_by_key(|it| it.revision)
        }),
    };
    let what = wanted.map_or("device with a product code".into(), |name| format!("device of type `{name}`"));
    found.ok_or_else(|| BAD_SETTING.raise(format!("{} has no {what}; `headstock esi` lists its devices", file.name)))
}

pub(super) fn kind_of(content: &esi::Content) -> DeviceKind {
    let output = |index| content.rx_pdos.iter().any(|pdo| pdo.maps(index));
    let entries =
        |pdos: &[esi::Pdo], test: fn(&esi::PdoEntry) -> bool| pdos.iter().flat_map(|it| &it.entries).any(test);
    let is_count = |it: &esi::PdoEntry| (it.index, it.sub_index) == (0x6000, 0x11) && it.bits >= 16;
    match content.is_cia402() {
        true if output(0x6042) && !output(0x607A) => DeviceKind::Inverter,
        true => DeviceKind::Drive,
        _ if content.pdos().next().is_none() => DeviceKind::Passive,
        _ if output(0x7000) && entries(&content.tx_pdos, is_count) => DeviceKind::Encoder,
        _ if !content.rx_pdos.is_empty() && !entries(&content.rx_pdos, |it| it.bits != 16) => DeviceKind::Analogue,
        _ => DeviceKind::Io,
    }
}
