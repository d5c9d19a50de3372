//! Statistics of how late each cycle woke, and how long it worked.

use cycle::Times;
use hdrhistogram::Histogram;
use protocol::Percentiles;

const NS_PER_US: f64 = 1e3;
/// Anything longer is counted as this long.
const LONGEST_NS: u64 = 100_000_000_000;

/// How often each duration was seen, to three digits.
#[derive(Clone)]
pub struct Spread(Histogram<u64>);

impl Default for Spread {
    fn default() -> Spread {
        Spread(Histogram::new_with_max(LONGEST_NS, 3).expect("the bounds are valid"))
    }
}

impl Spread {
    pub fn percentiles(&self) -> Percentiles {
        let at = |share| self.0.value_at_quantile(share) as f64 / NS_PER_US;
        Percentiles { p50: at(0.5), p99: at(0.99), p999: at(0.999), max: at(1.0) }
    }

    /// The upper edge in µs, and the count, of bins that double in width.
    pub fn bins(&self) -> Vec<(f64, u64)> {
        let bins = self.0.iter_log(NS_PER_US as u64, 2.0);
        bins.map(|bin| ((bin.value_iterated_to() as f64 / NS_PER_US).round(), bin.count_since_last_iteration()))
            .collect()
    }
}

#[derive(Clone, Default)]
pub struct Timing {
    pub wake: Spread,
    pub compute: Spread,
    pub round_trip: Spread,
    pub cycles: u64,
    /// Cycles that were not done when the next was due.
    pub overruns: u64,
}

impl Timing {
    pub fn add(&mut self, times: Times, period_ns: u64) {
        self.wake.0.saturating_record(times.wake_late);
        self.compute.0.saturating_record(times.compute);
        self.round_trip.0.saturating_record(times.round_trip);
        self.cycles += 1;
        self.overruns += u64::from(times.wake_late + times.compute + times.round_trip > period_ns);
    }
}
