//! Cubic B-splines with evenly spaced knots. Whatever their control points, curvature is continuous.

use model::geometry::Vector;

use super::cubic::Cubic;

fn second_difference(three: &[Vector]) -> Vector {
    (three[2] - three[1]) - (three[1] - three[0])
}

/// Where the spline is at the middle one of three control points.
fn knot(three: &[Vector]) -> Vector {
    three[1] + second_difference(three) * (1.0 / 6.0)
}

/// The spans, each `length` long: three fewer than there are `controls`.
pub fn cubics(controls: &[Vector], length: f64) -> impl Iterator<Item = Cubic> {
    controls.windows(4).map(move |four| {
        let (first, second) = (second_difference(four), second_difference(&four[1..]));
        let (tangent, twist) = ((four[2] - four[0]) * (0.5 / length), (second - first) * length.powi(-3));
        Cubic { terms: [knot(four), tangent, first * (0.5 / (length * length)), twist * (1.0 / 6.0)], length }
    })
}

/// Control points for `count` spans along `point`, exactly from `from` to `point(1)`. They lie outside
/// the curve by what the spline cuts inside them. `point` is also asked a little beyond its ends.
pub fn controls(point: impl Fn(f64) -> Vector, from: Vector, count: usize) -> Vec<Vector> {
    let points: Vec<Vector> = (0..count + 5).map(|index| point((index as f64 - 2.0) / count as f64)).collect();
    let outside = |three: &[Vector]| three[1] - second_difference(three) * (1.0 / 6.0);
    let mut controls: Vec<Vector> = points.windows(3).map(outside).collect();
    let misses = [from - knot(&controls), points[count + 2] - knot(&controls[count..])];
    for (index, control) in controls.iter_mut().enumerate() {
        *control += misses[0].lerp(misses[1], (index as f64 - 1.0) / count as f64);
    }
    controls
}
