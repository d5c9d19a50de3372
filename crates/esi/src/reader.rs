//! A whole file: its root, the files it refers to, and the account of what was left out.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use model::alarm::catalogue::store::{BAD_ESI, ESI_PART_LEFT_OUT, UNREADABLE_FILE};
use model::alarm::{Alarm, Kind, Place};
use model::text;

use super::xml::{self, Element, Flaw, Read};
use super::{EsiFile, Module, device};

const MAX_BYTES: u64 = 64 << 20;
/// For all referenced files, and all dictionaries once their arrays and types are written out.
const MAX_EXPANDED_BYTES: usize = 256 << 20;
const MAX_REFERENCES: usize = 1000;
const MAX_WARNINGS: usize = 50;
/// Some files are a single line.
const EXCERPT_BYTES: usize = 100;

impl EsiFile {
    pub fn read(path: &Path) -> Result<EsiFile, Alarm> {
        let name = path.display().to_string();
        let bytes =
            text::read_bytes(path, MAX_BYTES).map_err(|error| UNREADABLE_FILE.raise(format!("{name}: {error}")))?;
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        read_file(&name, bytes, folder.canonicalize().ok())
    }

    /// Reads a file that is already in memory. It has no folder, so its references are not followed.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<EsiFile, Alarm> {
        read_file(name, bytes.to_vec(), None)
    }
}

fn read_file(name: &str, bytes: Vec<u8>, folder: Option<PathBuf>) -> Result<EsiFile, Alarm> {
    let text = xml::decode(bytes);
    let mut reader = Reader { name, text: &text, folder, tally: Tally::default() };
    let read = xml::parse(&text).and_then(|document| reader.file(Element(document.root_element())));
    let file = read.map_err(|flaw| reader.alarm(&BAD_ESI, flaw))?;
    let Tally { mut warnings, unreported, .. } = reader.tally;
    if unreported > 0 {
        warnings.push(ESI_PART_LEFT_OUT.raise(format!("and {unreported} more in {name}")));
    }
    Ok(EsiFile { warnings, ..file })
}

/// What a file shares with the files it refers to.
#[derive(Default)]
struct Tally {
    warnings: Vec<Alarm>,
    unreported: usize,
    expanded_bytes: usize,
    references: usize,
}

pub struct Reader<'a> {
    name: &'a str,
    text: &'a str,
    /// Where references may lead. A referenced file has none, which rules out loops.
    folder: Option<PathBuf>,
    tally: Tally,
}

