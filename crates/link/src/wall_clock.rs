//! The PC's monotonic clock, and waking on an absolute deadline.

use model::config::bus::BusSettings;
use rustix::io::Errno;
use rustix::thread::clock_nanosleep_absolute;
use rustix::time::{ClockId, Timespec, clock_gettime};

const NS_PER_SECOND: u64 = 1_000_000_000;

#[derive(Clone, Copy, Debug, Default)]
pub struct WallClock {
    /// The last part of each wait is spent spinning, which hides that much of the kernel's wake-up latency.
    pub spin_ns: u64,
}

impl WallClock {
    /// Spins for half the period at most, so that the core is never starved.
    pub fn new(settings: &BusSettings) -> WallClock {
        WallClock { spin_ns: u64::from(settings.spin_us.min(settings.cycle_us / 2)) * 1000 }
    }

    pub fn now(self) -> u64 {
        let now = clock_gettime(ClockId::Monotonic);
        now.tv_sec as u64 * NS_PER_SECOND + now.tv_nsec as u64
    }

    /// Returns how long after `deadline` it woke.
    pub fn sleep_until(self, deadline: u64) -> u64 {
        let wake = deadline.saturating_sub(self.spin_ns);
        while self.now() < wake && clock_nanosleep_absolute(ClockId::Monotonic, &timespec(wake)) == Err(Errno::INTR) {}
        loop {
            if let Some(late) = self.now().checked_sub(deadline) {
                return late;
            }
            std::hint::spin_loop();
        }
    }
}

pub(super) fn timespec(ns: u64) -> Timespec {
    Timespec { tv_sec: (ns / NS_PER_SECOND) as _, tv_nsec: (ns % NS_PER_SECOND) as _ }
}
