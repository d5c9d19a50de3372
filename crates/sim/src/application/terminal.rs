//! Digital and analogue terminals. A digital channel's number is its bit in the device's process data.

use crate::device::{Field, Image, Memory, copy_bits};

/// The first bit, and the number of bits, that can be wired.
fn span(fields: &[Field]) -> (usize, usize) {
    let (Some(first), Some(last)) = (fields.first(), fields.last()) else { return (0, 0) };
    let start = first.bit / 8 * 8;
    (start, (last.bit + last.bits).saturating_sub(start).min(128))
}

pub fn levels(image: &Image, memory: &Memory) -> u128 {
    let ((start, bits), mut levels) = (span(&image.outputs), [0; 16]);
    copy_bits(&memory.bytes, start, &mut levels, 0, bits);
    u128::from_le_bytes(levels)
}

pub fn show_levels(levels: u128, image: &Image, memory: &mut Memory) {
    let (start, bits) = span(&image.inputs);
    copy_bits(&levels.to_le_bytes(), 0, &mut memory.bytes, start, bits);
}

pub fn voltages(image: &Image, memory: &Memory) -> [i16; 16] {
    let mut channels = image.outputs.iter().filter(|field| field.bits == 16);
    std::array::from_fn(|_| channels.next().map_or(0, |field| memory.word(field.bit / 8) as i16))
}
