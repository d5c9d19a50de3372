//! `Device` and `Module` elements.

use super::reader::Reader;
use super::xml::{Element, Read};
use super::*;

pub fn device(reader: &mut Reader, element: Element, vendor_id: Option<u32>) -> Read<Device> {
    let kind = element.child("Type").unwrap_or(element);
    let slots = element.child("Slots");
    // A sync manager's number is its place, so one that cannot be read keeps its place, unused.
    let sync_managers = element.all("Sm").map(|sm| reader.tolerate("Sm", sync_manager(sm)).unwrap_or_default());
    Ok(Device {
        vendor_id,
        type_name: element.label("Type"),
        product_code: kind.number_attribute("ProductCode")?,
        revision: kind.number_attribute("RevisionNo")?,
        name: element.label("Name"),
        sync_managers: sync_managers.collect(),
        mailbox: element.child("Mailbox").map(mailbox),
        dc_modes: reader.each(element.under("Dc/OpMode"), |_, mode| dc_mode(mode)),
        timeouts: reader.tolerate("Timeout", timeouts(element)).unwrap_or_default(),
        slots: slots.and_then(|slots| reader.tolerate("Slots", slots::read(slots))).unwrap_or_default(),
        download_module_list: slots.is_some_and(|slots| slots.flag("DownloadModuleIdentList")),
        eeprom_config: reader.each(element.under("Eeprom/ConfigData"), |_, data| data.bytes()).concat(),
        physics: element.attribute("Physics").unwrap_or_default().to_owned(),
        needs_lrd_lwr: kind.flag("UseLrdLwr"),
        content: content(reader, element),
    })
}

pub fn module(reader: &mut Reader, element: Element) -> Read<Module> {
    let kind = element.child("Type").unwrap_or(element);
    Ok(Module {
        ident: kind.number_attribute("ModuleIdent")?.ok_or_else(|| kind.flaw("it has no ModuleIdent"))?,
        type_name: element.label("Type"),
        name: element.label("Name"),
        class: kind.attribute("ModuleClass").unwrap_or_default().to_owned(),
        content: content(reader, element),
    })
}

fn content(reader: &mut Reader, element: Element) -> Content {
    let numbers = [element.under("Profile/ProfileNo"), element.under("Profile/ChannelInfo/ProfileNo")].concat();
    let mut profiles: Vec<u16> = reader.each(numbers, |_, number| number.number());
    profiles.sort_unstable();
    profiles.dedup();
    let mut objects = Vec::new();
    for inline in element.under("Profile/Dictionary") {
        objects.extend(dictionary::read(reader, inline));
    }
    for reference in element.under("Profile/DictionaryFile") {
        let read =
            |reader: &mut Reader, root: Element| dictionary::read(reader, root.child("Dictionary").unwrap_or(root));
        objects.extend(reader.follow(reference, read).unwrap_or_default());
    }
    Content {
        profiles,
        rx_pdos: reader.each(element.all("RxPdo"), |_, element| pdo(element)),
        tx_pdos: reader.each(element.all("TxPdo"), |_, element| pdo(element)),
        pdo_sets: reader.each(element.under("VendorSpecific/TwinCAT/AlternativeSmMapping"), |_, set| pdo_set(set)),
        init_commands: reader.each(element.under("Mailbox/CoE/InitCmd"), |_, command| init_command(command)),
        objects: objects.into_iter().collect(),
    }
}

fn sync_manager(element: Element) -> Read<SyncManager> {
    let control: Option<u8> = element.number_attribute("ControlByte")?;
    // Where the text is missing, the control byte's mode and direction say the same.
    let kind = match (element.text().to_ascii_lowercase().as_str(), control.map(|control| control & 0x0F)) {
        ("mboxout", _) | ("", Some(0x06)) => SyncKind::MailboxOut,
        ("mboxin", _) | ("", Some(0x02)) => SyncKind::MailboxIn,
        ("outputs", _) | ("", Some(0x04)) => SyncKind::Outputs,
        ("inputs", _) | ("", Some(0x00)) => SyncKind::Inputs,
        _ => SyncKind::Unused,
    };
    Ok(SyncManager {
        kind,
        start: element.number_attribute("StartAddress")?.unwrap_or(0),
        default_size: element.number_attribute("DefaultSize")?,
        min_size: element.number_attribute("MinSize")?,
        max_size: element.number_attribute("MaxSize")?,
        control: control.unwrap_or(0),
        enabled: element.flag("Enable"),
        op_only: element.flag("OpOnly"),
    })
}

