//! One value kept in one versioned TOML file.

use std::path::{Path, PathBuf};

use model::alarm::catalogue::store::{DAMAGED_FILE, NEWER_FILE, NOT_STORABLE};
use model::alarm::{Alarm, Place};
use model::config::parse_toml;
use model::text;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::de::{DeTable, DeValue};

use super::disk;

/// The version of a format that has not changed since it was made.
pub const VERSION: u32 = 1;
const MAX_BYTES: u64 = 16 << 20;
/// TOML that is cut short is often still TOML, with rows missing or a number changed.
const END: &str = "# end of file";

pub trait Format: Clone + Default + PartialEq {
    const FILE: &'static str;
    /// The comment at the top of the file.
    const ABOUT: &'static str;
    /// What is written. Every earlier one is read too.
    const VERSION: u32 = VERSION;
    /// Folders of earlier releases lack it.
    const MAY_BE_MISSING: bool = false;

    /// Everything between the version and the end mark.
    fn body(&self) -> Result<String, toml::ser::Error>;
    fn parse(name: &str, text: &str) -> Result<Self, Alarm>;
}

/// Declares the format of a type that is written as it is.
macro_rules! plain_format {
    ($type:ty, $file:literal, $about:literal $(, $($more:item)*)?) => {
        impl $crate::stored::Format for $type {
            const FILE: &'static str = $file;
            const ABOUT: &'static str = $about;
            $($($more)*)?

            fn body(&self) -> Result<String, toml::ser::Error> {
                toml::to_string(self)
            }

            fn parse(name: &str, text: &str) -> Result<Self, model::alarm::Alarm> {
                $crate::stored::parse_body(name, text)
            }
        }
    };
}
pub(super) use plain_format;

pub fn parse_body<T: DeserializeOwned>(name: &str, text: &str) -> Result<T, Alarm> {
    let refuse = |why: &str, span| DAMAGED_FILE.raise(why.trim()).at(Place::of_span(name, text, span));
    let explain = |error: toml::de::Error| refuse(error.message(), error.span().unwrap_or(0..0));
    let mut table = DeTable::parse(text).map_err(explain)?;
    table.get_mut().remove("version");
    if let Some(span) = table.get_ref().values().find_map(non_finite) {
        return Err(refuse("the value must be a finite number", span));
    }
    T::deserialize(toml::de::Deserializer::from(table)).map_err(explain)
}

fn non_finite(value: &toml::Spanned<DeValue>) -> Option<std::ops::Range<usize>> {
    match value.get_ref() {
        DeValue::Float(float) => (!float.as_str().parse().is_ok_and(f64::is_finite)).then(|| value.span()),
        DeValue::Array(values) => values.iter().find_map(non_finite),
        DeValue::Table(table) => table.values().find_map(non_finite),
        _ => None,
    }
}

pub fn decode<T: Format>(name: &str, bytes: &[u8]) -> Result<T, Alarm> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u32,
    }
    let damaged = |alarm: Alarm| {
        DAMAGED_FILE.raise(format!("{}: {}", T::FILE, alarm.detail)).at(alarm.place.clone().unwrap_or_default())
    };
    let text = text::decode(bytes.to_vec());
    match parse_toml::<Versioned>(name, &text).map_err(damaged)?.version {
        0 => Err(DAMAGED_FILE.raise(format!("{name}: there is no version 0"))),
        version if version > T::VERSION => {
            Err(NEWER_FILE.raise(format!("{name} has version {version}, and this release reads up to {}", T::VERSION)))
        }
        _ if !text.lines().any(|line| line.trim() == END) => {
            Err(DAMAGED_FILE.raise(format!("{name} is cut short: the line `{END}` is missing")))
        }
        _ => T::parse(name, &text).map_err(damaged),
    }
}

/// Reads its own output back, so that no value is acknowledged that the next start would refuse.
pub fn encode<T: Format>(value: &T) -> Result<Vec<u8>, Alarm> {
    let refuse = |why: &str| NOT_STORABLE.raise(format!("{}: {why}", T::FILE));
    let body = value.body().map_err(|error| refuse(&error.to_string()))?;
    let text = format!("# {}\nversion = {}\n\n{body}\n{END}\n", T::ABOUT, T::VERSION);
    if text.len() as u64 > MAX_BYTES {
        return Err(refuse(&format!("larger than the limit of {} MB", MAX_BYTES >> 20)));
    }
    match T::parse(T::FILE, &text) {
        Ok(read) if read == *value => Ok(text.into_bytes()),
        Ok(_) => Err(refuse("it would not read back the same")),
        Err(alarm) => Err(refuse(&alarm.detail)),
    }
}

