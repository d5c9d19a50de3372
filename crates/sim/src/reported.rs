//! Devices as they were read from a real cabinet: an EEPROM image, and perhaps a dictionary.

use std::collections::BTreeMap;
use std::path::Path;

use esi::{Dump, Library};
use model::alarm::Alarm;
use model::alarm::catalogue::store::{BAD_SETTING, UNREADABLE_FILE};
use model::config::bus::DeviceKind;

use super::device::description::*;
use super::device::{eeprom, is_layout, number};
use super::{models, vendor};

const MAX_IMAGE: u64 = 1 << 17;

fn unplayable(path: &Path, why: &str) -> Alarm {
    BAD_SETTING.raise(format!("{} cannot be simulated: {why}", path.display()))
}

pub fn from_image(path: &Path) -> Result<Description, Alarm> {
    let image = model::text::read_bytes(path, MAX_IMAGE)
        .map_err(|error| UNREADABLE_FILE.raise(format!("{}: {error}", path.display())))?;
    eeprom::read(&image).ok_or_else(|| unplayable(path, "an EEPROM image has at least 130 bytes"))
}

pub fn kind_of(device: &Description) -> DeviceKind {
    let maps = |index| device.pdos.iter().flat_map(|pdo| &pdo.entries).any(|entry| entry >> 16 == index);
    match () {
        () if maps(0x6040) => DeviceKind::Drive,
        () if device.pdos.is_empty() => DeviceKind::Passive,
        () => DeviceKind::Io,
    }
}

/// What an image lacks comes from the ESI file, if there is one, and from the dictionary beside the image.
pub fn describe(library: &Library, path: &Path) -> Result<Description, Alarm> {
    let mut device = from_image(path)?;
    let (identity, dump) = (device.identity, path.with_extension("toml"));
    let described = library.find(identity.vendor_id, identity.product_code, identity.revision);
    if let Some((file, found)) = described {
        device = Description { identity, eeprom: device.eeprom, ..vendor::describe(file, found)? };
    } else if !dump.exists() && kind_of(&device) == DeviceKind::Drive {
        device.objects = models::servo_objects();
    }
    if dump.exists() {
        take_values(&mut device, &Dump::read(&dump)?, described.is_some());
    }
    vendor::flaw(&device).map_or(Ok(device), |flaw| Err(unplayable(path, flaw)))
}

fn take_values(device: &mut Description, dump: &Dump, described: bool) {
    let mut objects: BTreeMap<_, _> = device.objects.drain(..).map(|object| (object.address, object)).collect();
    for dumped in &dump.objects {
        // Where the device did not say what it allows, anything is.
        let (address, access) = ((dumped.index, dumped.sub), dumped.access.unwrap_or(0xFF));
        let object = objects.entry(address).or_insert_with(|| Object {
            writable: access & 0x38 != 0,
            in_pre_op_only: access & 0x38 == 0x08,
            receivable: access & 0x40 != 0,
            transmittable: access & 0x80 != 0,
            ..Object::constant(address, 8 * dumped.bytes.len() as u32, 0)
        });
        object.default.clone_from(&dumped.bytes);
    }
    if !described {
        take_pdos(device, &objects);
    }
    device.objects = objects.into_values().filter(|object| described || !is_layout(object.address.0)).collect();
}

fn take_pdos(device: &mut Description, objects: &BTreeMap<Address, Object>) {
    let value = |index, sub| objects.get(&(index, sub)).map_or(0, |object| number(&object.default));
    let list = |index| (1..=value(index, 0) as u8).map(move |sub| value(index, sub));
    let maps = objects.values().filter(|it| it.address.1 == 0 && it.address.0 < 0x1C00 && is_layout(it.address.0));
    for (index, fixed) in maps.map(|count| (count.address.0, !count.writable)) {
        device.pdos.retain(|pdo| pdo.index != index);
        device.pdos.push(Pdo {
            index,
            role: if index < 0x1A00 { Role::Outputs } else { Role::Inputs },
            sync_manager: (0..8).find(|number| list(0x1C10 + u16::from(*number)).any(|pdo| pdo == index.into())),
            fixed,
            mandatory: false,
            excludes: Vec::new(),
            entries: list(index).map(|entry| entry as u32).collect(),
        });
    }
}
