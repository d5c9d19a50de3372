//! The real-time loop that joins the bus, the machine logic and motion.
//!
//! A cycle wakes, exchanges one frame, and then works out what the next frame will carry. It never
//! allocates, locks or logs; everything else reaches it through a [`Port`].
//!
//! It must never know a program's text, the stored data or the socket.

mod core;
mod port;
pub mod realtime;
mod sample;

use std::time::Instant;

use ethercat::bus::{Bus, Health};
use logic::Severity;
use model::alarm::Faults;
use model::signals::{Commanded, PerServo, Sensed};
use motion::Halt;
pub use port::{Buttons, Event, Order, Part, Port, Snapshot, conditions};
pub use sample::{Sample, Times};

pub use self::core::Core;

/// How long a shut-down waits for the machine to stand. A heavy spindle whose drive has tripped coasts for minutes.
const LONGEST_STOP_SECONDS: f64 = 600.0;

pub struct Cycle {
    pub core: Core,
    pub bus: Bus,
    /// For measuring: a second bus that sets the pace, and whose drives and outputs stay off.
    pub idle_bus: Option<Bus>,
    /// On the simulator, asks it where the slides and spindles truly are.
    pub witness: fn(&mut Bus) -> PerServo<f64>,
    sensed: Sensed,
    commanded: Commanded,
    faults: Faults,
}

impl Cycle {
    pub fn new(core: Core, bus: Bus) -> Cycle {
        let (sensed, commanded, faults) = Default::default();
        Cycle { core, bus, idle_bus: None, witness: |_| PerServo::default(), sensed, commanded, faults }
    }

    /// Waits for the next cycle and runs it. The clock is read for the statistics alone.
    // Kept whole, so that callgrind can count one cycle.
    #[inline(never)]
    pub fn turn(&mut self) {
        self.bus.wait();
        let idle = self.turn_idle_bus();
        let woke = Instant::now();
        self.bus.exchange(&self.commanded, &mut self.sensed, &mut self.faults);
        self.core.take_orders();
        if self.core.take_bus_reset() {
            self.bus.reset_faults();
        }
        if let Some(notice) = self.bus.notice() {
            self.core.raise(notice, Part::Bus, Severity::Warning);
        }
        let health = self.bus.health();
        self.core.update(&self.sensed, health.ready, &mut self.faults, &mut self.commanded);
        let timed = idle.unwrap_or(health);
        self.core.publish(Health { missed: timed.missed, ..health });
        self.core.record((self.witness)(&mut self.bus), || {
            let compute = (woke.elapsed().as_nanos() as u64).saturating_sub(health.link_ns);
            Times { wake_late: timed.wake_late_ns, compute, round_trip: timed.link_ns }
        });
    }

    fn turn_idle_bus(&mut self) -> Option<Health> {
        let bus = self.idle_bus.as_mut()?;
        bus.wait();
        bus.exchange(&Commanded::default(), &mut Sensed::default(), &mut Faults::default());
        Some(bus.health())
    }

    /// Stops the axes on the path and the spindles on their ramps, then disables the drives. The outputs, and so
    /// the chuck, are held until the spindles stand.
    pub fn shut_down(&mut self, period: f64) {
        for _ in 0..(LONGEST_STOP_SECONDS / period) as u32 {
            // Halting in every cycle overrules a reset that was still in the queue.
            self.core.halt(Halt::Emergency);
            self.turn();
            let motion = self.core.motion();
            let turning = motion.activity.spindle_speed.iter().any(|speed| *speed != 0.0);
            if !(motion.powered || turning) || self.bus.health().silent {
                break;
            }
        }
        self.bus.shut_down();
        self.idle_bus.iter_mut().for_each(Bus::shut_down);
    }
}
