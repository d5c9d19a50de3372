//! Finding out what is on the bus, and whether it is what the machine file lists.

use ethercrab::Command;
use link::Link;
use model::alarm::catalogue::bus::{DEVICE_MISSING, START_FAILED, WRONG_DEVICE};
use model::alarm::{Alarm, Fault, Subject};
use model::config::Machine;
use model::config::bus::{DeviceSettings, MAX_DEVICES};

use super::explain::{device_name, explain};
use super::pump::{Master, Pump};
use super::registers::{AL_CONTROL, AL_STATUS, LOOP_CONTROL, SYNC_ACTIVATION, fmmu, sync_manager};
use super::sii::Sii;
use super::state::State;
use super::station::{Station, fetch, insist, repeat_send, send};

const LOOK_NS: u64 = 100_000_000;

/// A device on the bus.
#[derive(Clone, Debug)]
pub struct Found {
    pub sii: Sii,
    pub alias: u16,
    /// How many ns a frame takes from the reference clock to this one; `None` if it has no distributed clock.
    pub clock_delay: Option<u32>,
}

impl Pump {
    /// Runs a step of start-up to its end.
    pub(super) fn run<T>(
        &mut self,
        machine: &Machine,
        step: impl Future<Output = Result<T, Fault>>,
    ) -> Result<T, Alarm> {
        self.block_on(step).map_err(|fault| explain(machine, fault))
    }

    /// Addresses every device and takes it to INIT, reads its EEPROM, and sets its clock.
    pub(super) fn enumerate(&mut self, machine: &Machine) -> Result<Vec<Found>, Alarm> {
        let stations = self.address_all(machine)?;
        let mut found = Vec::new();
        for &station in &stations {
            found.push(self.run(machine, identify(station))?);
        }
        self.set_clocks(machine, &stations, &mut found)?;
        Ok(found)
    }

    pub(super) fn address_all(&mut self, machine: &Machine) -> Result<Vec<Station>, Alarm> {
        let master = self.master;
        let count = self.run(machine, count(master))?;
        if count == 0 || usize::from(count) > MAX_DEVICES {
            return Err(START_FAILED.raise(format!("{count} devices answer, and there must be 1 to {MAX_DEVICES}")));
        }
        let stations: Vec<_> = (0..count).map(|position| Station { master, position }).collect();
        stations.iter().try_for_each(|station| self.run(machine, station.take_address()))?;
        Ok(stations)
    }

    /// One try: 0 if the frame is lost.
    fn answering(&mut self) -> usize {
        let master = self.master;
        self.block_on(async move {
            send(master, Command::bwr(LOOP_CONTROL), &[0], &mut []).await?;
            fetch(master, Command::brd(AL_STATUS), &mut [0; 2]).await
        })
        .map_or(0, usize::from)
    }
}

/// It changes no device's state, and takes 0.1 s at most.
pub fn devices_answering(link: Box<dyn Link>) -> usize {
    Pump::new(link).answering()
}

/// Waits until as many devices answer as the machine has, or `bus.start_timeout` is over. `going_on` is told how many
/// answer so far, and can end the wait.
pub fn wait_for_devices(
    machine: &Machine,
    link: Box<dyn Link>,
    mut going_on: impl FnMut(usize) -> bool,
) -> Box<dyn Link> {
    let mut pump = Pump::new(link);
    let end = pump.link.now() + (machine.bus.start_timeout * 1e9) as u64;
    loop {
        let (answering, now) = (pump.answering(), pump.link.now());
        if answering >= machine.devices.len() || now >= end || !going_on(answering) {
            return pump.link;
        }
        pump.link.sleep_until(now + LOOK_NS);
    }
}

/// Another master may have closed a device's ports, which hides those behind it. Each round opens the next.
pub async fn count(master: Master) -> Result<u16, Fault> {
    let mut count = 0;
    for _ in 0..=MAX_DEVICES {
        let opened = repeat_send(master, Command::bwr(LOOP_CONTROL), &[0]).await?;
        count = insist(master, Command::brd(AL_STATUS), &mut [0; 2]).await?;
        if count <= opened {
            break;
        }
    }
    Ok(count)
}

/// Takes every device that can still be reached to INIT, and cuts it off from the process data: a terminal with no
/// firmware does not heed its state.
pub fn release(pump: &mut Pump) {
    pump.block_on(send(pump.master, Command::bwr(AL_CONTROL), &[State::Init as u8, 0], &mut []));
    pump.block_on(send(pump.master, Command::bwr(fmmu(0)), &[0; 256], &mut []));
}

async fn identify(station: Station) -> Result<Found, Fault> {
    // A device may need its EEPROM in order to boot.
    station.release_eeprom().await?;
    station.enter_init().await?;
    // What an earlier master left. A chip ignores the channels that it lacks.
    station.try_write(fmmu(0), &[0; 256]).await?;
    station.try_write(sync_manager(0), &[0; 128]).await?;
    station.try_write(SYNC_ACTIVATION, &[0, 0]).await?;
    let sii = station.sii().await?;
    station.release_eeprom().await?;
    Ok(Found { sii, alias: station.alias().await?, clock_delay: None })
}

/// The first thing about `found` that is not as `wanted` says.
fn difference(wanted: &DeviceSettings, found: &Found) -> Option<String> {
    let identity = found.sii.identity;
    let keys = [
        ("vendor_id", wanted.vendor_id, identity.vendor_id),
        ("product_code", wanted.product_code, identity.product_code),
        ("revision", wanted.revision, identity.revision),
        ("serial", wanted.serial, identity.serial),
        ("alias", wanted.alias.map(u32::from), found.alias.into()),
    ];
    keys.into_iter().find_map(|(key, wanted, found)| {
        wanted.filter(|wanted| *wanted != found).map(|wanted| format!("{key} 0x{found:X}, not 0x{wanted:X}"))
    })
}

pub fn check_identities(machine: &Machine, found: &[Found]) -> Result<(), Alarm> {
    let wanted = &machine.devices;
    let fits = |listed: usize, position: usize| {
        wanted.get(listed).zip(found.get(position)).is_some_and(|(wanted, found)| difference(wanted, found).is_none())
    };
    let Some(position) = (0..wanted.len().max(found.len())).find(|position| !fits(*position, *position)) else {
        return Ok(());
    };
    let Some(device) = found.get(position) else {
        let missing = DEVICE_MISSING.fault(Subject::Device(position as u16));
        return Err(explain(machine, missing.coded((wanted.len() - position) as u32)));
    };
    let Some(difference) = wanted.get(position).and_then(|wanted| difference(wanted, device)) else {
        return Err(WRONG_DEVICE.raise(format!(
            "device {} ({}) is not among the [[devices]]",
            position + 1,
            device.sii.name
        )));
    };
    let name = device_name(machine, position);
    let alarm = WRONG_DEVICE.raise(format!("in the place of {name} is \"{}\" with {difference}", device.sii.name));
    let swapped = (position + 1..wanted.len())
        .find(|other| fits(*other, position) && fits(position, *other) && !fits(*other, *other));
    Err(match swapped {
        Some(other) => alarm.noting(&format!("it seems to be swapped with {}", device_name(machine, other))),
        None if found.len() == wanted.len() => alarm,
        None => alarm.noting(&format!("{} devices answer, and the file lists {}", found.len(), wanted.len())),
    })
}
