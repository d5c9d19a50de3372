//! Nonlinear least squares for a few bounded unknowns, by Levenberg and Marquardt's method.

const MOST_ROUNDS: usize = 60;
/// A round that improves the sum of squares by less than this share is the last.
const CONVERGED: f64 = 1e-4;
/// The step for a derivative, against an unknown's typical size.
const NUDGE: f64 = 1e-4;

#[derive(Clone, Copy, Debug)]
pub struct Unknown {
    pub value: f64,
    pub typical: f64,
    pub least: f64,
    pub most: f64,
}

impl Unknown {
    pub fn fix(&mut self, value: f64) {
        (self.value, self.least, self.most) = (value, value, value);
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Moves the unknowns to where the sum of the squared `residuals` is least, and returns that sum.
pub fn fit<const N: usize>(unknowns: &mut [Unknown; N], residuals: impl Fn([f64; N]) -> Vec<f64>) -> f64 {
    let mut left = residuals(unknowns.map(|unknown| unknown.value));
    let mut damping = 1e-3;
    for _ in 0..MOST_ROUNDS {
        let (before, slopes) = (dot(&left, &left), slopes(unknowns, &left, &residuals));
        let normal: [[f64; N]; N] = std::array::from_fn(|i| std::array::from_fn(|j| dot(&slopes[i], &slopes[j])));
        let downhill: [f64; N] = std::array::from_fn(|i| -dot(&slopes[i], &left));
        while damping < 1e8 {
            let mut damped = normal;
            (0..N).for_each(|i| damped[i][i] += damping * (normal[i][i] + before * 1e-3));
            let mut tried = *unknowns;
            for (unknown, step) in tried.iter_mut().zip(solve(damped, downhill)) {
                unknown.value = (unknown.value + step * unknown.typical).max(unknown.least).min(unknown.most);
            }
            let then = residuals(tried.map(|unknown| unknown.value));
            if dot(&then, &then) < before {
                (*unknowns, left, damping) = (tried, then, damping / 8.0);
                break;
            }
            damping *= 8.0;
        }
        if dot(&left, &left) > before * (1.0 - CONVERGED) {
            break;
        }
    }
    dot(&left, &left)
}

/// How the residuals change with each unknown; empty for one that is held at a bound.
fn slopes<const N: usize>(
    unknowns: &[Unknown; N],
    left: &[f64],
    residuals: impl Fn([f64; N]) -> Vec<f64>,
) -> [Vec<f64>; N] {
    std::array::from_fn(|index| {
        let (Unknown { value, typical, least, most }, mut values) = (unknowns[index], unknowns.map(|it| it.value));
        if least == most {
            return Vec::new();
        }
        values[index] += NUDGE * typical;
        let slope: Vec<f64> = residuals(values).iter().zip(left).map(|(then, now)| (then - now) / NUDGE).collect();
        let rising = dot(&slope, left);
        if value <= least && rising > 0.0 || value >= most && rising < 0.0 { Vec::new() } else { slope }
    })
}

/// Gauss-Jordan elimination, which needs no pivoting for a positive definite matrix.
fn solve<const N: usize>(mut matrix: [[f64; N]; N], mut right: [f64; N]) -> [f64; N] {
    for pivot in 0..N {
        let (row, value) = (matrix[pivot], right[pivot]);
        for other in (0..N).filter(|other| *other != pivot) {
            let factor = matrix[other][pivot] / row[pivot];
            matrix[other].iter_mut().zip(row).for_each(|(cell, above)| *cell -= factor * above);
            right[other] -= factor * value;
        }
    }
    std::array::from_fn(|index| right[index] / matrix[index][index])
}

#[test]
fn a_decay_is_found_from_afar_and_a_bound_holds() {
    let decay = |[size, rate]: [f64; 2]| (0..50).map(move |step| size * (-rate * f64::from(step) / 10.0).exp());
    let residuals = |values| decay(values).zip(decay([3.0, 0.7])).map(|(a, b)| a - b).collect();
    let mut unknowns = [Unknown { value: 20.0, typical: 1.0, least: 0.0, most: 100.0 }; 2];
    assert!(fit(&mut unknowns, residuals) < 1e-9 && (unknowns[1].value - 0.7).abs() < 1e-5);
    unknowns[0] = Unknown { value: 1.0, most: 2.0, ..unknowns[0] };
    assert!(fit(&mut unknowns, residuals) > 1.0 && unknowns[0].value == 2.0);
}
