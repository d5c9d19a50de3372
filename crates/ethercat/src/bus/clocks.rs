//! The devices' side of the distributed clocks: agreeing with the reference, and starting SYNC0.

use std::sync::atomic::Ordering::Relaxed;

use ethercrab::Command;
use model::alarm::Fault;
use model::alarm::catalogue::bus::{CLOCK_ASTRAY, CLOCK_UNLOCKED};

use super::device::Device;
use super::pump;
use super::registers::{
    SPEED_COUNTER_START, SYNC_ACTIVATION, SYNC0_CYCLE, SYNC0_START, SYSTEM_TIME, TIME_DELAY, TIME_DIFFERENCE,
    TIME_OFFSET,
};
use super::service::Shared;
use super::station::{Patience, Station, insist};

/// How close to the reference a clock is brought at start-up, and how close it must be for SYNC0.
const SETTLED_NS: u32 = 500;
const USABLE_NS: u32 = 1_000;
/// The clocks are looked at after each burst of frames, and must be close this many times in a row.
const BURST: usize = 100;
const QUIET_BURSTS: usize = 20;
/// Seconds.
const SETTLING_TIME: f64 = 15.0;
/// How far ahead SYNC0 is set to start. A start that has already passed never comes.
const START_LEAD_NS: u64 = 100_000_000;

async fn difference(station: Station) -> Result<u32, Fault> {
    Ok(u32::from_le_bytes(station.read(TIME_DIFFERENCE).await?) & !(1 << 31))
}

/// Sends the reference time round as fast as frames go, until the other clocks have taken up its rate and keep it.
/// Returns the usual round trip, in ns.
pub async fn settle(reference: Station, devices: &[Device]) -> Result<u64, Fault> {
    let (mut patience, mut quiet, mut trips) = (Patience::seconds(SETTLING_TIME), 0, [0; BURST]);
    while quiet < QUIET_BURSTS {
        for trip in &mut trips {
            let sent = pump::now();
            insist(reference.master, Command::frmw(reference.address(), SYSTEM_TIME), &mut [0; 4]).await?;
            *trip = pump::now() - sent;
        }
        quiet += 1;
        for device in devices.iter().filter(|it| it.uses_sync0() && it.station.position != reference.position) {
            let off = difference(device.station).await?;
            if off >= SETTLED_NS {
                quiet = 0;
                patience.wait(device.station.fault(&CLOCK_ASTRAY).measuring(f64::from(off) / 1e3, "µs off")).await?;
            }
        }
    }
    Ok(*trips.select_nth_unstable(BURST / 2).1)
}

impl Device {
    pub fn uses_sync0(&self) -> bool {
        self.profile.assign_activate != 0 && self.found.clock_delay.is_some()
    }

    /// Sets a clock that has run free, or begun again, to the reference's time. It must run beside the cycle: the
    /// frame that reads this clock then also reads the reference.
    pub async fn set_clock(&self, shared: &Shared) -> Result<(), Fault> {
        let Some(delay) = self.found.clock_delay else { return Ok(()) };
        self.station.write(TIME_DELAY, &delay.to_le_bytes()).await?;
        let time = u32::from_le_bytes(self.station.read(SYSTEM_TIME).await?);
        let behind = (shared.time.load(Relaxed) as u32).wrapping_add(delay).wrapping_sub(time) as i32;
        let offset = u64::from_le_bytes(self.station.read(TIME_OFFSET).await?);
        self.station.write(TIME_OFFSET, &offset.wrapping_add_signed(behind.into()).to_le_bytes()).await?;
        // Writing this register clears the filters of the clock's control loop.
        self.station.write(SPEED_COUNTER_START, &0x1000u16.to_le_bytes()).await
    }

    /// Returns the time of the first pulse, in the reference's extended time.
    pub async fn start_sync0(&self, shared: &Shared, period: u64) -> Result<u64, Fault> {
        let (station, mut patience) = (self.station, Patience::seconds(SETTLING_TIME));
        while station.position != shared.reference && difference(station).await? > USABLE_NS {
            patience.wait(station.fault(&CLOCK_ASTRAY)).await?;
        }
        station.write(SYNC0_CYCLE, &(period as u32).to_le_bytes()).await?;
        loop {
            station.write(SYNC_ACTIVATION, &[0, 0]).await?;
            // The clocks agree in their low 32 bits; the rest is each device's own.
            let own_time = u64::from_le_bytes(station.read(SYSTEM_TIME).await?);
            let start = (shared.time.load(Relaxed) + START_LEAD_NS).next_multiple_of(period);
            let own_start = own_time.wrapping_add((start as u32).wrapping_sub(own_time as u32).into());
            station.write(SYNC0_START, &own_start.to_le_bytes()).await?;
            station.write(SYNC_ACTIVATION, &self.profile.assign_activate.to_le_bytes()).await?;
            if shared.time.load(Relaxed) + period < start {
                return Ok(start);
            }
            patience.wait(station.fault(&CLOCK_UNLOCKED)).await?;
        }
    }
}
