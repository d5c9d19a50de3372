//! The object dictionary, through which the mailbox, the process data and the application meet.

use std::collections::BTreeMap;

use super::description::{Address, Description, Object, Role, split_entry};

pub const PDO_ASSIGNMENT: u16 = 0x1C10;
/// How many entries a PDO that can be remapped holds, unless the device says otherwise.
const MAPPING_CAPACITY: usize = 12;

/// Where a value is kept, found once so that a cycle need not search. An absent object reads 0 and keeps nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot(usize);

impl Slot {
    pub const ABSENT: Slot = Slot(usize::MAX);

    pub fn exists(self) -> bool {
        self != Slot::ABSENT
    }
}

#[derive(Debug, PartialEq)]
pub struct Dictionary {
    /// By address. An object of over 64 bits keeps its present value in `default`.
    objects: Vec<Object>,
    numbers: Vec<u64>,
    at_power_on: Vec<u64>,
    downloaded: Vec<bool>,
}

impl Dictionary {
    pub fn new(device: &Description) -> Dictionary {
        let mut all: BTreeMap<Address, Object> = device.objects.iter().map(|it| (it.address, it.clone())).collect();
        add_communication(device, &mut all);
        add_process_data(device, &mut all);
        add_assignments(device, &mut all);
        let last_subs: BTreeMap<u16, u8> = all.keys().copied().collect();
        for (index, last) in last_subs {
            let count = all.entry((index, 0)).or_insert_with(|| Object::constant((index, 0), 8, 0));
            if last > 0 && count.default.iter().all(|byte| *byte == 0) && !is_layout(index) {
                count.default = vec![last];
            }
        }
        let mut objects: Vec<Object> = all.into_values().collect();
        objects.iter_mut().for_each(|object| object.default.resize(object.bits.div_ceil(8) as usize, 0));
        let numbers = objects.iter().map(|object| number(&object.default)).collect();
        Dictionary { downloaded: vec![false; objects.len()], objects, numbers, at_power_on: Vec::new() }
    }

    /// Makes the present values those that [`Dictionary::power_on`] brings back.
    pub fn store(&mut self) {
        self.at_power_on = self.numbers.clone();
    }

    pub fn power_on(&mut self) {
        self.numbers.copy_from_slice(&self.at_power_on);
        self.downloaded.fill(false);
    }

    pub fn slot(&self, address: Address) -> Slot {
        self.objects.binary_search_by_key(&address, |object| object.address).map_or(Slot::ABSENT, Slot)
    }

    /// An object's one value: sub-index 1 where there is one, since some ESI files map plain variables there.
    pub fn variable(&self, index: u16) -> Slot {
        self.slot((index, self.slot((index, 1)).exists().into()))
    }

    pub fn object(&self, slot: Slot) -> Option<&Object> {
        self.objects.get(slot.0)
    }

    /// By address.
    pub fn all(&self) -> &[Object] {
        &self.objects
    }

    pub fn get(&self, slot: Slot) -> u64 {
        self.numbers.get(slot.0).copied().unwrap_or(0)
    }

    pub fn get_or(&self, slot: Slot, absent: u64) -> u64 {
        self.numbers.get(slot.0).copied().unwrap_or(absent)
    }

    /// Bits beyond the object's size are never sent.
    pub fn set(&mut self, slot: Slot, value: u64) {
        if let Some(number) = self.numbers.get_mut(slot.0) {
            *number = value;
        }
    }

    pub fn value(&self, address: Address) -> u64 {
        self.get(self.slot(address))
    }

    pub fn set_value(&mut self, address: Address, value: u64) {
        self.set(self.slot(address), value);
    }

    /// The values in use of a mapping or assignment object.
    pub fn list(&self, index: u16) -> impl Iterator<Item = u64> + Clone {
        (1..=self.value((index, 0)) as u8).map(move |sub| self.value((index, sub)))
    }

    /// Appends an object's bytes.
    pub fn upload(&self, slot: Slot, bytes: &mut Vec<u8>) {
        let Some(object) = self.object(slot) else { return };
        let number = self.get(slot).to_le_bytes();
        bytes.extend_from_slice(number.get(..object.default.len()).unwrap_or(&object.default));
    }

