//! The image of a device's EEPROM: the SubDevice Information Interface of ETG.1000.6.

use super::description::*;

const STRINGS: u16 = 10;
const GENERAL: u16 = 30;
const FMMUS: u16 = 40;
const SYNC_MANAGERS: u16 = 41;
const TX_PDOS: u16 = 50;
const RX_PDOS: u16 = 51;
const CLOCKS: u16 = 60;
const MAX_NAME: usize = 64;

pub fn image(device: &Description) -> Vec<u8> {
    let mut image = header(device);
    let mut category = |kind: u16, mut data: Vec<u8>| {
        if !data.is_empty() {
            data.resize(data.len().next_multiple_of(2), 0);
            image.extend(words(&[kind, (data.len() / 2) as u16]).chain(data));
        }
    };
    let pdos = |role| device.pdos.iter().filter(|pdo| pdo.role == role && listed(device, pdo)).flat_map(pdo).collect();
    category(STRINGS, strings(device));
    category(GENERAL, general(device));
    category(FMMUS, fmmus(device));
    category(SYNC_MANAGERS, sync_managers(device));
    category(TX_PDOS, pdos(Role::Inputs));
    category(RX_PDOS, pdos(Role::Outputs));
    category(CLOCKS, clocks(device));
    // The end marker is erased memory, as is everything after it.
    image.resize((image.len() + 2).next_power_of_two().max(2048), 0xFF);
    let kibibits = (image.len() / 128) as u16;
    image[0x7C..0x7E].copy_from_slice(&(kibibits - 1).to_le_bytes());
    image
}

fn words(words: &[u16]) -> impl Iterator<Item = u8> {
    words.iter().flat_map(|word| word.to_le_bytes())
}

fn header(device: &Description) -> Vec<u8> {
    let mut header = vec![0; 0x80];
    header[..2].copy_from_slice(&[0x08, 0x0C | u8::from(device.emulated)]);
    let identity = device.identity;
    header[8..10].copy_from_slice(&identity.alias.to_le_bytes());
    header[14] = checksum(&header[..14]);
    let numbers = [identity.vendor_id, identity.product_code, identity.revision, identity.serial];
    header.splice(0x10..0x20, numbers.into_iter().flat_map(u32::to_le_bytes));
    if let (Some((_, requests)), Some((_, replies))) =
        (device.sync_manager(Role::Requests), device.sync_manager(Role::Replies))
    {
        let protocols = u16::from(device.coe.is_some()) << 2 | u16::from(device.soe) << 4;
        header.splice(0x30..0x3A, words(&[requests.start, requests.length, replies.start, replies.length, protocols]));
    }
    header[0x7E] = 1;
    header
}

/// CRC-8 with the polynomial x⁸ + x² + x + 1, from 0xFF.
fn checksum(bytes: &[u8]) -> u8 {
    let shift = |crc: u8, _| if crc & 0x80 == 0 { crc << 1 } else { crc << 1 ^ 0x07 };
    bytes.iter().fold(0xFF, |crc, byte| (0..8).fold(crc ^ byte, shift))
}

fn strings(device: &Description) -> Vec<u8> {
    let mut data = vec![2];
    for text in [&device.type_name, &device.name] {
        let ascii: Vec<u8> = text.bytes().filter(u8::is_ascii).take(MAX_NAME).collect();
        data.push(ascii.len() as u8);
        data.extend(ascii);
    }
    data
}

fn general(device: &Description) -> Vec<u8> {
    let mut data = vec![0; 32];
    (data[2], data[3]) = (1, 2); // the strings that are the order number and the name
    let details = |coe: Coe| [true, coe.information, coe.assign, coe.remap, false, coe.complete_access];
    data[5] = device.coe.map_or(0, |coe| details(coe).iter().rev().fold(0, |bits, on| bits << 1 | u8::from(*on)));
    data[11] = u8::from(device.without_lrw) << 1;
    let sockets = device.sockets.iter().rev().fold(0, |nibbles, socket| nibbles << 4 | *socket as u16);
    data[16..18].copy_from_slice(&sockets.to_le_bytes());
    data
}

fn fmmus(device: &Description) -> Vec<u8> {
    let data = device.process_managers().map(|(_, manager)| if manager.role == Role::Outputs { 1 } else { 2 });
    data.chain(device.coe.map(|_| 3)).collect()
}

fn sync_managers(device: &Description) -> Vec<u8> {
    let mut data = Vec::new();
    for (number, manager) in device.sync_managers.iter().enumerate() {
        let entries = device.assigned(number).flat_map(|pdo| &pdo.entries);
        let bits: u32 = entries.map(|entry| u32::from(split_entry(*entry).1)).sum();
        let mailbox = matches!(manager.role, Role::Requests | Role::Replies);
        data.extend(words(&[manager.start, if mailbox { manager.length } else { bits.div_ceil(8) as u16 }]));
        let enable = u8::from(manager.role != Role::Unused) | u8::from(manager.op_only) << 3;
        data.extend([manager.control, 0, enable, manager.role as u8]);
    }
    data
}

/// A device with a dictionary tells its alternative PDOs there.
fn listed(device: &Description, pdo: &Pdo) -> bool {
    pdo.sync_manager.is_some() || device.coe.is_none()
}

fn pdo(pdo: &Pdo) -> Vec<u8> {
    let [low, high] = pdo.index.to_le_bytes();
    let flags = u8::from(pdo.mandatory) | u8::from(pdo.fixed) << 4;
    let mut data = vec![low, high, pdo.entries.len() as u8, pdo.sync_manager.unwrap_or(0xFF), 0, 0, flags, 0];
    for ((index, sub), bits) in pdo.entries.iter().copied().map(split_entry) {
        let [low, high] = index.to_le_bytes();
        let data_type = match (index, bits) {
            (1.., 1) => 0x01,
            (1.., 8) => 0x05,
            (1.., 16) => 0x06,
            (1.., 32) => 0x07,
            _ => 0,
        };
        data.extend([low, high, sub, 0, data_type, bits, 0, 0]);
    }
    data
}

