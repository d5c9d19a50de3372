//! Writing files so that a power cut leaves the old one or the new one, and the panel's own versioned JSON.

use std::fs;
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Stored<T> {
    version: u32,
    #[serde(flatten)]
    content: T,
}

pub fn read_stored<T: DeserializeOwned>(path: &Path) -> Option<T> {
    serde_json::from_slice::<Stored<T>>(&fs::read(path).ok()?).ok().map(|stored| stored.content)
}

pub fn write_stored(path: &Path, content: impl Serialize) -> io::Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    replace_file(path, &serde_json::to_vec_pretty(&Stored { version: VERSION, content })?)
}

/// Once this returns the file is whole on the medium, so a USB stick may be pulled.
pub fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let folder = path.parent().unwrap_or(path);
    let mut file = tempfile::Builder::new().permissions(fs::Permissions::from_mode(0o666)).tempfile_in(folder)?;
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    fs::File::open(folder)?.sync_all()
}
