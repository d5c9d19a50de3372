//! A device's distributed clock: a drifting crystal, the loop that steers it, and SYNC0.

/// How far the control loop can pull the crystal.
const MAX_TRIM: f64 = 500e-6;

/// The physical facts of one clock.
#[derive(Clone, Copy, Debug)]
pub struct Crystal {
    /// The local time at power-on.
    pub start_ns: u64,
    /// How much faster than the PC's clock it runs, as a share.
    pub drift: f64,
    /// It has 64 bits, not 32.
    pub wide: bool,
    /// The share of passing time by which the clock can be slewed. It never jumps.
    pub slew: f64,
}

/// Every `now` is the PC's time since power-on, in ns.
pub struct Clock {
    crystal: Crystal,
    /// When the clock was last steered, and what it read then.
    anchor: u64,
    local_at_anchor: u64,
    fraction: f64,
    trim: f64,
    pub offset: u64,
    /// The system time of the next SYNC0 pulse.
    next_pulse: Option<u64>,
    pub period: u32,
}

impl Clock {
    pub fn new(crystal: Crystal, now: u64) -> Clock {
        let local_at_anchor = crystal.start_ns;
        Clock {
            crystal,
            anchor: now,
            local_at_anchor,
            fraction: 0.0,
            trim: 0.0,
            offset: 0,
            next_pulse: None,
            period: 0,
        }
    }

    /// The whole and fractional local time.
    fn exact(&self, now: u64) -> (u64, f64) {
        let elapsed = now as i64 - self.anchor as i64;
        let gained = self.fraction + elapsed as f64 * (self.crystal.drift + self.trim);
        (self.local_at_anchor.wrapping_add_signed(elapsed + gained as i64), gained - gained as i64 as f64)
    }

    pub fn local(&self, now: u64) -> u64 {
        self.exact(now).0
    }

    pub fn system(&self, now: u64) -> u64 {
        self.local(now).wrapping_add(self.offset)
    }

    /// A time as a register shows it.
    pub fn shown(&self, time: u64) -> u64 {
        if self.crystal.wide { time } else { time & u64::from(u32::MAX) }
    }

    /// Steers towards a system time from the bus, of which hardware compares 32 bits. Returns how far ahead it was.
    pub fn steer(&mut self, now: u64, reference: u32) -> i32 {
        let ahead = (self.system(now) as u32).wrapping_sub(reference) as i32;
        let elapsed = now.saturating_sub(self.anchor) as f64;
        let (local, fraction) = self.exact(now);
        let slew = self.crystal.slew * elapsed.min(4e6);
        (self.anchor, self.local_at_anchor) = (now, local);
        self.fraction = fraction - (0.5 * f64::from(ahead)).clamp(-slew, slew);
        if ahead.unsigned_abs() < 2000 && elapsed >= 1e5 {
            self.trim = (self.trim - 0.05 * f64::from(ahead) / elapsed).clamp(-MAX_TRIM, MAX_TRIM);
        }
        ahead
    }

    /// A start time in the past comes round again on a 32-bit clock, and never on a 64-bit one.
    pub fn start_pulses(&mut self, now: u64, start: u64, period: u32) {
        let system = self.system(now);
        let wait = self.shown(start.wrapping_sub(system));
        self.next_pulse = (wait < 1 << 62).then(|| system.wrapping_add(wait));
        self.period = period;
    }

    pub fn stop_pulses(&mut self) {
        self.next_pulse = None;
    }

    pub fn next_pulse(&self) -> Option<u64> {
        self.next_pulse
    }

    /// When the next pulse comes, by the PC's time.
    pub fn pulse_due(&self) -> Option<u64> {
        let ahead = self.next_pulse?.wrapping_sub(self.offset).wrapping_sub(self.local_at_anchor) as i64;
        let wait = (ahead as f64 - self.fraction) / (1.0 + self.crystal.drift + self.trim);
        Some(self.anchor.saturating_add_signed(wait as i64))
    }

    /// A period of 0 is a single shot. Periods too short for any firmware are treated alike, which bounds the work.
    pub fn pulse(&mut self) {
        let repeats = self.period >= 50_000;
        self.next_pulse = self.next_pulse.filter(|_| repeats).map(|time| time.wrapping_add(self.period.into()));
    }
}
