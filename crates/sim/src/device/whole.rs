//! Complete access: all the entries of an object as one run of bytes, with its count padded to 16 bits.

use super::description::Address;
use super::dictionary::{Dictionary, is_layout};
use super::sdo::{Abort, Target};

pub fn upload(objects: &Dictionary, (index, first): Address, bytes: &mut Vec<u8>) {
    let count = objects.value((index, 0)) as u8;
    if first == 0 {
        bytes.extend([count, 0]);
    }
    (1..=count).for_each(|sub| objects.upload(objects.slot((index, sub)), bytes));
}

pub fn download(target: &mut Target, (index, first): Address, bytes: &[u8]) -> Result<(), Abort> {
    let (count, mut rest) = bytes.split_at_checked(if first == 0 { 2 } else { 0 }).ok_or(Abort::TooShort)?;
    let relisted = is_layout(index) && first == 0;
    if relisted {
        target.store((index, 0), &[0])?;
    }
    for sub in 1..=u8::MAX {
        let object = target.objects.object(target.objects.slot((index, sub))).filter(|_| !rest.is_empty());
        let Some(size) = object.map(|object| object.default.len()) else { continue };
        target.store((index, sub), rest.split_off(..size).ok_or(Abort::TooShort)?)?;
    }
    match rest {
        [] if relisted => target.store((index, 0), &count[..1]),
        [] => Ok(()),
        _ => Err(Abort::TooLong),
    }
}
