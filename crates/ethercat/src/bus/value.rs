//! The bytes of an object, and how people write them.

use std::fmt;
use std::ops::Deref;

/// The longest object that can be read or written.
pub const MAX_VALUE: usize = 512;

/// Held in place, so that it passes through the cycle without allocation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value {
    length: usize,
    bytes: [u8; MAX_VALUE],
}

impl Default for Value {
    fn default() -> Value {
        Value { length: 0, bytes: [0; _] }
    }
}

impl Deref for Value {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[..self.length]
    }
}

impl Value {
    /// `None` if there are more than [`MAX_VALUE`].
    pub fn new(bytes: &[u8]) -> Option<Value> {
        let mut value = Value::default();
        value.append(bytes);
        (value.length == bytes.len()).then_some(value)
    }

    pub(super) fn append(&mut self, bytes: &[u8]) {
        let end = MAX_VALUE.min(self.length + bytes.len());
        self.bytes[self.length..end].copy_from_slice(&bytes[..end - self.length]);
        self.length = end;
    }

    /// The first eight bytes as an unsigned number.
    pub fn number(&self) -> u64 {
        self.iter().take(8).rev().fold(0, |number, byte| number << 8 | u64::from(*byte))
    }

    /// Whether it is this number, taken as signed or as unsigned.
    pub fn is(&self, number: i64) -> bool {
        integer(&number.to_string(), self.length).is_some_and(|bytes| *bytes == **self)
    }

    /// Reads what `Display` writes: a whole number of the same size as `present`, `"text"`, or `[0A 1B]`.
    pub fn parse(text: &str, present: &Value) -> Result<Value, String> {
        let between = |open, close| text.trim().strip_prefix(open)?.strip_suffix(close);
        let bytes = if let Some(words) = between('"', '"') {
            words.as_bytes().to_vec()
        } else if let Some(list) = between('[', ']') {
            let bytes = list.split_whitespace().map(|byte| u8::from_str_radix(byte, 16));
            bytes.collect::<Result<_, _>>().map_err(|_| format!("`{text}` is not a list of hexadecimal bytes"))?
        } else {
            integer(text.trim(), present.length)
                .ok_or(format!("`{text}` is not a whole number of {} bytes", present.length))?
        };
        Value::new(&bytes).ok_or(format!("a value has at most {MAX_VALUE} bytes"))
    }
}

fn integer(text: &str, size: usize) -> Option<Vec<u8>> {
    let number =
        text.strip_prefix("0x").map_or_else(|| text.parse(), |digits| i128::from_str_radix(digits, 16)).ok()?;
    let span = (1..=8).contains(&size).then(|| 1i128 << (8 * size))?;
    (-span / 2..span).contains(&number).then(|| number.to_le_bytes()[..size].to_vec())
}

/// The bus does not carry an object's type, so a number is shown as signed from 16 bits up.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.length {
            1 => write!(f, "{}", self.number()),
            2 => write!(f, "{}", self.number() as i16),
            4 => write!(f, "{}", self.number() as i32),
            _ if self.iter().all(|byte| (b' '..=b'~').contains(byte)) => {
                write!(f, "\"{}\"", String::from_utf8_lossy(self))
            }
            _ => write!(f, "[{}]", self.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" ")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_shown_reads_back_the_same() {
        for bytes in [&[0xFD][..], &[0, 0x80], &[0xFF; 4], b"servo \"7\"", &[1, 0, 0xFF], &[]] {
            let value = Value::new(bytes).unwrap();
            assert_eq!(Value::parse(&value.to_string(), &value), Ok(value));
        }
    }

    #[test]
    fn a_number_must_fit_the_object() {
        let word = Value::new(&[0, 0]).unwrap();
        assert_eq!(*Value::parse("0xFFFE", &word).unwrap(), [0xFE, 0xFF]);
        assert!(["65536", "-32769", "1.5", "", "[1G]"].iter().all(|text| Value::parse(text, &word).is_err()));
    }
}
