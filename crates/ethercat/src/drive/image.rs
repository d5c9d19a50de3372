//! The process image, and where each object lies in it.

use std::fmt;
use std::str::FromStr;

/// The most process data, inputs and outputs together, so that a cycle is one frame.
pub const MAX_IMAGE: usize = 1200;

/// An entry of a device's object dictionary.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, serde::Deserialize)]
#[serde(try_from = "String")]
pub struct Object {
    pub index: u16,
    pub sub: u8,
}

impl Object {
    pub const fn new(index: u16, sub: u8) -> Object {
        Object { index, sub }
    }
}

impl fmt::Display for Object {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "0x{:04X}:{:02X}", self.index, self.sub)
    }
}

/// `6060`, `0x6060` or `0x60C2:01`; both parts are hexadecimal, as in drives' manuals.
impl FromStr for Object {
    type Err = String;

    fn from_str(text: &str) -> Result<Object, String> {
        let (index, sub) = text.split_once(':').unwrap_or((text, "0"));
        let index = u16::from_str_radix(index.strip_prefix("0x").unwrap_or(index), 16);
        let sub = u8::from_str_radix(sub.strip_prefix("0x").unwrap_or(sub), 16);
        let object = index.and_then(|index| Ok(Object::new(index, sub?)));
        object.map_err(|_| format!("`{text}` is not a hexadecimal object such as 0x60C2:01"))
    }
}

impl TryFrom<String> for Object {
    type Error = String;

    fn try_from(text: String) -> Result<Object, String> {
        text.parse()
    }
}

/// One line of a PDO. Index 0 is padding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    pub object: Object,
    pub bits: u8,
}

impl Entry {
    pub const fn new(index: u16, sub: u8, bits: u8) -> Entry {
        Entry { object: Object::new(index, sub), bits }
    }

    /// From the word of a mapping object.
    pub fn unpack(word: u32) -> Entry {
        Entry::new((word >> 16) as u16, (word >> 8) as u8, word as u8)
    }

    pub fn pack(self) -> u32 {
        u32::from(self.object.index) << 16 | u32::from(self.object.sub) << 8 | u32::from(self.bits)
    }

    /// Whether this is `wanted`. A plain variable has one value, whatever sub-index a vendor gives it.
    pub fn carries(self, wanted: Object) -> bool {
        self.object.index == wanted.index && (wanted.sub == 0 || self.object.sub == wanted.sub)
    }
}

/// Up to 32 bits of the image. The default is an object that is not mapped: it reads 0 and takes nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Field {
    start: u16,
    bits: u8,
}

impl Field {
    pub fn is_mapped(self) -> bool {
        self.bits > 0
    }

    /// One bit of this field.
    pub fn bit(self, bit: u16) -> Field {
        if bit < self.bits.into() { Field { start: self.start + bit, bits: 1 } } else { Field::default() }
    }

    /// `value` as a signed number of this field's width.
    pub fn wrap(self, value: i64) -> i64 {
        let spare = 64 - u32::from(self.bits);
        value.checked_shl(spare).map_or(0, |high| high >> spare)
    }

    fn mask(self) -> u64 {
        (1 << self.bits) - 1
    }
}

/// With room to load eight bytes at any field.
#[derive(Clone)]
pub struct Image(pub [u8; MAX_IMAGE + 8]);

impl Default for Image {
    fn default() -> Image {
        Image([0; _])
    }
}

impl Image {
    pub fn get(&self, field: Field) -> u32 {
        let bytes = self.0.get(usize::from(field.start / 8)..).and_then(<[u8]>::first_chunk);
        bytes.map_or(0, |bytes| (u64::from_le_bytes(*bytes) >> (field.start % 8) & field.mask()) as u32)
    }

    pub fn signed(&self, field: Field) -> i64 {
        field.wrap(self.get(field).into())
    }