    /// Stores bytes that have been checked to fit.
    pub fn download(&mut self, slot: Slot, bytes: &[u8]) {
        let stored = &mut self.objects[slot.0].default;
        stored.fill(0);
        stored[..bytes.len()].copy_from_slice(bytes);
        self.numbers[slot.0] = number(bytes);
        self.downloaded[slot.0] = true;
    }

    pub fn was_downloaded(&self, address: Address) -> bool {
        self.downloaded.get(self.slot(address).0) == Some(&true)
    }

    pub fn largest_object(&self) -> usize {
        self.objects.iter().map(|object| object.default.len()).max().unwrap_or(0)
    }
}

/// The first 8 bytes, least significant first.
pub fn number(bytes: &[u8]) -> u64 {
    bytes.iter().take(8).rev().fold(0, |number, byte| number << 8 | u64::from(*byte))
}

/// Whether an object maps or assigns PDOs.
pub fn is_layout(index: u16) -> bool {
    matches!(index, 0x1600..0x1800 | 0x1A00..0x1C00 | 0x1C10..0x1C30)
}

fn add_communication(device: &Description, all: &mut BTreeMap<Address, Object>) {
    let identity = device.identity;
    let numbers = (1..).zip([identity.vendor_id, identity.product_code, identity.revision, identity.serial]);
    let roles = (1..).zip(&device.sync_managers).map(|(sub, it)| Object::constant((0x1C00, sub), 8, it.role as u64));
    let known = numbers.map(|(sub, number)| Object::constant((0x1018, sub), 32, number.into())).chain(roles);
    let count = Object::constant((0x1C00, 0), 8, device.sync_managers.len() as u64);
    all.extend(known.chain([count, Object::text((0x1008, 0), &device.name)]).map(|it| (it.address, it)));
    all.entry((0x1000, 0)).or_insert_with(|| Object::constant((0x1000, 0), 32, 0));
}

fn add_process_data(device: &Description, all: &mut BTreeMap<Address, Object>) {
    for pdo in &device.pdos {
        for (address, bits) in pdo.entries.iter().copied().map(split_entry).filter(|((index, _), _)| *index >= 0x1000) {
            let object = all.entry(address).or_insert_with(|| Object::process(address, bits.into(), pdo.role));
            // Where a vendor's dictionary and PDOs disagree, the PDOs are what the device is known to run with.
            object.bits = bits.into();
            object.receivable |= pdo.role == Role::Outputs;
            object.transmittable |= pdo.role == Role::Inputs;
        }
        let writable = !pdo.fixed && device.coe.is_some_and(|coe| coe.remap);
        let entries: Vec<u64> = pdo.entries.iter().copied().map(u64::from).collect();
        add_list(all, pdo.index, 32, &entries, writable.then_some(MAPPING_CAPACITY));
    }
}

fn add_assignments(device: &Description, all: &mut BTreeMap<Address, Object>) {
    for (number, manager) in device.process_managers() {
        let assigned: Vec<u64> = device.assigned(number).map(|pdo| pdo.index.into()).collect();
        let choices = device.pdos.iter().filter(|pdo| pdo.role == manager.role).count();
        let capacity = device.coe.is_some_and(|coe| coe.assign).then_some(choices);
        add_list(all, PDO_ASSIGNMENT + number as u16, 16, &assigned, capacity);
    }
}

/// A list with a `capacity` can be written. The length that the device itself declares takes precedence.
fn add_list(all: &mut BTreeMap<Address, Object>, index: u16, bits: u32, values: &[u64], capacity: Option<usize>) {
    let declared = all.range((index, 1)..=(index, u8::MAX)).next_back().map(|((_, sub), _)| usize::from(*sub));
    let length = declared.or(capacity).unwrap_or(0).max(values.len()).min(254);
    let entry = if capacity.is_some() { Object::setting } else { Object::constant };
    all.insert((index, 0), entry((index, 0), 8, values.len().min(length) as u64));
    for (sub, value) in (1..=length as u8).zip(values.iter().copied().chain(std::iter::repeat(0))) {
        all.insert((index, sub), entry((index, sub), bits, value));
    }
}