fn pdo(element: Element) -> Read<Pdo> {
    let (index, placement) = element.index()?;
    Ok(Pdo {
        index,
        placement,
        name: element.label("Name"),
        fixed: element.flag("Fixed"),
        mandatory: element.flag("Mandatory"),
        sync_manager: element.number_attribute("Sm")?,
        excludes: element.all("Exclude").map(Element::number).collect::<Read<_>>()?,
        entries: pdo_entries(element)?,
    })
}

fn pdo_entries(pdo: Element) -> Read<Vec<PdoEntry>> {
    let entry = |element: Element| {
        let (index, placement) = element.index()?;
        Ok(PdoEntry {
            index,
            placement,
            sub_index: element.optional("SubIndex")?.unwrap_or(0),
            bits: element.required("BitLen")?,
            name: element.label("Name"),
            data_type: element.label("DataType"),
        })
    };
    if pdo.all("Entry").count() > usize::from(u16::MAX) {
        return Err(pdo.flaw(format!("it has more than {} entries", u16::MAX)));
    }
    pdo.all("Entry").map(entry).collect()
}

fn pdo_set(element: Element) -> Read<PdoSet> {
    let mut pdos = Vec::new();
    for sm in element.all("Sm") {
        let number = sm.number_attribute("No")?.ok_or_else(|| sm.flaw("Sm has no number"))?;
        for pdo in sm.all("Pdo") {
            pdos.push((number, pdo.number()?));
        }
    }
    Ok(PdoSet { name: element.label("Name"), default: element.flag("Default"), pdos })
}

fn mailbox(element: Element) -> Mailbox {
    let coe = element.child("CoE").map(|coe| Coe {
        sdo_info: coe.flag("SdoInfo"),
        pdo_assign: coe.flag("PdoAssign"),
        pdo_config: coe.flag("PdoConfig"),
        pdo_upload: coe.flag("PdoUpload"),
        complete_access: coe.flag("CompleteAccess"),
        segmented_sdo: coe.flag("SegmentedSdo"),
    });
    let [eoe, foe, soe, aoe, voe] = ["EoE", "FoE", "SoE", "AoE", "VoE"].map(|tag| element.child(tag).is_some());
    Mailbox { coe, eoe, foe, soe, aoe, voe, data_link_layer: element.flag("DataLinkLayer") }
}

fn init_command(element: Element) -> Read<InitCommand> {
    let (index, placement) = element.index()?;
    Ok(InitCommand {
        transitions: element.all("Transition").map(Element::text).collect(),
        index,
        placement,
        sub_index: element.optional("SubIndex")?.unwrap_or(0),
        data: element.child("Data").ok_or_else(|| element.flaw("it has no Data"))?.bytes()?,
        complete_access: element.flag("CompleteAccess"),
        comment: element.label("Comment"),
    })
}

fn dc_mode(element: Element) -> Read<DcMode> {
    let timing = |cycle: &'static str, shift: &'static str| {
        let factor = element.child(cycle).map_or(Ok(None), |cycle| cycle.number_attribute("Factor"))?;
        Ok(SyncTiming {
            cycle_ns: element.optional(cycle)?.unwrap_or(0),
            factor: factor.unwrap_or(0),
            shift_ns: element.optional(shift)?.unwrap_or(0),
        })
    };
    Ok(DcMode {
        name: element.label("Name"),
        description: element.label("Desc"),
        assign_activate: element.required("AssignActivate")?,
        sync0: timing("CycleTimeSync0", "ShiftTimeSync0")?,
        sync1: timing("CycleTimeSync1", "ShiftTimeSync1")?,
    })
}

fn timeouts(device: Element) -> Read<Timeouts> {
    Ok(Timeouts {
        pre_op_ms: device.optional("Info/StateMachine/Timeout/PreopTimeout")?,
        safe_op_to_op_ms: device.optional("Info/StateMachine/Timeout/SafeopOpTimeout")?,
        back_to_init_ms: device.optional("Info/StateMachine/Timeout/BackToInitTimeout")?,
        back_to_safe_op_ms: device.optional("Info/StateMachine/Timeout/BackToSafeopTimeout")?,
        mailbox_request_ms: device.optional("Info/Mailbox/Timeout/RequestTimeout")?,
        mailbox_response_ms: device.optional("Info/Mailbox/Timeout/ResponseTimeout")?,
    })
}
