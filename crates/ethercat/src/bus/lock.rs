//! Keeps the cycle at a fixed phase of the devices' distributed clock, so that each SYNC0 finds one new set-point.
//!
//! Only the low 32 bits of the reference clock are read, since some have no more. They are extended with the help of
//! the PC's clock, and SYNC0 falls on the multiples of the period in that extended time.

/// Of the phase error, the share that is corrected in one cycle, and the share that goes into the rate.
/// The second is a quarter of the square of the first, which damps the loop critically.
const PHASE_GAIN: f64 = 1.0 / 16.0;
const RATE_GAIN: f64 = 1.0 / 1024.0;

/// All in shares of the period. A frame that was held up must not pull the cycle far.
const LARGEST_PULL: f64 = 0.02;
const LARGEST_DRIFT: f64 = 0.002;
const IN_PHASE: f64 = 0.05;
const OUT_OF_PHASE: f64 = 0.2;
/// How many more readings must speak for a change between locked and unlocked than against it.
const EVIDENCE: u32 = 32;
/// After this many readings without a lock, there will be none.
const MOST_READINGS: u32 = 5000;

#[derive(Clone, Copy, Debug)]
pub struct PhaseLock {
    period: u64,
    /// When after SYNC0 the frame is to pass the reference clock.
    phase: u64,
    /// The PC's time for this cycle's frame.
    pub slot: u64,
    /// The reference clock's extended time less the PC's.
    offset: Option<i64>,
    /// How many ns of the PC's the period is too long by.
    drift: f64,
    correction: f64,
    evidence: u32,
    unlocked_for: u32,
    pub locked: bool,
    pub error_ns: i64,
}

impl PhaseLock {
    pub fn new(period: u64, share: f64, now: u64) -> PhaseLock {
        let phase = (period as f64 * share) as u64;
        PhaseLock {
            period,
            phase,
            slot: now,
            offset: None,
            drift: 0.0,
            correction: 0.0,
            evidence: 0,
            unlocked_for: 0,
            locked: false,
            error_ns: 0,
        }
    }

    /// Moves on by whole cycles.
    pub fn advance(&mut self, cycles: u64) {
        self.correction += self.drift * cycles as f64;
        let whole = self.correction as i64;
        self.correction -= whole as f64;
        self.slot = (self.slot + cycles * self.period).saturating_add_signed(-whole);
    }

    pub fn release(&mut self) {
        (self.locked, self.evidence, self.unlocked_for) = (false, 0, 0);
    }

    pub fn is_hopeless(&self) -> bool {
        self.unlocked_for > MOST_READINGS
    }

    /// Takes the reference clock's reading in a frame sent at the PC's time `sent`, and returns it extended.
    pub fn observe(&mut self, reading: u32, sent: u64) -> u64 {
        // Starting a wrap ahead keeps the time positive, whichever way the clock later jumps.
        let expected = sent as i64 + self.offset.unwrap_or(1 << 40);
        let time = expected + i64::from(reading.wrapping_sub(expected as u32) as i32);
        let offset = *self.offset.insert(time - sent as i64);
        let (period, half) = (self.period as i64, self.period as i64 / 2);
        self.error_ns = (self.slot as i64 + offset - self.phase as i64 + half).rem_euclid(period) - half;
        self.steer(self.error_ns as f64, self.period as f64);
        time as u64
    }

    fn steer(&mut self, error: f64, period: f64) {
        let contrary = if self.locked { error.abs() > OUT_OF_PHASE * period } else { error.abs() < IN_PHASE * period };
        self.evidence = if contrary { self.evidence + 1 } else { self.evidence.saturating_sub(1) };
        if self.evidence == EVIDENCE {
            (self.locked, self.evidence) = (!self.locked, 0);
        }
        self.unlocked_for = if self.locked { 0 } else { self.unlocked_for.saturating_add(1) };
        if !self.locked && !contrary && self.evidence == 0 {
            self.correction += error;
        } else {
            let pull = error.clamp(-LARGEST_PULL * period, LARGEST_PULL * period);
            self.correction += pull * PHASE_GAIN;
            self.drift = (self.drift + pull * RATE_GAIN).clamp(-LARGEST_DRIFT * period, LARGEST_DRIFT * period);
        }
    }
}
