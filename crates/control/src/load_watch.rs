//! Learns the load along each tool's cuts on a good part, and compares later parts with it.
//!
//! A place is the distance that the tool has cut since it was called, so the same profile serves
//! cycles, macros and CAM output alike.

use cycle::Sample;
use model::alarm::Alarm;
use model::alarm::catalogue::operation::{TOOL_BROKEN, TOOL_OVERLOADED, TOOL_WORN};
use model::config::load_watch::LoadWatchSettings;
use model::geometry::{Axis, Servo, Vector};
use store::ToolLoad;

const BIN_MM: f64 = 1.0;
/// Stock varies, so a cut may begin or end this many bins early or late.
const SLACK_BINS: usize = 2;
/// Bounds the stored file: 100 m of cutting.
const MOST_BINS: usize = 100_000;
/// Bounds a program that changes tools in an endless loop of its own.
const MOST_PROFILES: usize = 10_000;
/// A way counts as straight while it is at most this many mm longer than its chord.
const DETOUR_MM: f64 = 0.001;
const SMOOTHING_SECONDS: f64 = 0.02;
/// The slides' and the spindle's acceleration after a pause is not in the learned load.
const SETTLING_SECONDS: f64 = 0.3;

#[derive(Default)]
pub struct LoadWatch {
    /// `None` while learning.
    learned: Option<Vec<ToolLoad>>,
    /// What this run has shown, a profile for each tool call.
    pub seen: Vec<ToolLoad>,
    /// In percent of the rated torques, of all the drives together.
    load: f64,
    distance: f64,
    /// The sum of the loads in the open bin, their count, and their peak.
    bin: (f64, f64, f64),
    last: Option<Vector>,
    /// The bins of all the profiles.
    stored: usize,
    settling: f64,
}

impl LoadWatch {
    pub fn new(learned: Option<Vec<ToolLoad>>) -> LoadWatch {
        LoadWatch { learned, seen: vec![ToolLoad::default()], ..LoadWatch::default() }
    }

    pub fn is_learning(&self) -> bool {
        self.learned.is_none()
    }

    /// Ends the last tool's profile; the alarm says that it is worn.
    pub fn change_tool(&mut self, tool: u16, settings: &LoadWatchSettings) -> Option<Alarm> {
        let worn = self.wear(settings);
        if self.seen.len() < MOST_PROFILES {
            self.seen.push(ToolLoad { tool, ..ToolLoad::default() });
        }
        (self.distance, self.bin) = Default::default();
        worn
    }

    fn profiles(&self) -> Option<(&ToolLoad, &ToolLoad)> {
        let seen = self.seen.last().filter(|_| self.seen.len() < MOST_PROFILES)?;
        Some((seen, self.learned.as_ref()?.get(self.seen.len() - 1).filter(|learned| learned.tool == seen.tool)?))
    }

    pub fn wear(&self, settings: &LoadWatchSettings) -> Option<Alarm> {
        let (seen, learned) = self.profiles()?;
        let count = seen.mean.len().min(learned.mean.len());
        let mean =
            |profile: &ToolLoad| profile.mean[..count].iter().map(|load| f64::from(*load)).sum::<f64>() / count as f64;
        let (now, then) = (mean(seen), mean(learned));
        let worn = now > then * (1.0 + settings.wear / 100.0) && now - then > settings.noise;
        worn.then(|| TOOL_WORN.raise(format!("tool {} took {now:.0} %, and {then:.0} % when learned", seen.tool)))
    }

    /// The program is not moving the tool, or not at its own feed and speed.
    pub fn pause(&mut self) {
        self.settling = SETTLING_SECONDS;
    }

