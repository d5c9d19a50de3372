//! The files that a run has opened, and the search for subprograms.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use model::alarm::catalogue::language as alarms;

use super::Outcome;
use crate::program::{Cursor, Mark, Source, Syntax, Vocabulary};

const EXTENSIONS: [&str; 6] = ["", "nc", "cnc", "txt", "tap", "ngc"];

/// A block in one of the open files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spot {
    pub file: u16,
    pub cursor: Cursor,
}

#[derive(Clone, Debug)]
pub struct Library {
    /// The main program comes first.
    files: Vec<Arc<Source>>,
    /// What the folder has given for each number asked of it, so that a loop does not list it again.
    opened: BTreeMap<u32, Option<Spot>>,
    /// The file of shared subprograms, once it has been looked for.
    public: Option<Option<u16>>,
}

impl Library {
    pub fn new(main: Arc<Source>) -> Library {
        Library { files: vec![main], opened: BTreeMap::new(), public: None }
    }

    pub fn source(&self, file: u16) -> &Arc<Source> {
        self.files.get(usize::from(file)).unwrap_or(&self.files[0])
    }

    pub fn files(&self) -> &[Arc<Source>] {
        &self.files
    }

    /// Whether the folder has been asked for the number that `path` is named by.
    pub fn has_sought(&self, path: &Path) -> bool {
        let stem = path.file_stem().and_then(|stem| stem.to_str()).unwrap_or("");
        stem.strip_prefix(['O', 'o']).unwrap_or(stem).parse().is_ok_and(|number| self.opened.contains_key(&number))
    }

    /// Opens the first of `names` that lies beside the main program. A run looks only once.
    pub fn public(&mut self, names: &[&str]) -> Outcome<Option<u16>> {
        if self.public.is_none() {
            let path = names.iter().filter_map(|name| Some(self.files[0].folder()?.join(name))).find(|it| it.exists());
            let source = path.map(|path| Source::read(&path)).transpose()?;
            self.public = Some(source.as_ref().and(u16::try_from(self.files.len()).ok()));
            self.files.extend(source.map(Arc::new));
        }
        Ok(self.public.flatten())
    }

    /// Opens the file of this name beside the main program, unless it is open.
    pub fn named(&mut self, name: &str) -> Outcome<Option<u16>> {
        let Some(path) = self.files[0].folder().map(|folder| folder.join(name)) else { return Ok(None) };
        let known = self.files.iter().position(|file| Path::new(file.name()) == path);
        let file = u16::try_from(known.unwrap_or(self.files.len())).ok().filter(|_| known.is_some() || path.exists());
        if file.is_some() && known.is_none() {
            self.files.push(Arc::new(Source::read(&path)?));
        }
        Ok(file)
    }

    /// Whether the main program's file has this program, or one beside it does. Nothing is opened.
    pub fn holds(&self, syntax: &Syntax, number: u32) -> bool {
        let main = &self.files[0];
        // A file that never spells the number need not be indexed.
        let within = main.text().contains(&number.to_string())
            && main.find(syntax, Mark::Program(number), 0..u32::MAX).next().is_some();
        within || main.folder().is_some_and(|folder| !files_named(folder, number).is_empty())
    }

    /// Looks in the caller's file, then in the main program's, then beside that.
    pub fn find(&mut self, syntax: &Syntax, caller: u16, number: u32) -> Outcome<Option<Spot>> {
        let within = |file| {
            self.source(file)
                .find(syntax, Mark::Program(number), 0..u32::MAX)
                .next()
                .map(|cursor| Spot { file, cursor })
        };
        if let Some(known) = within(caller).or_else(|| within(0)).map(Some).or(self.opened.get(&number).copied()) {
            return Ok(known);
        }
        let paths = self.files[0].folder().map(|folder| files_named(folder, number)).unwrap_or_default();
        let (path, file) = match (paths.as_slice(), u16::try_from(self.files.len())) {
            ([], _) => return Ok(*self.opened.entry(number).or_default()),
            ([path], Ok(file)) => (path, file),
            ([one, other, ..], _) => {
                let detail = format!("both {} and {} could be O{number:04}", one.display(), other.display());
                return Err(alarms::NO_PROGRAM.raise(detail));
            }
            (_, Err(_)) => return Err(alarms::NO_PROGRAM.raise(format!("a run opens {} files at most", u16::MAX))),
        };
        let source = Source::read(path)?;
        let spot = Spot { file, cursor: source.beginning(syntax) };
        self.files.push(Arc::new(source));
        self.opened.insert(number, Some(spot));
        Ok(Some(spot))
    }
}

/// Files such as `O0216.nc`, `o216` and `0216.CNC`, or for `<PIN>` such as `pin.nc`.
fn files_named(folder: &Path, number: u32) -> Vec<PathBuf> {
    let is_named = |path: &PathBuf| {
        let stem = path.file_stem().and_then(|stem| stem.to_str()).unwrap_or("");
        let extension = path.extension().unwrap_or_default();
        let by_name = |name: &str| Vocabulary::program_number(name) == number;
        let numbered = stem.strip_prefix(['O', 'o']).unwrap_or(stem).parse() == Ok(number);
        (numbered || by_name(stem) || path.file_name().and_then(|name| name.to_str()).is_some_and(by_name))
            && EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
            && !path.is_dir()
    };
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries.map(|entry| entry.path()).filter(is_named).collect();
    paths.sort();
    paths
}
