//! Modular devices: their slots, and the plain device that results from fitting modules.

use model::alarm::Alarm;
use model::alarm::catalogue::store::MODULE_DOES_NOT_FIT;

use super::xml::{Element, Read};
use super::{Content, Device, EsiFile, Increments, Module, Placement, Slot};

/// The module list, 0xF030, has this many sub-indices.
const MAX_MODULES: usize = 255;
/// Mapping objects move with their PDOs.
const MAPPING_OBJECTS: std::ops::Range<u16> = 0x1400..0x1C00;

pub(super) fn read(slots: Element) -> Read<Vec<Slot>> {
    slots.all("Slot").map(|element| slot(slots, element)).collect()
}

fn slot(slots: Element, element: Element) -> Read<Slot> {
    let increment = |name| Ok(element.number_attribute(name)?.or(slots.number_attribute(name)?).unwrap_or(0));
    let increments = |pdo, index| Ok(Increments { pdo: increment(pdo)?, index: increment(index)? });
    Ok(Slot {
        name: element.label("Name"),
        min_instances: element.number_attribute("MinInstances")?.unwrap_or(0),
        max_instances: element.number_attribute("MaxInstances")?.unwrap_or(1),
        idents: element.all("ModuleIdent").map(Element::number).collect::<Read<_>>()?,
        classes: element.all("ModuleClass").map(|class| class.label("Class")).collect(),
        default: element.all("ModuleIdent").find(|ident| ident.flag("Default")).map(Element::number).transpose()?,
        group: element.number_attribute("SlotGroup")?.unwrap_or(0),
        increments: increments("SlotPdoIncrement", "SlotIndexIncrement")?,
        group_increments: increments("SlotGroupPdoIncrement", "SlotGroupIndexIncrement")?,
    })
}

impl Slot {
    pub fn accepts(&self, module: &Module) -> bool {
        self.idents.contains(&module.ident) || self.classes.contains(&module.class)
    }
}

impl Device {
    /// The module idents of the device as delivered, for [`EsiFile::fit`].
    pub fn default_modules(&self) -> Vec<u32> {
        let delivered = |slot: &Slot| {
            let needed = slot.idents.first().copied().filter(|_| slot.min_instances > 0);
            std::iter::repeat_n(slot.default.or(needed).unwrap_or(0), slot.min_instances.max(1).into())
        };
        let mut idents: Vec<u32> = self.slots.iter().flat_map(delivered).take(MAX_MODULES).collect();
        idents.truncate(idents.iter().rposition(|ident| *ident != 0).map_or(0, |last| last + 1));
        idents
    }
}

impl EsiFile {
    pub fn module(&self, ident: u32) -> Option<&Module> {
        self.modules.iter().find(|module| module.ident == ident)
    }

    /// `device` with the PDOs, objects and init commands of these modules at their real indices.
    /// `idents` is in slot order, as 0xF050 lists them; 0 is an empty place.
    pub fn fit(&self, device: &Device, idents: &[u32]) -> Result<Device, Alarm> {
        let mut fitted = device.clone();
        let (mut slots, mut taken) = (device.slots.as_slice(), 0);
        for (position, &ident) in idents.iter().enumerate() {
            let refuse = |why: &str| {
                MODULE_DOES_NOT_FIT.raise(format!("{ident:#x} in place {} of {} {why}", position + 1, device.type_name))
            };
            let module = self.module(ident).filter(|_| ident != 0);
            if ident != 0 && module.is_none() {
                return Err(refuse(&format!("is not described in {}", self.name)));
            }
            let slot = loop {
                let (slot, later) = slots.split_first().ok_or_else(|| refuse("has no slot that takes it"))?;
                if taken < slot.max_instances && module.is_none_or(|module| slot.accepts(module)) {
                    break slot;
                }
                if taken < slot.min_instances.max(1) {
                    return Err(refuse(&format!("is not one that slot `{}` takes", slot.name)));
                }
                (slots, taken) = (later, 0);
            };
            taken += 1;
            if let Some(module) = module {
                let added = Seat { slot, position }.add(module.content.clone(), &mut fitted.content);
                added.ok_or_else(|| refuse("would have an index above 0xFFFF"))?;
            }
        }
        Ok(fitted)
    }
}

struct Seat<'a> {
    slot: &'a Slot,
    position: usize,
}

impl Seat<'_> {
    fn moved(&self, index: u16, placement: Placement) -> Option<u16> {
        let (increments, steps) = match placement {
            Placement::Fixed => return Some(index),
            Placement::BySlot => (self.slot.increments, self.position),
            Placement::BySlotGroup => (self.slot.group_increments, self.slot.group.into()),
        };
        let step = match index {
            0 => 0,
            _ if MAPPING_OBJECTS.contains(&index) => increments.pdo,
            _ => increments.index,
        };
        u16::try_from(usize::from(index) + usize::from(step) * steps).ok()
    }

    fn settle(&self, index: &mut u16, placement: &mut Placement) -> Option<()> {
        *index = self.moved(*index, std::mem::take(placement))?;
        Some(())
    }

    fn add(&self, mut module: Content, device: &mut Content) -> Option<()> {
        for mut set in std::mem::take(&mut module.pdo_sets) {
            for (_, index) in &mut set.pdos {
                *index = self.moved(*index, module.pdo(*index).map(|pdo| pdo.placement).unwrap_or_default())?;
            }
            device.pdo_sets.push(set);
        }
        for pdo in module.rx_pdos.iter_mut().chain(&mut module.tx_pdos) {
            pdo.excludes = pdo.excludes.iter().map(|other| self.moved(*other, pdo.placement)).collect::<Option<_>>()?;
            self.settle(&mut pdo.index, &mut pdo.placement)?;
            pdo.entries.iter_mut().try_for_each(|entry| self.settle(&mut entry.index, &mut entry.placement))?;
        }
        for command in &mut module.init_commands {
            self.settle(&mut command.index, &mut command.placement)?;
        }
        for (mut index, mut object) in module.objects {
            self.settle(&mut index, &mut object.placement)?;
            device.objects.insert(index, object);
        }
        module.profiles.retain(|profile| !device.profiles.contains(profile));
        device.profiles.extend(module.profiles);
        device.rx_pdos.extend(module.rx_pdos);
        device.tx_pdos.extend(module.tx_pdos);
        device.init_commands.extend(module.init_commands);
        Some(())
    }
}
