//! How a drive follows its set-points, from a recorded move.

use cycle::Sample;
use glam::{DMat3, DVec3};
use model::config::bus::DriveSettings;
use model::geometry::Servo;

use super::answered;

/// Differences of whole counts are noisy. Every signal is averaged alike, which keeps a linear law true.
const SMOOTHING_CYCLES: usize = 8;
/// Keeps the fit solvable where a term never varies, by a slight pull towards the machine file's value.
const TRUST_IN_THE_FILE: f64 = 1e-9;
/// A drive that trails by less than this many seconds has no error from which to tell its gain.
const UNSEEN_LAG: f64 = 1e-4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lag {
    pub position_gain: f64,
    pub velocity_lag: f64,
    /// The seconds by which the drive trails at a steady speed, beyond what its gain explains.
    pub delay: f64,
    /// The largest following error of the move, in mm or turns.
    pub worst_error: f64,
}

/// A quantity at each cycle.
fn smoothed(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let average = |values: Vec<f64>| {
        values.windows(SMOOTHING_CYCLES).map(|span| span.iter().sum::<f64>() / span.len() as f64).collect()
    };
    average(average(values.collect()))
}

/// Position, velocity and acceleration in the middle of four cycles.
fn derivatives(p: &[f64], period: f64) -> DVec3 {
    DVec3::new((p[1] + p[2]) / 2.0, (p[2] - p[1]) / period, (p[3] - p[2] - p[1] + p[0]) / (2.0 * period * period))
}

/// A drive is a position loop of gain K over a velocity loop of lag τ, so with the set-point r, the position x and the
/// feed-forward f it obeys τ x″ + x′ = K (r − δ r′ − x) + f. That is linear in τ, K and K δ. Without feed-forward, K and δ
/// cannot be told apart and need not be: only the whole lag 1/K + δ is compensated.
pub fn lag(samples: &[Sample], servo: Servo, drive: &DriveSettings, period: f64) -> Option<Lag> {
    let sent = smoothed(answered(samples, servo).map(|(sent, _)| sent));
    let reported = smoothed(answered(samples, servo).map(|(_, reported)| reported));
    let worst_error = answered(samples, servo).map(|(sent, reported)| (sent - reported).abs()).fold(0.0, f64::max);
    let top_speed = sent.windows(2).map(|pair| (pair[1] - pair[0]).abs() / period).fold(0.0, f64::max);
    if worst_error < UNSEEN_LAG * top_speed {
        return Some(Lag {
            position_gain: drive.position_gain,
            velocity_lag: drive.velocity_lag,
            delay: 0.0,
            worst_error,
        });
    }
    let (mut normal, mut right, mut effort) = (DMat3::ZERO, DVec3::ZERO, 0.0);
    for (r, x) in
        sent.windows(4).zip(reported.windows(4)).map(|(r, x)| (derivatives(r, period), derivatives(x, period)))
    {
        let (forward, delayed) = if drive.feed_forward { (r.y + drive.velocity_lag * r.z, r.y) } else { (0.0, 0.0) };
        let terms = DVec3::new(x.z, x.x - r.x, delayed);
        normal += DMat3::from_cols(terms * terms.x, terms * terms.y, terms * terms.z);
        right += terms * (forward - x.y);
        effort += r.y * r.y;
    }
    let trust = effort * TRUST_IN_THE_FILE / drive.position_gain.powi(2);
    normal += DMat3::from_diagonal(DVec3::new(0.0, trust, effort * TRUST_IN_THE_FILE));
    let fit = normal.inverse() * (right + DVec3::Y * trust * drive.position_gain);
    let lag = Lag { velocity_lag: fit.x.max(0.0), position_gain: fit.y, delay: fit.z / fit.y, worst_error };
    (fit.is_finite() && fit.y >= 1.0).then_some(lag)
}
