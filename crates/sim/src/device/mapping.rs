//! PDO mapping: the rules for changing it, and the process image that results.

use super::description::{Address, Description, Role, split_entry};
use super::dictionary::{Dictionary, PDO_ASSIGNMENT, Slot};
use super::memory::{Memory, copy_bits};
use super::sdo::Abort;
use super::states::Refusal;

/// The most entries in one direction of a device's process image.
const MAX_FIELDS: usize = 1024;

/// Whether `value` may be written to a mapping or assignment object.
pub fn check_write(device: &Description, objects: &Dictionary, (index, sub): Address, value: u64) -> Result<(), Abort> {
    if sub > 0 {
        return match (objects.value((index, 0)), value) {
            (1.., _) => Err(Abort::CountNotZero),
            (0, 0) => Ok(()),
            (0, _) => check_entry(device, objects, index, value),
        };
    }
    if !objects.slot((index, value as u8)).exists() {
        return Err(Abort::TooHigh);
    }
    (1..=value as u8).try_for_each(|sub| check_entry(device, objects, index, objects.value((index, sub))))
}

fn check_entry(device: &Description, objects: &Dictionary, index: u16, value: u64) -> Result<(), Abort> {
    if let Some(manager) = index.checked_sub(PDO_ASSIGNMENT) {
        let role = device.sync_managers.get(usize::from(manager)).map(|manager| manager.role);
        return device.pdo(value as u16).filter(|pdo| Some(pdo.role) == role).map(drop).ok_or(Abort::OutOfRange);
    }
    let (address, bits) = split_entry(value as u32);
    // Index 0 and the data types 1 to 7 are padding.
    let padding = address.0 < 8 && bits > 0;
    let mappable = objects.object(objects.slot(address)).is_some_and(|object| {
        object.bits == u32::from(bits) && if index < 0x1A00 { object.receivable } else { object.transmittable }
    });
    if padding || mappable { Ok(()) } else { Err(Abort::Unmappable) }
}

/// One object's place in the controller's memory.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    pub slot: Slot,
    pub bit: usize,
    pub bits: usize,
}

pub struct Image {
    pub outputs: Vec<Field>,
    pub inputs: Vec<Field>,
}

impl Image {
    pub fn new() -> Image {
        Image { outputs: Vec::with_capacity(MAX_FIELDS), inputs: Vec::with_capacity(MAX_FIELDS) }
    }

    /// Lays out the assigned PDOs, and checks the master's sync managers against them.
    pub fn lay_out(&mut self, device: &Description, objects: &Dictionary, memory: &Memory) -> Result<(), Refusal> {
        self.outputs.clear();
        self.inputs.clear();
        for (number, manager) in device.process_managers() {
            let (fields, bad_mapping, bad_buffer) = match manager.role {
                Role::Outputs => (&mut self.outputs, Refusal::OutputMapping, Refusal::OutputBuffer),
                _ => (&mut self.inputs, Refusal::InputMapping, Refusal::InputBuffer),
            };
            let pdos = objects.list(PDO_ASSIGNMENT + number as u16).map(|index| index as u16);
            if !goes_together(device, number, &pdos) {
                return Err(bad_mapping);
            }
            let buffer = &memory.buffers[number];
            let mut bit = 8 * buffer.bytes.start;
            for (address, bits) in pdos.flat_map(|pdo| objects.list(pdo)).map(|entry| split_entry(entry as u32)) {
                let field = Field { slot: objects.slot(address), bit, bits: usize::from(bits).min(64) };
                if fields.len() == MAX_FIELDS {
                    return Err(bad_mapping);
                }
                fields.extend(Some(field).filter(|field| field.slot.exists()));
                bit += usize::from(bits);
            }
            let wanted = usize::from(manager.start)..bit.div_ceil(8);
            let right = buffer.bytes == wanted && buffer.control & 0x0F == manager.control & 0x0F;
            if if buffer.enabled { !right } else { bit > 8 * buffer.bytes.start } {
                return Err(bad_buffer);
            }
        }
        Ok(())
    }

    /// The layout of a device whose PDOs are its wiring.
    pub fn wire_up(&mut self, device: &Description, objects: &Dictionary) {
        self.outputs.clear();
        self.inputs.clear();
        for (number, manager) in device.process_managers() {
            let fields = if manager.role == Role::Outputs { &mut self.outputs } else { &mut self.inputs };
            let mut bit = 8 * usize::from(manager.start);
            for (address, bits) in device.assigned(number).flat_map(|pdo| &pdo.entries).map(|it| split_entry(*it)) {
                let field = Field { slot: objects.slot(address), bit, bits: usize::from(bits).min(64) };
                fields.extend(Some(field).filter(|field| field.slot.exists() && fields.len() < MAX_FIELDS));
                bit += usize::from(bits);
            }
        }
    }

    pub fn take_outputs(&self, memory: &Memory, objects: &mut Dictionary) {
        for field in &self.outputs {
            let around = u128::from_le_bytes(memory.array(field.bit / 8));
            objects.set(field.slot, (around >> (field.bit % 8) & ((1 << field.bits) - 1)) as u64);
        }
    }

    pub fn give_inputs(&self, objects: &Dictionary, memory: &mut Memory) {
        for field in &self.inputs {
            copy_bits(&objects.get(field.slot).to_le_bytes(), 0, &mut memory.bytes, field.bit, field.bits);
        }
    }
}

/// Whether an assignment has every mandatory PDO, and no two that exclude each other.
fn goes_together(device: &Description, manager: usize, pdos: &(impl Iterator<Item = u16> + Clone)) -> bool {
    let has = |index: u16| pdos.clone().any(|assigned| assigned == index);
    let clash = |index| device.pdo(index).is_some_and(|pdo| pdo.excludes.iter().any(|it| *it != index && has(*it)));
    device.assigned(manager).all(|pdo| !pdo.mandatory || has(pdo.index)) && !pdos.clone().any(clash)
}
