//! The circle test: how round a circle in ZX is, by the drives' own encoders.

use cycle::Sample;
use model::geometry::{Axis, Point, Servo};
use protocol::Circle;

use super::answered;

/// Each radius is held against that of its set-point, so backlash and pitch corrections do not show as errors.
pub fn circle(samples: &[Sample], centre: Point) -> Circle {
    let mut deviations = vec![0.0_f64; 360];
    let (mut low, mut high) = (f64::MAX, f64::MIN);
    for (z, x) in answered(samples, Servo::Axis(Axis::Z)).zip(answered(samples, Servo::Axis(Axis::X))) {
        let (sent, reported) = (Point::new(z.0, x.0) - centre, Point::new(z.1, x.1) - centre);
        let (degree, deviation) =
            (reported.to_angle().to_degrees().rem_euclid(360.0) as usize % 360, reported.length() - sent.length());
        (low, high) = (low.min(deviation), high.max(deviation));
        deviations[degree] = std::cmp::max_by(deviations[degree], deviation, |a, b| a.abs().total_cmp(&b.abs()));
    }
    Circle { roundness: high - low, radius_error: deviations.iter().sum::<f64>() / 360.0, deviations }
}