    /// `cutting` is whether the program's move is a cut. The alarm is an overload or a breakage.
    pub fn take(&mut self, sample: &Sample, cutting: bool, period: f64, settings: &LoadWatchSettings) -> Option<Alarm> {
        let load: f32 = sample.torque.0.iter().map(|torque| torque.abs()).sum();
        self.load += (f64::from(load) * 100.0 - self.load) * (period / SMOOTHING_SECONDS).min(1.0);
        let at = slides(sample);
        let step = at - self.last.replace(at).unwrap_or(at);
        let length = step.feed_length();
        if !cutting || length == 0.0 {
            return None;
        }
        self.settling -= period;
        self.distance += length;
        self.bin = (self.bin.0 + self.load, self.bin.1 + 1.0, self.bin.2.max(self.load));
        let closed = self.close_bin();
        let judged = self.settling <= 0.0;
        self.overload(settings).or_else(|| self.breakage(settings).filter(|_| closed)).filter(|_| judged)
    }

    fn close_bin(&mut self) -> bool {
        let Some(seen) = self.seen.last_mut() else { return false };
        let full = self.distance >= (seen.mean.len() + 1) as f64 * BIN_MM && self.stored < MOST_BINS;
        if full {
            self.stored += 1;
            let (sum, count, peak) = std::mem::take(&mut self.bin);
            seen.mean.push((sum / count).round() as u16);
            seen.peak.push(peak.round() as u16);
        }
        full
    }

    fn overload(&self, settings: &LoadWatchSettings) -> Option<Alarm> {
        let (seen, learned) = self.profiles()?;
        let peak = around(&learned.peak, (self.distance / BIN_MM) as usize)?.max()?;
        let over = self.load > f64::from(peak) * (1.0 + settings.overload / 100.0) + settings.noise;
        over.then(|| {
            TOOL_OVERLOADED.raise(format!("tool {} takes {:.0} %, and {peak} % when learned", seen.tool, self.load))
        })
    }

    fn breakage(&self, settings: &LoadWatchSettings) -> Option<Alarm> {
        let (seen, learned) = self.profiles()?;
        let (now, then) = (*seen.mean.last()?, around(&learned.mean, seen.mean.len() - 1)?.min()?);
        let lost = f64::from(then) - f64::from(now);
        let broken = lost > f64::from(then) * settings.breakage / 100.0 && lost > settings.noise;
        broken.then(|| TOOL_BROKEN.raise(format!("tool {} takes {now} %, and {then} % when learned", seen.tool)))
    }
}

/// Where the linear axes were sent.
fn slides(sample: &Sample) -> Vector {
    Vector::from_fn(|axis: Axis| if axis.is_rotary() { 0.0 } else { sample.sent[Servo::Axis(axis)] })
}

/// The step back along the way that the slides came, of at most `length`. It ends at a corner, beyond which it would
/// cut into the work, and where C turned.
pub fn way_back<'a>(mut newest_first: impl Iterator<Item = &'a Sample>, length: f64) -> Vector {
    let Some(now) = newest_first.next() else { return Vector::ZERO };
    let c = Servo::Axis(Axis::C);
    let (mut chord, mut travelled) = (Vector::ZERO, 0.0);
    for then in newest_first.take_while(|then| then.sent[c] == now.sent[c]) {
        let longer = slides(then) - slides(now);
        travelled += (longer - chord).feed_length();
        if travelled - longer.feed_length() > DETOUR_MM {
            break;
        }
        chord = longer;
        if chord.feed_length() >= length {
            return chord * (length / chord.feed_length());
        }
    }
    chord
}

/// The bins near `index`; `None` beyond what was learned.
fn around(bins: &[u16], index: usize) -> Option<impl Iterator<Item = u16>> {
    (index < bins.len())
        .then(|| bins[index.saturating_sub(SLACK_BINS)..bins.len().min(index + SLACK_BINS + 1)].iter().copied())
}

#[test]
fn the_way_back_ends_at_a_corner() {
    let at = |x: f64, z: f64| {
        let mut sample = Sample::default();
        (sample.sent[Servo::Axis(Axis::X)], sample.sent[Servo::Axis(Axis::Z)]) = (x, z);
        sample
    };
    let up_a_shoulder = [at(20.2, -5.0), at(20.1, -5.0), at(20.0, -5.0), at(20.0, -4.9), at(20.0, -4.0)];
    for (length, back) in [(0.15, 0.15), (0.5, 0.2)] {
        assert!((way_back(up_a_shoulder.iter(), length) - Vector::xz(-back, 0.0)).feed_length() < 1e-9);
    }
}
