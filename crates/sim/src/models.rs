//! The simulator's own types of device. `esi/headstock.xml` describes the same ones.

use model::config::bus::DeviceKind;

use super::device::SYNC_ERROR_LIMIT;
use super::device::description::*;

pub const VENDOR_ID: u32 = 0x0E48_5354;
const MAILBOX: u16 = 128;
const PADDING: Address = (0, 0);
const FIXED: Coe = Coe { assign: false, remap: false, information: false, complete_access: false };

pub fn describe(kind: DeviceKind) -> Description {
    match kind {
        DeviceKind::Drive => servo(),
        DeviceKind::Io => digital(),
        DeviceKind::Encoder => encoder(),
        DeviceKind::Inverter => inverter(),
        DeviceKind::Analogue => analogue(),
        DeviceKind::Passive => device(6, "HS-COUPLER", "Simulated coupler", None, Vec::new()),
    }
}

/// PDOs below 0x1A00 are outputs.
fn device(product_code: u32, type_name: &str, name: &str, coe: Option<Coe>, maps: Vec<(u16, Vec<u32>)>) -> Description {
    let role = |index: u16| if index < 0x1A00 { Role::Outputs } else { Role::Inputs };
    let layout = [
        (Role::Requests, 0x1000, MAILBOX, 0x26),
        (Role::Replies, 0x1080, MAILBOX, 0x22),
        (Role::Outputs, 0x1100, 0, 0x64),
        (Role::Inputs, 0x1400, 0, 0x20),
    ];
    let sync_managers: Vec<SyncManager> = (layout.into_iter())
        .map(|(role, start, length, control)| SyncManager { role, start, length, control, op_only: false })
        .filter(|manager| coe.is_some() || maps.iter().any(|(index, _)| role(*index) == manager.role))
        .collect();
    let pdo = |(index, entries)| Pdo {
        index,
        role: role(index),
        sync_manager: sync_managers.iter().position(|it| it.role == role(index)).map(|number| number as u8),
        fixed: !coe.is_some_and(|coe| coe.remap),
        mandatory: false,
        excludes: Vec::new(),
        entries,
    };
    Description {
        type_name: type_name.into(),
        name: name.into(),
        identity: Identity { vendor_id: VENDOR_ID, product_code, revision: 1, serial: 0, alias: 0 },
        sync0: if maps.is_empty() { Sync0::Unsupported } else { Sync0::Optional },
        pdos: maps.into_iter().map(pdo).collect(),
        sync_managers,
        coe,
        emulated: false,
        sockets: TWO_CABLES,
        without_lrw: false,
        soe: false,
        eeprom: None,
        objects: Vec::new(),
        start_up: Vec::new(),
    }
}

/// Plain variables with their lengths; index 0 is padding.
fn variables(objects: &[(u16, u8)]) -> Vec<u32> {
    objects.iter().map(|(index, bits)| mapping_entry((*index, 0), *bits)).collect()
}

fn servo() -> Description {
    let outputs = [(0x6040, 16), (0x6060, 8), (0, 8), (0x607A, 32), (0x60FF, 32), (0x60B1, 32), (0x60B8, 16)];
    let state = [(0x6041, 16), (0x6061, 8), (0, 8), (0x6064, 32), (0x606C, 32), (0x6077, 16), (0x603F, 16)];
    let inputs = [variables(&state), variables(&[(0x60B9, 16), (0x60BA, 32), (0x60FD, 32)])].concat();
    let (coe, maps) = (
        Coe { assign: true, remap: true, information: true, complete_access: true },
        vec![(0x1600, variables(&outputs)), (0x1A00, inputs)],
    );
    let device = device(1, "HS-SERVO", "Simulated CiA402 servo drive", Some(coe), maps);
    Description { sync0: Sync0::Required, objects: servo_objects(), ..device }
}

/// Beside those in its PDOs. Limits and ramps get their values when the drive is coupled to a shaft.
pub fn servo_objects() -> Vec<Object> {
    let outputs = [((0x6060, 0), 8), ((0x6072, 0), 16), ((0x60B2, 0), 16), ((0x60FE, 1), 32)];
    let inputs = [((0x603F, 0), 16), ((0x6061, 0), 8), ((0x6062, 0), 32), ((0x60BB, 0), 32), ((0x60F4, 0), 32)];
    let ramps = [(0x6065, 0), (0x607C, 0), (0x6085, 0), (0x6099, 1), (0x6099, 2), (0x609A, 0)];
    let mut objects = vec![
        Object::constant((0x1000, 0), 32, 0x0002_0192),
        Object::constant((0x1001, 0), 8, 0),
        Object::setting((0x10F1, 2), 16, SYNC_ERROR_LIMIT),
        // A note of the builder's, long enough to need segments.
        Object::setting((0x2000, 0), 8 * 300, 0),
        Object::setting((0x605A, 0), 16, 2),
        Object::setting((0x6066, 0), 16, 0),
        Object::setting((0x6098, 0), 8, 37),
        Object::setting((0x60C2, 1), 8, 1),
        Object::setting((0x60C2, 2), 8, u64::from(-3_i8 as u8)),
        // Homing, CSP and CSV.
        Object::constant((0x6502, 0), 32, 0x01A0),
    ];
    for parameters in [0x1C32, 0x1C33] {
        objects.extend([Object::setting((parameters, 1), 16, 2), Object::setting((parameters, 2), 32, 1_000_000)]);
    }
    objects.extend(outputs.map(|(address, bits)| Object::process(address, bits, Role::Outputs)));
    objects.extend(inputs.map(|(address, bits)| Object::process(address, bits, Role::Inputs)));
    objects.extend(ramps.map(|address| Object::setting(address, 32, 0)));
    objects
}

fn inverter() -> Description {
    let outputs = variables(&[(0x6040, 16), (0x6042, 16)]);
    let inputs = variables(&[(0x6041, 16), (0x6044, 16), (0x603F, 16)]);
    let objects = vec![
        Object::constant((0x1000, 0), 32, 0x0001_0192),
        Object::constant((0x1001, 0), 8, 0),
        Object::setting((0x6060, 0), 8, 2),
        Object::constant((0x6061, 0), 8, 2),
        Object::constant((0x6502, 0), 32, 0x0002),
    ];
    let maps = vec![(0x1600, outputs), (0x1A00, inputs)];
    let device = device(4, "HS-INVERTER", "Simulated CiA402 inverter", Some(FIXED), maps);
    Description { sync0: Sync0::Unsupported, objects, ..device }
}

fn encoder() -> Description {
    let flag = |index| vec![mapping_entry((index, 1), 1), mapping_entry(PADDING, 15)];
    let inputs = [flag(0x6000), [0x11, 0x12].map(|sub| mapping_entry((0x6000, sub), 32)).into()].concat();
    device(3, "HS-ENCODER", "Simulated encoder terminal", Some(FIXED), vec![(0x1600, flag(0x7000)), (0x1A00, inputs)])
}

fn digital() -> Description {
    let channels = |index| (1..=64).map(|sub| mapping_entry((index, sub), 1)).collect();
    let maps = vec![(0x1600, channels(0x7000)), (0x1A00, channels(0x6000))];
    device(2, "HS-IO", "Simulated terminal, 64 inputs and 64 outputs", None, maps)
}

fn analogue() -> Description {
    let channel = |number: u16| (0x1600 + number, vec![mapping_entry((0x7000 + 0x10 * number, 1), 16)]);
    device(5, "HS-ANALOGUE", "Simulated terminal, 4 outputs of +/-10 V", None, (0..4).map(channel).collect())
}
