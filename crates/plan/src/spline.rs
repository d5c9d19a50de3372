//! The cubic spline on given knots that is nearest to a polyline, by least squares.

use model::geometry::Vector;

use super::cubic::Cubic;

/// Three-point Gauss quadrature over 0 to 1: where, and with what weight.
const GAUSS: [(f64, f64); 3] =
    [(0.112_701_665_379_258_3, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.887_298_334_620_741_7, 5.0 / 18.0)];
/// A B-spline overlaps this many on either side.
const BAND: usize = 3;

/// Where one leg of the polyline and one interval between knots overlap.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub leg: usize,
    pub interval: usize,
    /// From the start of the interval.
    pub from: f64,
    /// The leg's part in this cell.
    pub line: Cubic,
}

/// `knots` rise from 0 to the sum of the legs' lengths.
pub fn cells<'a>(legs: impl Iterator<Item = &'a Cubic>, knots: &[f64]) -> Vec<Cell> {
    let (mut cells, mut interval, mut start) = (Vec::new(), 0, 0.0);
    for (leg, line) in legs.enumerate() {
        let (mut at, end) = (start, start + line.length);
        while at < end {
            while interval + 2 < knots.len() && knots[interval + 1] <= at {
                interval += 1;
            }
            let to = if interval + 2 < knots.len() { end.min(knots[interval + 1]) } else { end };
            cells.push(Cell { leg, interval, from: at - knots[interval], line: line.part(at - start, to - at) });
            at = to;
        }
        start = end;
    }
    cells
}

/// One cubic for each interval. The spline begins and ends exactly where the polyline does.
pub fn nearest(cells: &[Cell], knots: &[f64]) -> Vec<Cubic> {
    let bases: Vec<Basis> = (0..knots.len() - 1).map(|interval| basis(knots, interval)).collect();
    // Measured from the start, an axis that does not move stays exactly still.
    let origin = cells[0].line.terms[0];
    let mut rows = vec![Row::default(); bases.len() + BAND];
    for cell in cells {
        for (share, weight) in GAUSS {
            let (along, weight) = (share * cell.line.length, weight * cell.line.length);
            let (u, point) = (cell.from + along, cell.line.terms[0] - origin + cell.line.terms[1] * along);
            let values = bases[cell.interval].map(|[a, b, c, d]| a + (b + (c + d * u) * u) * u);
            for (i, row) in rows[cell.interval..][..4].iter_mut().enumerate() {
                row.side += point * (weight * values[i]);
                for (j, value) in values.iter().enumerate() {
                    row.band[BAND + j - i] += weight * values[i] * value;
                }
            }
        }
    }
    let last = rows.len() - 1;
    (rows[0], rows[last]) = (Row::fixed(Vector::ZERO), Row::fixed(cells[cells.len() - 1].line.end() - origin));
    let controls = solve(rows);
    let cubic = |(interval, basis): (usize, &Basis)| {
        let term = |power: usize| (0..4).fold(Vector::ZERO, |sum, i| sum + controls[interval + i] * basis[i][power]);
        Cubic { terms: [origin + term(0), term(1), term(2), term(3)], length: knots[interval + 1] - knots[interval] }
    };
    bases.iter().enumerate().map(cubic).collect()
}

/// The four B-splines that reach into one interval, as polynomials in the distance from its start.
type Basis = [[f64; 4]; 4];

/// The recurrence of Cox and de Boor, with the end knots repeated.
fn basis(knots: &[f64], interval: usize) -> Basis {
    let knot = |index: usize| knots[(interval + index).saturating_sub(BAND).min(knots.len() - 1)] - knots[interval];
    let mut basis = [[1.0, 0.0, 0.0, 0.0], [0.0; 4], [0.0; 4], [0.0; 4]];
    for degree in 1..=3 {
        let mut raised = [[0.0; 4]; 4];
        for i in 0..degree {
            let (left, right) = (knot(BAND + 1 + i - degree), knot(BAND + 1 + i));
            for power in 0..degree {
                let term = basis[i][power] / (right - left);
                raised[i][power] += term * right;
                raised[i][power + 1] -= term;
                raised[i + 1][power] -= term * left;
                raised[i + 1][power + 1] += term;
            }
        }
        basis = raised;
    }
    basis
}

/// One of the normal equations; `band[BAND]` is on the diagonal.
#[derive(Clone, Copy, Default)]
struct Row {
    band: [f64; 2 * BAND + 1],
    side: Vector,
}

impl Row {
    fn fixed(side: Vector) -> Row {
        Row { band: std::array::from_fn(|i| f64::from(i == BAND)), side }
    }
}

/// Gaussian elimination. The matrix is positive definite, so it needs no pivoting.
fn solve(mut rows: Vec<Row>) -> Vec<Vector> {
    for i in 0..rows.len() {
        let pivot = rows[i];
        for (below, row) in (1..=BAND).zip(&mut rows[i + 1..]) {
            let factor = row.band[BAND - below] / pivot.band[BAND];
            row.side += pivot.side * -factor;
            for right in 0..=BAND {
                row.band[BAND - below + right] -= factor * pivot.band[BAND + right];
            }
        }
    }
    let mut solution = vec![Vector::ZERO; rows.len() + BAND];
    for (i, row) in rows.iter().enumerate().rev() {
        let known = (1..=BAND).fold(Vector::ZERO, |sum, right| sum + solution[i + right] * row.band[BAND + right]);
        solution[i] = (row.side - known) * row.band[BAND].recip();
    }
    solution
}
