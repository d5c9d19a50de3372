//! What makes one type of device: the facts that its EEPROM, its dictionary and its ESI file all state.

/// An object's index and sub-index.
pub type Address = (u16, u8);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Identity {
    pub vendor_id: u32,
    pub product_code: u32,
    pub revision: u32,
    pub serial: u32,
    pub alias: u16,
}

/// What a sync manager is for, numbered as in the EEPROM and in object 0x1C00.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Unused = 0,
    Requests = 1,
    Replies = 2,
    Outputs = 3,
    Inputs = 4,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SyncManager {
    pub role: Role,
    pub start: u16,
    /// Of a mailbox. Process data is as long as its PDOs.
    pub length: u16,
    pub control: u8,
    /// The master is asked to enable it in OP only.
    pub op_only: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pdo {
    pub index: u16,
    /// `Outputs` or `Inputs`.
    pub role: Role,
    /// Where it is assigned at power-on.
    pub sync_manager: Option<u8>,
    pub fixed: bool,
    pub mandatory: bool,
    pub excludes: Vec<u16>,
    /// As a mapping object holds them: index, sub-index and length in bits. Index 0 is padding.
    pub entries: Vec<u32>,
}

pub fn mapping_entry((index, sub): Address, bits: u8) -> u32 {
    u32::from(index) << 16 | u32::from(sub) << 8 | u32::from(bits)
}

pub fn split_entry(entry: u32) -> (Address, u8) {
    (((entry >> 16) as u16, (entry >> 8) as u8), entry as u8)
}

/// The number in the low `bits` of a value.
pub fn extend(value: u64, bits: u32, signed: bool) -> i64 {
    let unused = 64 - bits.clamp(1, 64);
    if signed { (value << unused) as i64 >> unused } else { value as i64 }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Object {
    pub address: Address,
    pub bits: u32,
    pub writable: bool,
    pub in_pre_op_only: bool,
    /// The least and the greatest value that can be written. It is signed if the least is negative.
    pub range: Option<(i64, i64)>,
    pub receivable: bool,
    pub transmittable: bool,
    /// The value at power-on, least significant byte first. Missing bytes are 0.
    pub default: Vec<u8>,
}

impl Object {
    pub fn constant(address: Address, bits: u32, value: u64) -> Object {
        let default = value.to_le_bytes().into_iter().take(bits.div_ceil(8) as usize).collect();
        Object { address, bits, default, ..Object::default() }
    }

    pub fn admits(&self, value: u64) -> bool {
        self.range.is_none_or(|(least, most)| (least..=most).contains(&extend(value, self.bits, least < 0)))
    }

    pub fn setting(address: Address, bits: u32, value: u64) -> Object {
        Object { writable: true, ..Object::constant(address, bits, value) }
    }

    /// An object that PDOs of this role can carry.
    pub fn process(address: Address, bits: u32, role: Role) -> Object {
        let output = role == Role::Outputs;
        Object { writable: output, receivable: output, transmittable: !output, ..Object::constant(address, bits, 0) }
    }

    pub fn text(address: Address, text: &str) -> Object {
        Object { bits: 8 * text.len() as u32, default: text.into(), address, ..Object::default() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Coe {
    /// PDOs can be assigned to sync managers.
    pub assign: bool,
    /// PDOs that are not fixed can be remapped.
    pub remap: bool,
    pub information: bool,
    pub complete_access: bool,
}

/// What a port is, numbered as in the EEPROM.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Socket {
    None = 0,
    Cable = 1,
    Terminal = 3,
}

pub const TWO_CABLES: [Socket; 4] = [Socket::Cable, Socket::Cable, Socket::None, Socket::None];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sync0 {
    Unsupported,
    Optional,
    Required,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Description {
    pub type_name: String,
    pub name: String,
    pub identity: Identity,
    pub sync_managers: Vec<SyncManager>,
    pub pdos: Vec<Pdo>,
    pub coe: Option<Coe>,
    pub sync0: Sync0,
    /// Device emulation: the chip itself answers requests for a state.
    pub emulated: bool,
    pub sockets: [Socket; 4],
    /// It ignores LRW, and its EEPROM says so.
    pub without_lrw: bool,
    /// It speaks the servo profile of Sercos (SoE), which is only announced here.
    pub soe: bool,
    /// A real EEPROM's contents, in place of an image made from the other fields.
    pub eeprom: Option<Vec<u8>>,
    /// Beside those that follow from the other fields.
    pub objects: Vec<Object>,
    /// Objects that must have been written before SAFE-OP.
    pub start_up: Vec<Address>,
}

impl Description {
    pub fn sync_manager(&self, role: Role) -> Option<(usize, &SyncManager)> {
        self.sync_managers.iter().enumerate().find(|(_, manager)| manager.role == role)
    }

    /// The sync managers that carry process data, with their numbers.
    pub fn process_managers(&self) -> impl Iterator<Item = (usize, &SyncManager)> {
        self.sync_managers.iter().enumerate().filter(|(_, it)| matches!(it.role, Role::Outputs | Role::Inputs))
    }

    pub fn pdo(&self, index: u16) -> Option<&Pdo> {
        self.pdos.iter().find(|pdo| pdo.index == index)
    }

    /// The PDOs of a sync manager at power-on.
    pub fn assigned(&self, manager: usize) -> impl Iterator<Item = &Pdo> {
        self.pdos.iter().filter(move |pdo| pdo.sync_manager.map(usize::from) == Some(manager))
    }
}
