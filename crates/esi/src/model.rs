//! What an ESI file says, with numbers decoded and one language chosen (English where there is one).

use std::collections::BTreeMap;

use model::alarm::Alarm;
use serde::Serialize;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct EsiFile {
    /// The path it was read from, for messages.
    pub name: String,
    pub vendor_id: Option<u32>,
    pub vendor_name: String,
    /// In file order, one for each revision.
    pub devices: Vec<Device>,
    /// The file's own, then those of the files it refers to.
    pub modules: Vec<Module>,
    /// The parts that were left out, and why.
    pub warnings: Vec<Alarm>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Device {
    pub vendor_id: Option<u32>,
    /// The order name, such as "EK1100".
    pub type_name: String,
    pub product_code: Option<u32>,
    pub revision: Option<u32>,
    pub name: String,
    /// By number.
    pub sync_managers: Vec<SyncManager>,
    pub mailbox: Option<Mailbox>,
    /// Empty for a device without distributed clocks.
    pub dc_modes: Vec<DcMode>,
    pub timeouts: Timeouts,
    pub slots: Vec<Slot>,
    /// Whether the master must write the fitted modules to 0xF030.
    pub download_module_list: bool,
    /// The first words of the EEPROM, which configure the slave controller.
    pub eeprom_config: Vec<u8>,
    /// A letter for each port: `Y` for a socket, `K` for a terminal's contacts, a space for none.
    pub physics: String,
    /// It cannot read and write its process data with one command (LRW).
    pub needs_lrd_lwr: bool,
    /// Without its modules' share until [`EsiFile::fit`] adds that.
    pub content: Content,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Module {
    pub ident: u32,
    pub type_name: String,
    pub name: String,
    pub class: String,
    pub content: Content,
}

/// What devices and modules both have.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Content {
    /// Profile numbers: 402 for a drive.
    pub profiles: Vec<u16>,
    /// Outputs of the master.
    pub rx_pdos: Vec<Pdo>,
    /// Inputs of the master.
    pub tx_pdos: Vec<Pdo>,
    /// The vendor's named choices of PDOs.
    pub pdo_sets: Vec<PdoSet>,
    /// CoE writes for start-up, in order.
    pub init_commands: Vec<InitCommand>,
    /// Empty where the file gives no dictionary.
    pub objects: BTreeMap<u16, Object>,
}

impl Content {
    pub fn pdos(&self) -> impl Iterator<Item = &Pdo> {
        self.rx_pdos.iter().chain(&self.tx_pdos)
    }

    pub fn pdo(&self, index: u16) -> Option<&Pdo> {
        self.pdos().find(|pdo| pdo.index == index)
    }

    pub fn entry(&self, index: u16, sub_index: u8) -> Option<&Entry> {
        self.objects.get(&index)?.entries.iter().find(|entry| entry.sub_index == sub_index)
    }

    /// Many drives state no profile, so a mapped control word counts too.
    pub fn is_cia402(&self) -> bool {
        self.profiles.contains(&402) || self.rx_pdos.iter().any(|pdo| pdo.maps(0x6040))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum SyncKind {
    /// Master to device.
    MailboxOut,
    MailboxIn,
    Outputs,
    Inputs,
    #[default]
    Unused,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct SyncManager {
    pub kind: SyncKind,
    pub start: u16,
    /// In bytes; left out where the assigned PDOs decide it.
    pub default_size: Option<u16>,
    pub min_size: Option<u16>,
    pub max_size: Option<u16>,
    pub control: u8,
    pub enabled: bool,
    /// The master is to enable it in OP only.
    pub op_only: bool,
}

/// How an index in a module moves with the place where the module is fitted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Placement {
    #[default]
    Fixed,
    BySlot,
    BySlotGroup,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Pdo {
    pub index: u16,
    pub placement: Placement,
    pub name: String,
    /// Its entries cannot be changed.
    pub fixed: bool,
    /// It must be assigned.
    pub mandatory: bool,
    /// Where it is assigned at power-on; `None` for an alternative.
    pub sync_manager: Option<u8>,
    /// PDOs that cannot be assigned together with it.
    pub excludes: Vec<u16>,
    pub entries: Vec<PdoEntry>,
}

impl Pdo {
    pub fn bits(&self) -> u32 {
        self.entries.iter().map(|entry| u32::from(entry.bits)).sum()
    }

    pub fn maps(&self, index: u16) -> bool {
        self.entries.iter().any(|entry| entry.index == index)
    }

    /// Files often state an exclusion on one side only.
    pub fn conflicts_with(&self, other: &Pdo) -> bool {
        self.index != other.index && (self.excludes.contains(&other.index) || other.excludes.contains(&self.index))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct PdoEntry {
    /// 0 for padding.
    pub index: u16,
    pub placement: Placement,
    pub sub_index: u8,
    pub bits: u16,
    pub name: String,
    pub data_type: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct PdoSet {
    pub name: String,
    pub default: bool,
    /// Sync manager and PDO index.
    pub pdos: Vec<(u8, u16)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Mailbox {
    pub coe: Option<Coe>,
    pub eoe: bool,
    pub foe: bool,
    pub soe: bool,
    pub aoe: bool,
    pub voe: bool,
    pub data_link_layer: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Coe {
    pub sdo_info: bool,
    /// 0x1C12 and 0x1C13 may be written.
    pub pdo_assign: bool,
    /// PDOs that are not fixed may be remapped.
    pub pdo_config: bool,
    pub pdo_upload: bool,
    pub complete_access: bool,
    pub segmented_sdo: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct InitCommand {
    /// Such as "PS", for PRE-OP to SAFE-OP.
    pub transitions: Vec<String>,
    pub index: u16,
    pub placement: Placement,
    pub sub_index: u8,
    pub data: Vec<u8>,
    pub complete_access: bool,
    pub comment: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct DcMode {
    pub name: String,
    pub description: String,
    /// Registers 0x0980 and 0x0981; 0 runs without SYNC signals.
    pub assign_activate: u16,
    pub sync0: SyncTiming,
    pub sync1: SyncTiming,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct SyncTiming {
    /// A fixed period; 0 where `factor` gives it.
    pub cycle_ns: i64,
    /// A multiple of the cycle, or a divisor when negative.
    pub factor: i32,
    pub shift_ns: i64,
}

/// In milliseconds; `None` where the file leaves it to the master.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Timeouts {
    pub pre_op_ms: Option<u32>,
    pub safe_op_to_op_ms: Option<u32>,
    pub back_to_init_ms: Option<u32>,
    pub back_to_safe_op_ms: Option<u32>,
    pub mailbox_request_ms: Option<u32>,
    pub mailbox_response_ms: Option<u32>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Slot {
    pub name: String,
    pub min_instances: u16,
    pub max_instances: u16,
    /// The modules that fit, by ident or by class.
    pub idents: Vec<u32>,
    pub classes: Vec<String>,
    pub default: Option<u32>,
    pub group: u16,
    pub increments: Increments,
    pub group_increments: Increments,
}

/// How far indices move from one slot, or slot group, to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Increments {
    pub pdo: u16,
    pub index: u16,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Object {
    pub placement: Placement,
    pub name: String,
    /// A plain variable has one entry, at sub-index 0; a record or an array has its count there.
    pub entries: Vec<Entry>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Entry {
    pub sub_index: u8,
    pub name: String,
    /// The base type, such as "UINT" or "STRING(8)".
    pub data_type: String,
    pub bits: u32,
    pub access: Access,
    /// These three are bytes as an SDO carries them; a number has the entry's full width.
    pub default: Option<Vec<u8>>,
    pub min: Option<Vec<u8>>,
    pub max: Option<Vec<u8>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Access {
    pub read: bool,
    pub write: bool,
    pub write_in_pre_op_only: bool,
    /// It may be mapped into an RxPDO.
    pub rx_mappable: bool,
    pub tx_mappable: bool,
}
