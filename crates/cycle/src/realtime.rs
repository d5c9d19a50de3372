//! What makes a thread fit to run the cycle: a core of its own, SCHED_FIFO, and memory that is never paged.

use std::fs::File;
use std::io::Write;
use std::num::NonZeroU64;

use core_affinity::CoreId;
use model::alarm::Alarm;
use model::alarm::catalogue::bus::NOT_REAL_TIME;
use model::config::bus::BusSettings;
use rustix::mm::{MlockAllFlags, mlockall};
use rustix::process::{Resource, getrlimit};
use rustix::thread::{CapabilitySet, capabilities, set_current_timer_slack};
use thread_priority::{
    RealtimeThreadSchedulePolicy, ThreadPriority, ThreadSchedulePolicy, set_thread_priority_and_policy,
    thread_native_id,
};

/// Makes the calling thread the real-time one, as far as it is allowed to. The alarm lists all that was refused;
/// the rest is in force even so. Threads that this one starts afterwards inherit its core and priority.
pub fn enter(settings: &BusSettings) -> Result<(), Alarm> {
    // Only an ordinary thread has timer slack, so this helps where SCHED_FIFO is refused.
    let _ = set_current_timer_slack(Some(NonZeroU64::MIN));
    let steps = [lock_memory(), pin(settings.core), raise_priority(settings.priority)];
    let refused: Vec<String> = steps.into_iter().filter_map(Result::err).collect();
    if refused.is_empty() { Ok(()) } else { Err(NOT_REAL_TIME.raise(refused.join("; "))) }
}

/// Keeps every core out of its sleep states, which take up to hundreds of µs to leave, until the file is dropped.
pub fn stay_awake() -> Result<File, String> {
    const PATH: &str = "/dev/cpu_dma_latency";
    let held = File::options().write(true).open(PATH).and_then(|mut file| file.write_all(&[0; 4]).map(|()| file));
    held.map_err(|error| format!("the cores may sleep deeply, since {PATH} cannot be held: {error}"))
}

fn lock_memory() -> Result<(), String> {
    // Under a limit, locking future pages could succeed now and make an allocation fail later.
    let exempt = capabilities(None).is_ok_and(|sets| sets.effective.contains(CapabilitySet::IPC_LOCK));
    if !exempt && getrlimit(Resource::Memlock).current.is_some() {
        return Err("memory is not locked: that needs cap_ipc_lock or an unlimited memlock".into());
    }
    // What exists is faulted in now. What other threads map later is locked only as they touch it.
    mlockall(MlockAllFlags::CURRENT)
        .and_then(|()| mlockall(MlockAllFlags::FUTURE | MlockAllFlags::ONFAULT))
        .map_err(|error| format!("memory is not locked: {error}"))
}

fn pin(wanted: Option<u16>) -> Result<(), String> {
    let last_allowed = || core_affinity::get_core_ids()?.pop().map(|core| core.id);
    let id = wanted.map(usize::from).or_else(isolated_core).or_else(last_allowed).unwrap_or(0);
    core_affinity::set_for_current(CoreId { id }).then_some(()).ok_or(format!("core {id} is not available"))
}

/// The last core that the kernel keeps free of other work, if this process may use it.
fn isolated_core() -> Option<usize> {
    let list = std::fs::read_to_string("/sys/devices/system/cpu/isolated").ok()?;
    let id = list.trim().rsplit([',', '-']).next()?.parse().ok()?;
    core_affinity::set_for_current(CoreId { id }).then_some(id)
}

fn raise_priority(priority: u8) -> Result<(), String> {
    let fifo = ThreadSchedulePolicy::Realtime(RealtimeThreadSchedulePolicy::Fifo);
    let level = ThreadPriority::Crossplatform(priority.try_into().map_err(|_| format!("{priority} is no priority"))?);
    set_thread_priority_and_policy(thread_native_id(), level, fifo)
        .map_err(|_| format!("SCHED_FIFO is refused: that needs cap_sys_nice or an rtprio of {priority}"))
}
