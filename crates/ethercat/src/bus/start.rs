//! Start-up as far as PRE-OP: everything that decides and allocates, before the cycle begins.

use model::alarm::catalogue::bus::START_FAILED;
use model::alarm::{Alarm, Fault};
use model::config::Machine;

use super::clocks;
use super::device::{Device, Duty};
use super::discover::{Found, check_identities};
use super::pump::Pump;
use super::sdo::if_allowed;
use super::station::Station;
use super::wiring::unusable;
use crate::drive::objects::{DIGITAL_OUTPUTS, is_commanded};
use crate::drive::{Fitted, Image, Layout, MAX_IMAGE, Profile};

pub struct Prepared {
    pub devices: Vec<Device>,
    pub fitted: Vec<Fitted>,
    /// The outputs before the cycle has written any, and how many bytes of the image are used.
    pub outputs: Image,
    pub length: usize,
    /// The first device that has a clock.
    pub reference: Station,
}

pub fn prepare(machine: &Machine, pump: &mut Pump) -> Result<Prepared, Alarm> {
    let found = pump.enumerate(machine)?;
    check_identities(machine, &found)?;
    let reference = found.iter().position(|device| device.clock_delay.is_some());
    let reference = reference.ok_or_else(|| START_FAILED.raise("no device has a distributed clock"))?;
    let reference = Station { master: pump.master, position: reference as u16 };
    let mut prepared =
        Prepared { devices: Vec::new(), fitted: Vec::new(), outputs: Image::default(), length: 0, reference };
    for found in found {
        prepared.add(machine, pump, found)?;
    }
    pump.run(machine, clocks::settle(reference, &prepared.devices))?;
    Ok(prepared)
}

impl Prepared {
    fn add(&mut self, machine: &Machine, pump: &mut Pump, found: Found) -> Result<(), Alarm> {
        let (position, identity) = (self.devices.len(), found.sii.identity);
        let refuse = |why: String| unusable(machine, position, why);
        let settings = &machine.devices[position];
        let profile = Profile::of(settings, Some(identity.vendor_id), Some(identity.product_code)).map_err(refuse)?;
        if profile.assign_activate != 0 && found.clock_delay.is_none() {
            return Err(refuse("it has no distributed clock; `assign_activate = 0` lets it run free".into()));
        } else if !settings.startup.is_empty() && !found.sii.has_coe {
            return Err(refuse("it has no CoE mailbox to take `startup`".into()));
        }
        let duty = Duty::new(machine, position);
        let mut device = Device::new(Station { position: position as u16, ..self.reference }, found, profile, machine);
        pump.run(machine, device.set_up(machine, &duty))?;
        self.length = device.place(self.length);
        if self.length > MAX_IMAGE {
            return Err(refuse(format!("with it the process data is longer than {MAX_IMAGE} bytes")));
        }
        let fitted =
            Fitted { profile: device.profile.clone(), inputs: device.layout(false), outputs: device.layout(true) };
        for (wanted, layout, key) in
            [(&duty.outputs, &fitted.outputs, "rx_pdos"), (&duty.inputs, &fitted.inputs, "tx_pdos")]
        {
            if let Some(entry) = wanted.lacking(&layout.entries().collect::<Vec<_>>()) {
                return Err(refuse(format!("its `{key}` do not carry {}", entry.object)));
            }
        }
        pump.run(machine, keep_settings(&mut device, &fitted.outputs, &mut self.outputs))?;
        pump.run(machine, device.connect())?;
        self.devices.push(device);
        self.fitted.push(fitted);
        Ok(())
    }
}

/// A fixed PDO may carry torque and speed limits, and a drive that was sent zeros there would not move. They are sent
/// as the drive has them. Targets and offsets left by an earlier controller are not.
async fn keep_settings(device: &mut Device, outputs: &Layout, image: &mut Image) -> Result<(), Fault> {
    const TARGETS: [u16; 3] = [0x6071, 0x60B0, 0x60B2];
    let Some(mailbox) = device.mailbox.as_mut().filter(|_| device.profile.kind.is_cia402()) else { return Ok(()) };
    for object in outputs.entries().map(|entry| entry.object) {
        let ours = object == DIGITAL_OUTPUTS.object || is_commanded(object);
        if !ours
            && !TARGETS.contains(&object.index)
            && let Ok(value) = if_allowed(mailbox.read(object).await)?
        {
            image.set(outputs.field(object), value.number() as i64);
        }
    }
    Ok(())
}
