//! Listing a bus that no machine file describes yet, and drafting that file. No object is written.

mod draft;
mod propose;
mod readings;
mod role;

pub use draft::draft;
use esi::Library;
use link::Link;
use model::alarm::{Alarm, Fault};
use model::config::Machine;
use model::config::bus::DeviceKind;
use model::ports::Ports;
use readings::Readings;
pub use role::Role;

use super::device::Device;
use super::discover::{Found, release};
use super::explain::explain;
use super::mailbox::Mailbox;
use super::pump::Pump;
use super::sdo::if_allowed;
use super::station::Station;
use crate::drive::{Entry, Profile};

const DETECTED_MODULES: u16 = 0xF050;

/// One device of the chain.
#[derive(Clone, Debug)]
pub struct Listed {
    pub found: Found,
    pub ports: Ports,
    pub kind: DeviceKind,
    /// Why Headstock cannot use it.
    pub unsupported: Option<&'static str>,
    readings: Readings,
    /// The ESI files describe a newer revision.
    superseded: bool,
    /// The file that describes it, and the description with the fitted modules.
    pub esi: Option<(String, esi::Device)>,
    modules: Vec<u32>,
    /// Its process data as it stands.
    outputs: Vec<Entry>,
    inputs: Vec<Entry>,
    /// What went wrong in finding all this out.
    pub troubles: Vec<String>,
}

pub fn scan(link: Box<dyn Link>, library: &Library) -> Result<Vec<Listed>, Alarm> {
    let (mut pump, unnamed) = (Box::new(Pump::new(link)), Machine::default());
    let mut chain = Vec::new();
    for (position, found) in (0..).zip(pump.enumerate(&unnamed)?) {
        let station = Station { master: pump.master, position };
        let ports = Ports::decode(&pump.run(&unnamed, station.port_registers())?);
        let mut device = Device::new(station, found.clone(), Profile::default());
        let mut troubles = Vec::new();
        let modules = pump.block_on(ask(&mut device)).unwrap_or_else(|fault| {
            troubles.push(explain(&unnamed, fault).message());
            Vec::new()
        });
        let heard = device.mailbox.iter_mut().flat_map(|mailbox| mailbox.emergencies.drain());
        troubles.extend(heard.map(|fault| explain(&unnamed, fault).message()));
        let [outputs, inputs] = [true, false].map(|outputs| device.layout(outputs).entries().collect());
        let readings = pump.block_on(Readings::of(&mut device)).unwrap_or_else(|fault| {
            troubles.push(explain(&unnamed, fault).message());
            Readings::default()
        });
        let mut listed = Listed {
            found,
            ports,
            kind: DeviceKind::Passive,
            unsupported: None,
            superseded: false,
            readings,
            esi: None,
            modules,
            outputs,
            inputs,
            troubles,
        };
        listed.describe(library);
        listed.kind = propose::kind(&listed);
        listed.unsupported = propose::unsupported(&listed);
        listed.troubles.extend(listed.unsupported.map(|why| format!("Headstock cannot use it: {why}")));
        chain.push(listed);
    }
    release(&mut pump);
    Ok(chain)
}

/// Learns the device's process data, and returns the modules that it has detected.
async fn ask(device: &mut Device) -> Result<Vec<u32>, Fault> {
    device.prepare().await?;
    device.read_mapping().await?;
    match &mut device.mailbox {
        Some(mailbox) => modules(mailbox).await,
        None => Ok(Vec::new()),
    }
}

async fn modules(mailbox: &mut Mailbox) -> Result<Vec<u32>, Fault> {
    let idents = if_allowed(mailbox.list(DETECTED_MODULES).await)?.unwrap_or_default();
    let fitted = idents.iter().rposition(|ident| *ident != 0).map_or(0, |last| last + 1);
    Ok(idents[..fitted].iter().map(|ident| *ident as u32).collect())
}

impl Listed {
    fn describe(&mut self, library: &Library) {
        let identity = self.found.sii.identity;
        let Some((file, device)) = library.find(identity.vendor_id, identity.product_code, identity.revision) else {
            return;
        };
        if let Some(revision) = device.revision.filter(|revision| *revision != identity.revision) {
            self.troubles.push(format!("The ESI file describes revision 0x{revision:08X}, not this one"));
        }
        let newest = library.newest(identity.vendor_id, identity.product_code);
        self.superseded = newest.is_some_and(|(_, newest)| newest.revision != device.revision);
        if self.modules.is_empty() || device.slots.is_empty() {
            self.modules = device.default_modules();
        }
        match file.fit(device, &self.modules) {
            Ok(fitted) => self.esi = Some((file.name.clone(), fitted)),
            Err(alarm) => self.troubles.push(alarm.message()),
        }
    }

    /// The device's own name for its type, or else the ESI file's.
    pub fn type_name(&self) -> &str {
        match &self.esi {
            Some((_, device)) if self.found.sii.name.is_empty() => &device.type_name,
            _ => &self.found.sii.name,
        }
    }
}
