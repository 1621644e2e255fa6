//! Verified eigenvalues and singular values (proofs/eigenvalues.md).

use super::double::Double;
use super::eigen::decompose;
use super::matrix::Matrix;
use super::problem::Problem;
use super::storage::{Doubles, Rows, Storage};
use super::threads;
use super::verdict::{Audit, Result, require};
use super::wide::{Wide, ZERO, largest};

/// The memory that a decomposition and its verification take.
pub const BYTES_PER_ENTRY: f64 = 100.0;

/// `B / 2^scale` in doubles, with the scale that keeps its powers from underflowing.
pub struct Rescaled {
    pub matrix: Matrix<Doubles>,
    pub scale: i64,
}

impl Rescaled {
    /// The scale is also at least that of `floor`.
    pub fn new<S: Storage>(matrix: &Matrix<S>, floor: Wide) -> Self {
        let scale = (matrix.size + matrix.error + floor).log2_bound().max(-(1 << 20));
        let entry = |i, j| matrix.point(i, j).wide().shift(-scale).to();
        let points = Matrix::from_fn(Doubles, matrix.order(), entry);
        Self { matrix: points.widen(matrix.error.shift(-scale)), scale }
    }

    /// The problem's entries, which must be square.
    pub fn of_entries(problem: &Problem, audit: &mut Audit) -> Result<Self> {
        let (n, entry) = (problem.rows, |i, j| problem.entry(i, j).ball(96).wide());
        audit.charge(2.0 * (n as f64).powi(3) + 4.0 * problem.pass_cost())?;
        audit.hold(BYTES_PER_ENTRY * (n * n) as f64)?;
        let row = |i| largest((0..n).map(|j| entry(i, j).size()));
        let scale = largest(threads::map(n, problem.pass_cost(), row)).log2_bound().max(-(1 << 40));
        Ok(Self {
            matrix: Matrix::from_fn(Doubles, n, |i, j| entry(i, j).shift(-scale).to()),
            scale,
        })
    }

    /// Encloses the eigenvalues of every symmetric matrix within the error.
    pub fn eigenvalues(&self) -> Result<Vec<Wide>> {
        let (values, vectors) = decompose(&self.matrix.points);
        let values = verify(&self.matrix, &values, vectors)?;
        Ok(values.iter().map(|value| value.shift(self.scale)).collect())
    }

    /// Bounds the singular values of every matrix within the error.
    pub fn singular_values(&self) -> Result<Vec<Wide>> {
        let points = Matrix::new(Doubles, self.matrix.points.clone(), ZERO);
        let squares = Self { matrix: points.times_transpose(&points, true), scale: 0 };
        let bound = |square: Wide| square.root(2).min(points.norm) + self.matrix.error;
        Ok(squares.eigenvalues()?.into_iter().map(|x| bound(x).shift(self.scale)).collect())
    }
}

/// `|λⱼ(A) − Λⱼ| ≤ r + η|Λⱼ|`, where `‖A − VΛVᵀ‖ ≤ r` and `‖VᵀV − I‖ = ‖VVᵀ − I‖ ≤ η < 1`.
pub fn verify(a: &Matrix<Doubles>, values: &[f64], vectors: Rows<f64>) -> Result<Vec<Wide>> {
    let (n, v) = (a.order(), Matrix::new(Doubles, vectors, ZERO));
    let distance = |x: Matrix<Doubles>, from: &(dyn Fn(usize, usize) -> Double + Sync)| {
        Matrix::from_fn(Doubles, n, |i, j| x.point(i, j) - from(i, j)).norm + x.error
    };
    let eta = distance(v.times_transpose(&v, true), &|i, j| Double::of(usize::from(i == j)));
    let scaled = Matrix::from_fn(Doubles, n, |i, j| v.point(i, j) * Doubles.ball(&values[j]));
    let product = scaled.times_transpose(&v.with_norm(eta + 1), true);
    let r = distance(product, &|i, j| a.point(i, j)) + a.error;
    let values = values.iter().map(|&value| Wide::new(value, 0.0));
    let values: Vec<_> = values.map(|value| value.widen(r + eta * value.size())).collect();
    let finite = values.iter().all(|value| value.is_defined());
    require(eta.below(1) && finite, "spectrum", "the eigenvalues could not be enclosed")?;
    Ok(values)
}
