//! Object dictionaries. An object names a data type, which lays out its sub-indices; the object
//! itself then gives their names and defaults.

use std::collections::BTreeMap;

use super::reader::Reader;
use super::xml::{Element, Read};
use super::{Access, Entry, Object, number};

/// How many aliases may stand between a type and its base.
const MAX_ALIASES: usize = 8;

type Types<'a> = BTreeMap<String, Element<'a>>;

pub fn read(reader: &mut Reader, dictionary: Element) -> Vec<(u16, Object)> {
    let types: Types =
        dictionary.under("DataTypes/DataType").into_iter().map(|kind| (kind.label("Name"), kind)).collect();
    reader.each(dictionary.under("Objects/Object"), |reader, element| object(reader, &types, element))
}

fn object(reader: &mut Reader, types: &Types, element: Element) -> Read<(u16, Object)> {
    let (index, placement) = element.index()?;
    let (name, type_name) = (element.label("Name"), element.label("Type"));
    let access = access(element, Access { read: true, ..Access::default() });
    let info = element.child("Info");
    let entries = match types.get(&type_name).filter(|kind| kind.child("SubItem").is_some()) {
        Some(record) => {
            let mut entries = layout(reader, types, *record, access)?;
            describe(reader, &mut entries, info.iter().flat_map(|info| info.all("SubItem")));
            entries
        }
        None if type_name.starts_with("DT") && !types.contains_key(&type_name) => {
            return Err(element.flaw(format!("its type {type_name} is not defined")));
        }
        None => {
            let (data_type, bits) = (base_type(reader, types, type_name)?, element.required("BitSize")?);
            let mut entry = Entry { name: name.clone(), data_type, bits, access, ..Entry::default() };
            // Some files describe a plain variable as if it were its own first item.
            let own_item = info.and_then(|info| info.child("SubItem")?.child("Info"));
            own_item.into_iter().chain(info).for_each(|info| take_values(reader, &mut entry, info));
            vec![entry]
        }
    };
    Ok((index, Object { placement, name, entries }))
}

/// Looks up a type and charges for its text, which every object that uses it reads again.
fn lookup<'a>(reader: &mut Reader, types: &Types<'a>, name: &str) -> Read<Option<Element<'a>>> {
    let Some(&kind) = types.get(name) else { return Ok(None) };
    reader.spend(kind, kind.0.range().len() / 8).map(|()| Some(kind))
}

/// Follows enumerations and aliases down to a standard type. An array of bytes stays as it is.
fn base_type(reader: &mut Reader, types: &Types, mut name: String) -> Read<String> {
    for _ in 0..MAX_ALIASES {
        let alias = lookup(reader, types, &name)?.filter(|kind| kind.child("ArrayInfo").is_none());
        match alias.map(|kind| kind.label("BaseType")).filter(|base| !base.is_empty()) {
            Some(base) if !name.starts_with("STRING") => name = base,
            _ => break,
        }
    }
    Ok(name)
}

fn layout(reader: &mut Reader, types: &Types, record: Element, inherited: Access) -> Read<Vec<Entry>> {
    reader.spend(record, record.0.range().len() / 8)?;
    let mut entries: Vec<Entry> = Vec::new();
    for item in record.all("SubItem") {
        let (type_name, bits): (_, u32) = (item.label("Type"), item.required("BitSize")?);
        let mut entry = Entry { name: item.label("Name"), bits, access: access(item, inherited), ..Entry::default() };
        let array = lookup(reader, types, &type_name)?.and_then(|kind| Some((kind, kind.child("ArrayInfo")?)));
        let known = entries.len();
        match (item.optional("SubIdx")?, array) {
            (None, Some((kind, bounds))) => {
                entry.data_type = base_type(reader, types, kind.label("BaseType"))?;
                entries.extend(elements(&entry, bounds)?);
            }
            (sub_index, _) => {
                let next = entries.last().map_or(Some(0), |last| last.sub_index.checked_add(1));
                entry.sub_index = sub_index.or(next).ok_or_else(|| item.flaw("its sub-index is above 255"))?;
                entry.data_type = base_type(reader, types, type_name)?;
                take_values(reader, &mut entry, item);
                entries.push(entry);
            }
        }
        let size = |entry: &Entry| size_of::<Entry>() + entry.name.len() + entry.data_type.len();
        reader.spend(item, entries[known..].iter().map(size).sum())?;
        if entries.len() > 256 {
            return Err(record.flaw("its type has more than 256 sub-indices"));
        }
    }
    Ok(entries)
}

