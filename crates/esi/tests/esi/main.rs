//! ESI files of our own, with the oddities of vendors' files.

mod reading;
mod refusals;

use std::path::{Path, PathBuf};

const DRIVE: &str = include_str!("files/drive.xml");

fn sample(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/esi/files").join(name)
}
