//! `headstock esi`: what a vendor's ESI file describes.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use esi::{Content, Device, EsiFile, Pdo};
use serde_json::json;

use super::{Failure, show};

const MOST_WARNINGS: usize = 5;

#[derive(clap::Args)]
pub struct Options {
    /// An ESI file
    file: PathBuf,
    /// Also show sync managers, PDOs, DC modes, start-up writes and modules
    #[arg(long)]
    details: bool,
    /// Also show the object dictionary
    #[arg(long)]
    objects: bool,
    /// One JSON object for each device
    #[arg(long)]
    json: bool,
}

pub fn run(options: &Options) -> Result<(), Failure> {
    let file = EsiFile::read(&options.file).map_err(Failure::Call)?;
    let shown = if options.objects { file.warnings.len() } else { MOST_WARNINGS };
    file.warnings.iter().take(shown).for_each(|warning| show("warning", warning));
    if let Some(more @ 1..) = file.warnings.len().checked_sub(shown) {
        eprintln!("warning: {more} more parts were left out; --objects names them all");
    }
    let mut out = BufWriter::new(io::stdout().lock());
    if options.json {
        file.devices.iter().try_for_each(|device| writeln!(out, "{}", row(device, options)))?;
    } else {
        // A file's text must not steer the terminal.
        for line in listing(&file, options) {
            writeln!(out, "{}", line.replace(char::is_control, " ").trim_end())?;
        }
    }
    Ok(out.flush()?)
}

fn row(device: &Device, options: &Options) -> serde_json::Value {
    let mut row = json!({
        "vendor_id": device.vendor_id,
        "type": Some(&device.type_name).filter(|name| !name.is_empty()),
        "product_code": device.product_code,
        "revision": device.revision,
        "name": device.name,
    });
    let Content { profiles, rx_pdos, tx_pdos, pdo_sets, init_commands, objects } = &device.content;
    if options.details {
        row["details"] = json!({
            "profiles": profiles, "sync_managers": device.sync_managers, "mailbox": device.mailbox,
            "rx_pdos": rx_pdos, "tx_pdos": tx_pdos, "pdo_sets": pdo_sets, "init_commands": init_commands,
            "dc_modes": device.dc_modes, "timeouts": device.timeouts, "slots": device.slots,
        });
    }
    if options.objects {
        row["objects"] = json!(objects);
    }
    row
}

fn code(number: Option<u32>) -> String {
    number.map_or("-".into(), |number| format!("{number:#010x}"))
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().join(" ")
}

/// The names whose flag is set.
fn those<const N: usize>(flags: [(bool, &str); N]) -> String {
    flags.iter().filter(|(set, _)| *set).map(|(_, name)| *name).collect::<Vec<_>>().join(", ")
}

fn listing(file: &EsiFile, options: &Options) -> Vec<String> {
    let (devices, modules) = (file.devices.len(), file.modules.len());
    let vendor = code(file.vendor_id);
    let mut lines = vec![format!("{} (vendor {vendor}); devices: {devices}, modules: {modules}", file.vendor_name)];
    let width = file.devices.iter().map(|device| device.type_name.chars().count()).max().unwrap_or(0).clamp(4, 40);
    if devices > 0 {
        lines.push(format!("{:width$}  product     revision    name", "type"));
    }
    for device in &file.devices {
        let (product, revision) = (code(device.product_code), code(device.revision));
        lines.push(format!("{:width$}  {product:10}  {revision:10}  {}", device.type_name, device.name));
        if options.details {
            describe_device(device, &mut lines);
        }
        describe_content(&device.content, options, &mut lines);
    }
    for module in file.modules.iter().filter(|_| options.details || options.objects || devices == 0) {
        lines.push(format!("module {:#010x}  {}  {}", module.ident, module.type_name, module.name));
        describe_content(&module.content, options, &mut lines);
    }
    lines
}

fn describe_device(device: &Device, lines: &mut Vec<String>) {
    for (number, sm) in device.sync_managers.iter().enumerate() {
        let size = sm.default_size.map_or(String::new(), |size| format!(", {size} bytes"));
        lines.push(format!("  SM{number} {:?} at {:#06x}, control {:#04x}{size}", sm.kind, sm.start, sm.control));
    }
    if let Some(coe) = device.mailbox.and_then(|mailbox| mailbox.coe) {
        let features = those([
            (true, "SDO"),
            (coe.sdo_info, "SDO info"),
            (coe.pdo_assign, "PDO assignment"),
            (coe.pdo_config, "PDO remapping"),
            (coe.complete_access, "complete access"),
            (coe.segmented_sdo, "segmented SDO"),
        ]);
        lines.push(format!("  CoE: {features}"));
    }
    for mode in &device.dc_modes {
        lines.push(format!("  DC mode {}: activation {:#06x}  {}", mode.name, mode.assign_activate, mode.description));
    }
    for (state, timeout) in [("PRE-OP", device.timeouts.pre_op_ms), ("OP", device.timeouts.safe_op_to_op_ms)] {
        lines.extend(timeout.map(|ms| format!("  reaches {state} within {ms} ms")));
    }
    for slot in &device.slots {
        let idents = slot.idents.iter().map(|ident| format!("{ident:#x}"));
        let takes = idents.chain(slot.classes.iter().cloned()).collect::<Vec<_>>().join(", ");
        lines.push(format!("  slot {}: {} to {} of {takes}", slot.name, slot.min_instances, slot.max_instances));
    }
}

fn describe_content(content: &Content, options: &Options, lines: &mut Vec<String>) {
    if options.details {
        content.rx_pdos.iter().for_each(|pdo| describe_pdo("RxPDO", pdo, lines));
        content.tx_pdos.iter().for_each(|pdo| describe_pdo("TxPDO", pdo, lines));
        for command in &content.init_commands {
            let (when, data) = (command.transitions.join(" "), hex(&command.data));
            lines.push(format!(
                "  at {when} write {:04X}:{:02X} = {data}  {}",
                command.index, command.sub_index, command.comment
            ));
        }
    }
    for (index, object) in content.objects.iter().filter(|_| options.objects) {
        for entry in &object.entries {
            let access = ["--", "ro", "wo", "rw"][usize::from(entry.access.read) + 2 * usize::from(entry.access.write)];
            let name =
                if object.entries.len() > 1 { &format!("{}: {}", object.name, entry.name) } else { &object.name };
            let default = entry.default.as_ref().map_or(String::new(), |bytes| format!(" = {}", hex(bytes)));
            lines
                .push(format!("  {index:04X}:{:02X} {access} {:10} {name}{default}", entry.sub_index, entry.data_type));
        }
    }
}

fn describe_pdo(direction: &str, pdo: &Pdo, lines: &mut Vec<String>) {
    let place = pdo.sync_manager.map_or("alternative".into(), |number| format!("in SM{number}"));
    let excluded: String = pdo.excludes.iter().map(|index| format!(" {index:04X}")).collect();
    let excludes = format!("excludes{excluded}");
    let notes =
        those([(true, &place), (pdo.fixed, "fixed"), (pdo.mandatory, "mandatory"), (!excluded.is_empty(), &excludes)]);
    lines.push(format!("  {direction} {:04X} {} ({notes})", pdo.index, pdo.name));
    for entry in &pdo.entries {
        lines.push(format!("    {:04X}:{:02X} {:2} bits  {}", entry.index, entry.sub_index, entry.bits, entry.name));
    }
}
