//! Devices as ESI files describe them.

use std::path::Path;

use esi::{EsiFile, Library, SyncKind};
use model::alarm::Alarm;
use model::alarm::catalogue::store::BAD_SETTING;

use super::device::description::*;
use super::device::{CHANNELS, MIN_MAILBOX, number};
use super::models;

/// The status word and the actual position and velocity have no sub-indices, though the ETG's own example gives them one.
const DRIVE_VARIABLES: [u16; 3] = [0x6041, 0x6064, 0x606C];
/// Larger objects, such as firmware domains, are left out.
const MAX_OBJECT_BITS: u32 = 8 * 4096;
const FITTED_MODULES: u16 = 0xF050;

pub fn library(paths: &[String]) -> Result<Library, Alarm> {
    let mut library = Library::default();
    paths.iter().try_for_each(|path| library.add(Path::new(path)))?;
    Ok(library)
}

/// The device with its default modules fitted.
pub fn describe(file: &EsiFile, device: &esi::Device) -> Result<Description, Alarm> {
    let device = file.fit(device, &device.default_modules())?;
    let content = &device.content;
    let roles = [(&content.rx_pdos, Role::Outputs), (&content.tx_pdos, Role::Inputs)];
    let coe = device.mailbox.and_then(|mailbox| mailbox.coe);
    let start_up = content.init_commands.iter().filter(|it| it.transitions.iter().any(|to| to == "PS" || to == "IP"));
    let start_up: Vec<_> = start_up.filter(|command| coe.is_some() && !command.complete_access).collect();
    let description = Description {
        type_name: device.type_name.clone(),
        name: device.name.clone(),
        identity: Identity {
            vendor_id: device.vendor_id.unwrap_or(0),
            product_code: device.product_code.unwrap_or(0),
            revision: device.revision.unwrap_or(0),
            serial: 0,
            alias: 0,
        },
        sync_managers: device.sync_managers.iter().map(sync_manager).collect(),
        pdos: roles.into_iter().flat_map(|(pdos, role)| pdos.iter().map(move |it| pdo(it, role))).collect(),
        coe: coe.map(|coe| Coe {
            assign: coe.pdo_assign,
            remap: coe.pdo_config,
            information: coe.sdo_info,
            complete_access: coe.complete_access,
        }),
        sync0: sync0(&device.dc_modes),
        emulated: device.eeprom_config.get(1).is_some_and(|configuration| configuration & 0x01 != 0),
        sockets: sockets(&device.physics),
        without_lrw: device.needs_lrd_lwr,
        soe: device.mailbox.is_some_and(|mailbox| mailbox.soe),
        eeprom: None,
        objects: objects(&device, &start_up),
        start_up: start_up.iter().map(|command| (command.index, command.sub_index)).collect(),
    };
    match flaw(&description) {
        Some(flaw) => {
            Err(BAD_SETTING.raise(format!("{}: {} cannot be simulated: {flaw}", file.name, device.type_name)))
        }
        None => Ok(description),
    }
}

fn sockets(physics: &str) -> [Socket; 4] {
    let socket = |port| match physics.as_bytes().get(port) {
        Some(b'K') => Socket::Terminal,
        Some(b' ') | None => Socket::None,
        Some(_) => Socket::Cable,
    };
    if physics.is_empty() { TWO_CABLES } else { std::array::from_fn(socket) }
}

pub fn flaw(device: &Description) -> Option<&'static str> {
    let mailboxes = [Role::Requests, Role::Replies].map(|role| device.sync_manager(role).map(|(_, it)| it.length));
    let bits = |pdo: &Pdo| pdo.entries.iter().map(|entry| usize::from(split_entry(*entry).1)).sum::<usize>();
    let assigned: usize = device.pdos.iter().filter(|pdo| pdo.sync_manager.is_some()).map(bits).sum();
    match () {
        _ if device.sync_managers.len() > CHANNELS => Some("it has more than 8 sync managers"),
        _ if mailboxes.iter().flatten().any(|length| !(MIN_MAILBOX..=1486).contains(length)) => {
            Some("a mailbox is not 16 to 1,486 bytes long")
        }
        _ if device.coe.is_some() && mailboxes.contains(&None) => Some("it has CoE and no mailbox"),
        _ if device.pdos.len() > 1024 || device.pdos.iter().any(|pdo| pdo.entries.len() > 254) => {
            Some("it has more than 1,024 PDOs, or more than 254 entries in one")
        }
        _ if assigned > 8 * 8192 => Some("it has more than 8 KiB of process data"),
        _ => None,
    }
}

