//! Finding out what is on the bus, and whether it is what the machine file lists.

use ethercrab::Command;
use ethercrab::error::Error;
use model::alarm::catalogue::bus::{BUS_SILENT, DEVICE_MISSING, START_FAILED, WRONG_DEVICE};
use model::alarm::{Alarm, Fault, Subject};
use model::config::Machine;
use model::config::bus::{DeviceSettings, MAX_DEVICES};

use super::contain::contain;
use super::explain::{device_name, explain};
use super::pump::{self, GivenUp, Master, Pump};
use super::registers::{AL_CONTROL, AL_STATUS, FEATURES, TIME_DELAY};
use super::sii::Sii;
use super::state::State;
use super::station::{Station, insist, send};

/// How long ethercrab may take, since a corrupt EEPROM can lead it round in a circle.
const ENUMERATION_NS: u64 = 15_000_000_000;
const ENUMERATION_NS_A_DEVICE: u64 = 3_000_000_000;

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

    /// Resets and addresses every device, measures the delays between their clocks, and asks them for PRE-OP.
    pub(super) fn enumerate(&mut self, machine: &Machine) -> Result<Vec<Found>, Alarm> {
        let master = self.master;
        let count = self.run(machine, count(master))?;
        if count == 0 || usize::from(count) > MAX_DEVICES {
            return Err(START_FAILED.raise(format!("{count} devices answer, and there must be 1 to {MAX_DEVICES}")));
        }
        let limit = ENUMERATION_NS + u64::from(count) * ENUMERATION_NS_A_DEVICE;
        let init = async move { master.init_single_group::<MAX_DEVICES, 1>(pump::now).await.map(drop) };
        let corrupt = |how: &str| START_FAILED.raise(format!("a device's EEPROM or ports make no sense ({how})"));
        match contain(|| self.block_on_resending(init, limit)).map_err(|panic| corrupt(&panic))? {
            // ethercrab does not say who refused PRE-OP or why. Each device is asked again when it is set up.
            Ok(Ok(()) | Err(Error::StateTransition | Error::SubDevice(_) | Error::Timeout(_))) => {}
            Ok(Err(error)) => return Err(START_FAILED.raise(error.to_string())),
            Err(GivenUp::Silent) => return Err(BUS_SILENT.raise("")),
            Err(GivenUp::Endless) => return Err(corrupt("reading them never ends")),
        }
        (0..count).map(|position| self.run(machine, identify(Station { master, position }))).collect()
    }
}

pub async fn count(master: Master) -> Result<u16, Fault> {
    insist(master, Command::brd(AL_STATUS), &mut [0; 2]).await
}

/// Takes every device that can still be reached to INIT, where its outputs are off and no watchdog runs.
pub fn release(pump: &mut Pump) {
    pump.block_on(send(pump.master, Command::bwr(AL_CONTROL), &[State::Init as u8, 0], &mut []));
}

async fn identify(station: Station) -> Result<Found, Fault> {
    const HAS_CLOCK: u8 = 0x04;
    let sii = station.sii().await?;
    station.release_eeprom().await?;
    let mut delay = [0; 4];
    // Some terminals can only stamp frames, and have no system time.
    let has_clock =
        station.read::<2>(FEATURES).await?[0] & HAS_CLOCK != 0 && station.try_read(TIME_DELAY, &mut delay).await?;
    let alias = station.alias().await?;
    Ok(Found { sii, alias, clock_delay: has_clock.then_some(u32::from_le_bytes(delay)) })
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
