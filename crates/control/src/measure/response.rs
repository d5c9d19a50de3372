//! The mechanics' frequency response, from a sweep, and its first resonance.

use std::f64::consts::TAU;

use glam::DVec2;
use motion::Sweep;

use super::Recording;

const FREQUENCIES: u32 = 160;
/// A frequency counts if the motor moved this many times as much as rounding to counts could make it seem to.
const ABOVE_NOISE: f64 = 4.0;
/// A resonance rises this many times over the dip before it, within an octave, and falls again.
const PROMINENCE: f64 = 1.8;
const FALL: f64 = 0.85;
/// Below this many Hz it is friction that makes dips and peaks.
const LOWEST: f64 = 20.0;

/// Spaced evenly on a logarithmic scale, over what a sweep covers in full.
pub fn frequencies(period: f64) -> impl Iterator<Item = f64> {
    let (low, high) = Sweep::band(period);
    let (low, high) = (low * 1.25, high / 1.25);
    (0..=FREQUENCIES).map(move |index| low * (high / low).powf(f64::from(index) / f64::from(FREQUENCIES)))
}

/// For each frequency, the motor's acceleration for a torque, against that of a rigid mass.
pub fn mechanics(recording: &Recording, rated_acceleration: f64, by_torque: bool) -> Vec<(f64, f64)> {
    let swept = |cycle: &super::Exchange| if by_torque { cycle.torque_sweep } else { cycle.velocity_sweep } != 0.0;
    let (cycles, period) = (&recording.cycles, recording.period);
    let Some((first, last)) = cycles.iter().position(swept).zip(cycles.iter().rposition(swept)) else {
        return Vec::new();
    };
    let cycles = &cycles[first..=last];
    let steady = cycles.iter().map(|cycle| cycle.torque).sum::<f64>() / cycles.len() as f64;
    let noise = recording.resolution * (cycles.len() as f64 / 12.0).sqrt();
    let gain = |hertz: f64| {
        let (turn, mut phase) = (DVec2::from_angle(TAU * hertz * period), DVec2::X);
        let (mut moved, mut pushed) = (DVec2::ZERO, DVec2::ZERO);
        for three in cycles.windows(3) {
            moved += phase * (three[2].reported - 2.0 * three[1].reported + three[0].reported);
            pushed += phase * (three[1].torque - steady);
            phase = turn.rotate(phase);
        }
        let gain = moved.length() / (pushed.length() * rated_acceleration * period * period);
        (gain.is_finite() && moved.length() > ABOVE_NOISE * noise * (2.0 - 2.0 * turn.x)).then_some((hertz, gain))
    };
    frequencies(period).filter_map(gain).collect()
}

/// The first one above `lowest`, in Hz. Seen from the motor, a resonance is a dip and then a peak.
pub fn resonance(response: &[(f64, f64)], lowest: f64) -> Option<f64> {
    let around = |low: f64, high: f64| response.iter().filter(move |it| (low..=high).contains(&it.0)).map(|it| it.1);
    let is_peak = |(hertz, gain): &&(f64, f64)| {
        around(hertz / 1.15, hertz * 1.15).all(|other| other <= *gain)
            && around(hertz / 2.0, *hertz).any(|dip| dip * PROMINENCE < *gain && dip < 1.0)
            && around(*hertz, hertz * 1.5).any(|after| after < FALL * gain)
    };
    response.iter().filter(|it| it.0 >= LOWEST.max(lowest)).find(is_peak).map(|(hertz, _)| *hertz)
}