fn clocks(device: &Description) -> Vec<u8> {
    let activations: &[u16] = match device.sync0 {
        Sync0::Unsupported => &[],
        Sync0::Optional => &[0, 0x0300],
        Sync0::Required => &[0x0300],
    };
    let mode = |&activation: &u16| [0, 0, 0, 0, 0, 0, 0, activation, u16::from(activation != 0), 0, 0, 0];
    activations.iter().flat_map(mode).flat_map(u16::to_le_bytes).collect()
}

/// The device that has this image, as far as an image tells; `None` if it is too short to be one.
pub fn read(image: &[u8]) -> Option<Description> {
    let header = image.get(..0x82)?;
    let long = |at: usize| u32::from(word(header, at)) | u32::from(word(header, at + 2)) << 16;
    let mut general = category(image, GENERAL).to_vec();
    general.resize(32, 0);
    let detail = |bit: u8| general[5] >> bit & 1 == 1;
    let coe = Coe { information: detail(1), assign: detail(2), remap: detail(3), complete_access: detail(5) };
    let socket = |port: usize| match word(&general, 16) >> (4 * port) & 15 {
        0 => Socket::None,
        3 => Socket::Terminal,
        _ => Socket::Cable,
    };
    let modes = || category(image, CLOCKS).as_chunks::<24>().0.iter().map(|mode| word(mode, 14) & 0x0300 == 0x0300);
    let text = |number: u8| read_string(category(image, STRINGS), number).unwrap_or_default();
    let (vendor_id, product_code, revision, serial) = (long(0x10), long(0x14), long(0x18), long(0x1C));
    Some(Description {
        type_name: text(general[2]),
        name: text(general[3]),
        identity: Identity { vendor_id, product_code, revision, serial, alias: word(header, 8) },
        sync_managers: category(image, SYNC_MANAGERS).as_chunks().0.iter().map(read_sync_manager).collect(),
        pdos: [(RX_PDOS, Role::Outputs), (TX_PDOS, Role::Inputs)]
            .into_iter()
            .flat_map(|(kind, role)| read_pdos(category(image, kind), role))
            .collect(),
        coe: (header[0x38] & 0x04 != 0).then_some(coe),
        sync0: match (modes().any(|mode| mode), modes().all(|mode| mode)) {
            (true, true) => Sync0::Required,
            // Many drives list no modes at all, and may have SYNC0 even so.
            (false, _) if header[0x38] == 0 || vendor_id == crate::models::VENDOR_ID => Sync0::Unsupported,
            _ => Sync0::Optional,
        },
        emulated: header[1] & 1 == 1,
        sockets: if word(&general, 16) == 0 { TWO_CABLES } else { std::array::from_fn(socket) },
        without_lrw: general[11] & 0x02 != 0,
        soe: header[0x38] & 0x10 != 0,
        eeprom: Some(image[..image.len() & !1].to_vec()),
        objects: Vec::new(),
        start_up: Vec::new(),
    })
}

fn word(bytes: &[u8], at: usize) -> u16 {
    u16::from_le_bytes([bytes[at], bytes[at + 1]])
}

/// Empty if there is none.
fn category(image: &[u8], wanted: u16) -> &[u8] {
    let mut rest = &image[0x80..];
    while let Some((head, tail)) = rest.split_first_chunk::<4>()
        && let Some((body, tail)) = tail.split_at_checked(2 * usize::from(word(head, 2)))
    {
        if word(head, 0) == wanted {
            return body;
        }
        rest = tail;
    }
    &[]
}

fn read_string(strings: &[u8], number: u8) -> Option<String> {
    let (mut rest, mut text) = (strings.get(1..)?, &[][..]);
    for _ in 0..number {
        (text, rest) = rest.get(1..)?.split_at_checked(rest[0].into())?;
    }
    Some(String::from_utf8_lossy(text).into_owned())
}

fn read_sync_manager(row: &[u8; 8]) -> SyncManager {
    let roles = [Role::Unused, Role::Requests, Role::Replies, Role::Outputs, Role::Inputs];
    let role = roles.get(usize::from(row[7])).copied().unwrap_or(Role::Unused);
    SyncManager { role, start: word(row, 0), length: word(row, 2), control: row[4], op_only: row[6] & 0x08 != 0 }
}

fn read_pdos(body: &[u8], role: Role) -> Vec<Pdo> {
    let (mut rows, mut pdos) = (body.as_chunks::<8>().0.iter(), Vec::new());
    while let Some(head) = rows.next() {
        pdos.push(Pdo {
            index: word(head, 0),
            role,
            sync_manager: Some(head[3]).filter(|number| *number != 0xFF),
            fixed: head[6] & 0x10 != 0,
            mandatory: head[6] & 1 != 0,
            excludes: Vec::new(),
            entries: rows
                .by_ref()
                .take(head[2].into())
                .map(|row| mapping_entry((word(row, 0), row[2]), row[5]))
                .collect(),
        });
    }
    pdos
}

#[test]
fn an_image_reads_back_as_the_device_it_was_made_from() {
    for kind in model::config::bus::DeviceKind::ALL {
        let made = image(&crate::models::describe(*kind));
        assert_eq!(image(&read(&made).unwrap()), made, "{kind}");
    }
}

#[test]
fn the_checksum_is_the_standard_crc() {
    // The check value of this polynomial from 0 is 0xF4; a leading 0xFF cancels the different start.
    assert_eq!(checksum(b"\xFF123456789"), 0xF4);
}
