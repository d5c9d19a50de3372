//! A dictionary as it was read from a device, which a report holds and the simulator plays.

use std::path::Path;

use model::alarm::Alarm;
use model::alarm::catalogue::store::{NEWER_FILE, UNREADABLE_FILE};
use model::config::parse_toml;
use serde::{Deserialize, Serialize};

const MAX_BYTES: u64 = 16 << 20;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Dump {
    pub version: u32,
    #[serde(default)]
    pub objects: Vec<DumpedObject>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DumpedObject {
    pub index: u16,
    pub sub: u8,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub name: String,
    /// As SDO information gives it: bits 3 to 5 allow writing in each state, 6 and 7 mapping.
    pub access: Option<u16>,
    pub bytes: Vec<u8>,
}

impl Dump {
    pub const VERSION: u32 = 1;

    pub fn read(path: &Path) -> Result<Dump, Alarm> {
        let name = path.display().to_string();
        let text = model::text::read(path, MAX_BYTES).map_err(|it| UNREADABLE_FILE.raise(format!("{name}: {it}")))?;
        match parse_toml::<Dump>(&name, &text)? {
            dump if dump.version <= Dump::VERSION => Ok(dump),
            dump => Err(NEWER_FILE.raise(format!("{name} has version {}", dump.version))),
        }
    }
}
