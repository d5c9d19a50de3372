//! Puts a fault into words, with the names from the machine file and the codes decoded.

use model::alarm::catalogue::bus as alarms;
use model::alarm::{Alarm, Fault, Subject};
use model::config::Machine;

use super::sdo::describe_refusal;
use super::state::{Status, state_name};
use crate::drive::{Profile, error_text};

/// Takes any fault; those that are not the bus's are told as they tell themselves.
pub fn explain(machine: &Machine, fault: Fault) -> Alarm {
    let drive_of = |wanted| machine.drives().find(|(servo, _)| *servo == wanted);
    let position = match fault.subject {
        _ if !is_ours(fault) => None,
        Subject::Machine => None,
        Subject::Device(position) => Some(position.into()),
        Subject::Servo(servo) => drive_of(servo).and_then(|(_, drive)| machine.device_index(&drive.device)),
    };
    let Some(position) = position else { return fault.to_alarm() };
    let (name, kind) = (device_name(machine, position), fault.kind);
    kind.raise(match fault.code {
        None if *kind == alarms::WRONG_DEVICE => format!("{name} is not the one that was there at start-up"),
        None if *kind == alarms::CLOCK_ASTRAY => {
            format!("{name}{}", fault.measured.map_or(String::new(), |(off, unit)| format!(", {off:.1} {unit}")))
        }
        None => name,
        Some(word) if *kind == alarms::EEPROM_UNREADABLE => {
            format!("the contents of {name} make no sense from word 0x{word:04X} on")
        }
        Some(count) if *kind == alarms::DEVICE_MISSING => {
            let others: Vec<_> =
                (position + 1..position + count as usize).map(|other| device_name(machine, other)).collect();
            if others.is_empty() { name } else { format!("{name}, and after it {}", others.join(", ")) }
        }
        Some(code) if *kind == alarms::DEVICE_LEFT_OP => format!("{name} is in {}", Status::unpack(code)),
        Some(code) if *kind == alarms::STATE_REFUSED => {
            let (wanted, status) = (state_name((code >> 24) as u8), Status::unpack(code));
            let cause = status.likely_cause().map_or(String::new(), |cause| format!("; most likely {cause}"));
            format!("{name} was asked for {wanted} and is in {status}{cause}")
        }
        Some(_) if *kind == alarms::OBJECT_REFUSED => format!("{name}, {}", describe_refusal(fault)),
        Some(status) if *kind == alarms::DRIVE_DROPPED_OUT || *kind == alarms::DRIVE_NOT_READY => {
            let mains = if status & 0x10 == 0 { " (no main power)" } else { "" };
            format!("{name}, status word 0x{status:04X}{mains}")
        }
        Some(0) => format!("{name}, with no error code in its process data"),
        Some(code) => {
            format!("{name}, error 0x{code:04X}{}", meaning(machine, position, code as u16).unwrap_or_default())
        }
    })
}

fn meaning(machine: &Machine, position: usize, code: u16) -> Option<String> {
    let device = machine.devices.get(position)?;
    let profile = Profile::of(device, device.vendor_id, device.product_code).ok()?;
    error_text(&profile, code).map(|text| format!(" ({text})"))
}

/// Such as `Z (device 5, Z axis)`.
pub fn device_name(machine: &Machine, position: usize) -> String {
    let Some(device) = machine.devices.get(position) else { return format!("device {}", position + 1) };
    match machine.drives().find(|(_, drive)| drive.device == device.name) {
        Some((servo, _)) => format!("{} (device {}, {servo})", device.name, position + 1),
        None => format!("{} (device {})", device.name, position + 1),
    }
}

/// By the catalogue's ranges of numbers.
fn is_ours(fault: Fault) -> bool {
    matches!(fault.kind.number, 449..=456 | 1700..=1799 | 2300..=2399)
}
