//! The machine files of `config/`, which `--machine` also takes by name.

use std::fs;
use std::path::{Path, PathBuf};

use model::config::MachineFile;

use super::{Failure, cannot_write};

const BUILT_IN: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/machines.rs"));

/// A file of that name comes first.
fn built_in(given: &Path) -> Option<(String, &'static str)> {
    let name = given.to_str().filter(|_| !given.is_file())?;
    let (name, text) = BUILT_IN.iter().find(|(known, _)| *known == name)?;
    Some((format!("{name}.toml"), text))
}

pub fn read(given: &Path) -> Result<MachineFile, Failure> {
    if let Some((file, text)) = built_in(given) {
        return Ok(MachineFile { path: Some(file.into()), text: text.to_owned() });
    }
    let names = || BUILT_IN.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
    MachineFile::read(given).map_err(|alarm| {
        Failure::Call(if given.exists() {
            alarm
        } else {
            alarm.noting(&format!("the built-in machines are {}", names()))
        })
    })
}

/// The file that a controller reads and edits. A built-in machine is copied into its data folder, once.
pub fn kept_in(data_folder: &Path, given: &Path) -> Result<PathBuf, Failure> {
    let Some((file, text)) = built_in(given) else { return Ok(given.to_owned()) };
    let (copy, unfinished) = (data_folder.join(&file), data_folder.join(file + ".new"));
    if !copy.exists() {
        let written = fs::create_dir_all(data_folder).and_then(|()| fs::write(&unfinished, text));
        written.and_then(|()| fs::rename(&unfinished, &copy)).map_err(|error| cannot_write(&copy, error))?;
    }
    Ok(copy)
}
