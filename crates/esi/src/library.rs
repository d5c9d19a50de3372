//! A folder of ESI files, searched by the identity that a device reports.

use std::path::Path;

use model::alarm::Alarm;
use model::alarm::catalogue::store::UNREADABLE_FILE;

use super::{Device, EsiFile};

#[derive(Debug, Default)]
pub struct Library {
    pub files: Vec<EsiFile>,
    /// Why each file that could not be read was passed over.
    pub refused: Vec<Alarm>,
}

impl Library {
    /// Reads one file, or every `.xml` file directly in a folder, in the order of their names.
    pub fn add(&mut self, path: &Path) -> Result<(), Alarm> {
        if !path.is_dir() {
            self.files.push(EsiFile::read(path)?);
            return Ok(());
        }
        let entries = path.read_dir().map_err(|error| UNREADABLE_FILE.raise(format!("{}: {error}", path.display())))?;
        let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
        paths.retain(|path| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xml")));
        paths.sort();
        for path in paths {
            match EsiFile::read(&path) {
                Ok(file) => self.files.push(file),
                Err(alarm) => self.refused.push(alarm),
            }
        }
        Ok(())
    }

    /// For a device whose revision is not known.
    pub fn newest(&self, vendor_id: u32, product_code: u32) -> Option<(&EsiFile, &Device)> {
        self.of(vendor_id, product_code).max_by_key(|(_, device)| device.revision)
    }

    fn of(&self, vendor_id: u32, product_code: u32) -> impl Iterator<Item = (&EsiFile, &Device)> {
        let devices = self.files.iter().flat_map(|file| file.devices.iter().map(move |device| (file, device)));
        devices.filter(move |(_, it)| (it.vendor_id, it.product_code) == (Some(vendor_id), Some(product_code)))
    }

    /// The description of this very revision; else the newest older one, since revisions only add;
    /// else the oldest newer one. Compare the result's `revision` to tell the user which it was.
    pub fn find(&self, vendor_id: u32, product_code: u32, revision: u32) -> Option<(&EsiFile, &Device)> {
        // The high word counts revisions, and the low word names a variant.
        let distance =
            |described: u32| (described as u16 != revision as u16, described > revision, described.abs_diff(revision));
        self.of(vendor_id, product_code).min_by_key(|(_, device)| distance(device.revision.unwrap_or(0)))
    }
}
