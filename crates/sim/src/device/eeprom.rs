//! The image of a device's EEPROM: the SubDevice Information Interface of ETG.1000.6.

use super::description::{Description, Pdo, Role, Sync0, split_entry};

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
        let protocols = if device.coe.is_some() { 0x0004 } else { 0 };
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
    data[5] = device.coe.map_or(0, |coe| 1 | u8::from(coe.assign) << 2 | u8::from(coe.remap) << 3);
    data[16] = 0x11; // two MII ports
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
        data.extend([manager.control, 0, u8::from(manager.role != Role::Unused), manager.role as u8]);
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

#[test]
fn the_checksum_is_the_standard_crc() {
    // The check value of this polynomial from 0 is 0xF4; a leading 0xFF cancels the different start.
    assert_eq!(checksum(b"\xFF123456789"), 0xF4);
}
