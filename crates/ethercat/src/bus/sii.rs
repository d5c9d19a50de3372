//! What a device says about itself in its EEPROM, the slave information interface (SII).

use model::alarm::Fault;
use model::alarm::catalogue::bus::EEPROM_UNREADABLE;

use super::registers::{EEPROM_CONTROL, EEPROM_DATA, EEPROM_OWNER};
use super::station::{Patience, Station};
use crate::drive::Entry;

const IDENTITY: u16 = 0x08;
const MAILBOX: u16 = 0x18;
const CATEGORIES: u16 = 0x40;
const STRINGS: u16 = 10;
const GENERAL: u16 = 30;
const SYNC_MANAGERS: u16 = 41;
const TX_PDOS: u16 = 50;
const RX_PDOS: u16 = 51;
const END: u16 = 0xFFFF;
const MAX_CATEGORIES: usize = 64;
/// The largest mailbox that fits a frame.
pub const MAX_MAILBOX: usize = 1486;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Identity {
    pub vendor_id: u32,
    pub product_code: u32,
    pub revision: u32,
    pub serial: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SyncManager {
    pub start: u16,
    pub length: u16,
    pub control: u8,
    /// It is to be enabled in OP only.
    pub op_only: bool,
}

impl SyncManager {
    pub fn is_process_data(self) -> bool {
        self.start != 0 && self.control & 0x03 == 0
    }

    pub fn is_output(self) -> bool {
        self.control & 0x0C == 0x04
    }

    /// One of length 0 stays switched off.
    pub fn registers(self) -> [u8; 8] {
        let ([start_low, start_high], [low, high]) = (self.start.to_le_bytes(), self.length.to_le_bytes());
        [start_low, start_high, low, high, self.control, 0, u8::from(self.length > 0), 0]
    }
}

#[derive(Clone, Debug, Default)]
pub struct Sii {
    pub identity: Identity,
    pub name: String,
    /// The mailboxes to and from the device.
    pub mailboxes: Option<[SyncManager; 2]>,
    pub has_coe: bool,
    /// The servo profile of Sercos.
    pub has_soe: bool,
    pub has_sdo_information: bool,
    /// It cannot read and write its process data with one command.
    pub without_lrw: bool,
    pub sync_managers: Vec<SyncManager>,
    /// The entries of the PDOs, each with the number of its sync manager.
    pub entries: Vec<(u8, Entry)>,
}

impl Station {
    /// Fills `into` from the EEPROM, starting at a word address.
    pub async fn read_eeprom(self, mut word: u16, mut into: &mut [u8]) -> Result<(), Fault> {
        const READ: u8 = 0x01;
        const BUSY: u16 = 0x8000;
        const FAILED: u16 = 0x2000;
        const EIGHT_BYTES: u16 = 0x0040;
        while !into.is_empty() {
            let mut patience = Patience::seconds(5.0);
            let [low, high] = word.to_le_bytes();
            self.write(EEPROM_CONTROL, &[0, READ, low, high, 0, 0]).await?;
            let mut status = u16::from_le_bytes(self.read(EEPROM_CONTROL).await?);
            while status & BUSY != 0 {
                patience.wait(self.fault(&EEPROM_UNREADABLE)).await?;
                status = u16::from_le_bytes(self.read(EEPROM_CONTROL).await?);
            }
            if status & FAILED != 0 {
                return Err(self.fault(&EEPROM_UNREADABLE));
            }
            let length = into.len().min(if status & EIGHT_BYTES != 0 { 8 } else { 4 });
            let (filled, rest) = into.split_at_mut(length);
            filled.copy_from_slice(&self.read::<8>(EEPROM_DATA).await?[..length]);
            (into, word) = (rest, word.wrapping_add(length as u16 / 2));
        }
        Ok(())
    }

    /// From the device's own processor.
    pub async fn take_eeprom(self) -> Result<(), Fault> {
        self.write(EEPROM_OWNER, &[2]).await?;
        self.write(EEPROM_OWNER, &[0]).await
    }

    pub async fn identity(self) -> Result<Identity, Fault> {
        self.take_eeprom().await?;
        let mut bytes = [0; 16];
        self.read_eeprom(IDENTITY, &mut bytes).await?;
        let [vendor_id, product_code, revision, serial] =
            std::array::from_fn(|n| u32::from_le_bytes(bytes.as_chunks().0[n]));
        Ok(Identity { vendor_id, product_code, revision, serial })
    }

    /// Some devices read their EEPROM on the way to PRE-OP and beyond.
    pub async fn release_eeprom(self) -> Result<(), Fault> {
        self.write(EEPROM_OWNER, &[1]).await
    }

    pub async fn sii(self) -> Result<Sii, Fault> {
        let mut sii = Sii { identity: self.identity().await?, ..Sii::default() };
        let mut bytes = [0; 10];
        self.read_eeprom(MAILBOX, &mut bytes).await?;
        let mailbox = |at, control| SyncManager {
            start: word(&bytes, at),
            length: word(&bytes, at + 2),
            control,
            op_only: false,
        };
        let usable = |mailbox: &SyncManager| (16..=MAX_MAILBOX).contains(&mailbox.length.into());
        sii.mailboxes = Some([mailbox(0, 0x26), mailbox(4, 0x22)]).filter(|both| both.iter().all(usable));
        sii.has_coe = sii.mailboxes.is_some() && bytes[8] & 0x04 != 0;
        sii.has_soe = sii.mailboxes.is_some() && bytes[8] & 0x10 != 0;
        let (mut at, mut strings, mut name) = (CATEGORIES, Vec::new(), 0);
        for _ in 0..MAX_CATEGORIES {
            self.read_eeprom(at, &mut bytes[..4]).await?;
            let (category, words) = (word(&bytes, 0), word(&bytes, 2));
            if category == END {
                break;
            }
            let next = at.checked_add(words).and_then(|end| end.checked_add(2));
            let next = next.ok_or(self.fault(&EEPROM_UNREADABLE).coded(at.into()))?;
            let wanted = matches!(category, STRINGS | GENERAL | SYNC_MANAGERS | TX_PDOS | RX_PDOS);
            let mut body = vec![0; if wanted { usize::from(words) * 2 } else { 0 }];
            self.read_eeprom(at + 2, &mut body).await?;
            match category {
                STRINGS => strings = body,
                GENERAL => {
                    let byte = |at: usize| body.get(at).copied().unwrap_or(0);
                    (name, sii.has_sdo_information, sii.without_lrw) = (byte(2), byte(5) & 2 != 0, byte(11) & 2 != 0);
                }
                SYNC_MANAGERS => sii.sync_managers = body.as_chunks().0.iter().take(16).map(sync_manager).collect(),
                _ => sii.entries.extend(pdo_entries(&body)),
            }
            at = next;
        }
        sii.name = string(&strings, name).unwrap_or_default();
        Ok(sii)
    }
}

fn word(bytes: &[u8], at: usize) -> u16 {
    u16::from_le_bytes([bytes[at], bytes[at + 1]])
}

fn sync_manager(bytes: &[u8; 8]) -> SyncManager {
    SyncManager { start: word(bytes, 0), length: word(bytes, 2), control: bytes[4], op_only: bytes[6] & 0x08 != 0 }
}

/// Each PDO is a row of eight bytes, followed by one for each of its entries.
fn pdo_entries(body: &[u8]) -> Vec<(u8, Entry)> {
    let (mut rows, mut entries) = (body.as_chunks::<8>().0.iter(), Vec::new());
    while let Some(pdo) = rows.next() {
        entries.extend(rows.by_ref().take(pdo[2].into()).map(|row| (pdo[3], Entry::new(word(row, 0), row[2], row[5]))));
    }
    entries
}

/// Strings are counted from 1. What is not printable ASCII is left out, since the name goes into files and terminals.
fn string(strings: &[u8], number: u8) -> Option<String> {
    let (mut rest, mut text) = (strings.get(1..)?, None);
    for _ in 0..number {
        let (length, tail) = rest.split_first()?;
        let (this, tail) = tail.split_at_checked((*length).into())?;
        (text, rest) = (Some(this), tail);
    }
    Some(text?.iter().filter(|byte| (b' '..=b'~').contains(*byte)).map(|byte| char::from(*byte)).collect())
}
