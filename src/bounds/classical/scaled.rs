//! A nearly doubly stochastic scaling, in plain floats. It only chooses witnesses.
//!
//! It uses IEEE's basic operations alone, so that every machine chooses the same.

use malachite::Rational;

use crate::arith::{Enclosure, Matrix, Wide};
use crate::problem::ExactMatrix;
use crate::problem::reduce::balance;

/// Stands for smaller entries, so that the support stays the same.
const LEAST_ENTRY: f64 = 1e-100;
const TOLERANCE: f64 = 1e-9;

/// The absolute values of a square matrix that has a perfect matching, scaled on both sides.
pub(crate) struct Scaled {
    pub(super) entries: Matrix<f64>,
    /// Each column was multiplied by a factor and a power of two.
    pub(super) columns: Vec<f64>,
    exponents: Vec<i64>,
}

impl Scaled {
    pub fn new(matrix: &ExactMatrix, sweeps: usize) -> Self {
        let (rows, exponents) = balance(matrix);
        let mut entries = Matrix::par_from_fn(matrix.rows(), matrix.rows(), |i, j| {
            let size = Wide::rational(&matrix[(i, j)], 53).abs().scaled(rows[i] + exponents[j]);
            if size.is_zero() { 0.0 } else { size.estimate().max(LEAST_ENTRY) }
        });
        let columns = sinkhorn(&mut entries, sweeps);
        Self { entries, columns, exponents }
    }

    /// The factor of each column, as a short exact number.
    pub fn columns(&self) -> Vec<Rational> {
        self.exact_columns(&vec![1.0; self.columns.len()])
    }

    /// The same, for the columns of `entries` multiplied further.
    pub(super) fn exact_columns(&self, further: &[f64]) -> Vec<Rational> {
        let exact = |j: usize| {
            let factor = (self.columns[j] * further[j]).clamp(1e-30, 1e30) as f32;
            Rational::try_from(factor).unwrap_or(Rational::from(1)) << self.exponents[j]
        };
        (0..further.len()).map(exact).collect()
    }
}

/// Brings the sums of the rows and columns near 1, and gives the factors of the columns.
pub(super) fn sinkhorn(matrix: &mut Matrix<f64>, sweeps: usize) -> Vec<f64> {
    let order = matrix.rows();
    let (mut rows, mut columns) = (vec![1.0; order], vec![1.0; order]);
    for _ in 0..sweeps {
        let mut sums = vec![0.0; order];
        for (i, factor) in rows.iter_mut().enumerate() {
            let terms = matrix.row(i).iter().zip(&columns).map(|(a, c)| a * c);
            *factor = 1.0 / terms.sum::<f64>().max(LEAST_ENTRY);
            sums.iter_mut().zip(matrix.row(i)).for_each(|(sum, a)| *sum += a * *factor);
        }
        let has_settled =
            sums.iter().zip(&columns).all(|(sum, c)| (sum * c - 1.0).abs() < TOLERANCE);
        columns = sums.iter().map(|sum| 1.0 / sum.max(LEAST_ENTRY)).collect();
        if has_settled {
            break;
        }
    }
    *matrix = Matrix::from_fn(order, order, |i, j| match matrix[(i, j)] {
        0.0 => 0.0,
        entry => (rows[i] * entry * columns[j]).clamp(LEAST_ENTRY, 1.0),
    });
    columns
}