/// One entry for each element of the array that `whole` stands for.
fn elements(whole: &Entry, bounds: Element) -> Read<Vec<Entry>> {
    let (first, count): (u8, u16) = (bounds.required("LBound")?, bounds.required("Elements")?);
    let element = |sub_index| Entry {
        sub_index,
        name: format!("SubIndex {sub_index:03}"),
        bits: whole.bits / u32::from(count),
        ..whole.clone()
    };
    // Sub-index 0 is always the count, even where a file starts its array there.
    Ok((first.max(1)..=u8::MAX).take(count.into()).map(element).collect())
}

/// Gives entries their values. Items carry no sub-index and may skip some, so each goes to the next
/// entry of its name, or else to the next entry.
fn describe<'a>(reader: &mut Reader, entries: &mut [Entry], items: impl Iterator<Item = Element<'a>>) {
    let mut next = 0;
    for item in items {
        let name = item.label("Name");
        let at = next + entries[next..].iter().position(|entry| entry.name == name).unwrap_or(0);
        let Some(entry) = entries.get_mut(at) else { return };
        if !name.is_empty() {
            entry.name = name;
        }
        item.all("Info").for_each(|info| take_values(reader, entry, info));
        next = at + 1;
    }
}

fn take_values(reader: &mut Reader, entry: &mut Entry, info: Element) {
    let mut read = |data, value| {
        let element = info.all(data).chain(info.all(value)).find(|element| !element.text().is_empty())?;
        let bytes = bytes_of(entry, element).and_then(|bytes| reader.spend(element, bytes.len()).map(|()| bytes));
        reader.tolerate(element.tag(), bytes)
    };
    let default = read("DefaultData", "DefaultValue").or_else(|| read("DefaultString", "DefaultString"));
    let (min, max) = (read("MinData", "MinValue"), read("MaxData", "MaxValue"));
    for (slot, value) in [(&mut entry.default, default), (&mut entry.min, min), (&mut entry.max, max)] {
        *slot = value.or(slot.take());
    }
}

fn bytes_of(entry: &Entry, element: Element) -> Read<Vec<u8>> {
    let (text, is_string) = (element.text(), entry.data_type.contains("STRING"));
    if element.tag().ends_with("Data") {
        let mut bytes = element.bytes()?;
        if !is_string && entry.bits <= 64 {
            bytes.resize(entry.bits.div_ceil(8) as usize, 0);
        }
        Ok(bytes)
    } else if element.tag() == "DefaultString" || (is_string && !text.starts_with("#x")) {
        Ok(text.into_bytes())
    } else {
        let unfit = || element.unreadable(element.tag(), &text, &format!("a value of {} bits", entry.bits));
        number::value(&text, &entry.data_type, entry.bits).ok_or_else(unfit)
    }
}

fn access(element: Element, mut access: Access) -> Access {
    let Some(flags) = element.child("Flags") else { return access };
    if let Some(stated) = flags.child("Access") {
        let text = stated.text().to_ascii_lowercase();
        (access.read, access.write) = (text != "wo", text.contains('w'));
        access.write_in_pre_op_only =
            stated.attribute("WriteRestrictions").is_some_and(|states| states.eq_ignore_ascii_case("PreOP"));
    }
    if let Some(mapping) = flags.child("PdoMapping").map(|mapping| mapping.text().to_ascii_lowercase()) {
        (access.rx_mappable, access.tx_mappable) = (mapping.contains('r'), mapping.contains('t'));
    }
    access
}
