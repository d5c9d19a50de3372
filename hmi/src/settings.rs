//! What the panel remembers, in a folder of its own.

use std::fs;
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::language::Language;

const FILE: &str = "settings.json";
const VERSION: u32 = 1;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub(crate) language: Language,
    /// `None` follows the program.
    pub(crate) inch: Option<bool>,
    /// The tool is in front of the work, so X points down the screen.
    pub(crate) front_turret: bool,
    /// This panel has run a real machine, so it never starts the simulation unasked.
    pub(crate) real_machine: bool,
    pub(crate) editor_keypad: bool,
    /// Newest first.
    pub(crate) mdi_history: Vec<String>,
    pub(crate) last_folder: Option<PathBuf>,
}

impl Settings {
    pub fn read(folder: &Path) -> Settings {
        read_stored(&folder.join(FILE)).unwrap_or_default()
    }

    pub(crate) fn write(&self, folder: &Path) -> io::Result<()> {
        write_stored(&folder.join(FILE), self)
    }

    /// Which way X points on the screen, where 1 is up.
    pub(crate) fn x_up(&self) -> f32 {
        if self.front_turret { -1.0 } else { 1.0 }
    }
}

#[derive(Serialize, Deserialize)]
struct Stored<T> {
    version: u32,
    #[serde(flatten)]
    content: T,
}

pub(crate) fn read_stored<T: DeserializeOwned>(path: &Path) -> Option<T> {
    serde_json::from_slice::<Stored<T>>(&fs::read(path).ok()?).ok().map(|stored| stored.content)
}

pub(crate) fn write_stored(path: &Path, content: impl Serialize) -> io::Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    replace_file(path, &serde_json::to_vec_pretty(&Stored { version: VERSION, content })?)
}

/// Once this returns the file is whole on the medium, so a USB stick may be pulled.
pub(crate) fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let folder = path.parent().unwrap_or(path);
    let mut file = tempfile::Builder::new().permissions(fs::Permissions::from_mode(0o666)).tempfile_in(folder)?;
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    fs::File::open(folder)?.sync_all()
}