    /// Keeps the low bits of `value`.
    pub fn set(&mut self, field: Field, value: i64) {
        let Some(bytes) = self.0.get_mut(usize::from(field.start / 8)..).and_then(<[u8]>::first_chunk_mut) else {
            return;
        };
        let (mask, shift) = (field.mask(), field.start % 8);
        *bytes = (u64::from_le_bytes(*bytes) & !(mask << shift) | (value as u64 & mask) << shift).to_le_bytes();
    }

    /// For a field of one bit.
    pub fn set_bit(&mut self, field: Field, on: bool) {
        if let Some(byte) = self.0.get_mut(usize::from(field.start / 8)) {
            *byte = *byte & !(1 << (field.start % 8)) | u8::from(on) << (field.start % 8);
        }
    }

    /// Stops at the ends of the field's signed range, since a speed that wrapped would reverse.
    pub fn set_rounded(&mut self, field: Field, value: f64) {
        let most = (field.mask() >> 1) as i64;
        self.set(field, nearest(value).clamp(-most, most));
    }
}

/// Cheaper than `round`, which is a library call on a baseline x86-64.
pub(super) fn nearest(value: f64) -> i64 {
    (value + 0.5f64.copysign(value)) as i64
}

/// One device's inputs, or its outputs.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// With the bit of the image that each starts at; padding is left out.
    entries: Vec<(Entry, u16)>,
}

impl Layout {
    pub fn append(&mut self, byte: usize, entries: &[Entry]) {
        let mut start = (byte as u16).saturating_mul(8);
        for &entry in entries {
            if entry.object.index != 0 {
                self.entries.push((entry, start));
            }
            start = start.saturating_add(entry.bits.into());
        }
    }

    pub fn entries(&self) -> impl Iterator<Item = Entry> {
        self.entries.iter().map(|(entry, _)| *entry)
    }

    pub fn field(&self, object: Object) -> Field {
        let found = self.entries.iter().find(|(entry, _)| entry.carries(object));
        found.map_or_else(Field::default, |&(entry, start)| Field { start, bits: entry.bits.min(32) })
    }

    /// The first of `objects` that is mapped.
    pub fn first(&self, objects: &[Object]) -> Field {
        objects.iter().map(|object| self.field(*object)).find(|field| field.is_mapped()).unwrap_or_default()
    }

    /// A digital channel: the bits are counted from 0, without the padding.
    pub fn channel(&self, channel: u16) -> Field {
        let mut starts = self.entries.iter().flat_map(|&(entry, start)| start..start + u16::from(entry.bits));
        starts.nth(channel.into()).map_or_else(Field::default, |start| Field { start, bits: 1 })
    }

    /// An analogue channel: the 16-bit entries are counted from 0.
    pub fn word(&self, channel: u8) -> Field {
        let mut words = self.entries.iter().filter(|(entry, _)| entry.bits == 16);
        words.nth(channel.into()).map_or_else(Field::default, |&(_, start)| Field { start, bits: 16 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_keep_to_their_own_bits_at_any_alignment() {
        let entries =
            [Entry::new(0x7000, 1, 1), Entry::new(0, 0, 2), Entry::new(0x607A, 0, 32), Entry::new(0x6042, 0, 16)];
        let mut layout = Layout::default();
        layout.append(3, &entries);
        let [flag, _, position, speed] = entries.map(|entry| layout.field(entry.object));
        let mut image = Image::default();
        image.set(position, -2);
        image.set_rounded(speed, -1e6);
        image.set(Field::default(), -1);
        assert_eq!((image.get(flag), image.signed(position), image.signed(speed)), (0, -2, -32767));
        assert_eq!(image.0[..4], [0, 0, 0, 0xF0]);
        assert_eq!(layout.channel(1), position.bit(0));
    }

    #[test]
    fn objects_are_read_as_manuals_write_them() {
        assert_eq!("60c2:1".parse(), Ok(Object::new(0x60C2, 1)));
        assert_eq!("0x6000:0x11".parse::<Object>().unwrap().to_string(), "0x6000:11");
        assert!(["", "16060", "6060:100", "6060:"].iter().all(|text| text.parse::<Object>().is_err()));
    }
}
