//! Start-up as far as PRE-OP: everything that decides and allocates, before the cycle begins.

use std::collections::BTreeMap;

use link::Capture;
use model::alarm::catalogue::bus::{START_FAILED, UNSUPPORTED_DEVICE};
use model::alarm::{Alarm, Fault};
use model::config::Machine;
use model::config::bus::DeviceKind;
use model::geometry::Axis;

use super::agreement::Agreement;
use super::device::{Device, Duty, watchdog_ms};
use super::discover::{Found, check_identities};
use super::explain::device_name;
use super::pump::Pump;
use super::sdo::if_allowed;
use super::station::Station;
use super::wiring::unusable;
use super::{clocks, travel};
use crate::drive::objects::{DIGITAL_OUTPUTS, is_commanded};
use crate::drive::{Fitted, Image, Layout, MAX_IMAGE, Profile};

/// What a start is told, and what it leaves behind whether or not it succeeds.
#[derive(Clone, Debug, Default)]
pub struct StartUp {
    /// What homing has found, for the axes that remember it.
    pub zeros: BTreeMap<Axis, f64>,
    /// If there is one, it gets the frames.
    pub capture: Option<Capture>,
    /// What was changed in the devices, and what could not be made sure of.
    pub remarks: Vec<String>,
    pub round_trip_ns: u64,
}

pub struct Prepared {
    pub devices: Vec<Device>,
    pub fitted: Vec<Fitted>,
    /// The outputs before the cycle has written any.
    pub outputs: Image,
    /// Where the outputs end in the image, and where the inputs after them do.
    pub ends: [usize; 2],
    /// The first device that has a clock.
    pub reference: Station,
    /// How long before SYNC0 the slowest device needs its outputs.
    pub lead_ns: u64,
}

pub fn prepare(machine: &Machine, pump: &mut Pump, start_up: &mut StartUp) -> Result<Prepared, Alarm> {
    let found = pump.enumerate(machine)?;
    check_identities(machine, &found)?;
    let reference = found.iter().position(|device| device.clock_delay.is_some());
    let reference = reference.ok_or_else(|| START_FAILED.raise("no device has a distributed clock"))?;
    let reference = Station { master: pump.master, position: reference as u16 };
    if watchdog_ms(machine) > machine.bus.watchdog_ms {
        let longer =
            format!("the watchdogs are set to {} ms, to outlast `bus.max_missed_cycles`", watchdog_ms(machine));
        start_up.remarks.push(longer);
    }
    let (devices, fitted, outputs, ends, lead_ns) = Default::default();
    let mut prepared = Prepared { devices, fitted, outputs, ends, reference, lead_ns };
    for found in found {
        prepared.add(machine, pump, found, &mut start_up.remarks)?;
    }
    prepared.lay_out(machine)?;
    for position in 0..prepared.devices.len() {
        prepared.connect(machine, pump, position, travel::middle(machine, position, &start_up.zeros)?)?;
    }
    start_up.round_trip_ns = pump.run(machine, clocks::settle(reference, &prepared.devices))?;
    Ok(prepared)
}

impl Prepared {
    fn add(
        &mut self,
        machine: &Machine,
        pump: &mut Pump,
        found: Found,
        remarks: &mut Vec<String>,
    ) -> Result<(), Alarm> {
        let (position, identity) = (self.devices.len(), found.sii.identity);
        let refuse = |why: String| unusable(machine, position, why);
        let settings = &machine.devices[position];
        let profile = Profile::of(settings, Some(identity.vendor_id), Some(identity.product_code)).map_err(refuse)?;
        if found.sii.has_soe && !found.sii.has_coe && settings.kind != DeviceKind::Passive {
            return Err(UNSUPPORTED_DEVICE.raise(format!("{} speaks SoE", device_name(machine, position))));
        } else if profile.assign_activate != 0 && found.clock_delay.is_none() {
            return Err(refuse("it has no distributed clock; `assign_activate = 0` lets it run free".into()));
        } else if !settings.startup.is_empty() && !found.sii.has_coe {
            return Err(refuse("it has no CoE mailbox to take `startup`".into()));
        }
        let mut device = Device::new(Station { position: position as u16, ..self.reference }, found, profile);
        pump.run(machine, device.prepare())?;
        let mut agreement = Agreement { pump, machine, device: &mut device, remarks };
        agreement.check_absolute_mode()?;
        agreement.pump.run(machine, agreement.device.set_up(machine, &Duty::new(machine, position)))?;
        agreement.settle()?;
        self.lead_ns = self.lead_ns.max(agreement.check_timing()?);
        self.devices.push(device);
        Ok(())
    }

    /// All outputs and then all inputs, so that one command can carry each.
    fn lay_out(&mut self, machine: &Machine) -> Result<(), Alarm> {
        let mut length = 0;
        for (outputs, end) in [true, false].into_iter().zip(&mut self.ends) {
            for (position, device) in self.devices.iter_mut().enumerate() {
                length = device.place(outputs, length);
                if length > MAX_IMAGE {
                    let why = format!("with it the process data is longer than {MAX_IMAGE} bytes");
                    return Err(unusable(machine, position, why));
                }
            }
            *end = length;
        }
        Ok(())
    }

    fn connect(&mut self, machine: &Machine, pump: &mut Pump, position: usize, middle: i64) -> Result<(), Alarm> {
        let (device, duty) = (&mut self.devices[position], Duty::new(machine, position));
        let (inputs, outputs) = (device.layout(false), device.layout(true));
        for (wanted, layout, key) in [(&duty.outputs, &outputs, "rx_pdos"), (&duty.inputs, &inputs, "tx_pdos")] {
            if let Some(entry) = wanted.lacking(&layout.entries().collect::<Vec<_>>()) {
                return Err(unusable(machine, position, format!("its `{key}` do not carry {}", entry.object)));
            }
        }
        pump.run(machine, keep_settings(device, &outputs, &mut self.outputs))?;
        pump.run(machine, device.connect())?;
        self.fitted.push(Fitted { profile: device.profile.clone(), inputs, outputs, middle });
        Ok(())
    }
}

/// A fixed PDO may carry torque and speed limits, and a drive that was sent zeros there would not move. They are sent
/// as the drive has them. Targets and offsets left by an earlier controller are not.
async fn keep_settings(device: &mut Device, outputs: &Layout, image: &mut Image) -> Result<(), Fault> {
    const TARGETS: [u16; 3] = [0x6071, 0x60B0, 0x60B2];
    let Some(mailbox) = device.mailbox.as_mut().filter(|_| device.profile.kind.is_cia402()) else { return Ok(()) };
    for object in outputs.entries().map(|entry| entry.object) {
        let ours = object.index == DIGITAL_OUTPUTS.object.index && object.sub < 2 || is_commanded(object);
        if !ours
            && !TARGETS.contains(&object.index)
            && let Ok(value) = if_allowed(mailbox.read(object).await)?
        {
            image.set(outputs.field(object), value.number() as i64);
        }
    }
    Ok(())
}
