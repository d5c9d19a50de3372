//! The ways in which ESI files spell numbers and bytes.

/// Decimal unless marked as hex (`#x1A`, `0x1A`, `x1A`, `1Ah`), or unless only hex can explain it (`2E`).
pub fn integer(text: &str) -> Option<i128> {
    let text = text.trim().to_ascii_lowercase();
    let (sign, text) = text.strip_prefix('-').map_or((1, text.trim_start_matches('+')), |rest| (-1, rest));
    let marked = ["#x", "0x", "x"].iter().find_map(|mark| text.strip_prefix(mark)).or(text.strip_suffix('h'));
    let magnitude = match marked {
        Some(digits) => u64::from_str_radix(digits, 16).ok(),
        None if text.bytes().all(|byte| byte.is_ascii_digit()) => text.parse().ok(),
        None => u64::from_str_radix(text, 16).ok(),
    };
    Some(sign * i128::from(magnitude?))
}

/// Pairs of hex digits, in the order of the wire.
pub fn bytes(text: &str) -> Option<Vec<u8>> {
    let digits = text.chars().filter(|c| !c.is_whitespace()).map(|c| c.to_digit(16)).collect::<Option<Vec<_>>>()?;
    let (pairs, odd) = digits.as_chunks::<2>();
    odd.is_empty().then(|| pairs.iter().map(|[high, low]| (high * 16 + low) as u8).collect())
}

/// A value of `data_type` as the little-endian bytes of an entry `bits` wide.
pub fn value(text: &str, data_type: &str, bits: u32) -> Option<Vec<u8>> {
    // Hex spells a real number's bit pattern.
    match (data_type, text.parse::<f64>()) {
        ("REAL", Ok(real)) => return Some((real as f32).to_le_bytes().into()),
        ("LREAL", Ok(real)) => return Some(real.to_le_bytes().into()),
        _ => {}
    }
    let number = integer(text).or_else(|| boolean(text).map(i128::from))?;
    let width = bits.div_ceil(8).clamp(1, 8);
    let fits = (-(1 << (width * 8 - 1))..1 << (width * 8)).contains(&number);
    fits.then(|| number.to_le_bytes()[..width as usize].into())
}

pub fn boolean(text: &str) -> Option<bool> {
    match text.trim().to_ascii_lowercase().as_str() {
        "true" => Some(true),
        "false" => Some(false),
        number => integer(number).map(|number| number != 0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_number_is_read() {
        for text in ["46", "046", " +46 ", "#x2E", "#X002e", "0x2e", "2E", "2Eh"] {
            assert_eq!(integer(text), Some(46), "{text}");
        }
        assert_eq!(integer("-#x10"), Some(-16));
        for text in ["", "#x", "4.5", "--1", "1 2", "99999999999999999999999", "ten"] {
            assert_eq!(integer(text), None, "{text}");
        }
    }

    #[test]
    fn values_take_the_width_of_their_entry() {
        assert_eq!(value("-3", "SINT", 8), Some(vec![0xFD]));
        assert_eq!(value("#xFFFC", "INT", 16), Some(vec![0xFC, 0xFF]));
        assert_eq!(value("1.5", "REAL", 32), Some(vec![0, 0, 0xC0, 0x3F]));
        assert_eq!(value("256", "USINT", 8), None);
        assert_eq!(bytes("01 fF"), Some(vec![1, 255]));
        assert_eq!(bytes("123"), None);
    }
}
