//! Setting the devices' clocks: one frame is stamped at every port that it passes, and the delays follow from that.

use ethercrab::Command;
use model::alarm::catalogue::bus::START_FAILED;
use model::alarm::{Alarm, Fault};
use model::config::Machine;

use super::discover::Found;
use super::explain::device_name;
use super::ports::OUTWARD;
use super::pump::{self, Pump};
use super::registers::*;
use super::station::{Station, repeat_send};

const HAS_CLOCK: u8 = 0x04;
/// No chain of 64 devices and their cables is this long.
const LONGEST_LOOP_NS: u32 = 1_000_000;

#[derive(Clone, Debug, Default)]
struct Stamps {
    has_link: bool,
    /// For each port that leads on, in the frame's order, how many ns after its arrival the frame came back there.
    /// `None` for a device that does not stamp.
    returns: Vec<Option<u32>>,
    /// The arrival by the device's own clock, if it has a system time.
    arrival: Option<u64>,
}

impl Pump {
    pub(super) fn set_clocks(
        &mut self,
        machine: &Machine,
        stations: &[Station],
        found: &mut [Found],
    ) -> Result<(), Alarm> {
        self.run(machine, repeat_send(self.master, Command::bwr(PORT_TIMES), &[0; 4]))?;
        let (stamped_at, mut all) = (pump::now(), Vec::new());
        for station in stations {
            let stamps = self.run(machine, station.stamps())?;
            if !stamps.has_link {
                let name = device_name(machine, station.position.into());
                let why = "nothing is plugged into its IN socket, so the cable is probably in OUT";
                return Err(START_FAILED.raise(format!("the ports of {name} make no sense: {why}")));
            }
            all.push(stamps);
        }
        let (delays, mut to_reference) = (delays(&all), None);
        for (position, station) in stations.iter().enumerate() {
            let Some(arrival) = all[position].arrival else { continue };
            let delay = delays[position].saturating_sub(*to_reference.get_or_insert(delays[position]));
            self.run(machine, station.begin_clock((stamped_at + u64::from(delay)).wrapping_sub(arrival), delay))?;
            found[position].clock_delay = Some(delay);
        }
        Ok(())
    }
}

/// How long the frame took to each device from the first. A cable is taken to be as long one way as the other.
fn delays(devices: &[Stamps]) -> Vec<u32> {
    // The ports that lead on to devices not yet met: when the frame left each, and for how long if that is known.
    let mut leading_on = Vec::new();
    let delay = |device: &Stamps| {
        let (left, away): (u32, Option<u32>) = leading_on.pop().unwrap_or_default();
        let own = device.returns.last().copied().unwrap_or(Some(0));
        let delay = left + away.zip(own).map_or(0, |(away, own)| away.saturating_sub(own) / 2);
        for (number, back) in device.returns.iter().enumerate().rev() {
            let out = number.checked_sub(1).and_then(|before| device.returns[before]).unwrap_or(0);
            // One that does not stamp counts as a piece of the cable.
            let through = away.filter(|_| device.returns.len() == 1);
            leading_on.push((delay + out, back.map(|back| back.saturating_sub(out)).or(through)));
        }
        delay
    };
    devices.iter().map(delay).collect()
}

impl Station {
    async fn stamps(self) -> Result<Stamps, Fault> {
        let links = u16::from_le_bytes(self.read(DL_STATUS).await?);
        let (mut times, mut arrival) = ([0; 16], [0; 8]);
        let stamps =
            self.read::<2>(FEATURES).await?[0] & HAS_CLOCK != 0 && self.try_read(PORT_TIMES, &mut times).await?;
        // Some terminals can only stamp frames, and have no system time.
        let has_time = stamps
            && self.try_read(TIME_DELAY, &mut [0; 4]).await?
            && self.try_read(RECEIVE_TIME, &mut arrival).await?;
        let time = |port: usize| u32::from_le_bytes(times.as_chunks().0[port]);
        let back = |port| Some(time(port).wrapping_sub(time(0))).filter(|ns| stamps && *ns < LONGEST_LOOP_NS);
        let linked = |port: &usize| links >> (4 + port) & 1 == 1;
        Ok(Stamps {
            has_link: linked(&0),
            returns: OUTWARD.into_iter().filter(linked).map(back).collect(),
            arrival: has_time.then_some(u64::from_le_bytes(arrival)),
        })
    }

    async fn begin_clock(self, offset: u64, delay: u32) -> Result<(), Fault> {
        self.write(TIME_OFFSET, &offset.to_le_bytes()).await?;
        self.write(TIME_DELAY, &delay.to_le_bytes()).await?;
        // The depths that the chip's maker recommends; the last write clears the filters.
        self.try_write(FILTER_DEPTHS, &[0, 12]).await?;
        self.write(SPEED_COUNTER_START, &0x1000u16.to_le_bytes()).await
    }
}

#[test]
fn a_drive_behind_a_coupler_waits_for_the_terminals() {
    let device = |returns: &[Option<u32>]| Stamps { returns: returns.to_vec(), ..Stamps::default() };
    // 150 ns to each terminal, and 600 to each drive.
    let chain = [&[Some(600), Some(3000)][..], &[Some(300)], &[], &[Some(1200)], &[]].map(device);
    assert_eq!(delays(&chain), [0, 150, 300, 1200, 1800]);
    assert_eq!(delays(&[&[Some(2000)][..], &[None], &[]].map(device)), [0, 0, 1000]);
}