/// A value that is the same in memory and on the disk.
#[derive(Debug)]
pub struct Stored<T> {
    root: PathBuf,
    value: T,
    /// The file as last read or written, to notice another hand in it.
    bytes: Vec<u8>,
    problem: Option<Alarm>,
}

impl<T: Format> Stored<T> {
    /// Empty, until [`Part::load`].
    pub(super) fn new(root: &Path) -> Stored<T> {
        Stored { root: root.to_owned(), value: T::default(), bytes: Vec::new(), problem: None }
    }

    /// The value, or what is wrong with its file.
    pub fn get(&self) -> Result<&T, Alarm> {
        self.problem.clone().map_or(Ok(&self.value), Err)
    }

    /// Costs nothing when the value is unchanged.
    pub fn set(&mut self, value: T) -> Result<(), Alarm> {
        if *self.get()? == value || disk::is_nowhere(&self.root) {
            self.value = value;
            return Ok(());
        }
        disk::check_writable(&self.root)?;
        self.protect_foreign_change()?;
        self.write(value)
    }

    pub fn update(&mut self, change: impl FnOnce(&mut T)) -> Result<(), Alarm> {
        let mut value = self.get()?.clone();
        change(&mut value);
        self.set(value)
    }

    fn path(&self) -> PathBuf {
        self.root.join(T::FILE)
    }

    fn read(&self) -> Result<Vec<u8>, Alarm> {
        let path = self.path();
        if T::MAY_BE_MISSING && !disk::exists(&path) {
            return encode(&T::default());
        }
        text::read_bytes(&path, MAX_BYTES).map_err(|error| DAMAGED_FILE.raise(format!("{}: {error}", path.display())))
    }

    fn decode(&self, bytes: &[u8]) -> Result<T, Alarm> {
        decode(&self.path().display().to_string(), bytes)
    }

    fn write(&mut self, value: T) -> Result<(), Alarm> {
        let bytes = encode(&value)?;
        disk::replace(&self.path(), &bytes)?;
        (self.value, self.bytes, self.problem) = (value, bytes, None);
        Ok(())
    }

    /// A file that was damaged since we read it stays; one that was edited is copied to `kept/`.
    fn protect_foreign_change(&mut self) -> Result<(), Alarm> {
        let found = self.read();
        if found.as_ref() == Ok(&self.bytes) || !disk::exists(&self.path()) {
            return Ok(());
        }
        found.and_then(|bytes| self.decode(&bytes)).inspect_err(|alarm| self.problem = Some(alarm.clone()))?;
        let copy = disk::keep(&self.root, T::FILE)?;
        tracing::warn!("{} was edited while in use; that version is now {}", T::FILE, copy.display());
        Ok(())
    }
}

/// What the store does with each of its files, whatever they hold.
pub(super) trait Part {
    fn file(&self) -> &'static str;
    fn problem(&self) -> Option<&Alarm>;
    fn load(&mut self);
    /// Whether the file would load now.
    fn check(&self) -> Result<(), Alarm>;
    /// Writes the value in memory, over whatever is there.
    fn rewrite(&mut self) -> Result<(), Alarm>;
}

impl<T: Format> Part for Stored<T> {
    fn file(&self) -> &'static str {
        T::FILE
    }

    fn problem(&self) -> Option<&Alarm> {
        self.problem.as_ref()
    }

    fn load(&mut self) {
        match self.read().and_then(|bytes| Ok((self.decode(&bytes)?, bytes))) {
            Ok((value, bytes)) => (self.value, self.bytes, self.problem) = (value, bytes, None),
            Err(alarm) => self.problem = Some(alarm),
        }
    }

    fn check(&self) -> Result<(), Alarm> {
        self.decode(&self.read()?).map(drop)
    }

    fn rewrite(&mut self) -> Result<(), Alarm> {
        self.write(self.value.clone())
    }
}
