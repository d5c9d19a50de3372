//! Each port's link and error counters, and which cable they point at.

use model::alarm::Fault;
use model::ports::{Port, Ports};

use super::registers::{DL_STATUS, ERROR_COUNTERS};
use super::station::Station;
use super::value::Value;

/// The order in which a frame leaves a device by its ports; it came in by port 0.
pub const OUTWARD: [usize; 3] = [3, 1, 2];

impl Station {
    pub(super) async fn port_registers(self) -> Result<Value, Fault> {
        let mut value = Value::default();
        value.append(&self.read::<20>(ERROR_COUNTERS).await?);
        value.append(&self.read::<2>(DL_STATUS).await?);
        Ok(value)
    }
}

/// A sentence for each cable that has had errors. `devices` are the names and ports of those that answer, in order.
pub fn suspect_cables(devices: &[(String, Ports)]) -> Vec<String> {
    let mut findings = Vec::new();
    let mut report = |ends: [Port; 2], cable: String| {
        let damaged: u32 = ends.iter().map(|end| u32::from(end.crc_errors.max(end.signal_errors))).sum();
        let lost = ends[0].lost_links.max(ends[1].lost_links);
        if damaged > 0 || lost > 0 {
            findings.push(format!("{cable}: {damaged} damaged frames, link lost {lost} times"));
        }
    };
    // The ports that lead on to devices not yet met; the last is the next one's.
    let mut leading_on = vec![("the PC", Port::default())];
    for (name, Ports(ports)) in devices {
        let (before, far_end) = leading_on.pop().unwrap_or(("the device before", Port::default()));
        report([far_end, ports[0]], format!("the cable from {before} to {name}"));
        for port in OUTWARD.into_iter().rev().map(|number| ports[number]) {
            match port.link {
                true => leading_on.push((name, port)),
                false => report([port, Port::default()], format!("the cable out of {name}, which has no link now")),
            }
        }
    }
    findings
}
