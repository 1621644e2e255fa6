//! Projected gradient descent on the entropy potential, in plain floats. It only proposes a point.

use malachite::Rational;
use malachite::base::num::conversion::traits::RoundingFrom;
use malachite::base::rounding_modes::RoundingMode;
use rayon::prelude::*;

use crate::arith::{Enclosure, Matrix, Wide};
use crate::expansion::Model;
use crate::problem::ExactMatrix;

/// The steps on logarithms, which cope with entries of any size but cost an `exp` an entry.
const LOGARITHMIC_STEPS: usize = 60;

/// An approximate minimiser.
pub(super) struct Descent {
    /// The logarithms of the factors.
    pub point: Vec<f64>,
    scaled: Blocks,
}

/// The nonzero blocks of the dilation: the matrix and, for a permanent, its transpose.
struct Blocks(Vec<Matrix<f64>>);

impl Blocks {
    /// Row `u` of the dilation, and the index of its first column.
    fn row(&self, u: usize) -> (&[f64], usize) {
        let order = self.0[0].rows();
        let first = if self.0.len() == 2 && u < order { order } else { 0 };
        (self.0[u / order].row(u % order), first)
    }

    /// `reduce(row u, the entries of vector that it meets)` for each `u`.
    fn by_row(&self, vector: &[f64], reduce: impl Fn(&[f64], &[f64]) -> f64 + Sync) -> Vec<f64> {
        let one_row = |u| {
            let (row, first) = self.row(u);
            reduce(row, &vector[first..first + row.len()])
        };
        (0..vector.len()).into_par_iter().with_min_len(128).map(one_row).collect()
    }

    fn times(&self, vector: &[f64]) -> Vec<f64> {
        self.by_row(vector, dot)
    }

    /// The scaled matrix at `point`, from the logarithms of the entries.
    fn exponential(&self, point: &[f64]) -> Self {
        let order = self.0[0].rows();
        let block = |side: usize| {
            Matrix::par_from_fn(order, order, |i, j| {
                let (row, first) = self.row(side * order + i);
                (row[j] + point[side * order + i] + point[first + j]).exp()
            })
        };
        Self((0..self.0.len()).map(block).collect())
    }

    /// Removes the part of a step that only trades the rows' factors against the columns'.
    fn project(&self, step: &mut [f64]) {
        if self.0.len() == 2 {
            let (rows, columns) = step.split_at_mut(step.len() / 2);
            let drift =
                (rows.iter().sum::<f64>() - columns.iter().sum::<f64>()) / (2 * rows.len()) as f64;
            rows.iter_mut().for_each(|x| *x -= drift);
            columns.iter_mut().for_each(|x| *x += drift);
        }
    }

    /// Moves against the gradient by the inverse of the Hessian's largest eigenvalue, which is 2.
    /// Returns the size of the gradient.
    fn step(&self, point: &mut [f64], mut gradient: Vec<f64>) -> f64 {
        self.project(&mut gradient);
        point.iter_mut().zip(&gradient).for_each(|(z, g)| *z -= g / 2.0);
        gradient.iter().fold(0.0, |most, g| most.max(g.abs()))
    }

    /// Slow convergence means a spectral gap too small for the expansion, so the steps are limited.
    fn most_steps(&self) -> usize {
        (500_000_000 / self.0[0].entries().len()).clamp(400, 20_000)
    }
}

impl Descent {
    /// `None` if some index meets no positive entry. No entry may be negative.
    pub fn new(model: Model, matrix: &ExactMatrix) -> Option<Self> {
        let logarithms = Matrix::par_from_fn(model.order, model.order, |i, j| {
            if i == j && !model.is_bipartite() {
                f64::NEG_INFINITY
            } else {
                logarithm(&matrix[(i, j)])
            }
        });
        let transpose = model.is_bipartite().then(|| logarithms.transposed());
        let logarithms = Blocks([logarithms].into_iter().chain(transpose).collect());

        // The logarithms of the row sums stand for the gradient: near the minimiser they agree.
        let mut point = vec![0.0; model.dimension()];
        for _ in 0..LOGARITHMIC_STEPS {
            let sums = logarithms.by_row(&point, ln_sum_exp);
            let gradient: Vec<f64> = sums.iter().zip(&point).map(|(sum, z)| sum + z).collect();
            if !gradient.iter().all(|g| g.is_finite()) {
                return None;
            }
            if logarithms.step(&mut point, gradient) < 0.5 {
                break;
            }
        }

        let start = logarithms.exponential(&point);
        let mut change = vec![0.0_f64; point.len()];
        for _ in 0..start.most_steps() {
            let sums = start.times(&change.iter().map(|z| z.exp()).collect::<Vec<_>>());
            let gradient = sums.iter().zip(&change).map(|(sum, z)| sum.ln() + z).collect();
            let size = start.step(&mut change, gradient);
            if size < 1e-13 || change.iter().any(|z| z.abs() > 300.0) {
                break;
            }
        }
        drop(start);
        point.iter_mut().zip(&change).for_each(|(z, more)| *z += more);
        point
            .iter()
            .all(|z| z.is_finite())
            .then(|| Self { scaled: logarithms.exponential(&point), point })
    }

    /// The step that cancels a small gradient, to about twelve digits. The gradient is of size 1.
    pub fn correction(&self, gradient: &[f64]) -> Vec<f64> {
        let mut step = vec![0.0; gradient.len()];
        for _ in 0..self.scaled.most_steps() {
            let coupled = self.scaled.times(&step);
            let residual = (0..step.len()).map(|u| gradient[u] + step[u] + coupled[u]).collect();
            if self.scaled.step(&mut step, residual) < 1e-12 {
                break;
            }
        }
        step
    }
}

fn logarithm(entry: &Rational) -> f64 {
    if *entry == 0 {
        return f64::NEG_INFINITY;
    }
    let small = |x| f64::rounding_from(x, RoundingMode::Down).0;
    let (numerator, denominator) = (small(entry.numerator_ref()), small(entry.denominator_ref()));
    if numerator.max(denominator) < 1e300 {
        (numerator / denominator).ln()
    } else {
        Wide::rational(entry, 53).ln_estimate()
    }
}

fn ln_sum_exp(row: &[f64], point: &[f64]) -> f64 {
    let terms = || row.iter().zip(point).map(|(a, z)| a + z);
    let largest = terms().fold(f64::NEG_INFINITY, f64::max);
    largest + terms().map(|x| (x - largest).exp()).sum::<f64>().ln()
}

/// Eight running sums, so that the loop vectorises.
fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<8>(), right.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (x, y) in left.iter().zip(right) {
        (0..8).for_each(|lane| sums[lane] += x[lane] * y[lane]);
    }
    sums.iter().sum::<f64>() + left_rest.iter().zip(right_rest).map(|(x, y)| x * y).sum::<f64>()
}
