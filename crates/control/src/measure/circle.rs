//! The circle test: how round a circle in ZX is, by the drives' own encoders.

use cycle::Sample;
use model::geometry::{Axis, Point, Servo};
use protocol::Circle;

pub fn circle(samples: &[Sample], centre: Point, radius: f64) -> Circle {
    let mut deviations = vec![0.0_f64; 360];
    let (mut low, mut high) = (f64::MAX, f64::MIN);
    for sample in samples {
        let from_centre = Point::from([Axis::Z, Axis::X].map(|axis| sample.reported[Servo::Axis(axis)])) - centre;
        let (degree, deviation) =
            (from_centre.to_angle().to_degrees().rem_euclid(360.0) as usize % 360, from_centre.length() - radius);
        (low, high) = (low.min(deviation), high.max(deviation));
        deviations[degree] = std::cmp::max_by(deviations[degree], deviation, |a, b| a.abs().total_cmp(&b.abs()));
    }
    Circle { roundness: high - low, radius_error: deviations.iter().sum::<f64>() / 360.0, deviations }
}
