//! From PRE-OP to OP, beside the cycle. Drives refuse or trip unless the frames already keep step with their SYNC0.

use std::sync::atomic::Ordering::Relaxed;

use model::alarm::catalogue::bus::CLOCK_UNLOCKED;
use model::alarm::{Fault, Subject};

use super::device::Device;
use super::service::Shared;
use super::state::State;
use super::station::Patience;

/// Seconds.
const LOCK_TIME: f64 = 10.0;

pub fn among(mask: u64, device: &Device) -> bool {
    mask >> device.station.position & 1 == 1
}

pub async fn raise(devices: &[Device], mask: u64, shared: &Shared, period: u64) -> Result<(), Fault> {
    wait_for(0.0, || shared.locked.load(Relaxed)).await?;
    let (mut pulses_from, mut delay) = (0, 0.0_f64);
    for device in devices.iter().filter(|device| among(mask, device) && device.uses_sync0()) {
        (pulses_from, delay) = (device.start_sync0(shared, period).await?, delay.max(device.profile.op_delay));
    }
    wait_for(0.0, || shared.time.load(Relaxed) >= pulses_from + 2 * period).await?;
    change_all(devices, mask, State::SafeOp).await?;
    let locked_by = shared.time.load(Relaxed) + (delay * 1e9) as u64;
    wait_for(delay, || shared.time.load(Relaxed) >= locked_by).await?;
    change_all(devices, mask, State::Op).await?;
    for device in devices.iter().filter(|device| among(mask, device)) {
        device.connect_blocks(true).await?;
    }
    Ok(())
}

/// For something that takes `seconds` if the cycle runs as it should.
async fn wait_for(seconds: f64, done: impl Fn() -> bool) -> Result<(), Fault> {
    let mut patience = Patience::seconds(seconds + LOCK_TIME);
    while !done() {
        patience.wait(CLOCK_UNLOCKED.fault(Subject::Machine)).await?;
    }
    Ok(())
}

/// All are asked before any is waited for, since each may take seconds.
async fn change_all(devices: &[Device], mask: u64, state: State) -> Result<(), Fault> {
    for device in devices.iter().filter(|device| among(mask, device)) {
        device.station.request(state).await?;
    }
    for device in devices.iter().filter(|device| among(mask, device)) {
        device.station.insist_on(state, device.profile.op_timeout).await?;
    }
    Ok(())
}