impl Reader<'_> {
    fn file(&mut self, root: Element) -> Read<EsiFile> {
        if !["EtherCATInfo", "EtherCATModule", "EtherCATInfoList"].contains(&root.tag()) {
            return Err(root.flaw("the root element must be EtherCATInfo or EtherCATModule"));
        }
        let mut file = EsiFile { name: self.name.to_owned(), ..EsiFile::default() };
        for info in [root].into_iter().chain(root.all("EtherCATInfo")) {
            let vendor_id = info.optional("Vendor/Id")?;
            if let (None, Some(vendor)) = (file.vendor_id, info.child("Vendor")) {
                (file.vendor_id, file.vendor_name) = (vendor_id, vendor.label("Name"));
            }
            for element in info.under("Descriptions/Devices/Device") {
                file.devices.push(device::device(self, element, vendor_id)?);
                self.spend(element, size_of::<super::Device>())?;
            }
            file.modules.extend(self.modules(info));
            let mut seen = BTreeSet::new();
            for reference in info.all("InfoReference").filter(|reference| seen.insert(reference.text())) {
                file.modules.extend(self.follow(reference, |reader, root| reader.modules(root)).unwrap_or_default());
            }
        }
        self.spend(root, 0).map(|()| file)
    }

    fn modules(&mut self, root: Element) -> Vec<Module> {
        let elements = [root.under("Descriptions/Modules/Module"), root.under("Modules/Module")].concat();
        self.each(elements, device::module)
    }

    /// Reads each element, leaving out with a warning those that cannot be read.
    pub fn each<'e, T>(
        &mut self,
        elements: impl IntoIterator<Item = Element<'e>>,
        mut read: impl FnMut(&mut Self, Element<'e>) -> Read<T>,
    ) -> Vec<T> {
        let mut parts = Vec::new();
        for element in elements {
            let part = self.spend(element, size_of::<T>()).and_then(|()| read(self, element));
            parts.extend(self.tolerate(element.tag(), part));
            if self.tally.expanded_bytes > MAX_EXPANDED_BYTES {
                break;
            }
        }
        parts
    }

    /// Turns a flaw into a warning that `part` is left out.
    pub fn tolerate<T>(&mut self, part: &str, read: Read<T>) -> Option<T> {
        read.map_err(|flaw| self.warn(part, flaw)).ok()
    }

    fn warn(&mut self, part: &str, flaw: Flaw) {
        if self.tally.warnings.len() < MAX_WARNINGS {
            let flaw = Flaw { why: format!("{part}, since {}", flaw.why), ..flaw };
            self.tally.warnings.push(self.alarm(&ESI_PART_LEFT_OUT, flaw));
        } else {
            self.tally.unreported += 1;
        }
    }

    /// Counts memory that a small file could multiply. Once over the limit, every call fails.
    pub fn spend(&mut self, element: Element, bytes: usize) -> Read<()> {
        self.tally.expanded_bytes += bytes;
        if self.tally.expanded_bytes > MAX_EXPANDED_BYTES {
            return Err(element.flaw(format!("it expands to more than the limit of {} MB", MAX_EXPANDED_BYTES >> 20)));
        }
        Ok(())
    }

    /// Reads the file that `reference` names, or warns why not.
    pub fn follow<T>(&mut self, reference: Element, read: impl FnOnce(&mut Reader, Element) -> T) -> Option<T> {
        let loaded = self.load(reference);
        let (path, text) = self.tolerate(reference.tag(), loaded)?;
        let name = path.display().to_string();
        let mut inner = Reader { name: &name, text: &text, folder: None, tally: std::mem::take(&mut self.tally) };
        let document = inner.tolerate("the whole file", xml::parse(&text));
        let result = document.map(|document| read(&mut inner, Element(document.root_element())));
        self.tally = inner.tally;
        result
    }

    fn load(&mut self, reference: Element) -> Read<(PathBuf, String)> {
        let target = reference.text();
        let refuse = |why: String| reference.flaw(format!("`{}` {why}", &target[..target.floor_char_boundary(200)]));
        self.tally.references += 1;
        if self.tally.references > MAX_REFERENCES {
            return Err(refuse(format!("is beyond the limit of {MAX_REFERENCES} references")));
        }
        let folder = self.folder.as_ref().ok_or_else(|| refuse("is not followed from this file".into()))?;
        let path = resolve(folder, &target).map_err(|why| refuse(why.into()))?;
        let bytes = text::read_bytes(&path, MAX_BYTES).map_err(|error| refuse(format!("cannot be read: {error}")))?;
        self.spend(reference, bytes.len())?;
        Ok((path, xml::decode(bytes)))
    }

    fn alarm(&self, kind: &'static Kind, flaw: Flaw) -> Alarm {
        let mut place = Place::of_span(self.name, self.text, flaw.span);
        if let Some(word) = &mut place.word {
            let first = place.text.floor_char_boundary(word.start.saturating_sub(EXCERPT_BYTES));
            place.text = place.text[first..place.text.ceil_char_boundary(word.start + EXCERPT_BYTES)].to_owned();
            *word = word.start - first..(word.end.max(word.start) - first).min(place.text.len());
        }
        kind.raise(flaw.why).at(place)
    }
}

/// Finds a path written on Windows, so with either slash and in any case, inside `folder`.
fn resolve(folder: &Path, target: &str) -> Result<PathBuf, &'static str> {
    const OUTSIDE: &str = "leads out of the file's folder";
    const MISSING: &str = "is not in the file's folder";
    let names = || target.split(['/', '\\']).filter(|name| !["", "."].contains(name));
    if target.starts_with(['/', '\\']) || target.contains(':') || names().any(|name| name == "..") {
        return Err(OUTSIDE);
    }
    names().try_fold(folder.to_owned(), |parent, name| {
        let in_any_case = || {
            let entries = parent.read_dir().ok()?.flatten();
            entries.filter(|entry| entry.file_name().eq_ignore_ascii_case(name)).map(|entry| entry.path()).min()
        };
        let found = Some(parent.join(name)).filter(|path| path.exists()).or_else(in_any_case).ok_or(MISSING)?;
        let path = found.canonicalize().map_err(|_| MISSING)?;
        if path.starts_with(folder) { Ok(path) } else { Err(OUTSIDE) }
    })
}