fn sync_manager(manager: &esi::SyncManager) -> SyncManager {
    let mailbox = manager.default_size.or(manager.min_size).unwrap_or(0);
    let (role, length) = match manager.kind {
        SyncKind::MailboxOut => (Role::Requests, mailbox),
        SyncKind::MailboxIn => (Role::Replies, mailbox),
        SyncKind::Outputs => (Role::Outputs, 0),
        SyncKind::Inputs => (Role::Inputs, 0),
        SyncKind::Unused => (Role::Unused, 0),
    };
    SyncManager { role, start: manager.start, length, control: manager.control, op_only: manager.op_only }
}

fn pdo(pdo: &esi::Pdo, role: Role) -> Pdo {
    // A mapping entry holds 240 bits at most; the rest of a longer object follows as padding.
    let pieces = |entry: &esi::PdoEntry| {
        let sub_index = if DRIVE_VARIABLES.contains(&entry.index) { 0 } else { entry.sub_index };
        let (address, bits) = ((entry.index, sub_index), entry.bits);
        let piece = move |at: u16| mapping_entry(if at == 0 { address } else { (0, 0) }, (bits - at).min(240) as u8);
        (0..bits).step_by(240).map(piece)
    };
    Pdo {
        index: pdo.index,
        role,
        sync_manager: pdo.sync_manager,
        fixed: pdo.fixed,
        mandatory: pdo.mandatory,
        excludes: pdo.excludes.clone(),
        entries: pdo.entries.iter().flat_map(pieces).collect(),
    }
}

fn sync0(modes: &[esi::DcMode]) -> Sync0 {
    match modes.iter().filter(|mode| mode.assign_activate & 0x0300 == 0x0300).count() {
        0 => Sync0::Unsupported,
        count if count == modes.len() => Sync0::Required,
        _ => Sync0::Optional,
    }
}

/// A drive whose file gives no dictionary is taken to have the usual objects.
fn objects(device: &esi::Device, start_up: &[&esi::InitCommand]) -> Vec<Object> {
    let content = &device.content;
    let written = start_up.iter().filter(|it| content.entry(it.index, it.sub_index).is_none());
    let mut objects: Vec<_> =
        written.map(|it| Object::setting((it.index, it.sub_index), 8 * it.data.len() as u32, 0)).collect();
    if content.objects.is_empty() && content.is_cia402() {
        objects.extend(models::servo_objects());
    }
    for (index, object) in &content.objects {
        objects.extend(object.entries.iter().map(|entry| Object {
            address: (*index, entry.sub_index),
            bits: entry.bits,
            writable: entry.access.write,
            in_pre_op_only: entry.access.write_in_pre_op_only,
            range: range(entry),
            receivable: entry.access.rx_mappable,
            transmittable: entry.access.tx_mappable,
            default: entry.default.clone().unwrap_or_default(),
        }));
    }
    objects.retain(|object| object.bits <= MAX_OBJECT_BITS && object.address.0 != FITTED_MODULES);
    let modules = (1..=u8::MAX).zip(device.default_modules());
    objects.extend(modules.map(|(sub, ident)| Object::constant((FITTED_MODULES, sub), 32, ident.into())));
    objects.extend((!device.slots.is_empty()).then(|| Object::constant((FITTED_MODULES, 0), 8, 0)));
    objects
}

/// Files that know no limits often give 0 for both.
fn range(entry: &esi::Entry) -> Option<(i64, i64)> {
    let signed = matches!(entry.data_type.as_str(), "SINT" | "INT" | "DINT");
    let whole = signed || matches!(entry.data_type.as_str(), "USINT" | "UINT" | "UDINT");
    let limit = |bytes: &Option<Vec<u8>>| Some(extend(number(bytes.as_ref()?), entry.bits, signed));
    limit(&entry.min).zip(limit(&entry.max)).filter(|(least, most)| whole && least < most)
}

#[test]
fn our_esi_file_describes_our_devices() {
    use model::config::bus::DeviceKind;

    use super::cabinet::kind_of;
    use super::device::Dictionary;

    let file = EsiFile::parse("headstock.xml", include_bytes!("../../../esi/headstock.xml")).unwrap();
    assert_eq!((file.devices.len(), &file.warnings), (DeviceKind::ALL.len(), &Vec::new()));
    for (kind, device) in DeviceKind::ALL.iter().zip(&file.devices) {
        let (read, built) = (describe(&file, device).unwrap(), models::describe(*kind));
        assert_eq!(kind_of(&device.content), *kind);
        assert_eq!(Dictionary::new(&read), Dictionary::new(&built), "{kind}");
        assert_eq!(Description { objects: Vec::new(), ..read }, Description { objects: Vec::new(), ..built });
    }
}
